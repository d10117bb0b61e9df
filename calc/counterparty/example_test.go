package counterparty_test

import (
	"context"
	"fmt"

	"creditsheet/calc/counterparty"
	"creditsheet/calc/curve"
)

func ExampleAdjust() {
	swap := counterparty.Swap{Years: 5, LGD: counterparty.Parties{Buyer: 0.6, Reference: 0.6, Seller: 0.6}, Discount: curve.FlatDiscount(0.03)}
	a, err := counterparty.Adjust(context.Background(), swap, counterparty.CommonFactor{
		Start: 0.03, Mean: 0.03, Speed: 0.5, Volatility: 0.15,
		Constants: counterparty.Parties{Buyer: 0.002, Seller: 0.005},
		Loadings:  counterparty.Parties{Buyer: 0.2, Reference: 1, Seller: 0.8},
	})
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Printf("spread %.4f bp, CVA %.4f bp, DVA %.4f bp\n", 1e4*a.ParSpread, 1e4*a.CVA, 1e4*a.DVA)
	// Output: spread 177.8678 bp, CVA 6.9671 bp, DVA 0.7994 bp
}
