package market

import (
	"slices"

	"creditsheet/workbook/internal/analysis"
)

func references() []analysis.Reference {
	return slices.Concat([]analysis.Reference{isdaReference()}, curveReferences(), bondReferences(), intensityReferences())
}

func isdaReference() analysis.Reference {
	isda := analysis.Reference{
		Name: "ISDA standard model: hazard rates and upfronts", Source: "QuantLib 1.29, IsdaCdsEngine, on invented quotes", Input: isdaCase,
	}
	for _, q := range []struct {
		name, tenor     string
		hazard, upfront float64
	}{
		{name: "upward", tenor: "1Y", hazard: 0.005272240281, upfront: -0.00818870856693},
		{name: "upward", tenor: "5Y", hazard: 0.0230713705686, upfront: -0.00816706009355},
		{name: "upward", tenor: "10Y", hazard: 0.0331039497265, upfront: 0.0209520945048},
		{name: "inverted", tenor: "1Y", hazard: 0.250881410213, upfront: 0.163305474912},
		{name: "inverted", tenor: "5Y", hazard: 0.116456640237, upfront: 0.269731423207},
		{name: "inverted", tenor: "10Y", hazard: 0.101172622516, upfront: 0.303770806751},
		{name: "upfront", tenor: "1Y", hazard: 0.0433323657773, upfront: -0.021},
		{name: "upfront", tenor: "5Y", hazard: 0.116310628074, upfront: 0.015},
		{name: "upfront", tenor: "10Y", hazard: 0.134397368093, upfront: 0.091},
		{name: "quoted spread", tenor: "1Y", hazard: 0.0109216899296, upfront: -0.00375595551633},
		{name: "quoted spread", tenor: "5Y", hazard: 0.0508045842546, upfront: 0.0366391937737},
		{name: "quoted spread", tenor: "10Y", hazard: 0.0536029590598, upfront: 0.0977376777582},
	} {
		where := "Name=" + q.name + "; Tenor=" + q.tenor
		isda.Figures = append(isda.Figures,
			analysis.Expect(creditCurvesTable, where, "Hazard rate", q.hazard, 1e-8),
			analysis.Expect(creditCurvesTable, where, "Upfront", q.upfront, 1e-8))
	}
	return isda
}

const isdaCase = `
[Settings]
Valuation date = 2024-11-15

[Curve]
Tenor,Rate
2024-12-15,0.0462
2025-02-15,0.0455
2025-05-15,0.0444
2025-11-15,0.0429
2026-11-15,0.0412
2027-11-15,0.0405
2029-11-15,0.0398
2031-11-15,0.0397
2034-11-15,0.0399
2039-11-15,0.0404
2054-11-15,0.038

[CDS quotes]
Name,Tenor,Spread (bp),Upfront,Coupon (bp),Recovery,Quote type
upward,6M,18,,100,0.4,par
upward,1Y,24,,100,0.4,par
upward,2Y,37,,100,0.4,par
upward,3Y,51,,100,0.4,par
upward,5Y,82,,100,0.4,par
upward,7Y,106,,100,0.4,par
upward,10Y,127,,100,0.4,par
inverted,6M,2600,,500,0.25,par
inverted,1Y,2300,,500,0.25,par
inverted,2Y,1900,,500,0.25,par
inverted,3Y,1680,,500,0.25,par
inverted,5Y,1450,,500,0.25,par
inverted,7Y,1340,,500,0.25,par
inverted,10Y,1250,,500,0.25,par
upfront,1Y,,-0.021,500,0.3,upfront
upfront,3Y,,-0.024,500,0.3,upfront
upfront,5Y,,0.015,500,0.3,upfront
upfront,7Y,,0.052,500,0.3,upfront
upfront,10Y,,0.091,500,0.3,upfront
quoted spread,1Y,65,,100,0.4,quoted
quoted spread,3Y,120,,100,0.4,quoted
quoted spread,5Y,185,,100,0.4,quoted
quoted spread,10Y,240,,100,0.4,quoted
`
