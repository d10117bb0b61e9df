//go:build unix

package main

import (
	"bytes"
	"context"
	"fmt"
	"strings"

	"creditsheet/workbook/internal/analysis/capital"
	"creditsheet/workbook/internal/pipeline"
)

func init() { benchmarks["regimes"] = benchRegimes }

// benchRegimes holds the comparison of regimes, and COREP, against what check takes on the same book.
func benchRegimes(string) error {
	const rows = 100_000
	sample := strings.Split(strings.TrimSpace(capital.SampleBook), "\n")[1:]
	plain := bytes.NewBufferString("ID,PD,LGD,EAD,Maturity\n")
	rich := bytes.NewBufferString(sample[0] + "\n")
	for i := range rows {
		fmt.Fprintf(plain, "%d,%g,0.45,%d,%d\n", i, float64(1+i%997)/1e4, 1000+i, 1+i%5)
		id, rest, _ := strings.Cut(sample[1+i%(len(sample)-1)], ",")
		fmt.Fprintf(rich, "%s-%d,%[2]d %s\n", id, i, rest)
	}
	for _, book := range []struct {
		name string
		data []byte
	}{{"plain book", plain.Bytes()}, {"book with every rule", rich.Bytes()}} {
		var cpu [3]float64
		for k, settings := range [][]string{{"Returns=none"}, {"Returns=none"}, {"Returns=corep"}} {
			req := pipeline.Request{
				Files: []pipeline.File{{Name: "book.csv", Data: book.data}}, CheckOnly: k == 0,
				Overrides: append(settings, "Analyses=capital", "Regime=CRR3", "Valuation date=2026-09-30"),
			}
			var err error
			cpu[k], err = cpuPerCall(func() error {
				result, err := pipeline.Run(context.Background(), req)
				if err == nil && result.HasErrors() {
					err = fmt.Errorf("%s", result.Report.Issues[0].Message)
				}
				return err
			})
			if err != nil {
				return err
			}
		}
		show(book.name+": read, check and assess", "", "%.1f µs a row", cpu[0]/rows*1e6)
		show(book.name+": four more regimes and the tables", "", "%.1f µs a row (%.2f of that)", (cpu[1]-cpu[0])/rows*1e6, cpu[1]/cpu[0]-1)
		show(book.name+": COREP", "", "%.1f µs a row (%.2f of that)", (cpu[2]-cpu[1])/rows*1e6, (cpu[2]-cpu[1])/cpu[0])
	}
	return nil
}
