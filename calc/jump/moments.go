package jump

import "math"

// Moments describes the real-world log return to a horizon.
type Moments struct{ Mean, SD, Skewness, ExcessKurtosis float64 }

// series is a power series in z, cut after z^4.
type series [5]float64

func (s series) plus(k float64, t series) series {
	for i := range s {
		s[i] += k * t[i]
	}
	return s
}

func (s series) times(t series) (product series) {
	for i := range s {
		for j := range len(s) - i {
			product[i+j] += s[i] * t[j]
		}
	}
	return product
}

// into puts s, which has no constant term, into the power series outer.
func (s series) into(outer series) (sum series) {
	for i := len(outer) - 1; i >= 0; i-- {
		sum = sum.times(s)
		sum[0] += outer[i]
	}
	return sum
}

// Moments gives the first four moments. It solves the transform's differential
// equations for their power series at z = 0, whose coefficients are the cumulants;
// differences of the transform would lose them to rounding.
func (f Firm) Moments(years float64) (Moments, error) {
	if err := f.check(years); err != nil {
		return Moments{}, err
	}
	v, j := f.Variance, f.Jumps
	c := v.Volatility * v.Volatility / 2
	normalJump := series{0, j.Mean, j.Volatility * j.Volatility / 2}.into(series{1, 1, 1.0 / 2, 1.0 / 6, 1.0 / 24})
	slopeOfB := func(b series) series {
		return series{0, -0.5, 0.5}.plus(1, b.times(series{-v.Speed, v.Volatility * v.Correlation}.plus(c, b)))
	}
	slopeOfG := func(b series) series {
		jump := normalJump.times(series{0, j.Slope * j.Variance}.plus(j.Variance, b).into(series{1, 1, 1, 1, 1}))
		return series{0, f.Drift - j.Rate*j.growth()}.plus(v.Mean*v.Speed, b).plus(j.Rate, jump)
	}
	moving := min(years, 50/v.Speed) // after which b stands still
	steps := 100 + int(20*v.Speed*moving)
	dt := moving / float64(steps)
	var b, g series
	for range steps { // Runge-Kutta
		from, at := b, b
		for stage, weight := range [...]float64{1.0 / 6, 1.0 / 3, 1.0 / 3, 1.0 / 6} {
			slope := slopeOfB(at)
			b = b.plus(weight*dt, slope)
			g = g.plus(weight*dt, slopeOfG(at))
			at = from.plus([...]float64{0.5, 0.5, 1, 0}[stage]*dt, slope)
		}
	}
	g = g.plus(years-moving, slopeOfG(b)).plus(1, b.into(f.startingCumulants()))
	variance := 2 * g[2]
	if !(variance > 0) {
		return Moments{}, ErrTooNarrow
	}
	sd := math.Sqrt(variance)
	return Moments{Mean: g[1], SD: sd, Skewness: 6 * g[3] / (variance * sd), ExcessKurtosis: 24 * g[4] / (variance * variance)}, nil
}

// startingCumulants is the cumulant generating function of the variance at time 0.
func (f Firm) startingCumulants() series {
	v, j := f.Variance, f.Jumps
	if !v.Stationary {
		return series{0, v.Start}
	}
	var s series
	slope := v.Mean
	ofJumps := j.Rate * j.Variance / v.Speed
	for n := 1; n < len(s); n++ {
		slope += ofJumps
		s[n] = slope / float64(n)
		slope = slope * v.Volatility * v.Volatility / (2 * v.Speed)
		ofJumps = ofJumps * j.Variance
	}
	return s
}
