package book_test

import (
	"fmt"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"creditsheet/workbook/internal/analysis/analysistest"
	"creditsheet/workbook/internal/schema/issue"
)

func TestACellTakesItsOwnValueThenALookUpThenADefault(t *testing.T) {
	const text = `[Obligors]
ID,Obligor,Product,Rating,PD,LGD,EAD
own,c1,T,3,0.3%,SEC,100
customer,C2,T,,,,200
product,c3,t,,,,300
default,c4,,4.0,,,400
[Customers]
Customer ID,Rating,LGD,Limit
c1,4,21%,9000
c2,3,32%,9000
c3,3.0,,9000
c4,3,,9000
[Products]
Product,LGD,Maturity
T,43%,4
[PD scale]
Rating,PD
3,0.5%
4,2%
[Value map]
Column,Code,Value
LGD,sec,26%
`
	r := green(t, run(t, text, "Lookup sheets=Products", "Column defaults=Asset class = corporate; Approach = A-IRB; LGD = 54%; Maturity (months) = 18"))
	wantColumn(t, r, "Capital", "PD used", "0.003|0.005|0.005|0.02")
	wantColumn(t, r, "Capital", "LGD used", "0.26|0.32|0.43|0.54")
	wantColumn(t, r, "Capital", "Maturity used", "4|4|4|1.5")
	wantColumn(t, r, "Capital", "EAD", "100|200|300|400") // a customer's Limit is no facility's
	wantColumn(t, r, "Assumptions", "Column", "LGD|Maturity|Asset class|Approach")
	wantColumn(t, r, "Assumptions", "Assumed", "54%|1.5|corporate|A-IRB")
	wantColumn(t, r, "Assumptions", "Share of EAD", "0.4|0.4|1|1")
	wantColumn(t, r, "Assumptions", "Confirmed", "yes|yes|yes|yes")
}

func TestThePDScaleGoesBeforeTheMatrix(t *testing.T) {
	const text = "[Obligors]\nID,Rating,PD,LGD,EAD\na,A,0.2%,45%,1\nb,A,,45%,1\nc,B,,45%,1\n[PD scale]\nRating,PD\nA,0.7%\n" +
		"[Transition matrix]\nFrom,A,B,D\nA,0.9,0.09,0.01\nB,0.1,0.85,0.05"
	r := run(t, text, confirmed).NoErrors()
	wantColumn(t, r, "Capital", "PD used", "0.002|0.007|0.05")
	r.Issue(issue.Warning, "Obligors!B4", `no PD for the Rating "B"`)
	wantColumn(t, run(t, text, confirmed, "PD source=rating"), "Capital", "PD used", "0.007|0.007|0.05")
}

func TestAKeyMayComeFromAnotherLookUpOrADefault(t *testing.T) {
	const text = "[Obligors]\nID,Account,LGD,EAD\na,7,45%,1\nb,,45%,1\n[Accounts]\nAccount,Obligor\n7,K\n[Customers]\nObligor,PD\nK,3%\nRest,4%"
	wantColumn(t, green(t, run(t, text, confirmed+"; Obligor = Rest", "Lookup sheets=Accounts")), "Capital", "PD used", "0.03|0.04")
}

func TestTheKeyOfALookUpMayStandAfterItsFigures(t *testing.T) {
	const text = "[Obligors]\nID,Product,PD,EAD\na,T,1%,1\n[Products]\nLGD,Product\n33%,T"
	wantColumn(t, green(t, run(t, text, confirmed, "Lookup sheets=Products")), "Capital", "LGD used", "0.33")
}

func TestIssuersMayBeKnownByName(t *testing.T) {
	const text = "[Holdings]\nIssuer name,Par value,LGD\nALDER AG ,100,45%\n[Issuers]\nName,PD\nAlder AG,1%"
	green(t, run(t, text, confirmed)).Near("Capital", "ID=2", "RWA", 100*weight, 1e-6)
}

func TestColumnNamesLeavesTheLookUpsTheirOwnHeaders(t *testing.T) {
	const text = "[Obligors]\nID,Rating,LGD,Value,Approach\na,AA,45%,100,standardised\nb,AA,45%,100,A-IRB\n[PD scale]\nRating,PD\nAA,1%\n[Value map]\nColumn,Code,Value\nApproach,X,A-IRB"
	r := green(t, run(t, text, confirmed, "Column names=Rating = Rating; Rating = External rating; Value = EAD"))
	wantColumn(t, r, "Capital", "RWA", "20|92.3168")
}

func TestBadInputIsOneErrorWithItsCountAndCell(t *testing.T) {
	const head = "[Obligors]\nID,PD,LGD,EAD,"
	for _, c := range []struct{ name, text, place, words string }{
		{"an unknown code", head + "Asset class\na,1%,45%,1,X_1\nb,1%,45%,1,bank\nc,1%,45%,1,x_1", "Obligors!E2", `"X_1", but must be corporate`},
		{"its count", head + "Defaulted\na,1%,45%,1,Q\nb,1%,45%,1,Q", "Obligors!E2", "This code stands in 2 rows."},
		{"a map's value", head + "Defaulted\na,1%,45%,1,Q\nb,1%,45%,1,Q\n[Value map]\nColumn,Code,Value\nDefaulted,Q,perhaps", "Value map!C2", "must be yes or no"},
		{"a code mapped twice", head + "Defaulted\na,1%,45%,1,Q\n[Value map]\nColumn,Code,Value\nDefaulted,Q,no\nDefaulted,q,yes", "Value map!B3", "repeated"},
		{"a missing rate", head + "Currency\na,1%,45%,1,USD\nb,1%,45%,1,CHF\nc,1%,45%,1,chf\n[Exchange rates]\nCurrency,Rate\nUSD,0.9", "Obligors!E3", "CHF, which is the currency of 2 facilities"},
		{"a repeated key", head + "Obligor\na,1%,45%,1,K\n[Customers]\nObligor,Sector\nK,A\nk,B\nK,C", "Customers!A3", "row 2 too. In all, 3 rows have it."},
		{"a look-up's cell", "[Obligors]\nID,Obligor,LGD,EAD\na,K,45%,1\nb,K,45%,1\n[Customers]\nObligor,PD\nK,high", "Customers!B2", "must be a rate"},
		{"negative amounts", head + "Name\na,1%,45%,-5,x\nb,1%,45%,-6,x", "Obligors!D2", "It is below 0 in 2 rows."},
		{"a grade with no PD", "[Obligors]\nID,Rating,LGD,EAD\na,7,45%,1\nb,7,45%,1\n[PD scale]\nRating,PD\n1,1%", "Obligors!A2", "That applies to 2 facilities."},
		{"a default", "[Settings]\nColumn defaults = LGD = lots\n[Obligors]\nID,PD,EAD\na,1%,1\nb,1%,1", "Settings!B2", "The default for LGD"},
		{"a cell that the filter cannot compare", "[Settings]\nRow filter = Size > 0\n" + head + "Size\na,1%,45%,1,5\nb,1%,45%,1,big", "Obligors!E3", "cannot tell"},
		{"a filter that leaves nothing", "[Settings]\nRow filter = ID = z\n" + head + "Name\na,1%,45%,1,x", "Obligors!A1", "leaves none of the 1 rows"},
		{"an entry with no test", "[Settings]\nRow filter = Cash\n" + head + "Name\na,1%,45%,1,x", "Settings!B2", "Write each entry"},
		{"no book", "[Prices]\nDay,Open,Close\n2026-01-02,10,11\n2026-01-03,11,12", "Prices!A1", "If it is something else"},
	} {
		t.Run(c.name, func(t *testing.T) {
			r := run(t, c.text)
			r.Issue(issue.Error, c.place, c.words)
			wantErrors(t, r, 1)
		})
	}
}

func TestTheRowFilter(t *testing.T) {
	const text = `[Obligors]
ID,Day,Kind of line,Grade,PD (%),LGD,EAD
a,2026-06-30,Bond,3,1,45%,10
b,2026-05-31,bond ,3.0,2,45%,20
c,'30.06.2026,Loan,4,3,45%,0
d,2026-06-30,,5,4,45%,40`
	for filter, want := range map[string]string{
		"Day = Valuation date": "a|c|d", "Day < 2026-06-01": "b", "Day >= 2026-06-30; EAD > 0": "a|d", "EAD <= 10": "a|c",
		"Kind of line = BOND": "a|b", "kind_of_line <> Bond or loan": "d", "Kind of line = blank or Loan": "c|d",
		"Grade = 3": "a|b", "Grade <> 3.0": "c|d", "PD > 2%": "c|d", "PD (%) > 2,5": "c|d",
	} {
		t.Run(filter, func(t *testing.T) {
			wantColumn(t, green(t, run(t, text, confirmed, "Row filter="+filter)), "Capital", "ID", want)
		})
	}
}

func TestAnEntryThatMatchesNothingIsAWarning(t *testing.T) {
	for _, entry := range []string{"Column names = Saldo = ignore", "Column defaults = Colour = red", "Sheet names = Tape = Obligors", "Row filter = Kind = Bond", "Lookup sheets = Products"} {
		run(t, "[Settings]\n"+entry+"\n[Obligors]\nID,PD,LGD,EAD\na,1%,45%,1").NoErrors().Issue(issue.Warning, "Settings!B2", "Check its spelling")
	}
}

func TestEveryRowStandsInReconciliation(t *testing.T) {
	const text = `[Settings]
Currency = EUR
Sheet names = Loans 2026 = Obligors
Sheet names = Cards = Obligors; Old = ignore
Row filter = State <> Closed
Negative exposures = zero
Control total = 1400
[Loans 2026]
ID,State,Ccy,PD,LGD,EAD
a,Open,EUR,1%,45%,1000
b,Closed,EUR,bad,45%,30
c,Open,usd,1%,45%,500
Total,,,,,1530
[Cards]
Balance,LGD,PD
-7,45%,1%
60,45%,1%
[Old]
ID,PD,LGD,EAD
a,1%,45%,999
[Exchange rates]
Currency,EUR per unit
USD,0.8`
	r := run(t, text, confirmed).NoErrors()
	wantColumn(t, r, "Capital", "ID", "a|c|Cards 2|Cards 3")
	wantColumn(t, r, "Capital", "EAD", "1000|400|0|60")
	r.Near("Capital summary", "Measure=RWA", "Value", 1460*weight, 1e-6)
	wantColumn(t, r, "Reconciliation", "Line", "In the sheets|Filtered out|Totals and remarks|Negative|Converted|In the book|Control total")
	wantColumn(t, r, "Reconciliation", "Rows", "6|1|1|1|1|4|")
	wantColumn(t, r, "Reconciliation", "Amount", "3113|-30|-1530|7|-100|1460|1400")
	r.Issue(issue.Warning, "Settings!B7", "a gap of 60.00")
	green(t, run(t, text, confirmed, "Control total=1460"))
}

func TestTheLinesOfReconciliationAddUp(t *testing.T) {
	rates := map[string]float64{"EUR": 1, "USD": 0.9, "JPY": 0.006}
	rapid.Check(t, func(rt *rapid.T) {
		text := "[Exchange rates]\nCurrency,Rate\nUSD,0.9\nJPY,0.006\n[Obligors]\nID,Keep,Currency,PD,LGD,EAD\nL0,y,EUR,1%,45%,1\n"
		inSheets := 1.0
		inBook := 1.0
		rows := rapid.IntRange(0, 12).Draw(rt, "rows")
		for i := range rows {
			amount := float64(rapid.IntRange(-1000, 100_000).Draw(rt, "amount"))
			keep := rapid.SampledFrom([]string{"y", "n"}).Draw(rt, "keep")
			currency := rapid.SampledFrom([]string{"EUR", "USD", "JPY"}).Draw(rt, "currency")
			text += fmt.Sprintf("L%d,%s,%s,1%%,45%%,%v\n", i+1, keep, currency, amount)
			inSheets += amount
			if keep == "y" {
				inBook += max(amount, 0) * rates[currency]
			}
		}
		r := run(t, text, "Currency=EUR", "Row filter=Keep = y", "Negative exposures=zero").NoErrors()
		sum := 0.0
		for _, v := range r.Column("Reconciliation", "Amount")[:5] {
			sum += v.Number
		}
		r.Near("Reconciliation", "Line=In the sheets", "Rows", float64(rows+1), 0)
		r.Near("Reconciliation", "Line=In the sheets", "Amount", inSheets, 1e-6)
		r.Near("Reconciliation", "Line=In the book", "Amount", sum, 1e-6)
		r.Near("Capital summary", "Measure=EAD", "Value", inBook, 1e-6)
	})
}

func TestCurrencies(t *testing.T) {
	const rates = "\n[Exchange rates]\nCurrency,Rate\nUSD,10\nEUR,8"
	// The row is in USD, but for the amount whose header says otherwise. A turnover of USD 40m is EUR 50m, at which a firm is no longer small.
	const text = "[Obligors]\nID,Currency,PD,LGD,Drawn,Limit (SEK),CCF,Provisions,Turnover (m)\na,USD,1%,45%,100,3000,50%,0.3,40" + rates
	r := green(t, run(t, text, confirmed, "Currency=SEK"))
	r.Near("Capital", "ID=a", "RWA", 2000*weight, 1e-6)
	r.Near("Capital summary", "Measure=Provisions", "Value", 3, 1e-12)

	const book = "[Obligors]\nID,Currency,PD,LGD,EAD\na,EUR,1%,45%,100\nb,USD,1%,45%,100"
	for _, header := range []string{"Units per EUR", "Rate (per EUR)", "1 EUR ="} {
		run(t, book+"\n[Exchange rates]\nCurrency,"+header+"\nUSD,1.25", "Currency=EUR").Issue(issue.Error, "Exchange rates!B1", "other way round")
	}
	run(t, book+"\n[Exchange rates]\nCurrency,USD per unit\nEUR,1.25", "Currency=EUR").Issue(issue.Error, "Exchange rates!B1", "against USD")
	run(t, book+rates, "Currency=EUR").Issue(issue.Error, "Exchange rates!B3", "must be 1")
	r = run(t, book, confirmed).NoErrors()
	r.Issue(issue.Warning, "Obligors!B3", "added up as they stand")
	asks(t, r, "one USD", "")
	green(t, run(t, strings.Replace(book, "EAD", "EAD (EUR m)", 1), confirmed))
	run(t, "[Obligors]\nID,Currency,PD,LGD,EAD\nb,USD,1%,45%,100", "Currency=EUR").Issue(issue.Warning, "Obligors!B2", "in USD and the book is in EUR")
}

func TestLimits(t *testing.T) {
	// The supervisory CCF of a commitment is 40% (CRE20.98).
	r := green(t, run(t, "[Obligors]\nID,PD,LGD,Outstanding,Limit,Undrawn\na,1%,45%,10,50,\nb,1%,45%,70,50,\nc,1%,45%,10,50,5\nd,1%,45%,10,,", confirmed))
	wantColumn(t, r, "Capital", "EAD", "26|70|12|10")
	wantColumn(t, green(t, run(t, "[Obligors]\nID,PD,LGD,EAD,Limit\na,1%,45%,10,50", confirmed)), "Capital", "EAD", "10")
	run(t, "[Obligors]\nID,PD,LGD,Exposure,Limit\na,1%,45%,10,50").Issue(issue.Warning, "Obligors!E1", "Limit was not used")
	run(t, "[Obligors]\nID,Obligor,PD,LGD,Drawn,Limit\na,K,1%,45%,10,50\nb,k,1%,45%,5,50").Issue(issue.Warning, "Obligors!F3", "same Limit")
}

func TestWhatMeansDefault(t *testing.T) {
	const arrears = "[Obligors]\nID,PD,LGD,ELBE,EAD,Days in arrears,Defaulted\na,1%,45%,40%,1,90,\nb,2%,45%,40%,1,91,\nc,3%,45%,40%,1,200,no\nd,4%,45%,40%,1,-3,"
	wantColumn(t, green(t, run(t, arrears, confirmed)), "Capital", "PD used", "0.01|1|0.03|0.04")
	wantColumn(t, run(t, arrears, "Default days=60"), "Capital", "PD used", "1|1|0.03|0.04")

	graded := func(worst string, settings ...string) analysistest.Result {
		return run(t, "[Obligors]\nID,Rating,LGD,ELBE,EAD\na,D,45%,40%,1\nb,"+worst+",45%,40%,1\n[PD scale]\nRating,PD\nC,3%\nE,9%\n10,20%\nD,5%", append(settings, confirmed)...)
	}
	wantColumn(t, green(t, graded("C")), "Capital", "PD used", "0.05|0.03") // the scale goes on to E
	wantColumn(t, green(t, graded("Default")), "Capital", "PD used", "0.05|1")
	wantColumn(t, green(t, graded("10.0", "Default grade=10")), "Capital", "PD used", "0.05|1")
	wantColumn(t, run(t, "[Obligors]\nID,Rating,PD,LGD,EAD\na,D,,45%,1\nb,C,3%,45%,1"), "Capital", "PD used", "1|0.03")
}

func TestHeadersOfOtherSystems(t *testing.T) {
	for _, header := range []string{
		"Kreditnummer,Restschuld,Ausfallwahrscheinlichkeit,Verlustquote,Restlaufzeit (Monate),Währung,Verzugstage",
		"N° de contrat,Capital restant dû,Probabilité de défaut,Perte en cas de défaut,Durée résiduelle (mois),Devise,Jours de retard",
		"Número de préstamo,Saldo pendiente,Probabilidad de incumplimiento,Severidad,Plazo residual (meses),Moneda,Días de mora",
		"ISIN,ParValue,ProbDefault,LossSeverity,RemainingTermMonths,CCY,DaysPastDue",
	} {
		r := green(t, run(t, "[Sheet1]\n"+header+"\nX1,100,1%,45%,30,EUR,0", confirmed+"0"))
		r.Near("Capital", "ID=X1", "RWA", 100*weight, 1e-6)
		wantColumn(t, r, "Assumptions", "Column", "Asset class|Approach")
	}
}
