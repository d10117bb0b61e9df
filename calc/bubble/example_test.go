package bubble_test

import (
	"fmt"

	"creditsheet/calc/bubble"
)

func ExampleFirm_Size() {
	f := bubble.Firm{Assets: 1, Debt: 0.8, Drift: 0.05, Volatility: 0.5, Elasticity: 2}
	size, err := f.Size(0.05, 5)
	fmt.Printf("%.6f of the price is bubble, %v\n", size, err)
	// Output: 0.432314 of the price is bubble, <nil>
}
