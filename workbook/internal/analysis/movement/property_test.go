package movement_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/combin"
	"pgregory.net/rapid"

	"creditsheet/workbook/internal/analysis/analysistest"
)

// loan is a facility on one date, with its cells by driver.
type loan struct{ id, obligor, exposure, credit, recovery, other string }

const loanHeader = "ID,Obligor,Drawn,Undrawn,Maturity,Currency,PD,Defaulted,LGD,Unsecured LGD,Turnover (m),Approach,Watchlist,POCI,Written off"

func (l loan) row() string {
	return strings.Join([]string{l.id, l.obligor, l.exposure, l.credit, l.recovery, l.other}, ",")
}

func oneOf(t *rapid.T, cells ...string) string { return rapid.SampledFrom(cells).Draw(t, "cells") }

func drawLoan(t *rapid.T, number int) loan {
	return loan{
		id: fmt.Sprint("L", number), obligor: fmt.Sprint("C", number/2),
		exposure: oneOf(t, "900000,0,3,", "2100000,400000,2,", "1700000,0,4,USD", "0,0,1,", "0,300000,1,"),
		credit:   oneOf(t, "1%,", "3%,", "0.4%,", ",yes"),
		recovery: oneOf(t, "40%,,20", "30%,60%,20", "55%,,20"),
		other:    oneOf(t, "A-IRB,,,", "A-IRB,yes,,", "standardised,,,", "F-IRB,,yes,", "A-IRB,,,8000"),
	}
}

// drawBook draws some of ten loans.
func drawBook(t *rapid.T) (rows []string) {
	rows = []string{loan{id: "L", exposure: "1,0,1,", credit: "1%,", recovery: "40%,,"}.row()}
	for number := range 10 {
		if rapid.IntRange(0, 5).Draw(t, "absent") != 3 {
			rows = append(rows, drawLoan(t, number).row())
		}
	}
	return rows
}

const (
	sides = `[Exchange rates]
Currency,Rate
USD,0.95
[Previous Exchange rates]
Currency,Rate
USD,0.8
[Macro scenarios]
Scenario,Year,Weight,Factor,Collateral index
Down,1,100%,1.5,0.8
[Previous Macro scenarios]
Scenario,Year,Weight,Factor,Collateral index
Down,1,100%,0.5,0.9
`
	commonSettings = "[Settings]\nCurrency = EUR\nCycle correlation = 5%\nRegime = CRR3\nValuation date = 2026-12-31\nPrevious date = 2026-06-30\n"
)

func TestMovementsAddUpInAnyOrderOfRows(t *testing.T) {
	books := rapid.Custom(func(t *rapid.T) [4][]string {
		opening := drawBook(t)
		closing := drawBook(t)
		return [4][]string{opening, closing, rapid.Permutation(opening).Draw(t, "opening"), rapid.Permutation(closing).Draw(t, "closing")}
	})
	workbook := func(opening, closing []string) string {
		return commonSettings + sides + "[Overlays]\nOverlay,Amount\nAll,5000\n" +
			lines("[Obligors]", loanHeader) + lines(closing...) + lines("[Previous Obligors]", loanHeader) + lines(opening...)
	}
	for seed := range 12 {
		b := books.Example(seed)
		r := run(t, workbook(b[0], b[1])).NoErrors()
		shuffled := run(t, workbook(b[2], b[3])).NoErrors()
		for _, table := range []string{"Allowance movement", "Gross movement", "RWA flow"} {
			addsUp(t, r, table)
			sameFigures(t, r, shuffled, table)
		}
		sameFigures(t, r, shuffled, "Stage transfers")
		sameFigures(t, r, shuffled, "Movers")
		r.Near("Allowance movement", "Line=Closing", "Total", r.Number("ECL by stage", "Stage=Total", "Allowance"), 1e-6)
	}
}

func addsUp(t *testing.T, r analysistest.Result, name string) {
	t.Helper()
	table, _ := r.Report.Table(name)
	for _, c := range table.Columns[1:] {
		sum := 0.0
		for i := range table.Len - 1 {
			sum += c.Value(i).Number
		}
		r.Near(name, "Line=Closing", c.Name, sum, 1e-6)
	}
}

// blendParts are the two versions of each part of a workbook whose loans share an SME factor and a pledge.
var blendParts = map[string][2]string{
	"a's amounts": {"1500000,200000,3,", "2600000,0,2.5,"},
	"b's amounts": {"900000,0,4,USD", "1000000,0,3.5,USD"},
	"PD":          {"1%,", "2.5%,"},
	"LGD":         {"40%,50%,20", "45%,60%,20"},
	"pledge":      {"700000", "400000"},
	"rate":        {"0.8", "0.95"},
	"factor":      {"0.5", "1.5"},
}

// blendOf types out the sheets that have the new version of some parts, under names with a prefix.
func blendOf(prefix string, isNew []string) string {
	part := func(name string) string {
		if slices.Contains(isNew, name) {
			return blendParts[name][1]
		}
		return blendParts[name][0]
	}
	return lines("["+prefix+"Obligors]", loanHeader,
		loan{id: "a", obligor: "C", exposure: part("a's amounts"), credit: part("PD"), recovery: part("LGD"), other: "F-IRB"}.row(),
		loan{id: "b", obligor: "C", exposure: part("b's amounts"), credit: "2%,", recovery: "35%,50%,20", other: "F-IRB"}.row(),
		"["+prefix+"Protection]", "ID,Covers,Kind,Value,Currency", "p,C,cash,"+part("pledge")+",USD",
		"["+prefix+"Exchange rates]", "Currency,Rate", "USD,"+part("rate"),
		"["+prefix+"Macro scenarios]", "Scenario,Year,Weight,Factor", "Down,1,100%,"+part("factor"))
}

// meanOverOrders gives each driver's mean step, from ordinary runs of workbooks that are typed out in each mix.
func meanOverOrders(drivers map[string][]string, figure func(workbook string) float64) map[string]float64 {
	var names []string
	for name := range drivers {
		names = append(names, name)
	}
	figures := make(map[string]float64)
	figureOf := func(isNew []string) float64 {
		text := commonSettings + blendOf("", isNew)
		if _, known := figures[text]; !known {
			figures[text] = figure(text)
		}
		return figures[text]
	}
	means := make(map[string]float64)
	orders := combin.Permutations(len(names), len(names))
	for _, order := range orders {
		var isNew []string
		for _, k := range order {
			before := figureOf(isNew)
			isNew = append(isNew, drivers[names[k]]...)
			means[names[k]] += (figureOf(isNew) - before) / float64(len(orders))
		}
	}
	return means
}

func TestSharesAreTheMeanOverOrdersOfOrdinaryRuns(t *testing.T) {
	amounts := []string{"a's amounts", "b's amounts"}
	r := run(t, commonSettings+blendOf("Previous ", nil)+blendOf("", append(amounts, "PD", "LGD", "pledge", "rate", "factor"))).NoErrors()
	check := func(table string, want map[string]float64) {
		for line, share := range want {
			r.Near(table, "Line="+line, "Total", share, 1e-9*math.Abs(share))
		}
	}
	check("RWA flow", meanOverOrders(map[string][]string{"Asset size": amounts, "Asset quality": {"PD", "LGD", "pledge"}, "Foreign exchange": {"rate"}},
		func(text string) float64 {
			return analysistest.Run(t, text, "Analyses=capital").NoErrors().Number("Capital summary", "Measure=RWA", "Value")
		}))
	check("Allowance movement", meanOverOrders(
		map[string][]string{"Exposure": amounts, "Credit quality": {"PD"}, "Recovery": {"LGD", "pledge"}, "Economy": {"factor"}, "Foreign exchange": {"rate"}},
		func(text string) float64 {
			return analysistest.Run(t, text, "Analyses=impairment").NoErrors().Number("ECL by stage", "Stage=Total", "Allowance")
		}))
}
