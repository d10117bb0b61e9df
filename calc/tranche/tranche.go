// Package tranche prices index swaps, baskets and CDO tranches on a pool of
// names, and implies correlations and copulas from their quotes. All
// probabilities are risk-neutral, and times are years.
//
// Both legs of every contract are linear in its expected losses at a set of
// dates, so a model and a method have only to give those. The source is McNeil,
// Frey and Embrechts, Quantitative Risk Management (2015), chapters 12 and 17.
package tranche

import (
	"cmp"
	"errors"
	"slices"

	"creditsheet/calc"
	"creditsheet/calc/curve"
	"creditsheet/calc/internal/copula"
	"creditsheet/calc/internal/valid"
)

// Name is Count reference entities that are alike.
type Name struct {
	Count    int
	Notional float64 // of each; only its share of the pool matters
	Recovery float64
	Hazard   curve.Hazard

	// Widened is the curve with all spreads 1 bp higher, for CS01. If nil, the
	// hazard rate is raised by 1 bp over the loss given default.
	Widened *curve.Hazard
	// Drift is, under FirstPassage, that of the distance to default, in standard deviations a year.
	Drift float64
	// Weights are, under Intensity, those of the Factors in the name's hazard
	// rate. If nil, they follow from the model's Correlation.
	Weights []float64
	// Correlation, if not nil, replaces that of a Model that HasAssetCorrelation and no Skew.
	// Two names' assets then have the root of the product of their correlations (12.17).
	// CompoundCorrelations and BaseCorrelations, which seek one correlation for all, pass over it.
	Correlation *float64
}

// Market is a pool, and the dates and rates on which its contracts are priced.
type Market struct {
	Names    []Name
	Schedule Schedule
	Discount curve.Discount
}

// Kind is a type of contract.
type Kind uint8

// The kinds of contract.
const (
	// Tranche pays the pool's losses between Attach and Detach. Recoveries do not amortise it.
	Tranche Kind = iota
	// Index pays all losses. Its notional falls by a whole name at each default.
	Index
	// Basket pays the loss of each of the defaults from First to Last. It has a
	// notional of 1 for each, which stands for a name of the mean size.
	Basket
	// BinaryBasket is a Basket that pays 1, at the very time of each default.
	BinaryBasket
)

// Contract is protection on a pool, for a notional of 1.
type Contract struct {
	Kind           Kind
	Attach, Detach float64 // shares of the pool
	First, Last    int     // ranks of default, from 1; both are covered
	Coupon         float64
}

// Dependence is a model of how defaults go together. Each keeps every name's hazard curve.
type Dependence uint8

// The models of dependence. The first six are copulas, in the order of their families.
const (
	Gaussian        Dependence = iota
	StudentT                   // with DegreesOfFreedom
	DoubleT                    // with DegreesOfFreedom
	Clayton                    // with Theta, on the PDs: the earliest defaults cluster
	SurvivalClayton            // with Theta, on the survival probabilities
	Mixed                      // comonotone with a probability of Correlation, and otherwise independent
	FirstPassage               // correlated Brownian motions that hit a barrier (Black and Cox 1976); by Simulation
	Intensity                  // hazard rates that share Factors (Duffie and Gârleanu 2001); by Simulation
	DoubleNIG                  // a copula with normal inverse Gaussian factor and noise, with Alpha and Beta (Kalemanova, Schmid and Werner 2007)
)

// Method is a way to find expected losses.
type Method uint8

// The methods.
const (
	Exact      Method = iota // the recursion over the names, given the factor
	Normal                   // a normal loss, given the factor
	LargePool                // the loss is its mean, given the factor
	Simulation               // of default times
)

// Model is a dependence with its parameters, and a method.
type Model struct {
	Dependence Dependence
	Method     Method

	// Correlation is that of two names' assets, not a loading. Under Intensity it
	// is the share of the greatest weight that a name's curve leaves room for.
	Correlation      float64
	DegreesOfFreedom float64 // 1 or more
	Theta            float64 // positive
	Factors          []Factor
	Alpha, Beta      float64 // of DoubleNIG: a low Alpha gives heavy tails, and a negative Beta worse bad years; |Beta| < Alpha

	// Skew, if not empty, takes the place of Correlation for Gaussian tranches.
	Skew Skew
}

// Options says what to work out, and with what.
type Options struct {
	Sensitivities bool
	Scenarios     int // of a Simulation; at least 100
	Seed          uint64
	Threads       int // 0 is all cores; the results do not depend on it
}

// Estimate is a figure with its standard error, which is 0 unless it was simulated.
type Estimate = calc.Estimate

// Valuation is a contract's worth to the buyer of protection.
type Valuation struct {
	Value      Estimate // Protection less the coupons
	Protection Estimate
	Annuity    Estimate // the premium leg for a coupon of 1, with the whole first coupon
	ParSpread  Estimate // NaN if the contract is sure to be gone before any premium is paid
	Upfront    Estimate // clean, at settlement; positive when the buyer pays
	Accrued    float64  // what the seller pays back of the first coupon

	// ExpectedLoss is, at each of the Schedule's Times, the expected payments so
	// far as a share of the notional of all that is covered.
	ExpectedLoss []Estimate

	// Changes in Value, if Options asks for them. A copula's come from the Exact
	// method where the price is simulated.
	CS01          Estimate // all spreads up by 1 bp
	Correlation01 Estimate // Correlation or the Skew up by 0.01; under a Clayton copula, Kendall's tau
	JumpToDefault Estimate // the name with the greatest loss defaults now, and the others' curves stay
}

func (m Model) copula() copula.Copula {
	switch m.Dependence {
	case FirstPassage, Intensity:
		return copula.Copula{}
	case DoubleNIG:
		return copula.Copula{Family: copula.DoubleNIG, NIG: copula.NewNIG(m.Alpha, m.Beta)}
	}
	return copula.Copula{Family: copula.Family(m.Dependence), DegreesOfFreedom: m.DegreesOfFreedom, Theta: m.Theta, Weight: m.Correlation}
}

// HasAssetCorrelation reports whether the model's Correlation is that of two names' assets.
func (m Model) HasAssetCorrelation() bool {
	return slices.Contains([]Dependence{Gaussian, StudentT, DoubleT, DoubleNIG, FirstPassage}, m.Dependence)
}

func (m Model) isCopula() bool  { return m.Dependence != FirstPassage && m.Dependence != Intensity }
func (m Model) isClayton() bool { return m.Dependence == Clayton || m.Dependence == SurvivalClayton }

func (m Model) check(o Options) error {
	switch {
	case m.Dependence > DoubleNIG || m.Method > Simulation:
		return errors.New("there is no such model or method")
	case !valid.Fraction(m.Correlation):
		return errors.New("the correlation must be from 0 to 1")
	case !m.isCopula() && m.Method != Simulation:
		return errors.New("first passage and intensity models must be simulated")
	case m.Method == Simulation && o.Scenarios < 100:
		return errors.New("a simulation needs at least 100 scenarios")
	case len(m.Skew) > 0 && (m.Dependence != Gaussian || m.Method == Simulation):
		return errors.New("a skew needs the Gaussian copula, and cannot be simulated")
	}
	return cmp.Or(m.copula().Check(), m.Skew.check())
}

func (m Market) check() error {
	switch {
	case len(m.Names) == 0 || len(m.Schedule.periods) == 0:
		return errors.New("the pool or the schedule is empty")
	case slices.ContainsFunc(m.Names, func(n Name) bool { return n.Count < 1 || !valid.Positive(n.Notional) || !valid.Fraction(n.Recovery) }):
		return errors.New("each name needs a positive count and notional, and a recovery from 0 to 1")
	case slices.ContainsFunc(m.Names, func(n Name) bool { return !valid.Fraction(n.Hazard.PD(1)) || !valid.Finite(n.Drift) }):
		return errors.New("each name needs a hazard rate of 0 or more, and a finite drift")
	case slices.ContainsFunc(m.Names, func(n Name) bool { return n.Correlation != nil && !valid.Fraction(*n.Correlation) }):
		return errors.New("a name's correlation must be from 0 to 1")
	}
	return nil
}

func (c Contract) check(names int, model Model) error {
	switch {
	case c.Kind > BinaryBasket:
		return errors.New("there is no such kind of contract")
	case !valid.Finite(c.Coupon):
		return errors.New("the coupon must be finite")
	case c.Kind == Tranche && !(valid.Fraction(c.Attach) && valid.Fraction(c.Detach) && c.Attach < c.Detach):
		return errors.New("a tranche must attach below its detachment, both from 0 to 1")
	case c.Kind >= Basket && (c.First < 1 || c.Last < c.First || c.Last > names):
		return errors.New("a basket's defaults must run from a first to a last within the pool")
	case c.Kind >= Basket && len(model.Skew) > 0:
		return errors.New("a skew does not price baskets")
	}
	return nil
}
