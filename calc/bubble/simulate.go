package bubble

import (
	"context"
	"errors"
	"math"
	"slices"

	"creditsheet/calc"
	"creditsheet/calc/internal/draws"
	"creditsheet/calc/internal/parallel"
	"creditsheet/calc/internal/valid"
)

// Estimate is a simulated Value and its StdError.
type Estimate = calc.Estimate

// Case is a firm and the dates on which it is followed.
type Case struct {
	Firm
	Years    float64
	Steps    int  // to the horizon
	Holding  int  // steps from one holding date to the next
	Describe bool // also give the laws of the asset value, the LGD and the loss
}

func (c Case) check() error {
	if c.Holding < 1 || c.Steps < c.Holding {
		return errors.New("the holding period must be from one step to all of them")
	}
	return c.Firm.check(c.Years)
}

// Options says how to simulate. The digits do not depend on Threads.
type Options struct {
	Paths    int
	Levels   []float64 // of VaR and ES
	Seed     uint64
	Threads  int // 0 is all cores
	Progress func(done, total int)
}

// Measure is a figure of the loss, as a share of the exposure and as a multiple of
// EL. The latter is 0 if EL is.
type Measure struct{ Absolute, Relative Estimate }

// Outcome is a case's loss at the horizon, over all paths.
type Outcome struct {
	PD, EL  Estimate
	SD      Measure
	VaR, ES []Measure // at each level; not net of EL

	// EHPCL, the expected holding-period credit loss, is the mean over paths and
	// holding dates of the loss at that date, counting only losses above EL.
	EHPCL Measure

	Assets, LGD, Loss Law // at the horizon, if the case asks to Describe them
}

// Law describes a simulated quantity.
type Law struct {
	Mean, SD, Skewness Estimate
	Quartiles          [3]Estimate
	Min, Max           float64

	// Shares holds the share of all paths in each of equal bins between From and
	// To, which leave out a thousandth at each end. For the loss, they leave out zeros too.
	From, To float64
	Shares   []float64
}

// maxStates bounds the paths, over all cases, whose ends are kept at once.
const maxStates = 1 << 21

// Simulate gives the outcome of each case. All draw the same random numbers, so the
// differences between them are far more accurate than their standard errors suggest,
// and no case's digits depend on the others.
func Simulate(ctx context.Context, cases []Case, o Options) ([]Outcome, error) {
	if o.Paths < 2 || !valid.Level(o.Levels...) {
		return nil, errors.New("a simulation needs at least two paths, and levels between 0 and 1")
	}
	steppers := make([]*stepper, len(cases))
	for i, c := range cases {
		if err := c.check(); err != nil {
			return nil, err
		}
		steppers[i] = newStepper(c)
	}
	var outcomes []Outcome
	for batch := range slices.Chunk(steppers, max(maxStates/o.Paths, 1)) {
		threads := parallel.Options{Threads: o.Threads}
		if before := len(outcomes); o.Progress != nil {
			threads.Progress = func(done, total int) { o.Progress(before*total+done*len(batch), len(cases)*total) }
		}
		ends, err := walkAll(ctx, batch, o.Seed, span(0, o.Paths), threads)
		if err != nil {
			return nil, err
		}
		for i, s := range batch {
			if err := s.dropLossesBelowEL(ctx, ends[i], o); err != nil {
				return nil, err
			}
		}
		more := make([]Outcome, len(batch))
		if err := parallel.Each(ctx, len(batch), parallel.Options{Threads: o.Threads}, func(_, i int) { more[i] = batch[i].outcome(ends[i], o.Levels) }); err != nil {
			return nil, err
		}
		outcomes = append(outcomes, more...)
	}
	return outcomes, nil
}

func walkAll(ctx context.Context, cases []*stepper, seed uint64, numbers []int, o parallel.Options) ([][]state, error) {
	ends := make([][]state, len(cases))
	for c := range ends {
		ends[c] = make([]state, len(numbers))
	}
	return ends, parallel.Each(ctx, (len(numbers)+lanes-1)/lanes, o, func(_, block int) {
		from := block * lanes
		for c, paths := range walk(cases, seed, numbers[from:min(from+lanes, len(numbers))], nil) {
			copy(ends[c][from:], paths)
		}
	})
}

// dropLossesBelowEL applies the threshold of EHPCL, which is known only once all
// paths have ended, by walking again those that had a loss below it.
func (s *stepper) dropLossesBelowEL(ctx context.Context, ends []state, o Options) error {
	s.threshold = draws.Independent(each(ends, s.loss)).Mean().Value
	var again []int
	for i, p := range ends {
		if p.least <= s.threshold {
			again = append(again, i)
		}
	}
	redone, err := walkAll(ctx, []*stepper{s}, o.Seed, again, parallel.Options{Threads: o.Threads})
	for i, n := range again {
		ends[n] = redone[0][i]
	}
	return err
}

func each(ends []state, of func(state) float64) []float64 {
	values := make([]float64, len(ends))
	for i, p := range ends {
		values[i] = of(p)
	}
	return values
}

func (s *stepper) outcome(ends []state, levels []float64) Outcome {
	losses := draws.Independent(each(ends, s.loss))
	el := losses.Mean()
	measure := func(of draws.Statistic) Measure { return Measure{of.Estimate(), of.Over(el).Estimate()} }
	mean := func(of func(state) float64) Estimate { return draws.Independent(each(ends, of)).Mean().Estimate() }
	out := Outcome{EL: el.Estimate(), SD: measure(losses.SD())}
	out.PD = mean(func(p state) float64 {
		if p.assets < s.Debt {
			return 1
		}
		return 0
	})
	for _, level := range levels {
		out.VaR, out.ES = append(out.VaR, measure(losses.Quantile(level))), append(out.ES, measure(losses.Shortfall(level)))
	}
	dates := float64(s.Steps / s.Holding)
	out.EHPCL.Absolute = mean(func(p state) float64 { return p.held / dates })
	if el.Value > 0 {
		ratio := out.EHPCL.Absolute.Value / el.Value
		out.EHPCL.Relative = Estimate{Value: ratio, StdError: mean(func(p state) float64 { return p.held/dates - ratio*s.loss(p) }).StdError / el.Value}
	}
	if s.Describe {
		out.Assets = describe(draws.Independent(each(ends, func(p state) float64 { return p.assets })), 0)
		out.LGD = describe(draws.Independent(each(ends, s.severity)), 0)
		out.Loss = describe(losses, math.SmallestNonzeroFloat64)
	}
	return out
}

// describe gives a sample's law, with only values from least upward in its histogram.
func describe(s *draws.Sample, least float64) Law {
	sorted := s.Sorted()
	law := Law{Mean: s.Mean().Estimate(), SD: s.SD().Estimate(), Skewness: s.Skewness().Estimate(), Min: sorted[0], Max: sorted[len(sorted)-1]}
	for i := range law.Quartiles {
		law.Quartiles[i] = s.Quantile(float64(i+1) / 4).Estimate()
	}
	first, _ := slices.BinarySearch(sorted, least)
	shown := sorted[first:]
	shown = shown[len(shown)/1000 : len(shown)-len(shown)/1000]
	if len(shown) == 0 || !(shown[0] < shown[len(shown)-1]) || math.IsInf(law.Max, 1) {
		return law
	}
	bins := min(max(int(math.Sqrt(float64(len(shown)))), 5), 40)
	law.From, law.To, law.Shares = shown[0], shown[len(shown)-1], make([]float64, bins)
	for _, x := range shown {
		law.Shares[min(int((x-law.From)/(law.To-law.From)*float64(bins)), bins-1)] += 1 / float64(len(sorted))
	}
	return law
}
