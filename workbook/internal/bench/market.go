//go:build unix

package main

import (
	"context"
	_ "embed"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"creditsheet/calc/marketrisk"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/catalog"
	"creditsheet/workbook/internal/draft"
	"creditsheet/workbook/internal/pipeline"
	"creditsheet/workbook/internal/schema/spelling"
	"creditsheet/workbook/internal/selftest"
)

func init() {
	benchmarks["garch"] = benchGARCH
	benchmarks["market-backtest"] = benchMarketBacktest
	benchmarks["market-repricing"] = benchRepricing
}

// marketScript has the same GARCH fit and the same backtest in numpy and scipy.
//
//go:embed market.py
var marketScript string

// clusteredChanges makes up daily changes, by factor and then by day, that share heavy-tailed shocks and have a volatility of 1%.
func clusteredChanges(factors, days int) [][]float64 {
	random := rand.New(rand.NewPCG(9, 3))
	changes := make([][]float64, factors)
	variances := make([]float64, factors)
	for range days {
		common := random.NormFloat64() * math.Exp(0.4*random.NormFloat64()-0.16)
		for j := range changes {
			move := math.Sqrt(0.03+variances[j]) * (0.7*common + 0.714*random.NormFloat64())
			variances[j] = 0.09*move*move + 0.88*(0.03+variances[j])
			changes[j] = append(changes[j], move/100)
		}
	}
	return changes
}

// runMarketScript gives the numbers that the script prints, or nil if there is no scipy.
func runMarketScript(dir, task string, changes [][]float64) ([]float64, error) {
	const python = "/usr/bin/python3"
	if _, err := measure(python, "-c", "import scipy"); err != nil {
		show("numpy and scipy", "", "skipped: not installed")
		return nil, nil //nolint:nilerr // the baseline is optional
	}
	var text strings.Builder
	for t := range changes[0] {
		for _, series := range changes {
			fmt.Fprint(&text, series[t], " ")
		}
		text.WriteByte('\n')
	}
	path := filepath.Join(dir, "changes.txt")
	if err := os.WriteFile(path, []byte(text.String()), 0o600); err != nil {
		return nil, err
	}
	u, err := measure("env", "OMP_NUM_THREADS=1", "OPENBLAS_NUM_THREADS=1", python, "-c", marketScript, task, path)
	if err != nil {
		return nil, err
	}
	var numbers []float64
	for field := range strings.FieldsSeq(string(u.output)) {
		number, err := strconv.ParseFloat(field, 64)
		if err != nil {
			return nil, err
		}
		numbers = append(numbers, number)
	}
	return numbers, nil
}

func benchGARCH(dir string) error {
	changes := clusteredChanges(5, 2000)
	var fitted marketrisk.GARCH
	seconds, err := cpuPerCall(func() (err error) {
		fitted, err = marketrisk.FitGARCH(context.Background(), changes[0], false)
		return err
	})
	if err != nil {
		return err
	}
	show("a GARCH fit on 2,000 days, with standard errors", "", "%.2f CPU ms", 1000*seconds)
	theirs, err := runMarketScript(dir, "garch", changes)
	if theirs == nil {
		return err
	}
	if !(math.Abs(theirs[1]-fitted.Alpha.Value) < 1e-4) {
		return fmt.Errorf("the Alpha is %v here and %v in scipy", fitted.Alpha.Value, theirs[1])
	}
	show("scipy, without them", "", "%.2f CPU ms", 1000*theirs[0])
	show("times scipy", "10", "%.1f", theirs[0]/seconds)
	return nil
}

// timeWorkbook gives the CPU seconds of reading a draft's workbook and calculating, and the result.
func timeWorkbook(text string, overrides ...string) (seconds float64, result *pipeline.Result, err error) {
	data, err := draft.Build(catalog.All, analysis.Workbook{Text: analysis.Fixed(text)})
	if err != nil {
		return 0, nil, err
	}
	seconds, err = cpuPerCall(func() error {
		result, err = pipeline.Run(context.Background(), pipeline.Request{Files: []pipeline.File{{Name: "market.xlsx", Data: data}}, Overrides: overrides})
		if err == nil && result.HasErrors() {
			return fmt.Errorf("the run has errors: %v", result.Report.Issues)
		}
		return err
	})
	return seconds, result, err
}

// historySheet writes the levels that level makes of each factor's summed changes.
func historySheet(headers []string, changes [][]float64, level func(factor int, sum float64) float64) string {
	var text strings.Builder
	text.WriteString("[Market history]\nDate," + strings.Join(headers, ","))
	sums := make([]float64, len(changes))
	for t := range len(changes[0]) + 1 {
		fmt.Fprintf(&text, "\n%d", t+1)
		for j, series := range changes {
			if t > 0 {
				sums[j] += series[t-1]
			}
			fmt.Fprint(&text, ",", level(j, sums[j]))
		}
	}
	return text.String() + "\n"
}

// benchMarketBacktest has the book, the lengths and the seven methods of Table 9.1 of McNeil, Frey and Embrechts, on made-up data.
func benchMarketBacktest(dir string) error {
	const days = 2064
	methods := []string{"Normal", "Historical", "GARCH", "GARCH-t", "GARCH-EVT", "Filtered", "Filtered-EVT"}
	changes := clusteredChanges(5, 1000+days)
	text := historySheet([]string{"FTSE", "SP500", "SMI", "USD", "CHF"}, changes, func(_ int, sum float64) float64 { return 100 * math.Exp(sum) }) +
		"[Market positions]\nID,Factor,Value,FX factor\nUK,FTSE,30\nUS,SP500,40,USD\nSwiss,SMI,30,CHF"
	seconds, result, err := timeWorkbook(text, "Backtest days="+strconv.Itoa(days), "Market levels=95%, 99%", "Market methods="+strings.Join(methods, ","))
	if err != nil {
		return err
	}
	show("seven methods on 2,064 days, with reading the workbook", "", "%.2f CPU s", seconds)
	theirs, err := runMarketScript(dir, "backtest", changes)
	if theirs == nil {
		return err
	}
	for i, method := range methods {
		ours, err := selftest.Lookup(result.Report, "Backtest results", "Test=Score; Level=0.99; Model="+method, "Violations")
		if err != nil {
			return err
		}
		if math.Abs(ours.Number-theirs[1+i]) > 1 {
			return fmt.Errorf("%s has %v violations here and %v in numpy", method, ours.Number, theirs[1+i])
		}
	}
	show("numpy and scipy, without reading", "", "%.2f CPU s", theirs[0])
	show("times numpy and scipy", "10", "%.1f", theirs[0]/seconds)
	return nil
}

// benchRepricing compares 1,000 days of scenarios with a run of the prices alone, on a workbook without the history.
func benchRepricing(string) error {
	for _, shape := range []struct {
		names  int
		tenors []string
	}{{500, strings.Fields("6M 1Y 2Y 3Y 5Y 7Y 10Y")}, {25, strings.Fields("6M 1Y 2Y 3Y 5Y 7Y 10Y")}, {500, []string{"5Y"}}} {
		book, history := cdsBook(shape.names, shape.tenors)
		once, _, err := timeWorkbook(book, "Analyses=trades")
		if err != nil {
			return err
		}
		all, _, err := timeWorkbook(book+history, "Analyses=market", "Market methods=Historical")
		if err != nil {
			return err
		}
		what := fmt.Sprintf("500 CDS on %d names with %s", shape.names, spelling.Counted(len(shape.tenors), "quote"))
		show(what+": prices; 1,000 days", "200 times", "%.3f s; %.1f s; %.0f times", once, all, all/once)
	}
	return nil
}

// cdsBook makes up 500 CDS, and a history of three zero rates and of each name's spread.
func cdsBook(names int, tenors []string) (book, history string) {
	var trades, quotes, factors strings.Builder
	headers := []string{"2Y (%)", "5Y (%)", "10Y (%)"}
	for i := range 500 {
		fmt.Fprintf(&trades, "T%d,CDS,N%d,%dY,1000000,%s,100\n", i, i%names, []int{3, 5, 5, 5, 7, 10}[i%6], []string{"buy", "sell", "sell"}[i%3])
	}
	for i := range names {
		fmt.Fprintf(&quotes, "\nN%d", i)
		for k := range tenors {
			fmt.Fprintf(&quotes, ",%d", 40+i%200+15*k)
		}
		fmt.Fprintf(&factors, "N%d,spread\n", i)
		headers = append(headers, fmt.Sprintf("N%d (bp)", i))
	}
	book = "[Settings]\nValuation date = 2026-09-30\n[Curve]\nTenor,Rate\n6M,2%\n1Y,2.1%\n2Y,2.25%\n3Y,2.3%\n5Y,2.5%\n7Y,2.6%\n10Y,2.8%\n" +
		"[Trades]\nID,Type,Reference,Maturity,Notional,Side,Coupon (bp)\n" + trades.String() +
		"[CDS quotes]\nName," + strings.Join(tenors, " (bp),") + " (bp)" + quotes.String() + "\n"
	history = "[Market factors]\nFactor,Kind,Tenor\n2Y,rate,2Y\n5Y,rate,5Y\n10Y,rate,10Y\n" + factors.String() +
		historySheet(headers, clusteredChanges(len(headers), 1000), func(factor int, sum float64) float64 {
			if factor < 3 {
				return math.Round(2500+4000*sum) / 1000
			}
			return math.Round(20000+20000*sum) / 100
		})
	return book, history
}
