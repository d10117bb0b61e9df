package portfolio

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"creditsheet/calc/internal/valid"
)

// ErrNotApplicable is wrapped by the error of a model that does not suit the book.
var ErrNotApplicable = errors.New("the model does not apply")

type notApplicable string

func (e notApplicable) Error() string { return string(e) }
func (notApplicable) Unwrap() error   { return ErrNotApplicable }

func checkLevels(levels []float64) error {
	for i, level := range levels {
		if !(level > 0 && level < 1) || i > 0 && level <= levels[i-1] {
			return errors.New("confidence levels must lie between 0 and 1, in ascending order")
		}
	}
	if len(levels) == 0 {
		return errors.New("there is no confidence level")
	}
	return nil
}

func (b Book) checkCopula() error {
	c := b.Copula
	switch {
	case c.Family > GroupedT:
		return errors.New("the copula is of no known family")
	case c.Family == StudentT && !(c.DegreesOfFreedom >= 1 && valid.NonNegative(c.DegreesOfFreedom)):
		return errors.New("the t copula needs at least 1 degree of freedom")
	case c.Family == GroupedT && slices.ContainsFunc(b.Obligors, func(o Obligor) bool { return !(o.DegreesOfFreedom >= 1 && o.DegreesOfFreedom <= 1e6) }):
		return errors.New("the grouped t copula needs from 1 to a million degrees of freedom for each obligor")
	case c.Family == GroupedT && len(b.degreesOfFreedom()) > MaxTailGroups:
		return fmt.Errorf("the grouped t copula takes at most %d different degrees of freedom", MaxTailGroups)
	case c.isSkewed() && !(math.Abs(c.Skew) <= MaxSkew && c.DegreesOfFreedom >= MinSkewedFreedom):
		return fmt.Errorf("the skewed t copula needs a skew from -%d to %[1]d, and at least %d degrees of freedom", MaxSkew, MinSkewedFreedom)
	case c.Family == Clayton && !(c.Theta > 0 && c.Theta <= MaxTheta):
		return fmt.Errorf("the Clayton copula needs a theta above 0 and up to %d", MaxTheta)
	}
	return nil
}

func (b Book) check(levels []float64) error {
	if len(b.Facilities) == 0 {
		return errors.New("the book has no facilities")
	}
	if err := b.checkCopula(); err != nil {
		return err
	}
	if !valid.Fraction(b.Severity.LGDCorrelation, b.Severity.DrawdownCorrelation) {
		return errors.New("the correlations of LGD and drawdown must be from 0 to 1")
	}
	for i, o := range b.Obligors {
		if !valid.Fraction(o.Correlation) {
			return fmt.Errorf("obligor %d: its correlation must be from 0 to 1", i+1)
		}
		if o.Count < 0 || o.Count > math.MaxInt32 {
			return fmt.Errorf("obligor %d: its count must be from 0 to %d", i+1, math.MaxInt32)
		}
	}
	for i := range b.Facilities {
		if err := b.checkFacility(&b.Facilities[i]); err != nil {
			return fmt.Errorf("facility %d: %w", i+1, err)
		}
	}
	return checkLevels(levels)
}

func (b Book) checkFacility(f *Facility) error {
	first := &b.Facilities[0]
	switch {
	case f.Obligor < 0 || f.Obligor >= len(b.Obligors):
		return errors.New("its obligor is not in the book")
	case !valid.Fraction(f.PD, f.LGD, f.CCF):
		return errors.New("its PD, LGD and CCF must be from 0 to 1")
	case !valid.NonNegative(f.EAD, f.Undrawn, f.LGDSD) || !valid.Finite(f.Downturn):
		return errors.New("its amounts must be finite and not negative")
	case !b.Severity.NormalLGD && !FitsBeta(f.LGD, f.LGDSD) || !FitsBeta(f.CCF, f.CCFSD):
		return errors.New("no beta distribution has the mean and standard deviation of its LGD or CCF")
	case len(f.EarlierPDs) != len(first.EarlierPDs) || (f.Migration == nil) != (first.Migration == nil):
		return errors.New("it differs from the first facility in its dates or its mode")
	case f.Migration != nil:
		return f.Migration.check(len(first.Migration.Probabilities))
	}
	if !valid.Fraction(f.EarlierPDs...) {
		return errors.New("its earlier PDs must be from 0 to 1")
	}
	return nil
}

func (m *Migration) check(states int) error {
	if states < 2 || len(m.Probabilities) != states || len(m.Losses) != states {
		return errors.New("it needs a probability and a loss in each state")
	}
	sum := 0.0
	for k, p := range m.Probabilities {
		sum += p
		if !(p >= 0) || !valid.Finite(m.Losses[k]) {
			return errors.New("its migration has a negative probability or a loss that is not finite")
		}
	}
	if math.Abs(sum-1) > 1e-9 {
		return errors.New("its migration probabilities must add up to 1")
	}
	return nil
}
