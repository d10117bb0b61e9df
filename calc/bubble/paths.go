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

	holdingSum, holdingMin float64 // the sum and the least of the holding-date losses above the threshold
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

	b, halfB, ito, varianceGrowth float64
	series                        [8]float64 // the series in d of the asset's growth, exp(Drift dt) (1 + 2 b d)^(1/(2b))
	seriesLimit                   float64    // of d squared, within which the series is good to 1e-8

	pull, lgdSD, cap float64
	start            state
}

func newStepper(c Case) *stepper {
	dt := c.Years / float64(c.Steps)
	b := 1 - c.Elasticity
	s := &stepper{
		Case: c, b: b, halfB: b / 2, ito: (b - 1) / 2, varianceGrowth: math.Exp(-2 * b * c.Drift * dt), seriesLimit: 0.01 / max(1, 4*b*b),
		pull: -math.Expm1(-c.LGD.Speed * dt), lgdSD: c.LGD.Volatility * math.Sqrt(dt), cap: math.Inf(1),
		start: state{assets: c.Assets, lgd: c.LGD.Start, sd: math.Sqrt(c.integratedVariance(c.Drift, dt)), holdingMin: math.Inf(1)},
	}
	if c.LGD.Cap > 0 {
		s.cap = c.LGD.Cap
	}
	coefficient := math.Exp(c.Drift * dt)
	for n := range s.series {
		s.series[n] = coefficient
		coefficient *= (1 - 2*b*float64(n)) / float64(n+1)
	}
	return s
}

// shocks is the standard normals of one path in one step.
type shocks struct{ assets, lgd float64 }

// advance takes one step. Its inner loops call nothing, which keeps their values in registers.
func (s *stepper) advance(paths []state, z []shocks) {
	z = z[:len(paths)]
	s.advanceLGD(paths, z)
	b := s.b
	k := &s.series
	var large [lanes]uint8 // the paths whose move is beyond the series
	count := 0
	for i := range paths {
		p := &paths[i]
		move := p.sd * z[i].assets
		d := s.change(move, p.sd)
		dd := d * d
		if dd >= s.seriesLimit || b*move <= -1 {
			large[count] = uint8(i)
			count++
			continue
		}
		p.assets *= (k[0] + d*k[1] + dd*(k[2]+d*k[3])) + dd*dd*(k[4]+d*k[5]+dd*(k[6]+d*k[7]))
		p.sd = math.Sqrt(p.sd * p.sd * s.varianceGrowth / (1 + 2*b*d))
	}
	for _, i := range large[:count] {
		s.advanceExactly(&paths[i], z[i].assets)
	}
}

// change is the d for which q = 1 + 2 b d.
func (s *stepper) change(move, sd float64) float64 { return move*(1+s.halfB*move) + s.ito*sd*sd }

// advanceExactly moves the asset by the exact power, which is several times slower than the series.
func (s *stepper) advanceExactly(p *state, z float64) {
	b := s.b
	d := s.change(p.sd*z, p.sd)
	switch q := 1 + 2*b*d; {
	case b == 0:
		p.assets *= s.series[0] * math.Exp(d)
	case b > 0 && (q <= 0 || b*p.sd*z <= -1):
		p.assets = 0 // absorbed
		p.sd = 0
	default:
		p.assets *= s.series[0] * math.Exp(math.Log1p(2*b*d)/(2*b))
		p.sd *= math.Sqrt(s.varianceGrowth / q)
	}
}

func (s *stepper) advanceLGD(paths []state, z []shocks) {
	level := s.LGD.Level
	pull := s.pull
	sd := s.lgdSD
	if s.LGD.Exponent != 0.5 {
		for i := range paths {
			p := &paths[i]
			lgd := max(p.lgd, 0)
			p.lgd += pull*(level*p.assets-lgd) + sd*power(lgd, s.LGD.Exponent)*z[i].lgd
		}
		return
	}
	for i := range paths {
		p := &paths[i]
		change := pull * level * p.assets
		if p.lgd > 0 {
			// The root is taken of a product that is not used again. Otherwise, on amd64, each root waits for the root
			// before it.
			change += math.Sqrt(sd*sd*p.lgd)*z[i].lgd - pull*p.lgd
		}
		p.lgd += change
	}
}

// power is math.Pow for x of 0 or more, without its care for the last digit.
func power(x, exponent float64) float64 {
	if exponent == 0 {
		return 1
	}
	return math.Exp(exponent * math.Log(x))
}

func (s *stepper) severity(p state) float64 { return min(max(p.lgd, 0), s.cap) }

func (s *stepper) loss(p state) float64 {
	if p.assets < s.Debt {
		return s.severity(p)
	}
	return 0
}

// addHoldingLosses adds the loss at a holding date to each path whose loss is above the threshold.
func (s *stepper) addHoldingLosses(paths []state) {
	for i := range paths {
		if p := &paths[i]; p.assets < s.Debt {
			if loss := s.severity(*p); loss > s.threshold {
				p.holdingSum += loss
				p.holdingMin = min(p.holdingMin, loss)
			}
		}
	}
}

// simulatePaths takes up to lanes numbered paths of every case to the case's horizon, on shared random numbers. Each
// path has a stream of its own, so any path can be simulated again. watch, unless nil, sees the first case after each
// step.
func simulatePaths(cases []*stepper, seed uint64, numbers []int, watch func([]state)) [][]state {
	random := make([]*rand.Rand, len(numbers))
	z := make([]shocks, len(numbers))
	for i, n := range numbers {
		random[i] = stream.New(seed, uint64(n))
	}
	paths := make([][]state, len(cases))
	steps := 0
	for c, s := range cases {
		paths[c] = make([]state, len(numbers))
		steps = max(steps, s.Steps)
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
			s.advance(paths[c], z)
			if step%s.Holding == 0 {
				s.addHoldingLosses(paths[c])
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
	s := newStepper(c)
	paths := make([]Path, max(count, 0))
	for i := range paths {
		record := func(now []state) {
			paths[i] = Path{append(paths[i].Assets, now[0].assets), append(paths[i].LGD, s.severity(now[0]))}
		}
		record([]state{s.start})
		simulatePaths([]*stepper{s}, seed, []int{i}, record)
	}
	return paths, nil
}

func pathNumbers(from, to int) []int {
	numbers := make([]int, to-from)
	for i := range numbers {
		numbers[i] = from + i
	}
	return numbers
}
