package operational

import (
	"context"
	"errors"
	"math"
	"slices"

	"creditsheet/calc/internal/measure"
	"creditsheet/calc/internal/valid"
)

// ErrNotResolved means that the finest grid does not give VaR and ES to 0.05%.
var ErrNotResolved = errors.New("the finest grid does not give VaR and ES to 0.05%")

// A grid is refined until halving its step changes VaR and ES by less than aimedChange. From manyPoints on,
// allowedChange is enough: the error is well within 0.05% even where it falls only with the step.
const (
	aimedChange   = 1e-5
	allowedChange = 2e-4
	maxStep       = 5e-4 // as a share of VaR

	firstPoints = 1 << 9
	manyPoints  = 1 << 17
	maxPoints   = 1 << 21
)

// Exact gives the tail at each level from the whole distribution, to 0.05% and usually to 0.001%.
// ES is +Inf where the Mean is.
func (l *YearlyLoss) Exact(ctx context.Context, levels []float64) ([]Tail, error) {
	if !valid.Level(levels...) {
		return nil, errors.New("a confidence level must lie between 0 and 1")
	}
	s := solver{loss: l, mean: l.Mean(), extrapolates: true}
	tails := make([]Tail, len(levels))
	for i, level := range slices.Backward(levels) { // a grid for a high level often serves the lower ones
		if l.isLossFree(level) {
			tails[i] = Tail{ES: measure.ES(0, s.mean, level)}
			continue
		}
		if err := s.resolve(ctx, level); err != nil {
			return nil, err
		}
		tails[i] = s.tail(level, 0)
	}
	return tails, nil
}

// Exceeded gives the function from a probability to the loss that is passed with that probability.
// The function takes probabilities from least, which must be below a half, up to 1. It is accurate
// to 0.05% of the loss, or of the median if that is more.
func (l *YearlyLoss) Exceeded(ctx context.Context, least float64) (func(probability float64) float64, error) {
	if !valid.Level(2*least, 1-least) {
		return nil, errors.New("the least probability must lie between 0 and a half")
	}
	s := solver{loss: l, mean: math.Inf(1)} // so that ES does not count
	var grids []grid
	var starts []float64 // the least probability that each grid serves
	for probability := least; !l.isLossFree(1 - probability); probability = min(4*probability, 0.5) {
		if err := s.resolve(ctx, 1-probability); err != nil {
			return nil, err
		}
		grids = append(grids, s.grids[0])
		starts = append(starts, probability)
		if probability == 0.5 {
			break
		}
	}
	anyLoss := 1 - l.noLoss()
	return func(probability float64) float64 {
		if probability >= anyLoss || len(grids) == 0 {
			return 0
		}
		next, _ := slices.BinarySearch(starts, probability)
		return grids[max(next-1, 0)].exceeded(max(probability, least))
	}, nil
}

// noLoss gives the probability of a year without an event.
func (l *YearlyLoss) noLoss() float64 {
	logarithm := 0.0
	for _, c := range l.cells {
		logarithm += real(c.logGenerating(-1))
	}
	return math.Exp(logarithm)
}

// isLossFree reports whether VaR is 0, as years without an event are common enough.
func (l *YearlyLoss) isLossFree(level float64) bool { return l.noLoss() >= level-1e-12 }

// solver refines a grid.
type solver struct {
	loss         *YearlyLoss
	mean         float64
	extrapolates bool
	grids        [3]grid // the finest first; each has twice the step of the one before
}

// tail gives the figures of one of the grids. Their error falls with the square of the step,
// so the next grid shows what to add (Richardson extrapolation).
func (s *solver) tail(level float64, index int) Tail {
	fine := s.grids[index].tail(level, s.mean)
	if !s.extrapolates {
		return fine
	}
	coarse := s.grids[index+1].tail(level, s.mean)
	extrapolate := func(fine, coarse float64) float64 {
		if math.IsInf(coarse, 1) {
			return coarse
		}
		return fine + (fine-coarse)/3
	}
	valueAtRisk := extrapolate(fine.VaR, coarse.VaR)
	return Tail{VaR: valueAtRisk, ES: max(extrapolate(fine.ES, coarse.ES), valueAtRisk)}
}

// resolve makes the grids accurate at a level, unless they are so already.
func (s *solver) resolve(ctx context.Context, level float64) error {
	if s.isAccurate(level) {
		return nil
	}
	reach, first, err := s.findReach(ctx, level)
	if err != nil {
		return err
	}
	s.grids = [3]grid{first}
	for points := 2 * firstPoints; points <= maxPoints; points *= 2 {
		finer, err := s.loss.transform(ctx, reach, points)
		if err != nil {
			return err
		}
		s.grids = [3]grid{finer, s.grids[0], s.grids[1]}
		if s.isAccurate(level) {
			return nil
		}
	}
	return ErrNotResolved
}

// findReach makes a first grid that has VaR well inside it, and gives the loss at its end.
func (s *solver) findReach(ctx context.Context, level float64) (reach float64, first grid, err error) {
	const margin = 1.25
	reach = margin * s.loss.guessVaR(level)
	for range 100 {
		if !valid.Positive(reach, 1/reach) {
			break
		}
		first, err = s.loss.transform(ctx, reach, firstPoints)
		if err != nil {
			return 0, grid{}, err
		}
		switch valueAtRisk := first.exceeded(1 - level); {
		case valueAtRisk > 0.97*reach:
			reach *= 1.9
		case valueAtRisk < 0.5*reach:
			reach = margin * max(valueAtRisk, first.step)
		default:
			return reach, first, nil
		}
	}
	return 0, grid{}, ErrNotResolved
}

// guessVaR adds the largest single loss to the mean of the smaller losses.
func (l *YearlyLoss) guessVaR(level float64) float64 {
	largest := 0.0
	for _, c := range l.cells {
		largest = max(largest, c.largestLoss(1-level))
	}
	guess := largest
	for _, c := range l.cells {
		guess += c.Frequency * c.moment(1, largest)
	}
	return guess
}

// isAccurate also wants a small step, as two grids may agree by chance where the loss has an atom.
func (s *solver) isAccurate(level float64) bool {
	if s.grids[2].survival == nil {
		return false
	}
	change := aimedChange
	if !s.extrapolates || len(s.grids[0].survival) >= manyPoints {
		change = allowedChange
	}
	fine := s.tail(level, 0)
	coarse := s.tail(level, 1)
	agree := func(a, b float64) bool { return math.Abs(a-b) <= change*a && !math.IsInf(a, 1) }
	isFine := s.grids[0].step <= maxStep*fine.VaR || s.extrapolates && s.grids[0].step <= 4*maxStep*fine.VaR && !slices.ContainsFunc(s.loss.cells, Cell.hasAtoms)
	return isFine && agree(fine.VaR, coarse.VaR) && (math.IsInf(s.mean, 1) || agree(fine.ES, coarse.ES))
}

// hasAtoms reports whether some single amount has a probability of its own.
func (c Cell) hasAtoms() bool {
	_, isSpliced := c.Severity.distribution.(*spliced)
	return isSpliced || c.Cap > 0
}
