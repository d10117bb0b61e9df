package curve_test

import (
	"fmt"
	"log"
	"time"

	"creditsheet/calc/curve"
)

func ExampleBootstrap() {
	d, nodes, err := curve.Bootstrap(time.Date(2020, time.January, 28, 0, 0, 0, 0, time.UTC), []curve.Instrument{
		{Type: curve.Deposit, Months: 1, Rate: -0.0045},
		{Type: curve.Deposit, Months: 6, Rate: -0.0033},
		{Type: curve.Swap, Months: 24, Rate: -0.0035},
	}, curve.Conventions{Deposit: curve.Actual360, Swap: curve.Thirty360, SwapFrequency: 1})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s: %.8f\n", nodes[2].Date.Format(time.DateOnly), d.Factor(nodes[2].Years))
	// Output: 2022-01-31: 1.00707177
}
