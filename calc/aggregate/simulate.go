package aggregate

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"creditsheet/calc"
	"creditsheet/calc/internal/measure"
	"creditsheet/calc/internal/normal"
	"creditsheet/calc/internal/parallel"
	"creditsheet/calc/internal/special"
	"creditsheet/calc/internal/stream"
)

const (
	// sections is the number of independent parts of a simulation. The spread of their results gives the standard errors.
	sections = 25
	// plainShare of the scenarios come from the copula itself, which bounds every weight (Hesterberg 1995).
	plainShare = 0.25
)

// simulation draws from the copula with importance sampling. A scenario that is not plain is aimed at
// a bad year of one risk, or of all together: it shifts the normals, and under a t copula shrinks the chi-square.
type simulation struct {
	Options
	margins  []Margin
	loadings [][]float64 // of each margin on independent normals

	shifts  [][]float64
	stretch float64 // multiplies the chi-square

	sections [sections][]scenario
}

// scenario is one draw.
type scenario struct {
	total, weight float64
	losses        []float64 // by margin
}

func newSimulation(margins []Margin, o Options, loadings [][]float64, standAlone []float64) *simulation {
	s := &simulation{Options: o, margins: margins, loadings: loadings, stretch: 1}
	level := o.Levels[len(o.Levels)-1]
	distance := normal.Quantile(level)
	if nu := o.DegreesOfFreedom; nu > 0 {
		// These are the typical normal and chi-square behind a t variable at its quantile.
		t := distuv.StudentsT{Sigma: 1, Nu: nu}.Quantile(level)
		s.stretch = min((nu+1)/(nu+t*t), 1)
		distance = t * math.Sqrt(s.stretch)
	}
	together := make([]float64, len(margins))
	for i, row := range loadings {
		s.shifts = append(s.shifts, floats.ScaleTo(make([]float64, len(row)), distance, row))
		floats.AddScaled(together, standAlone[i], row)
	}
	if length := floats.Norm(together, 2); length > 1e-9*floats.Norm(standAlone, 2) {
		floats.Scale(distance/length, together)
		s.shifts = append(s.shifts, slices.Repeat([][]float64{together}, (len(margins)+1)/2)...)
	}
	return s
}

func (s *simulation) draw(ctx context.Context) error {
	return parallel.Each(ctx, sections, parallel.Options{Threads: s.Threads}, func(_, section int) {
		random := stream.New(s.Seed, uint64(section), uint64(len(s.margins)))
		scenarios := make([]scenario, (s.Scenarios+section)/sections)
		losses := make([]float64, len(scenarios)*len(s.margins))
		normals := make([]float64, len(s.margins))
		for k := range scenarios {
			scenarios[k] = s.drawOne(random, normals, losses[k*len(s.margins):][:len(s.margins)])
		}
		slices.SortFunc(scenarios, byTotal)
		s.sections[section] = scenarios
	})
}

func byTotal(a, b scenario) int { return cmp.Compare(a.total, b.total) }

func (s *simulation) drawOne(random *rand.Rand, normals, losses []float64) scenario {
	for i := range normals {
		normals[i] = random.NormFloat64()
	}
	nu := s.DegreesOfFreedom
	chiSquare := 0.0
	if nu > 0 {
		chiSquare = max(distuv.ChiSquared{K: nu, Src: random}.Rand(), 1e-100)
	}
	if random.Float64() >= plainShare {
		floats.Add(normals, s.shifts[random.IntN(len(s.shifts))])
		chiSquare *= s.stretch
	}
	drawn := scenario{weight: s.weigh(normals, chiSquare), losses: losses}
	for i, m := range s.margins {
		latent := floats.Dot(s.loadings[i], normals)
		probability := normal.CDF(-latent)
		if nu > 0 {
			probability = special.StudentCDF(nu, -latent*math.Sqrt(nu/chiSquare))
		}
		losses[i] = m.Exceeded(min(max(probability, 1e-100), 1-1e-16))
		drawn.total += losses[i]
	}
	return drawn
}

// weigh gives a scenario's likelihood under the copula over that under the mixture that it was drawn from.
func (s *simulation) weigh(normals []float64, chiSquare float64) float64 {
	ofStretch := chiSquare/2*(1-1/s.stretch) - s.DegreesOfFreedom/2*math.Log(s.stretch)
	aimed := 0.0
	for _, shift := range s.shifts {
		aimed += math.Exp(ofStretch + floats.Dot(shift, normals) - floats.Dot(shift, shift)/2)
	}
	return 1 / (plainShare + (1-plainShare)*aimed/float64(len(s.shifts)))
}

// figures is what some scenarios give.
type figures struct {
	capitals                 []float64 // by level
	contributions, allocated []float64 // by margin
}

// figuresOf takes scenarios in ascending order of their total.
func (s *simulation) figuresOf(scenarios []scenario) figures {
	mean := 0.0
	for _, m := range s.margins {
		mean += m.Mean
	}
	var f figures
	size := float64(len(scenarios))
	weight := func(k int) float64 { return scenarios[k].weight }
	for k, level := range s.Levels {
		valueAtRisk := scenarios[measure.Locate(len(scenarios), weight, 0, measure.TailWeight(1-level, size))].total
		f.capitals = append(f.capitals, valueAtRisk-mean)
		if k == len(s.Levels)-1 {
			f.contributions = contributions(scenarios, valueAtRisk, (1-level)*size)
			f.allocated = allocate(f.capitals[k], s.margins, f.contributions)
		}
	}
	return f
}

// contributions gives each margin's mean loss in a tail of some weight, with the right share of the scenarios at VaR.
func contributions(scenarios []scenario, valueAtRisk, tailWeight float64) []float64 {
	beyond := make([]float64, len(scenarios[0].losses))
	atom := make([]float64, len(beyond))
	var beyondWeight, atomWeight float64
	for _, one := range slices.Backward(scenarios) {
		if one.total < valueAtRisk {
			break
		}
		if one.total > valueAtRisk {
			floats.AddScaled(beyond, one.weight, one.losses)
			beyondWeight += one.weight
		} else {
			floats.AddScaled(atom, one.weight, one.losses)
			atomWeight += one.weight
		}
	}
	floats.AddScaled(beyond, (tailWeight-beyondWeight)/atomWeight, atom)
	floats.Scale(1/tailWeight, beyond)
	return beyond
}

// measure gives the simulated figures from all scenarios, and their errors from the sections.
func (s *simulation) measure() Result {
	var parts []figures
	for _, section := range s.sections {
		parts = append(parts, s.figuresOf(section))
	}
	all := slices.Concat(s.sections[:]...)
	slices.SortFunc(all, byTotal)
	whole := s.figuresOf(all)
	estimate := func(figure func(figures) float64) calc.Estimate {
		var values []float64
		for _, part := range parts {
			values = append(values, figure(part))
		}
		return calc.Estimate{Value: figure(whole), StdError: stat.StdDev(values, nil) / math.Sqrt(sections)}
	}
	var r Result
	for k := range s.Levels {
		r.Capital = append(r.Capital, Capital{Copula: estimate(func(f figures) float64 { return f.capitals[k] })})
	}
	for i := range s.margins {
		r.Shares = append(r.Shares, Share{
			ESContribution: estimate(func(f figures) float64 { return f.contributions[i] }),
			Allocated:      estimate(func(f figures) float64 { return f.allocated[i] }),
		})
	}
	return r
}
