package market_test

import (
	"strings"
	"testing"

	"creditsheet/workbook/internal/analysis/analysistest"
	"creditsheet/workbook/internal/schema/issue"
)

// All quotes here are made up.
const quotes = dated + "[CDS quotes]\n"

func wantQuiet(t *testing.T, r analysistest.Result) {
	t.Helper()
	if r.NoErrors().Report.Count(issue.Warning) > 0 {
		t.Errorf("unexpected warnings: %v", r.Report.Issues)
	}
}

func TestLayoutsOfQuotes(t *testing.T) {
	plain := analysistest.Run(t, quotes+"Name,Tenor,Spread (bp)\nElm,1Y,45\nElm,5Y,110")
	for _, c := range []struct{ layout, sheet, name, unit string }{
		{"history", "Date,Elm SNR 1Y,Elm SNR 5Y\n2024-11-14,x,90\n2024-11-15,45,110\n2024-11-18,50,120", "Elm SNR", "bp"},
		{"history with units", "Date,Elm_1Y (%),Oak_5Y (bp),Elm_5Y (bp)\n2024-11-15,0.45,70,110", "Elm", ""},
		{"vendor's history", "Spreads (bp)\n,3M CDS USD SR 1Y D14 Corp,3M CDS USD SR 3Y D14 Corp,3M CDS USD SR 5Y D14 Corp\nDates,PX_LAST,PX_LAST,PX_LAST\n2024-11-15,45,#N/A N/A,110", "3M USD SR D14", ""},
		{"names above tenors", ",Oak,,Elm\nDate,1Y,5Y,1Y,5Y\n2024-11-15,20,30,45,110", "Elm", "bp"},
		{"days in rows, tenors across", "Date,Ticker,Tier,Ccy,DocClause,Spread1y,Spread5y\n2024-11-14,Elm,SNRFOR,EUR,MM14,0.002,0.003\n2024-11-15,Elm,SNRFOR,EUR,MM14,0.0045,0.011", "Elm", ""},
		{"days in rows, tenors down", "Date,Name,Tenor,Spread\n2024-11-14,Elm,3Y,20\n2024-11-15,Elm,1Y,45\n2024-11-15,Elm,5Y,110", "Elm", "bp"},
		{"one curve across", "Tenor,1Y,5Y\nSpread (bp),45,110", "Unnamed", ""},
		{"one named curve across", "Name,Elm\nMaturity,1,5\nSpread,0.45,1.1\nRecovery,40%", "Elm", "%"},
		{"nothing but tenors", "1Y,5Y\n45,110", "Unnamed", "bp"},
		{"names under Tenor", "Tenor,1Y,5Y\nElm,45,110", "Elm", "bp"},
		{"own units come first", "Name,1Y (%),5Y\nElm,0.45,1.1%", "Elm", "bp"},
	} {
		t.Run(c.layout, func(t *testing.T) {
			r := analysistest.Run(t, quotes+c.sheet, "Quote unit="+c.unit)
			wantQuiet(t, r)
			for _, tenor := range []string{"1Y", "5Y"} {
				r.Near("Credit curves", "Name="+c.name+"; Tenor="+tenor, "PD", plain.Number("Credit curves", "Tenor="+tenor, "PD"), 1e-15)
			}
		})
	}
	analysistest.Run(t, quotes+"Date,Elm 5Y (bp),Elm Recovery (%)\n2024-11-15,110,25").NoErrors().Near("Credit curves", "", "Recovery", 0.25, 0)
	analysistest.Run(t, quotes+"Name,Date,Spread (bp)\nElm,2029-12-20,110").NoErrors().Near("Credit curves", "Tenor=2029-12-20", "Par spread (bp)", 110, 1e-8)
}

func TestFaultsOfAHistoryPointAtTheUsersCells(t *testing.T) {
	const history = "[CDS quotes]\nDate,Oak 5Y (bp),Elm 1Y (bp),Elm 3Y (bp),Ash 5Y (bp),Fir 5Y (bp)\n2024-11-13,1,2,3,4,5\n2024-11-15,70,900,100,high,\n"
	r := analysistest.Run(t, dated+history)
	r.Issue(issue.Error, "CDS quotes!D3", "negative hazard")
	r.Issue(issue.Error, "CDS quotes!E3", "high")
	r.Issue(issue.Warning, "CDS quotes!F1", "Fir")
	r.Near("Credit curves", "", "Par spread (bp)", 70, 1e-8)

	r = analysistest.Run(t, dated+history, "Valuation date=2024-11-20")
	r.Issue(issue.Error, "CDS quotes!A2", "2024-11-20", "2024-11-15")
	r.Lacks("Credit curves")
	analysistest.Run(t, history).Issue(issue.Error, "CDS quotes!A2", "no Valuation date")
	analysistest.Run(t, quotes+"Date,Name,5Y (bp)\n2024-10-31,Elm,100").Issue(issue.Warning, "CDS quotes!A1", "2024-10-31")
}

func TestAUnitInDoubtIsAskedFor(t *testing.T) {
	r := analysistest.Run(t, quotes+"Name,1Y,5Y\nElm,0.45,0.5")
	r.Issue(issue.Warning, "CDS quotes!B1", "Quote unit")
	if r.Report.OpenQuestions() != 1 {
		t.Errorf("%d questions, want 1", r.Report.OpenQuestions())
	}
	wantQuiet(t, analysistest.Run(t, quotes+"Name,1Y,5Y\nElm,0.45,0.5", "Quote unit=fraction"))
}

const tiers = quotes + `Ticker,Tier,Ccy,DocClause,Tenor,Spread (bp),Recovery
Elm,SUBLT2,EUR,MM14,3Y,200,20%
Elm,SNRFOR,EUR,MM14,5Y,100,40%
Oak,SNRFOR,EUR,MM14,5Y,50,40%
Oak,SNRFOR,USD,MM14,5Y,60,40%
Ash,SNRFOR,EUR,MM14,5Y,70,40%
`

func TestACurveForEachTierAndCurrency(t *testing.T) {
	r := analysistest.Run(t, tiers)
	wantQuiet(t, r)
	for name, spread := range map[string]float64{"Elm SUBLT2": 200, "Elm SNRFOR": 100, "Oak EUR": 50, "Oak USD": 60, "Ash": 70} {
		r.Near("Credit curves", "Name="+name, "Par spread (bp)", spread, 1e-8)
	}
	analysistest.Run(t, strings.Replace(tiers, "Elm,SNRFOR", "Elm,", 1)).Issue(issue.Error, "CDS quotes!B3", "Tier is blank")
}

func TestOtherSheetsFindACurveByPlainName(t *testing.T) {
	book := func(name string) string { return "[Obligors]\nID,Name,PD,LGD,EAD\n1," + name + ",0.1%,45%,100\n" }
	for _, c := range []struct{ sheet, name, currency, curve string }{
		{tiers, "elm", "", "Elm SNRFOR"},
		{tiers, "Elm SUBLT2 EUR", "", "Elm SUBLT2"},
		{tiers, "Oak", "USD", "Oak USD"},
		{tiers, "Ash SNRFOR", "", "Ash"},
		{quotes + "Date,Elm SUB 5Y (bp),Elm SNR 5Y (bp)\n2024-11-15,200,100\n", "Elm", "", "Elm SNR"},
	} {
		r := analysistest.Run(t, c.sheet+book(c.name), "Analyses=cds", "Currency="+c.currency).NoErrors()
		if got := r.Cell("PD comparison", "", "Name").Text; got != c.curve {
			t.Errorf("%s finds %s, want %s", c.name, got, c.curve)
		}
	}
	r := analysistest.Run(t, tiers+"[Trades]\nID,Type,Reference,Notional,Maturity,Coupon (bp)\nT,CDS,Oak,100,5Y,100\n")
	r.Issue(issue.Error, "CDS quotes!A4", "Oak EUR and Oak USD", "choose")
	if r.Report.OpenQuestions() != 1 {
		t.Errorf("%d questions, want 1", r.Report.OpenQuestions())
	}
}

func TestAnUnusedTypeOnCurve(t *testing.T) {
	const curve = dated + "Currency = EUR\n[Curve]\nTenor,Rate,Rate type\n6M,3%,M\n5Y,4%,SW\n"
	analysistest.Run(t, curve).Issue(issue.Warning, "Curve!C1", "Rate type", "zero rates")
	wantQuiet(t, analysistest.Run(t, curve, "Column names=Rate type = ignore"))
	wantQuiet(t, analysistest.Run(t, dated+"[Curve]\nTenor,Rate,Rate type,Source\n5Y,4%,Zero,ECB\n"))

	told := analysistest.Run(t, curve+"[Value map]\nColumn,Code,Value\nType,SW,swap\n", "Column names=Rate type = Type")
	wantQuiet(t, told)
	plain := analysistest.Run(t, dated+"Currency = EUR\n[Curve]\nTenor,Rate,Type\n6M,3%,deposit\n5Y,4%,swap\n")
	told.Near("Discount curve", "Tenor=5Y", "Discount factor", plain.Number("Discount curve", "Tenor=5Y", "Discount factor"), 0)
}

func TestAnIssuerWithMoreBondsThanABootstrapMeets(t *testing.T) {
	// With no recovery and no coupons a price is exp(-(3% + hazard) × years). At a
	// hazard rate of 2%, that is 77.880 for five years and 60.653 for ten.
	const bonds = dated + "[Bond quotes]\nName,Maturity,Coupon,Price,Recovery\nElm,5,0,77.780,0\nElm,5,0,77.980\nElm,10,0,60.653\nOak,5,0,70,0\n"
	r := analysistest.Run(t, bonds)
	wantQuiet(t, r)
	r.Near("Credit curves", "Name=Elm; Tenor=10Y", "Hazard rate", 0.02, 1e-5)
	residuals := r.Column("Bond fit", "Residual")
	for i, want := range []float64{0.1, -0.1, 0} {
		if got := residuals[i].Number; len(residuals) != 3 || !(got > want-1e-3 && got < want+1e-3) {
			t.Errorf("residual %d of %d is %v, want %v", i+1, len(residuals), got, want)
		}
	}
	analysistest.Run(t, strings.Replace(bonds, "Elm,10", "Elm,5,0,70\nElm,5,0,77.88\nElm,10", 1)).Issue(issue.Warning, "Bond quotes!D4", "Elm", "poorly")
	analysistest.Run(t, dated+"[Bond quotes]\nName,Maturity,Coupon,Price\nElm,5,0,90\nElm,6,0,89\n").Issue(issue.Error, "Bond quotes!D2", "price is too high")
	analysistest.Run(t, dated+"[Bond quotes]\nName,Maturity,Coupon,Price\nElm,5,0,80\nElm,6,0,75\n").Lacks("Bond fit")
}
