package tranche

import "fmt"

// Arbitrage is an expected loss that is negative, falls with time or exceeds the
// notional. A tranche priced off a Skew, or by the Normal method, can have one.
type Arbitrage struct {
	// Slight says that it is below 0.1% of the notional, and that the loss to the
	// maturity is not negative. The skews of real quotes have such in their first quarters.
	Slight bool
	What   string
}

// Arbitrage gives the greatest such flaw beyond 0.01 bp, or nil. s is the Schedule that it was priced on.
func (v Valuation) Arbitrage(s Schedule) *Arbitrage {
	const noise, slight = 1e-6, 1e-3
	var found *Arbitrage
	worst, highest := noise, 0.0
	for i, e := range v.ExpectedLoss {
		size := highest - e.Value
		what := "falls with time"
		if e.Value < 0 {
			what = fmt.Sprintf("is negative, %.2g%%,", 100*e.Value)
		} else if e.Value > 1 {
			size = e.Value - 1
			what = "exceeds the notional"
		}
		if size > worst {
			worst = size
			found = &Arbitrage{size < slight, fmt.Sprintf("the expected loss %s at %.3g years", what, s.periods[i].end)}
		}
		highest = max(highest, e.Value)
	}
	if found != nil && v.ExpectedLoss[len(v.ExpectedLoss)-1].Value < -noise {
		found.Slight = false
	}
	return found
}
