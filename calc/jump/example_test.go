package jump_test

import (
	"fmt"

	"creditsheet/calc/jump"
)

func ExampleFirm_At() {
	f := jump.Firm{
		Assets: 100, Debt: 70, Drift: 0.08,
		Variance: jump.Variance{Start: 0.04, Mean: 0.04, Speed: 2, Volatility: 0.3, Correlation: -0.5},
		Jumps:    jump.Jumps{Rate: 0.5, Mean: -0.1, Volatility: 0.15, Variance: 0.05, Slope: -0.5},
		Rate:     jump.ShortRate{Start: 0.04, Mean: 0.05, Speed: 0.5, Volatility: 0.1, JumpRate: 0.3, Jump: 0.01},
	}
	r, err := f.At(5)
	fmt.Printf("PD %.8f, LGD %.6f, spread %.4f bp, %v\n", r.PD, r.LGD, r.Spread*1e4, err)
	// Output: PD 0.16474453, LGD 0.299457, spread 146.7270 bp, <nil>
}
