package bubble

import (
	"context"
	"errors"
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
	Describe bool // also give the distributions of the asset value, the LGD and the loss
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
		before := len(outcomes)
		if o.Progress != nil {
			threads.Progress = func(done, total int) { o.Progress(before*total+done*len(batch), len(cases)*total) }
		}
		ends, err := simulateAll(ctx, batch, o.Seed, pathNumbers(0, o.Paths), threads)
		if err != nil {
			return nil, err
		}
		for i, s := range batch {
			if err := s.dropLossesBelowEL(ctx, ends[i], o); err != nil {
				return nil, err
			}
		}
		more := make([]Outcome, len(batch))
		err = parallel.Each(ctx, len(batch), parallel.Options{Threads: o.Threads}, func(_, i int) {
			more[i] = batch[i].outcome(ends[i], o.Levels)
		})
		if err != nil {
			return nil, err
		}
		outcomes = append(outcomes, more...)
	}
	return outcomes, nil
}

func simulateAll(ctx context.Context, cases []*stepper, seed uint64, numbers []int, o parallel.Options) ([][]state, error) {
	ends := make([][]state, len(cases))
	for c := range ends {
		ends[c] = make([]state, len(numbers))
	}
	return ends, parallel.Each(ctx, (len(numbers)+lanes-1)/lanes, o, func(_, block int) {
		from := block * lanes
		for c, paths := range simulatePaths(cases, seed, numbers[from:min(from+lanes, len(numbers))], nil) {
			copy(ends[c][from:], paths)
		}
	})
}

// dropLossesBelowEL applies the threshold of EHPCL, which is known only once all
// paths have ended, by simulating again the paths that had a loss below the threshold.
func (s *stepper) dropLossesBelowEL(ctx context.Context, ends []state, o Options) error {
	s.threshold = draws.Independent(valuesOf(ends, s.loss)).Mean().Value
	var again []int
	for i, p := range ends {
		if p.holdingMin <= s.threshold {
			again = append(again, i)
		}
	}
	redone, err := simulateAll(ctx, []*stepper{s}, o.Seed, again, parallel.Options{Threads: o.Threads})
	for i, n := range again {
		ends[n] = redone[0][i]
	}
	return err
}
