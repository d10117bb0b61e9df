package estimation

import (
	"cmp"
	"math"
	"slices"

	"creditsheet/calc/curve"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/market"
	"creditsheet/workbook/internal/analysis/ratings"
	"creditsheet/workbook/internal/grade"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/schema/spelling"
)

const maxImpliedYears = 30

var (
	marketRating = &schema.Column{Name: "Rating", Also: []string{"Grade"}, Required: true, Help: "A grade of the transition matrix. Several names of one grade are averaged."}
	marketName   = &schema.Column{
		Name: "Name", Also: []string{"Reference entity", "Entity", "Issuer"},
		Help: "A name of that rating with CDS or bond quotes. Give this, or Tenor and PD.",
	}
	marketTenor = &schema.Column{
		Name: "Tenor", Also: []string{"Years", "Maturity", "Horizon"}, Kind: schema.Time, Range: schema.Between(0, 100).ExceptMin(), Default: "1",
		Help: "The horizon of the PD.",
	}
	marketPD = &schema.Column{
		Name: "PD", Also: []string{"Risk-neutral PD", "Implied PD", "Cumulative PD"}, Kind: schema.Rate, Range: schema.Fraction.ExceptMax(),
		Help: "The rating's risk-neutral PD up to the Tenor, if you have it already.",
	}
	marketSheet = &schema.Sheet{
		Name: "Market ratings", Also: []string{"CDS ratings", "Implied PDs", "Market PDs"},
		Help:      "The ratings of quoted names, or risk-neutral PDs by rating. The transition matrix is adjusted to match them. CDS quotes that are named as grades need no row.",
		Columns:   []*schema.Column{marketRating, marketName, marketTenor, marketPD},
		Recognise: func([]string) bool { return false }, // a book has these headers too
	}
)

// hasMarketPDs reports whether there is a sheet of them, or a CDS curve named as an agency's grade.
func hasMarketPDs(r *analysis.Run) bool {
	if r.Has(marketSheet) || !ratings.HasMatrix(r) {
		return r.Has(marketSheet)
	}
	credit, _ := market.CreditCurves.Get(r)
	return len(credit.Curves) > 0 && !slices.ContainsFunc(credit.Curves, func(c *market.CreditCurve) bool { _, _, ok := grade.Parse(c.Name); return !ok })
}

// marketCurve is the risk-neutral PDs of a name or a rating, as far as they are quoted.
type marketCurve struct {
	hazard curve.Hazard
	years  float64
}

// marketCurves gives the curves of each grade.
func marketCurves(r *analysis.Run, scale grade.Scale) (curves [][]marketCurve, ok bool) {
	curves = make([][]marketCurve, len(scale))
	t := r.Table(marketSheet)
	if t == nil {
		credit, ok := market.CreditCurves.Get(r)
		for _, c := range credit.Curves {
			if state, _, found := scale.Find(c.Name); found {
				curves[state] = append(curves[state], marketCurve{c.Hazard, c.Years()})
			} else {
				r.Log.Warnf(r.Table(market.QuotesSheet).Header(nil), "The curve %s is no grade of the transition matrix, so the matrix is not adjusted to it. Rename it, or list it on a Market ratings sheet.", c.Name)
			}
		}
		return curves, ok && r.Table(market.QuotesSheet).OK()
	}
	given := make([][]sheets.Row, len(scale))
	for _, row := range t.Rows() {
		state, _, found := scale.Find(row.Text(marketRating))
		switch {
		case !row.OK():
		case !found:
			row.Errorf(marketRating, `The Rating "%s" is not in the transition matrix, which has %s. Correct it.`, row.Text(marketRating), spelling.SomeWords(scale))
		case row.Has(marketPD):
			given[state] = append(given[state], row)
		default:
			name := cmp.Or(row.Text(marketName), row.Text(marketRating))
			if c, _ := market.FindCurve(r, name); c != nil {
				curves[state] = append(curves[state], marketCurve{c.Hazard, c.Years()})
			} else {
				row.Errorf(marketName, "%s has no credit curve, as it has no quotes or they have an error. Correct that, or enter a Tenor and a PD.", name)
			}
		}
	}
	for state, rows := range given {
		if len(rows) > 0 {
			curves[state] = append(curves[state], givenCurve(r, rows))
		}
	}
	return curves, t.OK()
}

// givenCurve joins one rating's PDs with constant hazard rates.
func givenCurve(r *analysis.Run, rows []sheets.Row) marketCurve {
	slices.SortStableFunc(rows, func(a, b sheets.Row) int { return cmp.Compare(r.Years(a, marketTenor), r.Years(b, marketTenor)) })
	var times, rates []float64
	var before, pdBefore float64
	for _, row := range rows {
		years := r.Years(row, marketTenor)
		pd := row.Number(marketPD)
		switch {
		case years <= before:
			row.Errorf(marketTenor, "This Tenor is in the past, or stands twice for one grade of the matrix. Correct it, or delete the row.")
		case pd < pdBefore:
			row.Errorf(marketPD, "This PD is below that of a shorter Tenor. They must be cumulative; correct it.")
		default:
			times = append(times, years)
			rates = append(rates, (math.Log1p(-pdBefore)-math.Log1p(-pd))/(years-before))
			before, pdBefore = years, pd
		}
	}
	hazard, err := curve.FromHazardRates(times, rates)
	if err != nil && len(times) > 0 {
		rows[0].Errorf(marketPD, "No curve fits this rating's PDs: %v. Check them.", err)
	}
	return marketCurve{hazard, before}
}

// marketTargets gives the mean PD by year and grade, or NaN, up to the longest quote.
func marketTargets(curves [][]marketCurve) (targets [][]float64) {
	longest := 1.0
	for _, c := range slices.Concat(curves...) {
		longest = max(longest, math.Round(c.years))
	}
	for year := 1.0; year <= min(longest, maxImpliedYears); year++ {
		pds := make([]float64, len(curves))
		for state, own := range curves {
			for _, c := range own {
				pds[state] += c.hazard.PD(year)
			}
			pds[state] /= float64(len(own))
		}
		targets = append(targets, pds)
	}
	return targets
}

func prepareImplied(r *analysis.Run) analysis.Calculation {
	chain, ok := ratings.Transitions.Get(r)
	if ok && len(chain.Scale) == 0 {
		r.Table(marketSheet).Errorf(nil, "There is no transition matrix to adjust. Add a Transition matrix or a Rating history sheet.")
	}
	if !ok || len(chain.Scale) == 0 {
		return nil
	}
	curves, ok := marketCurves(r, chain.Scale)
	size := float64(len(chain.Scale))
	if !ok || len(slices.Concat(curves...)) == 0 || !r.Affords(2e-5*size*size*size, "Adjusting the matrix to market PDs", "Merge some grades") {
		return nil
	}
	return func() (err error) {
		m := impliedMatrix{Chain: chain, targets: marketTargets(curves)}
		m.years, err = chain.Matrix.Implied(r.Context, m.targets)
		if err != nil {
			return err
		}
		m.report(r)
		return nil
	}
}
