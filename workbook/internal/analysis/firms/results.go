package firms

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"creditsheet/calc/firm"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/report"
)

const (
	resultTable = "Firm results"
	termTable   = "Firm term structure"
)

var maturities = []float64{0.25, 0.5, 1, 2, 3, 5, 7, 10}

// valuation is a firm whose debt is due at one maturity.
type valuation struct {
	*calibratedFirm
	firm.Claims
	years, distance, pd, neutralPD, passagePD, lgd, lgdSD, valueAtRisk float64

	neutralPassagePD, passageDebt, cdsSpread float64
	vasicekDebt, vasicekSpread               float64 // blank without a Vasicek rate
}

func (s *calibratedFirm) value(years, level float64) valuation {
	f := s.atHorizon(years)
	riskNeutral := s.riskNeutral(years)
	recovered := s.row.Number(recovery)
	v := valuation{
		calibratedFirm: s, years: years, Claims: f.Claims(riskNeutral.Drift, years), distance: f.Distance(years), pd: f.PD(years), neutralPD: riskNeutral.PD(years),
		passagePD: s.atBarrier(f).FirstPassagePD(years), neutralPassagePD: s.atBarrier(riskNeutral).FirstPassagePD(years), valueAtRisk: f.VaR(years, level),
		vasicekDebt: report.Blank, vasicekSpread: report.Blank,
	}
	v.lgd, v.lgdSD = f.LGD(years)
	v.passageDebt = s.Debt * s.riskFree.Factor(years) * (1 - (1-recovered)*v.neutralPassagePD)
	spread := firm.CDSMarket{Discount: s.riskFree, Recovery: recovered}.Spread(s.atBarrier(f), years)
	v.cdsSpread = report.BlankUnless(spread < 100, spread) // a firm at its barrier pays no premium
	if s.row.Has(rateVolatility) {
		start := s.riskFree.Zero(0)
		claims := f.ClaimsUnder(firm.Vasicek{
			Start: start, Mean: s.row.NumberOr(rateMean, start), Speed: s.row.Number(rateSpeed), Volatility: s.row.Number(rateVolatility), Correlation: s.row.Number(rateCorrelation),
		}, years)
		v.vasicekDebt = claims.Debt
		v.vasicekSpread = claims.Spread
	}
	return v
}

// finite is false where extreme input makes the debt worthless, or priceless, to the precision of a number.
func (v valuation) finite() bool {
	sum := v.Claims.Debt + v.Spread + v.Equity + v.lgd + v.lgdSD + v.passagePD
	if v.row.Has(rateVolatility) {
		sum += v.vasicekDebt + v.vasicekSpread
	}
	return !math.IsNaN(sum) && !math.IsInf(sum, 0)
}

func prepare(r *analysis.Run) analysis.Calculation {
	all, ok := calibrated.Get(r)
	table, _ := frequencyTable.Get(r) // in error it is empty, and the rest stands
	levels := r.Levels()
	all = slices.DeleteFunc(slices.Clone(all), func(s *calibratedFirm) bool { return !s.row.OK() })
	if !ok || len(all) == 0 || len(levels) == 0 {
		return nil
	}
	for _, s := range all {
		table.reportIfOutside(s)
	}
	if i := slices.IndexFunc(all, func(s *calibratedFirm) bool { return !s.realWorld() }); i >= 0 {
		all[i].row.Notef(drift, "Drift is blank in this row, and perhaps in later rows. The assets of such a firm grow at the "+
			"risk-free rate, so its PD is risk-neutral. Enter a Drift for a real-world PD.")
	}
	return func() error {
		level := levels[len(levels)-1]
		var results, terms []valuation
		for _, s := range all {
			if err := r.Context.Err(); err != nil {
				return err
			}
			own := s.termStructure(level)
			if slices.ContainsFunc(own, func(v valuation) bool { return !v.finite() }) {
				s.row.Errorf(nameColumn, "The debt of %s cannot be valued, as its figures are too extreme. Check its volatilities and Horizon.", s.name)
				continue
			}
			horizonIndex := slices.IndexFunc(own, func(v valuation) bool { return v.years == s.horizon })
			results = append(results, own[horizonIndex])
			terms = append(terms, own...)
		}
		if len(results) == 0 {
			return nil
		}
		shown := slices.SortedStableFunc(slices.Values(results), func(a, b valuation) int { return cmp.Compare(b.pd, a.pd) })
		shown = shown[:min(len(shown), report.MaxSeries)]
		r.Add(report.Page{Tables: []report.Table{resultsTable(results, table)}, Charts: []report.Chart{distanceChart(shown, len(results))}},
			report.Page{Tables: []report.Table{termStructureTable(terms, level)}, Charts: []report.Chart{spreadChart(shown, len(results))}})
		r.Add(slices.Concat(equityPages(results), cdsPages(all))...)
		r.Headline("Firms", "Firms valued", report.InCounts.Of(float64(len(results))))
		r.Headline("Firms", fmt.Sprintf("Highest Merton PD (%s): %s", shown[0].measure(), shown[0].name), report.InPercent.Of(shown[0].pd))
		return nil
	}
}

func (s *calibratedFirm) termStructure(level float64) (terms []valuation) {
	for _, years := range slices.Compact(slices.Sorted(slices.Values(append([]float64{s.horizon}, maturities...)))) {
		terms = append(terms, s.value(years, level))
	}
	return terms
}

func (s *calibratedFirm) measure() string {
	if s.realWorld() {
		return "real-world"
	}
	return "risk-neutral"
}

// commonColumns are those of a firm at any maturity.
func commonColumns(v []valuation) []report.Column {
	columns := []report.Column{
		report.Number("Distance to default", func(i int) float64 { return v[i].distance }),
		report.Percent("PD", func(i int) float64 { return v[i].pd }),
		report.Percent("Risk-neutral PD", func(i int) float64 { return v[i].neutralPD }),
		report.Percent("First-passage PD", func(i int) float64 { return v[i].passagePD }),
		report.Percent("LGD", func(i int) float64 { return v[i].lgd }),
		report.Money("Equity", func(i int) float64 { return v[i].Equity }),
		report.Money("Debt value", func(i int) float64 { return v[i].Claims.Debt }),
		report.BasisPoints("Spread (bp)", func(i int) float64 { return v[i].Spread }),
	}
	if slices.ContainsFunc(v, func(v valuation) bool { return v.row.Has(rateVolatility) }) {
		columns = append(columns,
			report.Money("Vasicek debt value", func(i int) float64 { return v[i].vasicekDebt }),
			report.BasisPoints("Vasicek spread (bp)", func(i int) float64 { return v[i].vasicekSpread }))
	}
	return append(columns, report.Text("Measure", func(i int) string { return v[i].measure() }))
}

func resultsTable(v []valuation, table frequencies) report.Table {
	t := report.NewTable(resultTable,
		"Each firm in the Merton model, at its horizon. PD is the probability that the assets are below the debt at the horizon. "+
			"First-passage PD is the probability that they touch the debt at any time before (Black-Cox). Measure says whether the PDs, the "+
			"distance and the LGD are real-world or risk-neutral. Such PDs are far too low for safe firms.", len(v),
		report.Text("Name", func(i int) string { return v[i].name }),
		report.Money("Assets", func(i int) float64 { return v[i].Assets }),
		report.Percent("Asset volatility", func(i int) float64 { return v[i].Volatility }),
		report.Money("Debt", func(i int) float64 { return v[i].calibratedFirm.Debt }),
		report.Years("Horizon", func(i int) float64 { return v[i].years }))
	t.Columns = append(append(t.Columns, commonColumns(v)...), report.Number("Simple distance", func(i int) float64 { return v[i].simpleDistance() }))
	if len(table.distances) > 0 {
		t.About += " Default frequency is real-world and for one year, from your table."
		t.Columns = append(t.Columns, report.Percent("Default frequency", func(i int) float64 { return table.of(v[i].calibratedFirm) }))
	}
	t.Columns = append(t.Columns, report.Text("Source", func(i int) string { return v[i].source }))
	return t
}

func termStructureTable(v []valuation, level float64) report.Table {
	return report.NewTable(termTable,
		fmt.Sprintf("Each firm if its debt were due at other maturities. VaR is the share of the debt lost at %.4g%%. The last three columns are risk-neutral, for default at first passage with the firm's Recovery.", 100*level), len(v),
		slices.Concat([]report.Column{
			report.Text("Name", func(i int) string { return v[i].name }),
			report.Years("Years", func(i int) float64 { return v[i].years }),
		}, commonColumns(v), []report.Column{
			report.Percent("LGD SD", func(i int) float64 { return v[i].lgdSD }),
			report.Percent("VaR", func(i int) float64 { return v[i].valueAtRisk }),
			report.Percent("Risk-neutral first-passage PD", func(i int) float64 { return v[i].neutralPassagePD }),
			report.Money("First-passage debt value", func(i int) float64 { return v[i].passageDebt }),
			report.BasisPoints("CDS spread (bp)", func(i int) float64 { return v[i].cdsSpread }),
		})...)
}
