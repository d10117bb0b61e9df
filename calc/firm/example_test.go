package firm_test

import (
	"fmt"

	"creditsheet/calc/firm"
)

func ExampleEquity_Firm() {
	f, err := firm.Equity{Value: 3, Debt: 10, Rate: 0.05, Years: 1}.Firm(0.8)
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Printf("assets %.2f, volatility %.4f, risk-neutral PD %.3f\n", f.Assets, f.Volatility, f.PD(1))
	// Output: assets 12.40, volatility 0.2123, risk-neutral PD 0.127
}
