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
	// Count, if above 1, makes the obligor a pool of so many like ones, each with a latent
	// variable of its own. They share the amounts of its facilities equally.
	Count int
	// DegreesOfFreedom are the obligor's under GroupedT, from 1 up. The other copulas ignore them.
	DegreesOfFreedom float64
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

	// With a CCFSD, the share of Undrawn that is drawn at default has a beta distribution
	// with the mean CCF. EAD includes that mean.
	Undrawn, CCF, CCFSD float64

	// Continues makes the facility a further slice of the one before it: they have one draw of LGD and of drawdown.
	Continues bool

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
	Clayton  // has one frailty for all obligors, and ignores factors and correlations
	GroupedT // StudentT with each obligor's own DegreesOfFreedom; all chi-squares are quantiles at one uniform number
)

// Copula joins the obligors' latent variables. The zero value is Gaussian.
type Copula struct {
	Family           Family
	DegreesOfFreedom float64 // of StudentT, from 1 up
	Theta            float64 // of Clayton, above 0 and up to MaxTheta
	// Skew makes StudentT the skewed t (McNeil, Frey and Embrechts 2015, Example 11.3). An obligor's latent variable
	// is then Skew × W + √W × its Gaussian one, where W is the degrees of freedom over a chi-square. A negative
	// Skew makes bad years worse. It may be up to MaxSkew in size, and needs MinSkewedFreedom.
	Skew float64
}

// MaxTheta is the Clayton parameter beyond which the frailty would underflow.
const MaxTheta = 20

func (c Copula) oneFactor() copula.Copula {
	family := [...]copula.Family{Gaussian: copula.Gaussian, StudentT: copula.StudentT, Clayton: copula.Clayton, GroupedT: copula.StudentT}[c.Family]
	joined := copula.Copula{Family: family, DegreesOfFreedom: c.DegreesOfFreedom, Theta: c.Theta}
	if c.isSkewed() {
		joined.Skew = c.Skew
	}
	return joined
}

// Severity says how a random LGD and a random drawdown worsen with the obligor's
// factor (Frye 2000; Kupiec 2007). Each is a rising function of a normal score,
// and its correlation is the factor's share of that score's variance.
type Severity struct {
	LGDCorrelation, DrawdownCorrelation float64
	// NormalLGD gives LGD a normal distribution, cut off at 0 and 1, in place of a beta distribution.
	// The cut moves its mean.
	NormalLGD bool
}

// byObligor lists each obligor's facilities, the highest PD first: those of
// obligor i are order[start[i]:start[i+1]].
func (b Book) byObligor() (start, order []int32) {
	start = make([]int32, len(b.Obligors)+2)
	order = make([]int32, len(b.Facilities))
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
