package dynamics

import (
	"math"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/analysis/firms"
	"creditsheet/workbook/internal/schema"
)

var firmSheets = []*schema.Sheet{firms.Sheet, JumpSheet, BubbleSheet}

// firmPDSources give a facility the PD of the firm that has its name, on any sheet of firms.
var firmPDSources = []analysis.PDSource{
	{
		Keyword: "firm", Also: []string{"firms", "Merton", "structural"}, Rank: 4, Label: "the firm's model",
		Needs: firmSheets, Open: openFirmPDs(false),
	},
	{
		Keyword: "firm", Rank: 4, Label: "the model of a firm without a Drift",
		RiskNeutral: true, Needs: firmSheets, Open: openFirmPDs(true),
	},
}

// firmPDs looks a name up on the sheets of firms, in their order. A PD in error is NaN.
func firmPDs(r *analysis.Run, horizon float64) (find func(name string) (pd firms.PD, listed bool), ok bool) {
	onFirms, ok := firms.PDs(r, horizon)
	return func(name string) (firms.PD, bool) {
		if pd, listed := onFirms(name); listed || name == "" {
			return pd, listed
		}
		pd, riskNeutral, listed := PD(r, name, horizon)
		return firms.PD{Value: pd, RiskNeutral: riskNeutral}, listed
	}, ok
}

// openFirmPDs finds either the real-world or the risk-neutral PDs of firms.
func openFirmPDs(riskNeutral bool) func(*analysis.Run, float64) (analysis.PDFinder, bool) {
	return func(r *analysis.Run, horizon float64) (analysis.PDFinder, bool) {
		b, _ := book.Facilities.Get(r)
		find, ok := firmPDs(r, horizon)
		return func(i int) float64 {
			row := b.Facilities[i].Source
			for _, c := range book.NameColumns {
				name := row.Text(c)
				switch pd, listed := find(name); {
				case !listed:
					continue
				case math.IsNaN(pd.Value):
					r.Log.Errorf(row.Place(c), "The PD of %s is to come from its firm's model, which has an error. Correct that first.", name)
				case pd.RiskNeutral == riskNeutral:
					return pd.Value
				case pd.RiskNeutral:
					row.Warnf(c, "The firm %s has no Drift, so its PD is risk-neutral: it feeds the portfolio models, but not regulatory capital. Enter its Drift.", name)
				}
				break
			}
			return math.NaN()
		}, ok
	}
}
