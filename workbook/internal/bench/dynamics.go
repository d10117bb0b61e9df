//go:build unix

package main

import (
	"context"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"

	"creditsheet/calc/bubble"
	"creditsheet/calc/jump"
	"creditsheet/calc/pool"
)

// The simulations take one thread: where cores share hardware, more would inflate the CPU time.
func init() {
	benchmarks["jump-diffusion"] = benchJumpCurve
	benchmarks["bubbles"] = benchBubbleSweep
	benchmarks["large-pool"] = benchLargePool
}

func benchJumpCurve(string) error {
	f := jump.Firm{
		Assets: 100, Debt: 70, Drift: 0.08,
		Variance: jump.Variance{Start: 0.04, Mean: 0.04, Speed: 2, Volatility: 0.3, Correlation: -0.5},
		Jumps:    jump.Jumps{Rate: 0.5, Mean: -0.1, Volatility: 0.15, Variance: 0.05, Slope: -0.5},
		Rate:     jump.ShortRate{Start: 0.04, Mean: 0.05, Speed: 0.5, Volatility: 0.1, JumpRate: 0.3, Jump: 0.01},
	}
	cpu, err := cpuPerCall(func() error {
		for quarter := 1.0; quarter <= 40; quarter++ {
			if _, err := f.At(quarter / 4); err != nil {
				return err
			}
		}
		return nil
	})
	show("SVCJ-SIJ curve, 40 quarters: PD, LGD, bond, implied volatility", "20 ms", "%.1f ms CPU", cpu*1e3)
	return err
}

func benchBubbleSweep(string) error {
	const paths, steps = 100_000, 250
	var sweep []bubble.Case
	for elasticity := 0.25; elasticity <= 2; elasticity += 0.25 {
		sweep = append(sweep, bubble.Case{Years: 1, Steps: steps, Holding: 5, Describe: true, Firm: bubble.Firm{
			Assets: 1, Debt: 0.8, Drift: 0.05, Volatility: 0.1, Elasticity: elasticity,
			LGD: bubble.LGD{Start: 0.4, Speed: 0.8, Level: 0.4, Volatility: 0.4, Exponent: 0.5},
		}})
	}
	cpu, err := cpuPerCall(func() error {
		_, err := bubble.Simulate(context.Background(), sweep, bubble.Options{Paths: paths, Levels: []float64{0.99, 0.999}, Seed: 1, Threads: 1})
		return err
	})
	if err != nil {
		return err
	}
	const share = 100 // of the paths, that the baseline draws
	plain, err := cpuPerCall(func() error {
		for _, c := range sweep {
			plainBubblePaths(c, paths/share)
		}
		return nil
	})
	show("bubble sweep, 8 elasticities x 100,000 paths x 250 steps", "6 s", "%.2f s CPU", cpu)
	show("against plain Euler paths, with no statistics", "", "%.1f times as fast", plain*share/cpu)
	return err
}

// plainBubblePaths gives the summed loss of Euler paths, drawn one by one.
func plainBubblePaths(c bubble.Case, paths int) (loss float64) {
	random := rand.New(rand.NewPCG(1, 2))
	dt := c.Years / float64(c.Steps)
	for range paths {
		v := c.Assets
		l := c.LGD.Start
		for range c.Steps {
			l += c.LGD.Speed*(c.LGD.Level*v-max(l, 0))*dt + c.LGD.Volatility*math.Pow(max(l, 0), c.LGD.Exponent)*math.Sqrt(dt)*random.NormFloat64()
			v = max(v+c.Drift*v*dt+c.Volatility*math.Pow(v, c.Elasticity)*math.Sqrt(dt)*random.NormFloat64(), 0)
		}
		if v < c.Debt {
			loss += l
		}
	}
	return loss
}

func benchLargePool(string) error {
	p := pool.Structural{Volatility: 0.22, Correlation: 0.3, Rate: 0.042, Recovery: 0.4, Groups: []pool.Group{{Weight: 1, Distance: 4.88, SD: 0.54}}}
	points := []float64{0, 0.03, 0.06, 0.09, 0.12, 0.22, 1}
	cpu, err := cpuPerCall(func() error {
		losses, err := p.Simulate(context.Background(), 40, pool.Options{Paths: 16384, Seed: 1, Threads: 1})
		for i := 1; err == nil && i < len(points); i++ {
			_, err = losses.Price(pool.Tranche{Attach: points[i-1], Detach: points[i], Quarters: 40})
		}
		return err
	})
	if err != nil {
		return err
	}
	random := rand.New(rand.NewPCG(1, 2))
	plain, err := cpuPerCall(func() error { plainPoolPath(p, 40, random); return nil })
	show("large pool, 16,384 paths x 40 dates, with six tranches priced", "0.6 s", "%.2f s CPU", cpu)
	show("against a plain convolution with Gregory's rule", "twice as fast", "%.1f times as fast", plain*16384/cpu)
	return err
}

// plainPoolPath gives the defaulted fraction on one path, by a fixed grid and 31 taps.
func plainPoolPath(p pool.Structural, dates int, random *rand.Rand) (defaulted float64) {
	const half = 15
	start := p.Groups[0]
	years := float64(dates) * pool.Quarter
	own := distuv.Normal{Sigma: math.Sqrt((1 - p.Correlation) * pool.Quarter)}
	drift := p.Rate/p.Volatility - p.Volatility/2
	step := own.Sigma / 2.5
	nodes := int((start.Distance + 5*start.SD + 6*math.Sqrt(years) + drift*years) / 2 / step)
	mass := make([]float64, nodes)
	next := make([]float64, nodes)
	for i := range mass {
		mass[i] = step * distuv.Normal{Mu: start.Distance, Sigma: start.SD}.Prob(float64(i)*step)
	}
	for range dates {
		move := drift*pool.Quarter + math.Sqrt(p.Correlation*pool.Quarter)*random.NormFloat64()
		for i, weight := range [...]float64{95.0 / 288, 317.0 / 240, 23.0 / 30, 793.0 / 720, 157.0 / 160} {
			mass[i] *= weight
		}
		shift := int(math.Round(move / step))
		for i := range half - shift {
			defaulted += mass[i] * own.CDF(-float64(i)*step-move)
		}
		clear(next)
		for by := shift - half; by <= shift+half; by++ {
			tap := step * own.Prob(float64(by)*step-move)
			for i := max(by, 0); i < min(nodes+by, nodes); i++ {
				next[i] += tap * mass[i-by]
			}
		}
		mass, next = next, mass
	}
	return defaulted
}
