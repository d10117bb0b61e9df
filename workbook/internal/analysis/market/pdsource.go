package market

import (
	"math"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/schema"
)

// curvePDs gives a facility the risk-neutral PD of the CDS curve that has its name.
var curvePDs = analysis.PDSource{
	Keyword: "cds", Also: []string{"CDS quotes", "CDS curve", "market"}, Rank: 3, Label: curveLabel,
	RiskNeutral: true, Needs: []*schema.Sheet{QuotesSheet}, Open: openCurvePDs,
}

func openCurvePDs(r *analysis.Run, horizon float64) (analysis.PDFinder, bool) {
	b, _ := book.Facilities.Get(r)
	credit, ok := CreditCurves.Get(r)
	return func(i int) float64 {
		row := b.Facilities[i].Source
		for _, c := range book.NameColumns {
			curve, quoted := credit.Find(row.Text(c))
			if curve != nil {
				return curve.Hazard.PD(horizon)
			}
			if quoted {
				r.Log.Errorf(row.Place(c), "The PD of %s is to come from its CDS quotes, which have an error. Correct that first.", row.Text(c))
				break
			}
		}
		return math.NaN()
	}, ok
}

const curveLabel = "the CDS curve"
