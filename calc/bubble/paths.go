package bubble

import (
	"math"
	"math/rand/v2"

	"creditsheet/calc/internal/stream"
)

// lanes is the number of paths that advance together, so that the processor can overlap their steps.
const lanes = 64

// state is a path at one date.
type state struct {
	assets, lgd float64
	sd          float64 // of the asset's return over the next step

	held, least float64 // the sum and the least of the holding-date losses above the threshold
}

// stepper advances the paths of one case.
//
// With b = 1 - Elasticity, V^b is a Bessel process, and its square takes the step
// q = (1 + b sd z)^2 + b (b - 1) sd^2. That is exact for a lognormal asset, and unlike
// Euler's step it can neither overflow nor reach 0 in a bubble. The LGD takes
// Euler's step with full truncation.
type stepper struct {
	Case
	threshold float64 // of a holding-date loss

	b, growth, sdGrowth float64
	power               [8]float64 // of the series of (1 + 2 b d)^(1/(2b)) in d, from the linear term
	seriesLimit         float64    // of |d|, within which the series is good to 1e-9

	pull, lgdSD, cap float64
	start            state
}

func newStepper(c Case) *stepper {
	dt, b := c.Years/float64(c.Steps), 1-c.Elasticity
	s := &stepper{
		Case: c, b: b, growth: math.Exp(c.Drift * dt), sdGrowth: math.Exp(-b * c.Drift * dt), seriesLimit: 0.1 / max(1, 2*math.Abs(b)),
		pull: -math.Expm1(-c.LGD.Speed * dt), lgdSD: c.LGD.Volatility * math.Sqrt(dt), cap: math.Inf(1),
		start: state{assets: c.Assets, lgd: c.LGD.Start, sd: math.Sqrt(c.clock(c.Drift, dt)), least: math.Inf(1)},
	}
	if c.LGD.Cap > 0 {
		s.cap = c.LGD.Cap
	}
	coefficient := 1.0
	for n := range s.power {
		coefficient *= (1 - 2*b*float64(n)) / float64(n+1)
		s.power[n] = coefficient
	}
	return s
}

// shocks is the standard normals of one path in one step.
type shocks struct{ assets, lgd float64 }

func (s *stepper) advance(paths []state, z []shocks) {
	s.advanceLGD(paths, z)
	b, k := s.b, &s.power
	for i := range paths {
		p := &paths[i]
		move := p.sd * z[i].assets
		d := move + (b*move*move+(b-1)*p.sd*p.sd)/2
		q, dd := 1+2*b*d, d*d
		switch {
		case math.Abs(d) < s.seriesLimit && b*move > -1: // several times faster than a power
			p.assets *= s.growth * (1 + d*(k[0]+d*k[1]+dd*(k[2]+d*k[3]+dd*(k[4]+d*k[5]+dd*(k[6]+d*k[7])))))
		case b == 0:
			p.assets *= s.growth * math.Exp(d)
		case b > 0 && (q <= 0 || b*move <= -1):
			p.assets, p.sd = 0, 0 // absorbed
			continue
		default:
			p.assets *= s.growth * math.Exp(math.Log1p(2*b*d)/(2*b))
		}
		p.sd *= s.sdGrowth / math.Sqrt(q)
	}
}

func (s *stepper) advanceLGD(paths []state, z []shocks) {
	level, exponent := s.LGD.Level, s.LGD.Exponent
	for i := range paths {
		p := &paths[i]
		lgd := max(p.lgd, 0)
		var scale float64
		switch exponent {
		case 0.5:
			scale = math.Sqrt(lgd)
		case 0.25:
			scale = math.Sqrt(math.Sqrt(lgd))
		default:
			scale = math.Pow(lgd, exponent)
		}
		p.lgd += s.pull*(level*p.assets-lgd) + s.lgdSD*scale*z[i].lgd
	}
}

func (s *stepper) severity(p state) float64 { return min(max(p.lgd, 0), s.cap) }

func (s *stepper) loss(p state) float64 {
	if p.assets < s.Debt {
		return s.severity(p)
	}
	return 0
}

// hold books the losses of a holding date.
func (s *stepper) hold(paths []state) {
	for i := range paths {
		if p := &paths[i]; p.assets < s.Debt {
			if loss := s.severity(*p); loss > s.threshold {
				p.held, p.least = p.held+loss, min(p.least, loss)
			}
		}
	}
}

// walk takes the numbered paths of every case to its horizon, on shared random
// numbers. Each path has a stream of its own, so any can be walked again. watch,
// unless nil, sees the first case after each step.
func walk(cases []*stepper, seed uint64, numbers []int, watch func([]state)) [][]state {
	random, z := make([]*rand.Rand, len(numbers)), make([]shocks, len(numbers))
	for i, n := range numbers {
		random[i] = stream.New(seed, uint64(n))
	}
	paths, steps := make([][]state, len(cases)), 0
	for c, s := range cases {
		paths[c], steps = make([]state, len(numbers)), max(steps, s.Steps)
		for i := range numbers {
			paths[c][i] = s.start
		}
	}
	for step := 1; step <= steps; step++ {
		for i, r := range random {
			z[i] = shocks{r.NormFloat64(), r.NormFloat64()}
		}
		for c, s := range cases {
			if step > s.Steps {
				continue
			}
			if s.advance(paths[c], z); step%s.Holding == 0 {
				s.hold(paths[c])
			}
		}
		if watch != nil {
			watch(paths[0])
		}
	}
	return paths
}

// Path is the asset value and the LGD at the start and after each step.
type Path struct{ Assets, LGD []float64 }

// Paths gives the first count paths that Simulate draws for the seed.
func (c Case) Paths(seed uint64, count int) ([]Path, error) {
	if err := c.check(); err != nil {
		return nil, err
	}
	s, paths := newStepper(c), make([]Path, count)
	for i := range paths {
		paths[i] = Path{[]float64{c.Assets}, []float64{s.severity(s.start)}}
	}
	walk([]*stepper{s}, seed, span(0, count), func(now []state) {
		for i, p := range now {
			paths[i] = Path{append(paths[i].Assets, p.assets), append(paths[i].LGD, s.severity(p))}
		}
	})
	return paths, nil
}

func span(from, to int) []int {
	numbers := make([]int, to-from)
	for i := range numbers {
		numbers[i] = from + i
	}
	return numbers
}
