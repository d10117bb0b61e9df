package estimate_test

import (
	"context"
	"fmt"

	"creditsheet/calc/estimate"
)

func ExampleVasicek() {
	var years []estimate.Count
	for _, defaults := range []int{4, 12, 7, 31, 18, 2, 9, 5, 24, 8} {
		years = append(years, estimate.Count{Obligors: 1000, Defaults: defaults})
	}
	m, err := estimate.Vasicek(context.Background(), years)
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Printf("PD %.4f, asset correlation %.4f\n", m.PD.Value, m.AssetCorrelation.Value)
	// Output: PD 0.0120, asset correlation 0.0662
}
