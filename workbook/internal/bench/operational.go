//go:build unix

package main

import (
	"bytes"
	"context"
	_ "embed"
	"fmt"
	"math"

	"creditsheet/calc/operational"
)

func init() { benchmarks["operational"] = benchOperational }

//go:embed operational.py
var operationalScript string

// benchOperational times the exact distribution of Poisson sums of lognormal(0, 2) losses.
func benchOperational(string) error {
	for _, frequency := range []float64{1, 100, 1000} {
		var tails []operational.Tail
		seconds, err := cpuPerCall(func() error {
			loss, err := operational.NewYearlyLoss(operational.Cell{Frequency: frequency, Severity: operational.Lognormal(0, 2, 0)})
			if err != nil {
				return err
			}
			tails, err = loss.Exact(context.Background(), []float64{0.999})
			return err
		})
		if err != nil {
			return err
		}
		if err := compareOperational(frequency, seconds, tails[0].VaR); err != nil {
			return err
		}
	}
	return nil
}

func compareOperational(frequency, seconds, valueAtRisk float64) error {
	const python = "/usr/bin/python3"
	what := fmt.Sprintf("exact VaR and ES of %v losses a year", frequency)
	if _, err := measure(python, "-c", "import numpy, scipy"); err != nil {
		show(what, "", "%.2f ms; numpy is not installed", 1e3*seconds)
		return nil //nolint:nilerr // the baseline is optional
	}
	u, err := measure(python, "-c", operationalScript, fmt.Sprint(frequency))
	if err != nil {
		return err
	}
	var theirSeconds, theirVaR float64
	if _, err := fmt.Fscan(bytes.NewReader(u.output), &theirSeconds, &theirVaR); err != nil {
		return err
	}
	if !(math.Abs(theirVaR/valueAtRisk-1) <= 5e-4) {
		return fmt.Errorf("numpy gives a VaR of %v, and we give %v", theirVaR, valueAtRisk)
	}
	show(what, "as fast as numpy", "%.2f ms, %.1f times as fast", 1e3*seconds, theirSeconds/seconds)
	return nil
}
