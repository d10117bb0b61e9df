package marketrisk

import (
	"errors"
	"math"
	"slices"

	"creditsheet/calc/marketrisk"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/spelling"
)

// shortFitDays is the window below which a fitted model is doubtful.
const shortFitDays = 250

var (
	factorMethods = []marketrisk.Method{marketrisk.Filtered, marketrisk.FilteredEVT, marketrisk.DCC}
	fittedMethods = append([]marketrisk.Method{marketrisk.GARCHNormal, marketrisk.GARCHStudent, marketrisk.GARCHEVT, marketrisk.SelfExciting}, factorMethods...)
)

// review warns of each figure that is missing or doubtful, and notes that beside the figure.
func (a *assessment) review() {
	a.reviewWindow()
	for i, m := range a.options.Methods {
		if err := a.Forecasts[i].Err; err != nil {
			a.explainMissing(m, err)
		} else {
			a.reviewTail(m, a.Forecasts[i])
		}
	}
	lossPlace := a.history.table.Header(nil)
	a.reviewGARCH(a.Loss, lossPlace, "the book's loss", marketrisk.GARCHNormal, marketrisk.GARCHEVT)
	a.reviewGARCH(a.StudentLoss, lossPlace, "the book's loss with t innovations", marketrisk.GARCHStudent)
	for j, fit := range a.Factors {
		a.reviewGARCH(fit, a.factors[j].header, a.factors[j].label, factorMethods...)
	}
	if c := a.Correlations.Model; c != nil && c.Bound != marketrisk.Interior {
		a.warnOfBound(lossPlace, "DCC fit of the correlations", boundWords[c.Bound], marketrisk.DCC)
	}
	if c := a.Clustering.Model; c != nil && c.Bound != marketrisk.Interior {
		a.warnOfBound(a.placeOf(tailSetting), "self-exciting fit", clusteringBound(c), marketrisk.SelfExciting)
	}
}

// addCaveat notes a few words beside the figures of the methods, and gives the names of those that have figures.
func (a *assessment) addCaveat(caveat string, methods ...marketrisk.Method) (names string) {
	var affected []string
	for i, m := range a.options.Methods {
		if !slices.Contains(methods, m) || a.Forecasts[i].Err != nil {
			continue
		}
		affected = append(affected, methodName(m))
		if !slices.Contains(a.caveats[m], caveat) {
			a.caveats[m] = append(a.caveats[m], caveat)
		}
	}
	if len(affected) == 0 {
		return ""
	}
	return spelling.JoinWords(affected, "and")
}

func (a *assessment) reviewWindow() {
	days := len(a.window.days)
	level := a.options.Levels[a.highest()]
	needed := int(math.Ceil(1/(1-level) - 1e-6))
	at := a.placeOf(windowSetting)
	if len(a.days) <= a.options.Window {
		at = a.history.table.Header(historyDate)
	}
	if days < needed {
		if names := a.addCaveat("too few days", marketrisk.Normal, marketrisk.Historical, marketrisk.EWMA, marketrisk.Filtered); names != "" {
			a.r.Log.Warnf(at, "The window has %s, and it takes %d to expect one loss beyond VaR at %s. Do not rely on %s. Lengthen the history or Market window, or lower Market levels.",
				spelling.Counted(days, "daily change"), needed, report.Level(level), names)
		}
	}
	if needed > marketrisk.StressedDays && a.addCaveat("too few days", marketrisk.Stressed) != "" {
		a.r.Log.Warnf(a.placeOf(levelsSetting), "At %s, Stressed is only the worst loss of its %d days. Lower Market levels, or go by another method.", report.Level(level), marketrisk.StressedDays)
	}
	if days < shortFitDays {
		if names := a.addCaveat("too few days", fittedMethods...); names != "" {
			a.r.Log.Warnf(at, "The models of %s are fitted to only %d daily changes, so their parameters are poorly known. Give them %d or more.", names, days, shortFitDays)
		}
	}
	if days > 1 && slices.Max(a.losses)-slices.Min(a.losses) <= 1e-9*math.Abs(a.losses[0]) && a.addCaveat("constant loss", a.options.Methods...) != "" {
		a.r.Log.Warnf(a.history.table.Header(nil), "The book's loss is the same on every day of the window, so the figures show no uncertainty. Check the history of its factors.")
	}
}

func (a *assessment) explainMissing(m marketrisk.Method, err error) {
	name := methodName(m)
	warn := func(at issue.Place, caveat, format string, args ...any) {
		a.caveats[m] = append(a.caveats[m], caveat)
		a.r.Log.Warnf(at, "%s is left empty, as "+format, append([]any{name}, args...)...)
	}
	switch at := a.placeOf(methodsSetting); {
	case m == marketrisk.Stressed:
		warn(a.history.table.Header(historyDate), "too few days", "it needs %d daily changes and the history has %d. Lengthen the history, or take the method off Market methods.", marketrisk.StressedDays, len(a.days))
	case errors.Is(err, marketrisk.ErrTooShort):
		warn(a.placeOf(windowSetting), "too few days", "a GARCH fit needs %d daily changes and the window has %d. Lengthen the history or Market window, or take the method off Market methods.", marketrisk.MinFitDays, len(a.window.days))
	case errors.Is(err, marketrisk.ErrFewExceedances):
		warn(a.placeOf(tailSetting), "too few days", "too few of the window's %d losses lie in the tail to fit it. Raise Tail share, or lengthen the history or Market window.", len(a.window.days))
	case errors.Is(err, marketrisk.ErrConstant):
		warn(a.history.table.Header(nil), "constant series", "the series that it fits is constant. Check the history, or take the method off Market methods.")
	case errors.Is(err, marketrisk.ErrCollinear):
		warn(at, "factors move as one", "some factors move exactly as others do, so their correlation matrix has no inverse. Use one factor for all of them, or choose Filtered.")
	case errors.Is(err, marketrisk.ErrTooManyFactors):
		warn(at, "too many factors", "it takes at most %d factors and the book has %d. Choose Filtered, which has no such limit.", marketrisk.MaxDCCFactors, len(a.factors))
	default:
		warn(at, "no convergence", "its fit did not converge. Look for typing errors and long runs without a move in the history, or choose another method.")
	}
}

func (a *assessment) reviewTail(m marketrisk.Method, f marketrisk.Forecast) {
	name := methodName(m)
	at := a.placeOf(tailSetting)
	if math.IsNaN(f.VaR[0]) {
		share := a.options.TailShare
		if m == marketrisk.SelfExciting {
			share = a.Clustering.Model.NextRate
		}
		a.r.Log.Warnf(at, "%s is left empty at %s, as its tail holds only the worst %s of tomorrow's losses. Raise Tail share or Market levels.", name, report.Level(a.options.Levels[0]), report.InPercent.Of(share))
	}
	if slices.ContainsFunc(f.ES, func(shortfall float64) bool { return math.IsInf(shortfall, 1) }) {
		a.addCaveat("infinite mean", m)
		a.r.Log.Warnf(at, "The tail of %s has a Shape of 1 or more, so its mean is infinite and ES is left empty. Look for typing errors among the largest moves, or raise Tail share.", name)
	}
	if a.Tails[m].OnBound {
		a.warnOfBound(at, "tail fit of "+name, "the largest losses do not determine its Shape", m)
	}
	if m == marketrisk.SelfExciting && a.Clustering.Model.NextRate > 1 {
		a.addCaveat("rate above 1", m)
		a.r.Log.Warnf(at, "Self-exciting expects %.3g losses above its threshold tomorrow, where there can be only one. Go by another method.", a.Clustering.Model.NextRate)
	}
}

var boundWords = map[marketrisk.Bound]string{
	marketrisk.NoReaction:   "Alpha is 0, so the last days' moves do not change the forecast",
	marketrisk.Integrated:   "Alpha + Beta is 0.9999, so a shock never fades, as after a lasting change in the market",
	marketrisk.HeaviestTail: "the degrees of freedom are 2.05, so the variance is all but infinite",
	marketrisk.NormalTail:   "the degrees of freedom are 200, so the tails are no heavier than normal ones",
	marketrisk.NoMemory:     "Beta is 0, so only the last day's move counts",
	marketrisk.OtherBound:   "Omega is all but 0, so the volatility dies away in quiet times",
}

func clusteringBound(c *marketrisk.Clustering) string {
	switch {
	case c.Psi.Value == 0:
		return "Psi is 0, so a large loss does not make another likelier"
	case c.Delta.Value == 0:
		return "Delta is 0, so the size of an excess does not matter"
	case c.Alpha.Value == 0:
		return "Alpha is 0, so excesses are no larger in a cluster"
	}
	return "the losses do not determine all of its parameters"
}

func (a *assessment) reviewGARCH(fit marketrisk.Fit[marketrisk.GARCH], at issue.Place, series string, methods ...marketrisk.Method) {
	switch {
	case errors.Is(fit.Err, marketrisk.ErrNoConvergence):
		a.r.Log.Warnf(at, "The GARCH fit of %s did not converge. Look for typing errors and long runs without a move in the history.", series)
	case fit.Model != nil && fit.Model.Bound != marketrisk.Interior:
		a.warnOfBound(at, "GARCH fit of "+series, boundWords[fit.Model.Bound], methods...)
	}
}

func (a *assessment) warnOfBound(at issue.Place, fit, why string, methods ...marketrisk.Method) {
	if names := a.addCaveat("a fit on its bound", methods...); names != "" {
		a.r.Log.Warnf(at, "The %s ended on a bound: %s. Compare %s with Historical, or try another Market window.", fit, why, names)
	}
}
