//go:build unix

package main

import (
	_ "embed"
	"fmt"
	"math"
	"time"

	"creditsheet/calc/cds"
	"creditsheet/calc/curve"
)

func init() { benchmarks["cds"] = benchCDS }

// quantLibScript bootstraps the same curves with QuantLib's ISDA engine.
//
//go:embed cds.py
var quantLibScript string

// benchCDS bootstraps seven par spreads, scaled by 1 to 3, on an eleven-point zero curve.
func benchCDS(string) error {
	m := cds.Market{Date: time.Date(2024, time.November, 15, 0, 0, 0, 0, time.UTC)}
	var times []float64
	for _, months := range []int{1, 3, 6, 12, 24, 36, 60, 84, 120, 180, 360} {
		times = append(times, curve.TenorYears(m.Date, months))
	}
	var err error
	m.Discount, err = curve.FromZeroRates(times, []float64{0.0462, 0.0455, 0.0444, 0.0429, 0.0412, 0.0405, 0.0398, 0.0397, 0.0399, 0.0404, 0.038})
	if err != nil {
		return err
	}
	const curves = 100
	months := []int{6, 12, 24, 36, 60, 84, 120}
	spreads := []float64{18, 24, 37, 51, 82, 106, 127}
	var last curve.Hazard
	seconds, err := cpuPerCall(func() (err error) {
		for i := 0; i < curves && err == nil; i++ {
			quotes := make([]cds.Quote, len(months))
			for k := range quotes {
				quotes[k] = cds.Quote{Maturity: cds.StandardMaturity(m.Date, months[k]), Value: spreads[k] * 1e-4 * (1 + 2*float64(i)/(curves-1))}
			}
			last, err = m.Bootstrap(quotes, 0.4)
		}
		return err
	})
	if err != nil {
		return err
	}
	show("seven-tenor ISDA bootstraps per CPU second", "10,000", "%.0f", curves/seconds)
	return compareWithQuantLib(curves/seconds, last.Survival(10))
}

func compareWithQuantLib(perSecond, survival float64) error {
	const python = "/usr/bin/python3" // Debian's, which has quantlib-python
	if _, err := measure(python, "-c", "import QuantLib"); err != nil {
		show("QuantLib from Python", "", "skipped: not installed")
		return nil //nolint:nilerr // the baseline is optional
	}
	u, err := measure(python, "-c", quantLibScript)
	if err != nil {
		return err
	}
	var theirs, theirSurvival float64
	if _, err := fmt.Sscan(string(u.output), &theirs, &theirSurvival); err != nil {
		return err
	}
	if math.Abs(survival-theirSurvival) > 1e-8 {
		return fmt.Errorf("ten-year survival is %v here and %v in QuantLib", survival, theirSurvival)
	}
	show("QuantLib from Python, per CPU second", "", "%.0f", theirs)
	show("times QuantLib", "40", "%.0f", perSecond/theirs)
	return nil
}
