package cds_test

import (
	"fmt"
	"log"
	"time"

	"creditsheet/calc/cds"
	"creditsheet/calc/curve"
)

func Example() {
	m := cds.Market{Date: time.Date(2024, time.November, 15, 0, 0, 0, 0, time.UTC), Discount: curve.FlatDiscount(0.04)}
	hazard, err := m.Bootstrap([]cds.Quote{
		{Maturity: cds.StandardMaturity(m.Date, 12), Value: 0.008},
		{Maturity: cds.StandardMaturity(m.Date, 36), Value: 0.014},
		{Maturity: cds.StandardMaturity(m.Date, 60), Value: 0.019},
	}, 0.4)
	if err != nil {
		log.Fatal(err)
	}
	v, err := m.Price(cds.Contract{Maturity: cds.StandardMaturity(m.Date, 60), Coupon: 0.01, Recovery: 0.4}, hazard)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("upfront %.4f%%, accrued %.4f%%\n", 100*v.Upfront, 100*v.Accrued)
	// Output: upfront 3.9352%, accrued 0.1583%
}
