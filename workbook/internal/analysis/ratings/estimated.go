package ratings

import (
	"slices"

	"creditsheet/calc/rating"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/spelling"
)

// The sources of the transition matrix.
const (
	fromSheet     = "sheet"
	cohort        = "cohort"
	duration      = "duration"
	aalenJohansen = "Aalen-Johansen"
)

// MatrixSource lets an estimated matrix replace the Transition matrix sheet.
var MatrixSource = &schema.Column{
	Name: "Matrix source", Also: []string{"Transition matrix source", "Matrix estimator", "Estimated matrix"}, Kind: schema.Choice, Default: fromSheet,
	Choices: []schema.Option{
		{Name: fromSheet, Also: []string{"given", "Transition matrix"}}, {Name: cohort, Also: []string{"cohort matrix"}},
		{Name: duration, Also: []string{"duration generator", "history", "Rating history"}}, {Name: aalenJohansen, Also: []string{"AJ"}},
	},
	Help: "Which matrix the run uses: the Transition matrix sheet, or an estimate from the Rating history. Without that sheet the cohort estimate stands in if ratings are seen only once a year or have their dates across, and otherwise the duration estimate.",
}

// HasMatrix reports whether the workbook has a transition matrix, given or to be estimated.
func HasMatrix(r *analysis.Run) bool { return r.Has(MatrixSheet) || r.Has(HistorySheet) }

// estimates is the one-year matrices that the history gives.
type estimates struct {
	*history
	durations   rating.Durations
	oneYear     map[string]rating.Estimate // only the duration estimate, if no year is whole
	wholeWindow rating.Estimate            // by Aalen-Johansen
}

// estimators lists those that gave a matrix.
func (e estimates) estimators() []string {
	return slices.DeleteFunc([]string{cohort, duration, aalenJohansen}, func(name string) bool { return e.oneYear[name].Exposure == nil })
}

// estimable is the history, once it is known to be affordable.
var estimable = analysis.NewShared(func(r *analysis.Run) (*history, bool) {
	h, ok := cleanedHistory.Get(r)
	if !ok {
		return nil, false
	}
	size := float64(len(h.scale) * len(h.scale))
	return h, r.Affords(2e-9*size*float64(h.table.Len())+3e-8*size*size, "Estimating from the rating history", "Merge grades with the setting Rating scale")
})

var estimated = analysis.NewShared(func(r *analysis.Run) (estimates, bool) {
	h, ok := estimable.Get(r)
	if !ok {
		return estimates{}, false
	}
	e := estimates{history: h, durations: h.Durations()}
	timeline := h.Timeline()
	e.oneYear = map[string]rating.Estimate{duration: e.durations.OneYear()}
	var err error
	if len(h.cohorts) < 2 {
		r.Log.Warnf(h.table.Header(eventDate), "The history covers less than a year, so only the duration estimator gives a one-year matrix. Add events, or set History end.")
	} else {
		e.oneYear[cohort] = h.Cohort(h.cohorts)
		e.oneYear[aalenJohansen], err = timeline.AalenJohansen(r.Context, h.cohorts)
	}
	if err == nil {
		e.wholeWindow, err = timeline.AalenJohansen(r.Context, []float64{h.Start, h.End})
		e.question(r)
	}
	return e, err == nil
})

// question raises the ratings that have no estimate, and a history without defaults.
func (e estimates) question(r *analysis.Run) {
	for _, name := range e.estimators() {
		var unseen []string
		for i, years := range e.oneYear[name].Exposure {
			if years == 0 {
				unseen = append(unseen, e.scale[i])
			}
		}
		if len(unseen) > 0 {
			r.Log.Warnf(e.table.Header(eventRating), "The %s estimator sees no obligor in %s, so it has no row for them. Add history, or merge grades with the setting Rating scale.", name, spelling.SomeWords(unseen))
		}
	}
	if e.defaults() == 0 {
		r.Log.Warnf(e.table.Header(eventRating), "No rated obligor defaults in the history, so its PDs are 0. Check that defaults are written as D, or name their grade in the setting Default grade.")
		if !e.scale.IsAgency() {
			askDefaultGrade(r.Log, e.table.Header(eventRating), e.scale)
		}
	}
}

func (e estimates) defaults() (count float64) {
	for _, moves := range e.durations.Moves {
		count += moves[len(e.scale)]
	}
	return count
}

// estimatedChain makes the run's matrix of an estimate. A rating that was never
// seen is left out, unless others move to it.
func estimatedChain(r *analysis.Run, estimator string) (Chain, bool) {
	e, ok := estimated.Get(r)
	if !ok {
		return Chain{}, false
	}
	matrix := e.oneYear[estimator]
	chain := Chain{defaults: e.defaultGrades, DefaultLabel: e.defaultLabel, Place: e.table.Header(eventRating), Origin: "the " + estimator + " estimate on the " + HistorySheet.Name + " sheet"}
	var rows [][]float64
	var safe []string
	for i, years := range matrix.Exposure {
		if years == 0 {
			continue
		}
		var row []float64
		for j, p := range matrix.Probability[i] {
			if j == len(e.scale) || matrix.Exposure[j] > 0 {
				row = append(row, p)
			} else if p > 0 {
				r.Log.Errorf(chain.Place, "Obligors move to %s, but the %s estimator sees none in it, so its matrix cannot feed the run. Merge the grade with the setting Rating scale, or change Matrix source.", e.scale[j], estimator)
				return Chain{}, false
			}
		}
		chain.Scale = append(chain.Scale, e.scale[i])
		rows = append(rows, row)
		if row[len(row)-1] == 0 {
			safe = append(safe, e.scale[i])
		}
	}
	var err error
	chain.Matrix, err = rating.NewMatrix(rows)
	if err != nil {
		r.Log.Errorf(chain.Place, "The %s estimator sees no obligor for long enough to give a matrix. Add history, or change Matrix source.", estimator)
		return Chain{}, false
	}
	if len(safe) > 0 && e.defaults() > 0 {
		r.Log.Warnf(chain.Place, "The %s matrix that feeds the run gives %s a one-year PD of 0, for want of defaults. Merge grades, give their obligors a PD, or try another Matrix source.", estimator, spelling.SomeWords(safe))
	}
	r.Record("Transition matrix", chain.Origin, r.Settings.Source(MatrixSource))
	return chain, true
}
