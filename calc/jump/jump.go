// Package jump is the SVCJ-SIJ model of a firm (Yüksel 2007): assets with
// stochastic variance, jumps that strike the assets and their variance together,
// and a short rate with jumps of its own.
//
//	d ln V = (drift - h/2 - compensator) dt + sqrt(h) dW1 + Y1 dN
//	dh     = speed (mean - h) dt + volatility sqrt(h) dW2 + Y2 dN
//	dr     = speed (mean - r) dt + volatility sqrt(r) dW3 + Y3 dNr
//
// The drift is Firm.Drift in the real world and r for prices; all else is the
// same in both. Default is tested at the horizon only. Times are years, and rates
// are continuously compounded.
package jump

import (
	"errors"
	"math"

	"creditsheet/calc/internal/valid"
)

// Firm is a firm with one zero-coupon debt, which pays its face value if the
// assets end at or above the default point, and otherwise the assets.
type Firm struct {
	Assets       float64
	Debt         float64 // the face value
	DefaultPoint float64 // 0 stands for Debt
	Drift        float64 // the expected growth rate of the assets in the real world

	Variance Variance
	Jumps    Jumps
	Rate     ShortRate
}

// Variance is the square-root process of the assets' variance per year. Feller's
// condition is not needed.
type Variance struct {
	Start, Mean, Speed, Volatility float64
	Correlation                    float64 // of its shocks with those of the assets
	Stationary                     bool    // it starts from its long-run distribution, jumps included, and not from Start
}

// Jumps strike the assets and the variance together. The variance rises by an
// exponential amount Y2, and the log of the assets moves by a normal amount with
// mean Mean + Slope Y2.
type Jumps struct {
	Rate             float64 // per year
	Mean, Volatility float64
	Variance         float64 // the mean of Y2
	Slope            float64
}

// ShortRate is a square-root process with exponential jumps, independent of the
// firm. It may be negative only if its Volatility is 0.
type ShortRate struct {
	Start, Mean, Speed, Volatility float64
	JumpRate                       float64 // per year
	Jump                           float64 // the mean size
}

// ErrTooNarrow means that the transform does not decay: between jumps, the assets
// hardly diffuse by the horizon.
var ErrTooNarrow = errors.New("the assets diffuse too little for the transform to be inverted")

func (f Firm) check(years float64) error {
	v := f.Variance
	j := f.Jumps
	r := f.Rate
	switch {
	case !valid.Finite(years, f.Assets, f.Debt, f.DefaultPoint, f.Drift, v.Start, v.Mean, v.Speed, v.Volatility, v.Correlation,
		j.Rate, j.Mean, j.Volatility, j.Variance, j.Slope, r.Start, r.Mean, r.Speed, r.Volatility, r.JumpRate, r.Jump):
		return errors.New("every parameter must be finite")
	case min(years, f.Assets, f.Debt, v.Speed, r.Speed) <= 0:
		return errors.New("the horizon, the assets, the debt and both speeds must be positive")
	case min(f.DefaultPoint, v.Start, v.Mean, v.Volatility, j.Rate, j.Volatility, j.Variance, r.Volatility, r.JumpRate, r.Jump) < 0:
		return errors.New("the default point, variances, volatilities, jump rates and exponential jumps cannot be negative")
	case math.Abs(v.Correlation) > 1:
		return errors.New("the correlation must be from -1 to 1")
	case j.Slope*j.Variance >= 1:
		return errors.New("the jump slope times the variance jump must be below 1")
	case r.Volatility > 0 && min(r.Start, r.Mean) < 0:
		return errors.New("a short rate with volatility cannot be negative")
	}
	return nil
}

// Terms is the length of the sum that values the firm at a horizon, and so a
// measure of the work. It is quick, and finds nearly all that would make At fail.
func (f Firm) Terms(years float64) (int, error) { return f.terms(years, full) }

func (f Firm) defaultPoint() float64 {
	if f.DefaultPoint == 0 {
		return f.Debt
	}
	return f.DefaultPoint
}

// growth is the mean relative change of the assets in a jump.
func (j Jumps) growth() float64 {
	return math.Exp(j.Mean+j.Volatility*j.Volatility/2)/(1-j.Slope*j.Variance) - 1
}
