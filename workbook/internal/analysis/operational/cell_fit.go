package operational

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"creditsheet/calc"
	"creditsheet/calc/operational"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema"
)

// cellFit is what the table Loss cell fit shows. A figure that does not apply is report.Blank.
type cellFit struct {
	hasFrequency, hasSeverity bool // fitted, and not given
	variance, dispersionP     float64
	parameters                map[*schema.Column]calc.Estimate
	tailLosses                []float64 // to which a GPD applies
}

// significance is the p-value below which a test of a fit gives a warning.
const significance = 0.01

func (c *cell) asksForNegativeBinomial() bool {
	return c.row != nil && c.row.Text(countsKind) == negativeBinomialCounts
}

// fitCounts takes the mean and the sample variance of the yearly counts. The dispersion test
// refers (n − 1) × variance / mean to χ²(n − 1), for n years.
func (c *cell) fitCounts(h *history) {
	c.fitted.variance = report.Blank
	c.fitted.dispersionP = report.Blank
	if len(c.events) > 0 {
		counts := h.yearlyCounts(c.events)
		c.Frequency = stat.Mean(counts, nil)
		if spare := float64(len(counts) - 1); spare > 0 {
			c.fitted.variance = stat.Variance(counts, nil)
			c.fitted.dispersionP = distuv.ChiSquared{K: spare}.Survival(spare * c.fitted.variance / c.Frequency)
		}
	}
	c.fitted.hasFrequency = c.given(frequency) == nil
	if !c.fitted.hasFrequency {
		c.Frequency = *c.given(frequency)
	}
	switch {
	case c.given(frequencyVariance) != nil:
		c.takeGivenVariance()
	case c.asksForNegativeBinomial():
		c.takeFittedVariance()
	case c.fitted.hasFrequency && c.fitted.dispersionP < significance:
		c.warnf(countsKind, "The yearly counts of the cell %s vary more than Poisson counts do: their mean is %.4g and their variance %.4g. VaR may be too low. Set the cell's Counts to negative binomial on Loss cells.",
			c.name, c.Frequency, c.fitted.variance)
	}
}

func (c *cell) takeGivenVariance() {
	c.FrequencyVariance = *c.given(frequencyVariance)
	c.fitted.variance = c.FrequencyVariance
	switch {
	case c.FrequencyVariance < c.Frequency:
		c.errorf(frequencyVariance, "The Frequency variance is below the Frequency of %.6g, which neither a Poisson nor a negative binomial count allows. Enter the variance, not the standard deviation, or clear it.", c.Frequency)
	case c.FrequencyVariance > c.Frequency && c.row.Text(countsKind) == poissonCounts:
		c.errorf(frequencyVariance, "The variance of a Poisson count equals its Frequency, but this one is higher. Clear it, or set Counts to negative binomial.")
	}
}

func (c *cell) takeFittedVariance() {
	switch {
	case report.IsBlank(c.fitted.variance):
		c.errorf(countsKind, "The events cover one year, which gives no variance for a negative binomial count. Add earlier years, enter the Frequency variance, or set Counts to Poisson.")
	case c.fitted.variance <= c.Frequency:
		c.warnf(countsKind, "The yearly counts of the cell %s have a variance of %.4g, which is not above their mean of %.4g, so they are taken as Poisson. Set Counts to Poisson, or enter a Frequency variance.",
			c.name, c.fitted.variance, c.Frequency)
	default:
		c.FrequencyVariance = c.fitted.variance
	}
}

func (c *cell) fitSeverity(ctx context.Context) {
	switch c.severityKind {
	case lognormalSeverity:
		c.fitLognormal(ctx)
	case paretoSeverity:
		fit := c.fitTail(ctx, c.losses, c.threshold)
		c.Severity = operational.Pareto(fit.Shape.Value, fit.Scale.Value, c.threshold)
	case splicedSeverity:
		c.fitSpliced(ctx)
	}
}

func (c *cell) fitLognormal(ctx context.Context) {
	o := operational.FitOptions{Threshold: c.threshold, Mu: c.given(mu), Sigma: c.given(sigma)}
	var fit operational.LognormalFit
	c.fitted.hasSeverity = o.Mu == nil || o.Sigma == nil
	if c.fitted.hasSeverity {
		var err error
		fit, err = operational.FitLognormal(ctx, c.losses, o)
		c.reportFailure(err, len(c.losses))
	} else {
		fit.Mu.Value = *o.Mu
		fit.Sigma.Value = *o.Sigma
	}
	c.fitted.parameters = map[*schema.Column]calc.Estimate{mu: fit.Mu, sigma: fit.Sigma}
	c.Severity = operational.Lognormal(fit.Mu.Value, fit.Sigma.Value, c.threshold)
}

func (c *cell) fitTail(ctx context.Context, losses []float64, start float64) operational.ParetoFit {
	o := operational.FitOptions{Threshold: start, Shape: c.given(shape), Scale: c.given(scale)}
	var fit operational.ParetoFit
	c.fitted.hasSeverity = o.Shape == nil || o.Scale == nil
	if c.fitted.hasSeverity {
		var err error
		fit, err = operational.FitPareto(ctx, losses, o)
		c.reportFailure(err, len(losses))
	} else {
		fit.Shape.Value = *o.Shape
		fit.Scale.Value = *o.Scale
	}
	if fit.OnBound {
		c.warnf(shape, "The fitted Shape of the cell %s ended on its bound of %v, so the events do not determine the tail, and VaR and ES cannot be relied on. Move the threshold, enter a Shape, or choose another Severity.", c.name, fit.Shape.Value)
	}
	c.fitted.tailLosses = losses
	c.fitted.parameters = map[*schema.Column]calc.Estimate{shape: fit.Shape, scale: fit.Scale}
	return fit
}

func (c *cell) fitSpliced(ctx context.Context) {
	if c.given(tailThreshold) == nil {
		sorted := slices.Sorted(slices.Values(c.losses))
		c.errorf(tailThreshold, "A spliced severity needs a Tail threshold. Enter one; a tenth of the events of the cell %s are above %s.", c.name, amount(sorted[(len(sorted)-1)*9/10]))
		return
	}
	start := *c.given(tailThreshold)
	tail := slices.DeleteFunc(slices.Clone(c.losses), func(loss float64) bool { return loss <= start })
	if len(tail) == 0 {
		c.errorf(tailThreshold, "No event of the cell %s exceeds the Tail threshold; the largest is %s. Lower the Tail threshold.", c.name, amount(slices.Max(c.losses)))
		return
	}
	fit := c.fitTail(ctx, tail, start)
	c.Severity = operational.Spliced(c.losses, fit.Shape.Value, fit.Scale.Value, start)
}

// reportFailure says why the fit to that many losses failed, if it did.
func (c *cell) reportFailure(err error, losses int) {
	names := severityColumns[c.severityKind]
	switch {
	case err == nil:
	case errors.Is(err, operational.ErrTooFew) && c.severityKind == splicedSeverity:
		c.errorf(tailThreshold, "Only %d of the events of the cell %s exceed the Tail threshold, and a fit needs %d. Lower the Tail threshold, or enter Shape and Scale.", losses, c.name, operational.MinLosses)
	case errors.Is(err, operational.ErrTooFew):
		c.errorf(cellName, "The cell %s has too few events to fit a severity: %d, and a fit needs %d. Merge it with another cell, or enter its %s and %s on Loss cells.",
			c.name, losses, operational.MinLosses, names[0].Name, names[1].Name)
	case errors.Is(err, operational.ErrConstant):
		c.errorf(cellName, "The losses to be fitted in the cell %s are all the same, so they give no severity. Check the amounts, or enter its %s and %s on Loss cells.", c.name, names[0].Name, names[1].Name)
	case errors.Is(err, operational.ErrNotLognormal):
		c.errorf(severityKind, "The losses of the cell %s have a heavier tail above its Threshold than any lognormal, so the fit has no maximum. Set Severity to GPD or spliced.", c.name)
	default:
		c.errorf(severityKind, "The fit of the cell %s did not converge. Check the parameters that are entered, choose another Severity, or enter both %s and %s on Loss cells.", c.name, names[0].Name, names[1].Name)
	}
}

// reviewModel warns of a model that has no mean, or that its own events contradict.
func (c *cell) reviewModel() {
	if math.IsInf(c.loss.Mean(), 1) {
		if tail, isPareto := c.fitted.parameters[shape]; isPareto {
			c.warnf(shape, "The cell %s has a Shape of %.3g. From 1 on the mean loss is infinite, so EL and ES are left empty; VaR stands. Enter a Cap, the most that one event can cost.", c.name, tail.Value)
		} else {
			c.warnf(sigma, "The mean loss of the cell %s is too large to be worked out, so EL and ES are left empty; VaR stands. Check Sigma, or enter a Cap.", c.name)
		}
	}
	if !c.fitted.hasSeverity {
		return
	}
	// Under the fitted severity, the smallest and the largest of n losses pass these amounts once in a thousand samples.
	const rare = 1e-3
	n := float64(len(c.losses))
	smallest := slices.Min(c.losses)
	largest := slices.Max(c.losses)
	if c.severityKind != splicedSeverity && smallest > c.Severity.Exceeded(math.Pow(rare, 1/n)) {
		c.warnf(threshold, "The cell %s has no loss below %s, though its fitted severity expects many. If losses are recorded only from some amount on, enter that amount as the cell's Threshold on Loss cells. VaR may otherwise be far too low.",
			c.name, amount(smallest))
	}
	if largest > c.Severity.Exceeded(rare/n) {
		c.warnf(severityKind, "The largest loss of the cell %s, %s, is far beyond what its fitted severity allows, so VaR may be far too low. Check that loss and the QQ chart, or set the cell's Severity to spliced on Loss cells.",
			c.name, amount(largest))
	}
}
