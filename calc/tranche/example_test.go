package tranche_test

import (
	"context"
	"fmt"

	"creditsheet/calc/curve"
	"creditsheet/calc/tranche"
)

func ExamplePrice() {
	market := tranche.Market{
		Names:    []tranche.Name{{Count: 125, Notional: 1, Recovery: 0.4, Hazard: curve.FlatHazard(0.007)}},
		Schedule: tranche.EqualPeriods(5, 4),
		Discount: curve.FlatDiscount(0.03),
	}
	contracts := []tranche.Contract{{Detach: 0.03, Coupon: 0.05}, {Attach: 0.03, Detach: 0.06}}
	values, err := tranche.Price(context.Background(), market, tranche.Model{Correlation: 0.2}, contracts, tranche.Options{})
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Printf("0-3%%: %.2f%% upfront; 3-6%%: %.1f bp\n", 100*values[0].Upfront.Value, 1e4*values[1].ParSpread.Value)
	// Output: 0-3%: 27.93% upfront; 3-6%: 281.4 bp
}
