package marketrisk

import (
	"math"
	"slices"

	"creditsheet/calc/marketrisk"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/estimation/defaults"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/spelling"
)

// assessment is the market risk of the book.
type assessment struct {
	r *analysis.Run
	*book
	options     marketrisk.Options
	holdingDays int
	window      changes

	// Set by the calculation.
	*marketrisk.Result
	caveats map[marketrisk.Method][]string // a few words on each warning that bears on a method
}

func (a *assessment) uses(methods ...marketrisk.Method) bool {
	return slices.ContainsFunc(methods, func(m marketrisk.Method) bool { return slices.Contains(a.options.Methods, m) })
}

// highest is the place of the highest level.
func (a *assessment) highest() int { return len(a.options.Levels) - 1 }

// overHoldingDays scales a figure for one day by the square root of time.
func (a *assessment) overHoldingDays(x float64) float64 { return x * math.Sqrt(float64(a.holdingDays)) }

// placeOf gives the cell of a setting if the user gave it, and else the header of the dates.
func (a *assessment) placeOf(setting *schema.Column) issue.Place {
	if at := a.r.Settings.Place(setting); a.r.Settings.Has(setting) && at.AtCell {
		return at
	}
	return a.history.table.Header(historyDate)
}

func prepare(r *analysis.Run) analysis.Calculation {
	b, ok := sharedBook.Get(r)
	a := &assessment{r: r, book: b, caveats: make(map[marketrisk.Method][]string)}
	a.readSettings()
	if !ok || !a.checkLengths() {
		return nil
	}
	a.window = b.last(a.options.Window)
	b.last(a.daysRevalued()).review(r)
	b.noteIdleFactors(r)
	if !r.Affords(a.seconds(), "Market risk", "Lower Backtest days or Market window, or take Filtered and DCC off Market methods") {
		return nil
	}
	return a.calculate
}

// readSettings reads only the settings that the methods need.
func (a *assessment) readSettings() {
	settings := a.r.Settings
	o := &a.options
	chosen := settings.Texts(methodsSetting)
	for _, m := range methods {
		if slices.Contains(chosen, m.Name) || slices.Contains(chosen, allMethods) {
			o.Methods = append(o.Methods, m.calc)
		}
	}
	o.Levels = slices.Compact(slices.Sorted(slices.Values(settings.Numbers(levelsSetting))))
	o.Window = settings.Int(windowSetting)
	a.holdingDays = settings.Int(holdingSetting)
	if a.uses(marketrisk.Normal, marketrisk.EWMA) {
		o.EWMAWeight = settings.Number(weightSetting)
	}
	if a.uses(marketrisk.GARCHEVT, marketrisk.FilteredEVT, marketrisk.SelfExciting) {
		o.TailShare = settings.Number(tailSetting)
	}
	o.BacktestDays = settings.Int(backtestSetting)
	if o.BacktestDays > 0 && settings.Valid(defaults.Significance) {
		o.RefitDays = settings.Int(refitSetting)
	}
}

func (a *assessment) checkLengths() bool {
	o := a.options
	days := len(a.days)
	if o.Window > days && a.r.Settings.Has(windowSetting) {
		a.r.Settings.Notef(windowSetting, "Market window is %d, and the history has only %s, all of which are used.", o.Window, spelling.Counted(days, "daily change"))
	}
	if o.BacktestDays == 0 {
		return true
	}
	needed := min(o.Window, marketrisk.MinFitDays)
	if days-o.BacktestDays < needed {
		a.r.Settings.Errorf(backtestSetting, "Backtest days is %d, but the history has %s, and the first forecast needs %d before it. Lower the setting, or lengthen the history.",
			o.BacktestDays, spelling.Counted(days, "daily change"), needed)
		return false
	}
	if days-o.BacktestDays < min(o.Window, days) {
		a.r.Settings.Notef(backtestSetting, "The backtest starts with a window of %d days, which is all the history before it. The window then grows towards Market window.", days-o.BacktestDays)
	}
	return true
}

func (a *assessment) daysRevalued() int {
	if a.uses(marketrisk.Stressed) {
		return len(a.days)
	}
	return min(a.options.Window+a.options.BacktestDays, len(a.days))
}

// seconds is a rough estimate of the whole work.
func (a *assessment) seconds() float64 {
	window := float64(len(a.window.days))
	factors := float64(len(a.factors))
	forecasts := float64(1 + a.options.BacktestDays)
	fits := 1 + float64(a.options.BacktestDays)/float64(max(a.options.RefitDays, 1))
	seconds := a.book.seconds()*float64(a.daysRevalued()) + window*(1e-7*forecasts+2e-5*fits)
	if a.uses(marketrisk.Filtered, marketrisk.FilteredEVT) {
		seconds += window * (a.book.seconds()*forecasts + 1e-6*factors*fits)
	}
	if a.uses(marketrisk.DCC) && factors <= marketrisk.MaxDCCFactors {
		seconds += window * factors * factors * (3e-9*forecasts + 5e-8*(factors+10)*fits)
	}
	return seconds
}

func (a *assessment) calculate() (err error) {
	a.Result, err = a.measure(a.r, a.options)
	if err != nil {
		return err
	}
	if !slices.ContainsFunc(a.Losses, func(loss float64) bool { return loss != 0 }) {
		a.history.table.Errorf(nil, "The book neither gains nor loses on any day, so it has no market risk to measure. Check that its factors move, and that the positions do not cancel.")
		return nil
	}
	a.review()
	if err := a.addResults(); err != nil {
		return err
	}
	return a.addBacktest()
}
