package pool_test

import (
	"context"
	"fmt"

	"creditsheet/calc/pool"
)

func ExampleStructural_Implied() {
	p := pool.Structural{Volatility: 0.22, Correlation: 0.3, Rate: 0.042, Recovery: 0.4}
	for _, spread := range []float64{20e-4, 100e-4, 250e-4} {
		p.Groups = append(p.Groups, pool.Group{Weight: 1, Quote: pool.CDS{Spread: spread, Recovery: 0.4, Quarters: 20}})
	}
	p, err := p.Implied(context.Background())
	fmt.Printf("%.4f %.4f %.4f %v\n", p.Groups[0].Distance, p.Groups[1].Distance, p.Groups[2].Distance, err)
	// Output: 4.6968 3.2722 2.3415 <nil>
}
