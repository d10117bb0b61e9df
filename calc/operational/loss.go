package operational

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"

	"creditsheet/calc/internal/normal"
	"creditsheet/calc/internal/root"
	"creditsheet/calc/internal/valid"
)

// Cell is one source of losses.
type Cell struct {
	Frequency float64 // the mean number of losses in a year
	// FrequencyVariance is the variance of that number. If it is 0 or equals Frequency,
	// the number is Poisson. If it is above Frequency, the number is negative binomial.
	FrequencyVariance float64
	Severity          Severity
	Cap               float64 // limits each loss; 0 is no limit
}

// moment gives the mean of the k-th power of one loss, cut off at the Cap and at a limit.
func (c Cell) moment(k int, limit float64) float64 {
	return c.Severity.distribution.moment(k, c.capped(limit))
}

func (c Cell) capped(loss float64) float64 {
	if c.Cap > 0 {
		return min(loss, c.Cap)
	}
	return loss
}

// overdispersion is the variance of the count over its mean, less 1. It is 0 for a Poisson count.
func (c Cell) overdispersion() float64 { return max(c.FrequencyVariance/c.Frequency-1, 0) }

// logGenerating is the logarithm of E g^N for the count N, as a function of g − 1.
func (c Cell) logGenerating(gap complex128) complex128 {
	spread := c.overdispersion()
	if spread == 0 {
		return complex(c.Frequency*real(gap), c.Frequency*imag(gap))
	}
	// −Frequency/spread × ln(1 − spread × gap), with the digits kept for a small spread.
	x := -spread * real(gap)
	y := -spread * imag(gap)
	size := -c.Frequency / spread
	return complex(size*math.Log1p(2*x+x*x+y*y)/2, size*math.Atan2(y, 1+x))
}

// cumulant gives the mean, the variance or the third central moment of the cell's yearly loss, for k from 1 to 3.
func (c Cell) cumulant(k int) float64 {
	unlimited := math.Inf(1)
	highest := c.moment(k, unlimited)
	if k == 1 || math.IsInf(highest, 1) {
		return c.Frequency * highest
	}
	clustered := c.overdispersion() * c.moment(1, unlimited)
	if k == 2 {
		return c.Frequency * (highest + clustered*c.moment(1, unlimited))
	}
	return c.Frequency * (highest + 3*clustered*c.moment(2, unlimited) + 2*clustered*clustered*c.moment(1, unlimited))
}

// largestLoss gives the single loss that some event of the year passes with about this probability.
func (c Cell) largestLoss(probability float64) float64 {
	return c.capped(c.Severity.Exceeded(min(probability/c.Frequency, 0.999)))
}

// YearlyLoss is the loss of one cell in a year, or the total of independent cells.
type YearlyLoss struct{ cells []Cell }

// NewYearlyLoss checks the cells.
func NewYearlyLoss(cells ...Cell) (*YearlyLoss, error) {
	if len(cells) == 0 {
		return nil, errors.New("there is no cell")
	}
	for i, c := range cells {
		switch {
		case !valid.Positive(c.Frequency) || !valid.NonNegative(c.FrequencyVariance, c.Cap):
			return nil, fmt.Errorf("cell %d needs a frequency above 0, and a variance and a cap of 0 or more", i+1)
		case c.FrequencyVariance != 0 && c.FrequencyVariance < c.Frequency:
			return nil, fmt.Errorf("the variance of the count of cell %d is below its mean", i+1)
		case c.Severity.distribution == nil || !c.Severity.distribution.isValid():
			return nil, fmt.Errorf("the severity of cell %d has a parameter out of range, or no loss in its tail", i+1)
		}
	}
	return &YearlyLoss{slices.Clone(cells)}, nil
}

func (l *YearlyLoss) cumulant(k int) float64 {
	sum := 0.0
	for _, c := range l.cells {
		sum += c.cumulant(k)
	}
	return sum
}

// Mean is the expected loss (EL). It is +Inf if a severity has no mean.
func (l *YearlyLoss) Mean() float64 { return l.cumulant(1) }

// SD is the standard deviation. It is +Inf if a severity has no variance.
func (l *YearlyLoss) SD() float64 { return math.Sqrt(l.cumulant(2)) }

// Tail is the value at risk and the expected shortfall at one confidence level. Neither is net of the mean.
type Tail struct{ VaR, ES float64 }

// Normal gives the tail of the normal distribution that has the loss's mean and variance, if those are finite.
func (l *YearlyLoss) Normal(level float64) (tail Tail, ok bool) {
	mean := l.Mean()
	sd := l.SD()
	if !valid.Finite(mean, sd) || !valid.Level(level) {
		return Tail{}, false
	}
	z := normal.Quantile(level)
	return Tail{VaR: mean + sd*z, ES: mean + sd*normal.PDF(z)/(1-level)}, true
}

// TranslatedGamma gives the tail of the shifted gamma distribution that has the loss's first three
// moments, if those are finite. The gamma has the shape 4/skewness² and the rate √(shape/variance).
func (l *YearlyLoss) TranslatedGamma(level float64) (tail Tail, ok bool) {
	sd := l.SD()
	skewness := l.cumulant(3) / (sd * sd * sd)
	shape := 4 / (skewness * skewness)
	if !valid.Positive(sd, shape) || !valid.Level(level) {
		return Tail{}, false
	}
	beyond := func(x float64) float64 { return mathext.GammaIncRegComp(shape, x) - (1 - level) }
	x, err := root.Above(beyond, 0, shape+1, math.MaxFloat64, 1e-13*shape)
	if err != nil {
		return Tail{}, false
	}
	scale := sd / math.Sqrt(shape)
	shift := l.Mean() - shape*scale
	return Tail{VaR: shift + scale*x, ES: shift + scale*shape*mathext.GammaIncRegComp(shape+1, x)/(1-level)}, true
}

// SingleLoss approximates the VaR of one cell with a heavy tail: the severity's quantile at
// 1 − (1 − level)/Frequency, plus the mean if that is finite. There is none for several cells,
// or for a Frequency of 1 − level or less.
func (l *YearlyLoss) SingleLoss(level float64) (valueAtRisk float64, ok bool) {
	c := l.cells[0]
	if len(l.cells) > 1 || !valid.Level(level, (1-level)/c.Frequency) {
		return 0, false
	}
	valueAtRisk = c.capped(c.Severity.Exceeded((1 - level) / c.Frequency))
	if mean := l.Mean(); valid.Finite(mean) {
		valueAtRisk += mean
	}
	return valueAtRisk, valid.Finite(valueAtRisk)
}
