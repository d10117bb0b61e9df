// Package portfolio gives the loss distribution of a credit portfolio over one
// period: by simulation of a threshold model with any number of factors, and by
// the analytic models that stand beside it (McNeil, Frey and Embrechts 2015,
// chapter 11).
//
// Throughout, a high factor is a bad year, and VaR and ES are not net of the
// expected loss.
package portfolio

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"creditsheet/calc/internal/copula"
)

// Book is a portfolio with its model of dependence.
type Book struct {
	Obligors   []Obligor
	Facilities []Facility
	Factors    Factors
	Copula     Copula
	Severity   Severity
}

// Obligor has one latent variable, which all of its facilities follow. Those
// with the same PD default together, and one with a lower PD defaults only when
// those with higher PDs do.
type Obligor struct {
	// Correlation is the systematic share of the latent variable's variance: the
	// asset correlation, and not the loading.
	Correlation float64
	// Weights point to the obligor's own mix of the factors, and are rescaled to
	// give it a variance of 1. With none it follows factor 0.
	Weights []Weight
}

// Weight is an obligor's weight on one factor.
type Weight struct {
	Factor int
	Value  float64
}

// Facility is one exposure.
type Facility struct {
	Obligor  int     // an index into Book.Obligors
	PD       float64 // over the horizon
	EAD, LGD float64 // their means
	LGDSD    float64 // the standard deviation of LGD; 0 fixes it

	// With a CCFSD, the share of Undrawn that is drawn at default has a beta law
	// with the mean CCF. EAD includes that mean.
	Undrawn, CCF, CCFSD float64

	// Downturn is added to the factor that LGD and drawdown follow.
	Downturn float64

	// EarlierPDs are the cumulative PDs at dates before the horizon, the same dates
	// for all facilities. They make a simulation report the loss by period.
	EarlierPDs []float64

	// Migration, if all facilities have it, makes a simulation revalue them in
	// every rating. The analytic models count defaults only.
	Migration *Migration
}

// Migration is what may become of a facility, by state from the best rating to default.
type Migration struct {
	Probabilities []float64 // the last is the facility's PD
	Losses        []float64 // the last is at the mean LGD and EAD; a gain is negative
}

// Family is a kind of copula.
type Family uint8

// The families.
const (
	Gaussian Family = iota
	StudentT
	Clayton // has one frailty for all obligors, and ignores factors and correlations
)

// Copula joins the obligors' latent variables. The zero value is Gaussian.
type Copula struct {
	Family           Family
	DegreesOfFreedom float64 // of StudentT, from 1 up
	Theta            float64 // of Clayton, above 0 and up to MaxTheta
}

// MaxTheta is the Clayton parameter beyond which the frailty would underflow.
const MaxTheta = 20

func (c Copula) oneFactor() copula.Copula {
	family := [...]copula.Family{Gaussian: copula.Gaussian, StudentT: copula.StudentT, Clayton: copula.Clayton}[c.Family]
	return copula.Copula{Family: family, DegreesOfFreedom: c.DegreesOfFreedom, Theta: c.Theta}
}

// Severity says how a random LGD and a random drawdown worsen with the obligor's
// factor (Frye 2000; Kupiec 2007). Each is a rising function of a normal score,
// and its correlation is the factor's share of that score's variance.
type Severity struct {
	LGDCorrelation, DrawdownCorrelation float64
	// NormalLGD gives LGD a normal law, cut off at 0 and 1, in place of a beta law.
	// The cut moves its mean.
	NormalLGD bool
}

// Estimate is a figure with its standard error, which is 0 if it is not simulated.
type Estimate struct{ Value, StdError float64 }

// Risk is the measures of a loss distribution.
type Risk struct {
	EL, SD Estimate
	Tails  []Tail // one for each level
}

// Tail is the measures at one confidence level. VaR is the smallest loss that is
// exceeded with a probability of at most 1 - Level. ES is the mean of the worst
// 1 - Level of outcomes, with the right share of any atom at VaR. Capital is VaR
// less EL.
type Tail struct {
	Level            float64
	VaR, ES, Capital Estimate
}

// analyticRisk makes the Risk of a model that needs no simulation.
func analyticRisk(el, sd float64, levels []float64, tail func(level float64) (valueAtRisk, shortfall float64)) Risk {
	r := Risk{EL: Estimate{Value: el}, SD: Estimate{Value: sd}}
	for _, level := range levels {
		v, es := tail(level)
		r.Tails = append(r.Tails, Tail{level, Estimate{Value: v}, Estimate{Value: es}, Estimate{Value: v - el}})
	}
	return r
}

// ErrNotApplicable is wrapped by the error of a model that does not suit the book.
var ErrNotApplicable = errors.New("the model does not apply")

type notApplicable string

func (e notApplicable) Error() string { return string(e) }
func (notApplicable) Unwrap() error   { return ErrNotApplicable }

func isFraction(x float64) bool { return x >= 0 && x <= 1 }
func isAmount(x float64) bool   { return x >= 0 && !math.IsInf(x, 0) }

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

func (b Book) check(levels []float64) error {
	c := b.Copula
	switch {
	case len(b.Facilities) == 0:
		return errors.New("the book has no facilities")
	case c.Family > Clayton:
		return errors.New("the copula is of no known family")
	case c.Family == StudentT && !(c.DegreesOfFreedom >= 1 && isAmount(c.DegreesOfFreedom)):
		return errors.New("the t copula needs at least 1 degree of freedom")
	case c.Family == Clayton && !(c.Theta > 0 && c.Theta <= MaxTheta):
		return fmt.Errorf("the Clayton copula needs a theta above 0 and up to %d", MaxTheta)
	case !isFraction(b.Severity.LGDCorrelation) || !isFraction(b.Severity.DrawdownCorrelation):
		return errors.New("the correlations of LGD and drawdown must be from 0 to 1")
	}
	for i, o := range b.Obligors {
		if !isFraction(o.Correlation) {
			return fmt.Errorf("obligor %d: its correlation must be from 0 to 1", i+1)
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
	case !isFraction(f.PD) || !isFraction(f.LGD) || !isFraction(f.CCF):
		return errors.New("its PD, LGD and CCF must be from 0 to 1")
	case !isAmount(f.EAD) || !isAmount(f.Undrawn) || !isAmount(f.LGDSD) || !isAmount(math.Abs(f.Downturn)):
		return errors.New("its amounts must be finite and not negative")
	case !b.Severity.NormalLGD && !FitsBeta(f.LGD, f.LGDSD) || !FitsBeta(f.CCF, f.CCFSD):
		return errors.New("no beta law has the mean and standard deviation of its LGD or CCF")
	case len(f.EarlierPDs) != len(first.EarlierPDs) || (f.Migration == nil) != (first.Migration == nil):
		return errors.New("it differs from the first facility in its dates or its mode")
	case f.Migration != nil:
		return f.Migration.check(len(first.Migration.Probabilities))
	}
	for _, pd := range f.EarlierPDs {
		if !isFraction(pd) {
			return errors.New("its earlier PDs must be from 0 to 1")
		}
	}
	return nil
}

func (m *Migration) check(states int) error {
	if states < 2 || len(m.Probabilities) != states || len(m.Losses) != states {
		return errors.New("it needs a probability and a loss in each state")
	}
	sum := 0.0
	for k, p := range m.Probabilities {
		if sum += p; !(p >= 0) || !isAmount(math.Abs(m.Losses[k])) {
			return errors.New("its migration has a negative probability or a loss that is not finite")
		}
	}
	if math.Abs(sum-1) > 1e-9 {
		return errors.New("its migration probabilities must add up to 1")
	}
	return nil
}

// byObligor lists each obligor's facilities, the highest PD first: those of
// obligor i are order[start[i]:start[i+1]].
func (b Book) byObligor() (start, order []int32) {
	start, order = make([]int32, len(b.Obligors)+2), make([]int32, len(b.Facilities))
	for i := range b.Facilities {
		start[b.Facilities[i].Obligor+2]++
	}
	for i := 2; i < len(start); i++ {
		start[i] += start[i-1]
	}
	for i := range b.Facilities {
		next := &start[b.Facilities[i].Obligor+1]
		order[*next] = int32(i)
		*next++
	}
	for i := range b.Obligors {
		slices.SortStableFunc(order[start[i]:start[i+1]], func(f, g int32) int { return cmp.Compare(b.Facilities[g].PD, b.Facilities[f].PD) })
	}
	return start[:len(start)-1], order
}
