package marketrisk

import (
	"slices"

	"creditsheet/calc/marketrisk"
	"creditsheet/workbook/internal/analysis"
)

// Losses is the market loss distribution, for economic capital.
type Losses struct {
	// HasSpreadRisk is set if some spread factor moves the book. Migration mode counts such losses too.
	HasSpreadRisk bool

	// Daily gives the one-day losses of today's book over the Market window, oldest first. There
	// are at least two. Call it from a Calculation: it reprices the book, unless market risk has done so.
	Daily func() ([]float64, error)
}

// SharedLosses reads and checks the market sheets, whether or not market risk is asked for. Without them it records an error.
var SharedLosses = analysis.NewShared(func(r *analysis.Run) (Losses, bool) {
	b, ok := sharedBook.Get(r)
	window := r.Settings.Int(windowSetting)
	if !ok {
		return Losses{}, false
	}
	days := min(window, len(b.days))
	if days < 2 {
		b.history.table.Errorf(historyDate, "One daily change gives no standard deviation of the market loss. Lengthen the history, or raise Market window.")
		return Losses{}, false
	}
	if days < marketrisk.MinFitDays {
		r.Log.Warnf(b.history.table.Header(historyDate), "The standard deviation of the market loss rests on only %d daily changes. Lengthen the history, or raise Market window.", days)
	}
	if !r.Wants(keyword) {
		b.last(window).review(r)
		ok = r.Affords(b.seconds()*float64(days), "Repricing the book on each day of Market history", "Lower Market window")
	}
	return Losses{
		HasSpreadRisk: slices.ContainsFunc(b.factors, func(f *factor) bool { return f.kind == spreadKind }),
		Daily: func() ([]float64, error) {
			if b.losses != nil {
				return b.losses, nil
			}
			_, err := b.measure(r, marketrisk.Options{Methods: []marketrisk.Method{marketrisk.Historical}, Levels: []float64{0.99}, Window: window})
			return b.losses, err
		},
	}, ok
})
