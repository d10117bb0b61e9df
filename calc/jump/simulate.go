package jump

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"

	"creditsheet/calc"
	"creditsheet/calc/internal/draws"
	"creditsheet/calc/internal/parallel"
	"creditsheet/calc/internal/stream"
)

// Estimate is a simulated Value and its StdError.
type Estimate = calc.Estimate

// Simulation says how to simulate. The digits do not depend on Threads.
type Simulation struct {
	Paths    int
	Steps    int // to the horizon; 0 takes Firm.Steps
	Seed     uint64
	Threads  int // 0 is all cores
	Progress func(done, total int)
}

// Simulated holds the figures of Result that a simulation confirms.
type Simulated struct {
	PD, LGD, Discount, Debt Estimate
	Defaults                int // paths that defaulted in the real world; LGD rests on these
}

// Steps is a number of time steps that suits the horizon and the speeds of reversion.
func (f Firm) Steps(years float64) int {
	return int(math.Ceil(max(50, years*max(50, 10*f.Variance.Speed, 10*f.Rate.Speed))))
}

// Simulate values the firm by Euler steps with full truncation (Lord, Koekkoek and
// van Dijk 2010). It shares no formula with the transform. Its bias grows with the
// step, above all where the variance often touches 0.
func (f Firm) Simulate(ctx context.Context, years float64, s Simulation) (Simulated, error) {
	if err := f.check(years); err != nil {
		return Simulated{}, err
	}
	if s.Paths < 2 || s.Steps < 0 {
		return Simulated{}, errors.New("a simulation needs at least two paths and a step")
	}
	if s.Steps == 0 {
		s.Steps = f.Steps(years)
	}
	type tallies struct{ pd, lgd, discount, debt draws.Tally }
	const block = 256
	var all tallies
	point := f.defaultPoint()
	err := parallel.Fold(ctx, (s.Paths+block-1)/block, parallel.Options{Threads: s.Threads, Progress: s.Progress}, func(_, b int) (t tallies) {
		random := stream.New(s.Seed, uint64(b))
		for range min(block, s.Paths-b*block) {
			excess, interest := f.path(random, years, s.Steps)
			defaulted := 0.0
			if assets := f.Assets * math.Exp(excess+f.Drift*years); assets < point {
				defaulted = 1
				t.lgd.Add(1 - assets/point)
			}
			paid := f.Debt
			if assets := f.Assets * math.Exp(excess+interest); assets < point {
				paid = assets
			}
			t.pd.Add(defaulted)
			t.discount.Add(math.Exp(-interest))
			t.debt.Add(paid * math.Exp(-interest))
		}
		return t
	}, func(t tallies) {
		all.pd.Merge(t.pd)
		all.lgd.Merge(t.lgd)
		all.discount.Merge(t.discount)
		all.debt.Merge(t.debt)
	})
	pd := all.pd.Mean()
	return Simulated{
		PD:       pd,
		LGD:      all.lgd.Mean(),
		Discount: all.discount.Mean(),
		Debt:     all.debt.Mean(),
		Defaults: int(math.Round(pd.Value * float64(s.Paths))),
	}, err
}

// path draws the log return less its drift, and the integral of the short rate.
func (f *Firm) path(random *rand.Rand, years float64, steps int) (excess, interest float64) {
	v, j := f.Variance, f.Jumps
	dt := years / float64(steps)
	pull := -math.Expm1(-v.Speed * dt)
	apart := math.Sqrt(1 - v.Correlation*v.Correlation)
	variance := f.drawVariance(random)
	nextJump := random.ExpFloat64() / j.Rate
	for step := range steps {
		// A jump counts from the nearest step, so that on average its variance acts for the right time.
		for due := (float64(step) + 0.5) * dt; nextJump < due; nextJump += random.ExpFloat64() / j.Rate {
			move, rise := j.draw(random)
			excess = excess + move
			variance = variance + rise
		}
		h := max(variance, 0)
		sd := math.Sqrt(h * dt)
		z := random.NormFloat64()
		excess += sd*z - h*dt/2
		variance += pull * (v.Mean - h)
		if v.Volatility > 0 {
			variance += v.Volatility * sd * (v.Correlation*z + apart*random.NormFloat64())
		}
	}
	for ; nextJump < years; nextJump += random.ExpFloat64() / j.Rate {
		move, _ := j.draw(random)
		excess += move
	}
	return excess - j.Rate*j.growth()*years, f.Rate.drawIntegral(random, dt, steps)
}

func (j *Jumps) draw(random *rand.Rand) (move, rise float64) {
	rise = j.Variance * random.ExpFloat64()
	return j.Mean + j.Slope*rise + j.Volatility*random.NormFloat64(), rise
}

// drawVariance gives the variance at time 0. The stationary one is the gamma distribution
// of the diffusion, plus what is left of each past jump: nothing, or an
// exponential amount.
func (f *Firm) drawVariance(random *rand.Rand) float64 {
	v, j := f.Variance, f.Jumps
	if !v.Stationary {
		return v.Start
	}
	variance := v.Mean
	gammaScale := v.Volatility * v.Volatility / (2 * v.Speed)
	if gammaScale > 0 && v.Mean > 0 {
		variance = distuv.Gamma{Alpha: v.Mean / gammaScale, Beta: 1 / gammaScale, Src: random}.Rand()
	}
	for age := random.ExpFloat64() / j.Rate; age < 15/v.Speed; age += random.ExpFloat64() / j.Rate {
		left := math.Exp(-v.Speed * age)
		if mean := gammaScale*(1-left) + j.Variance*left; random.Float64()*mean < j.Variance*left {
			variance += mean * random.ExpFloat64()
		}
	}
	return variance
}

func (r *ShortRate) drawIntegral(random *rand.Rand, dt float64, steps int) float64 {
	pull := -math.Expm1(-r.Speed * dt)
	floor := math.Inf(-1)
	if r.Volatility > 0 {
		floor = 0
	}
	rate := r.Start
	sum := 0.0
	nextJump := random.ExpFloat64() / r.JumpRate
	for step := range steps {
		before := max(rate, floor)
		rate += pull * (r.Mean - before)
		if r.Volatility > 0 {
			rate += r.Volatility * math.Sqrt(before*dt) * random.NormFloat64()
		}
		for due := float64(step+1) * dt; nextJump < due; nextJump += random.ExpFloat64() / r.JumpRate {
			rate += r.Jump * random.ExpFloat64()
		}
		sum += (before + max(rate, floor)) / 2
	}
	return sum * dt
}
