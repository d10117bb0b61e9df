package trades_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"creditsheet/internal/approx"
	"creditsheet/workbook/internal/analysis/analysistest"
	"creditsheet/workbook/internal/pipeline"
	"creditsheet/workbook/internal/schema/issue"
)

const singleNames = `[Settings]
Valuation date = 2024-11-15
Risk-free rate = 3%
Scenarios = 2000
[CDS quotes]
Name,Tenor,Spread (bp),Upfront,Coupon (bp)
A,1Y,80
A,5Y,190
points,1Y,,2%,500
points,5Y,,15%,500
broken,1Y,900
broken,3Y,100
[Bond quotes]
Name,Maturity,Coupon,Frequency,Price
A,2027-03-01,4%,2,98.5
A,2030-08-31,5%,2,99.25
[Intensities]
Name,Process,Start,Mean,Speed,Volatility
random,CIR,5%,5%,0.3,20%
short,OU,2%,2%,0,3%
[Pool]
Pool,Count,Hazard rate,Recovery
flat,1,2%,40%
safe,1,2%,100%
many,10,2%,40%
[Trades]
`

func TestASellerMirrorsABuyer(t *testing.T) {
	r := analysistest.Run(t, singleNames+"ID,Type,Reference,Maturity,Notional,Side,Coupon (bp)\nb,CDS,A,4Y,1,buy,100\ns,CDS,A,4Y,200,sell,100")
	for column, factor := range map[string]float64{
		"Value": -200, "Accrued": -200, "Cash amount": -200, "Upfront amount": -200, "CS01": -200, "IR01": -200, "Recovery 01": -200, "Jump to default": -200,
		"Protection leg": 200, "Annuity": 1, "Upfront": 1, "Par spread (bp)": 1,
	} {
		r.Near("Prices", "ID=s", column, factor*r.Number("Prices", "ID=b", column), 1e-12)
	}
	r.Near("Prices", "ID=s", "Cash amount", r.Number("Prices", "ID=s", "Upfront amount")-r.Number("Prices", "ID=s", "Accrued"), 1e-12)
}

func TestTenorRisksAddUp(t *testing.T) {
	for _, row := range []string{"CDS,A,4Y", "CDS,points,3Y", "binary CDS,A,2031-06-20", "bond,A,4Y", "bond,points,3", "CDS,random,5", "CDS,flat,5Y"} {
		r := analysistest.Run(t, singleNames+"ID,Type,Reference,Maturity,Coupon (bp)\nx,"+row+",500")
		sum := 0.0
		for _, v := range r.Column("CS01 by tenor", "CS01") {
			sum += v.Number
		}
		r.Near("Prices", "", "CS01", sum, 1e-3*math.Abs(sum))
		if math.Abs(sum) < 1e-4 || !approx.Equal(sum, 0, 1e-3) {
			t.Errorf("%s: CS01 is %v", row, sum)
		}
	}
}

func TestAQuotedBondIsWorthItsQuote(t *testing.T) {
	r := analysistest.Run(t, singleNames+`ID,Type,Reference,Maturity,Coupon (bp),Frequency,Curve source
own,bond,a,2030-08-31,500,2
cds,bond,A,2030-08-31,500,2,CDS quotes`)
	r.Near("Bond prices", "ID=own", "Clean price", 99.25, 1e-10)
	r.Near("Prices", "ID=own", "Accrued", 0.025*76/181, 1e-15)
	r.Near("Prices", "ID=own", "Jump to default", 0.4-0.9925-0.025*76/181, 1e-12)
	r.Near("Prices", "ID=own", "Recovery 01", 0, 1e-12)
	if math.Abs(r.Number("Bond prices", "ID=cds", "Clean price")-99.25) < 0.1 {
		t.Error("Curve source made no difference")
	}
}

func TestSensitivitiesOfAZeroInClosedForm(t *testing.T) {
	r := analysistest.Run(t, singleNames+"ID,Type,Reference,Maturity,Recovery rule\nz,bond,flat,5,RM")
	price := math.Exp(-5 * (0.03 + 0.6*0.02))
	for column, want := range map[string]float64{
		"Value": price, "CS01": price * math.Expm1(-5e-4), "IR01": price * math.Expm1(-5e-4), "Recovery 01": price * math.Expm1(5*0.01*0.02), "Jump to default": -0.6 * price,
	} {
		r.Near("Prices", "", column, want, 1e-14)
	}
}

func TestTradesAgreeWithIntensityCurves(t *testing.T) {
	r := analysistest.Run(t, singleNames+"ID,Type,Reference,Maturity,Recovery rule\nface,bond,random,7\ntreasury,bond,random,7,RT\nmarket value,bond,random,7,RM\nswap,CDS,random,7")
	curve := func(column string) float64 { return r.Number("Intensity curves", "Name=random; Years=7", column) }
	r.Near("Prices", "ID=swap", "Par spread (bp)", curve("CDS spread (bp)"), 1e-9)
	for _, rule := range []string{"face", "treasury", "market value"} {
		r.Near("Bond prices", "ID="+rule, "Z-spread (bp)", curve(fmt.Sprintf("Bond spread, %s (bp)", rule)), 1e-8)
	}
}

func TestOneBadTradeLeavesTheRest(t *testing.T) {
	r := analysistest.Run(t, singleNames+`ID,Type,Reference,Maturity,Trade date,Frequency,Call price,First call
2,CDS,nobody,5Y
3,CDS,broken,5Y
4,CDS,many,5Y
5,CDS,A,2020-06-20
6,CDS,A,7M
7,CDS,A,1Y,2022-01-05
8,CDS,A,5Y,2025-01-05
9,CDS,A,5,2022-01-05
10,CDS,A,5Y,,annual
11,bond,short,10
12,bond,A,5,,,,2
13,swaption,A,5
14,bond,A,
15,bond,A,1Y,2022-01-05
good,CDS,A,5Y,,,101`)
	for cell, words := range map[string]string{
		"C2": "not a Name", "C3": "could not be built", "C4": "pool of 10", "D5": "not after", "D6": "7M", "D7": "2022-12-20", "E8": "after the valuation date",
		"D9": "plain years", "F10": "quarterly", "D11": "6.7 years", "G12": "no Call price", "B13": "swaption", "D14": "Maturity", "D15": "1Y",
	} {
		r.Issue(issue.Error, "Trades!"+cell, words)
	}
	r.Issue(issue.Warning, "Trades!G16", "plays no part")
	r.Near("Prices", "", "Par spread (bp)", 190, 1e-8)
	r.Near("Summary", "Figure=Trades in error, so no totals", "Value", 14, 0)
}

func TestATradeThatOutlivesItsCurveIsSaidSo(t *testing.T) {
	tradeGroup := strings.Replace(singleNames, "Pool,Count,Hazard rate,Recovery\n", "Pool,Count,Hazard rate,Recovery,Assets,Barrier,Asset volatility\nfirm,1,,,100,60,20%\n", 1)
	r := analysistest.Run(t, tradeGroup+"ID,Type,Reference,Maturity,Coupon (bp)\n2,CDS,firm,60,100\n3,bond,firm,60\n4,CDS,A,10Y,100\n5,CDS,firm,50,100")
	r.Issue(issue.Error, "Trades!D2", "only 51 years")
	r.Issue(issue.Error, "Trades!D3", "only 51 years")
	r.Issue(issue.Note, "Trades!D4", "end after 5.1 years")
	r.Near("Summary", "Figure=Trades in error, so no totals", "Value", 2, 0)
}

func TestAnIntensityReachedThroughAPoolIsStillRandom(t *testing.T) {
	tradeGroup := strings.Replace(singleNames, "Pool,Count,Hazard rate,Recovery\n", "Pool,Count,Hazard rate,Recovery,Name\nsingle,1,,,random\n", 1)
	r := analysistest.Run(t, tradeGroup+"ID,Type,Reference,Maturity,Recovery rule\ndirect,bond,random,60,RM\npooled,bond,single,60,RM")
	r.Near("Prices", "ID=pooled", "Value", r.Number("Prices", "ID=direct", "Value"), 0)
}

func TestFullRecoveryHasNoSpreadToShift(t *testing.T) {
	r := analysistest.Run(t, singleNames+"ID,Type,Reference,Maturity,Coupon (bp)\nx,CDS,safe,5Y,100")
	r.Near("Prices", "", "Protection leg", 0, 0)
	r.Issue(issue.Warning, "Trades!C2", "left empty")
}

func TestCallableBonds(t *testing.T) {
	const tradeGroup = singleNames + `ID,Type,Reference,Maturity,Coupon (bp),Call price,First call
straight,bond,random,4Y,600
never,bond,random,4Y,600,200
late,bond,random,4Y,600,100,4Y
callable,bond,random,4Y,600,100,2025-11-15
sure,bond,flat,10,2000,100,2
short,bond,flat,2,2000`
	r := analysistest.RunRequest(t, tradeGroup, pipeline.Request{Threads: 1})
	straight := r.Number("Bond prices", "ID=straight", "Full price")
	r.Near("Bond prices", "ID=never", "Full price", straight, 0)
	r.Issue(issue.Warning, "Trades!G4", "cannot be called")
	call := r.Number("Bond prices", "ID=callable", "Call value")
	r.Near("Bond prices", "ID=callable", "Full price", straight-call, 1e-12)
	if call < 10*r.Number("Bond prices", "ID=callable", "Std error") {
		t.Errorf("the call is worth %v", call)
	}
	r.Near("Prices", "ID=sure", "Value", r.Number("Prices", "ID=short", "Value"), 1e-9)
	r.Issue(issue.Warning, "Trades!F6", "understates")
	if analysistest.RunRequest(t, tradeGroup, pipeline.Request{Threads: 3}).JSON() != r.JSON() {
		t.Error("the number of threads changes the results")
	}
}

func TestARecoveryBesideATradeIsAWarningAndChangesNoPrice(t *testing.T) {
	const header, row = "ID,Type,Reference,Maturity,Coupon (bp)", "\nt,CDS,flat,5,100"
	want := analysistest.Run(t, singleNames+header+row).Number("Prices", "ID=t", "Value")
	for _, column := range []string{"Recovery", "Recovery rate (%)", "LGD"} {
		r := analysistest.Run(t, singleNames+header+","+column+",Loss given default"+row+",10%,unknown")
		r.Issue(issue.Warning, "Trades!F1", column, "Recovery of its Reference", "CDS quotes")
		r.Issue(issue.Warning, "Trades!G1", "Loss given default")
		r.Near("Prices", "ID=t", "Value", want, 0)
	}
}
