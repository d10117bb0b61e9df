package firms

import (
	"math"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/schema/spelling"
)

// PD is what the Firms sheet says of a name.
type PD struct {
	Value       float64 // NaN if the name's rows are in error, or disagree
	RiskNeutral bool    // the firm has no Drift
}

// PDs gives the function that finds a name's PD over a horizon in years, in the
// model that the setting Firm PD picks. Without the sheet it finds none. It
// returns false after an error.
func PDs(r *analysis.Run, years float64) (find func(name string) (pd PD, listed bool), ok bool) {
	byName := make(map[string][]*calibratedFirm)
	var pdOf func(*calibratedFirm) PD
	if r.Has(Sheet) {
		all, okFirms := calibrated.Get(r)
		pdOf, ok = chosenModel(r, years)
		if !ok || !okFirms {
			return nil, false
		}
		for _, s := range all {
			byName[spelling.NameKey(s.name)] = append(byName[spelling.NameKey(s.name)], s)
		}
		delete(byName, "")
	}
	return func(name string) (pd PD, listed bool) {
		cases := byName[spelling.NameKey(name)]
		for i, s := range cases {
			if !s.row.OK() {
				return PD{Value: math.NaN()}, true
			}
			own := pdOf(s)
			if i > 0 && own != pd {
				r.Log.Errorf(s.row.Place(nameColumn), "The book takes a PD from %s, but that name also stands in %s, with a "+
					"different PD. Keep one of the rows, or rename the other.", s.name, cases[0].row.Place(nameColumn).Cell())
				return PD{Value: math.NaN()}, true
			}
			pd = own
		}
		return pd, len(cases) > 0
	}, true
}

func chosenModel(r *analysis.Run, years float64) (pdOf func(*calibratedFirm) PD, ok bool) {
	model := r.Settings.Text(pdModel)
	if model == "" {
		model = merton
		if r.Has(frequencySheet) {
			model = frequency
		}
	}
	r.Record("PDs of firms", model, "the "+Sheet.Name+" sheet")
	switch {
	case model == merton:
		return func(s *calibratedFirm) PD { return PD{s.atHorizon(years).PD(years), !s.realWorld()} }, true
	case model == firstPassage:
		return func(s *calibratedFirm) PD {
			return PD{s.atBarrier(s.atHorizon(years)).FirstPassagePD(years), !s.realWorld()}
		}, true
	case !r.Has(frequencySheet):
		r.Settings.Errorf(pdModel, "Firm PD asks for the default frequency, but there is no %s sheet. Add it, or change the setting.", frequencySheet.Name)
		return nil, false
	}
	table, ok := frequencyTable.Get(r)
	return func(s *calibratedFirm) PD {
		table.reportIfOutside(s)
		return PD{Value: -math.Expm1(years * math.Log1p(-table.of(s)))}
	}, ok
}
