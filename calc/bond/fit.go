package bond

import (
	"context"
	"errors"
	"slices"

	"creditsheet/calc/curve"
	"creditsheet/calc/internal/fit"
	"creditsheet/calc/internal/valid"
)

const (
	// smoothing weighs a step between neighbouring hazard rates against one bond's error in yield.
	smoothing = 0.05
	// highestFittedRate bounds the search.
	highestFittedRate = 100
	// fitTolerance ends the search once a step promises less than this share of the sum of squares.
	fitTolerance = 1e-9
)

// Fit gives one hazard curve for bonds that Bootstrap cannot all reprice, as when
// close maturities have noisy prices. The bonds may come in any order, and may
// share a maturity. The rates h(k) are constant between a few of the maturities,
// are never negative, and minimise
//
//	Σ ((model price − price) / scale)² + Σ (0.05 × (1 − Recovery) × (h(k) − h(k−1)))²
//
// by Levenberg-Marquardt steps. A bond's scale is its price times its duration,
// taken as at least a year, so that its term is about its error in yield.
func Fit(quotes []Quote, o BootstrapOptions) (curve.Hazard, error) {
	if !valid.Fraction(o.Recovery) {
		return curve.Hazard{}, errors.New("the recovery rate must be from 0 to 1")
	}
	if len(quotes) == 0 {
		return curve.Hazard{}, errors.New("there is no bond to fit")
	}
	scales := make([]float64, len(quotes))
	for i, q := range quotes {
		if !valid.Finite(q.Price) || q.Price <= 0 || q.Bond.Years() == 0 {
			return curve.Hazard{}, &QuoteError{i, errors.New("the bond needs a maturity and a price above 0")}
		}
		scales[i] = q.Price * max(q.duration(), 1)
	}
	nodes := fitNodes(quotes)
	residuals := func(rates []float64) []float64 {
		hazard, _ := curve.FromHazardRates(nodes, rates) // the nodes ascend, and no rate is negative
		gaps := make([]float64, 0, len(quotes)+len(rates))
		for i, q := range quotes {
			price := q.Bond.Price(Model{Discount: q.Discount, Hazard: hazard, Recovery: o.Recovery, Rule: Face, Timing: o.Timing})
			gaps = append(gaps, (price-q.Price)/scales[i])
		}
		for k := 1; k < len(rates); k++ {
			gaps = append(gaps, smoothing*(1-o.Recovery)*(rates[k]-rates[k-1]))
		}
		return gaps
	}
	parameters := slices.Repeat([]fit.Parameter{{Start: 0.01, Low: 0, High: highestFittedRate}}, len(nodes))
	best, err := fit.CostlyLeastSquares(context.Background(), residuals, parameters, fit.Options{}, fitTolerance, 0)
	if err != nil {
		return curve.Hazard{}, err
	}
	return curve.FromHazardRates(nodes, best.X)
}

// duration is the mean time of the promised payments, weighted by their risk-free values.
func (q Quote) duration() float64 {
	return q.Bond.sum(func(_ int, t float64) float64 { return t * q.Discount.Factor(t) }) / q.Bond.RiskFree(q.Discount)
}

// fitNodes picks the maturities at which the hazard rate may change. Each span
// is at least a year long and half as long as the time before it, and all but the
// last hold two bonds or more. The nodes do not depend on the prices, so a
// small move of the market moves the curve smoothly.
func fitNodes(quotes []Quote) []float64 {
	maturities := make([]float64, len(quotes))
	for i, q := range quotes {
		maturities[i] = q.Bond.Years()
	}
	slices.Sort(maturities)
	last := maturities[len(maturities)-1]
	isLongEnough := func(start, end float64) bool { return end-start >= max(1, start/2) }
	var nodes []float64
	start := 0.0
	bonds := 0
	for i, t := range maturities[:len(maturities)-1] {
		bonds++
		if bonds >= 2 && t < maturities[i+1] && isLongEnough(start, t) && isLongEnough(t, last) {
			nodes = append(nodes, t)
			start = t
			bonds = 0
		}
	}
	return append(nodes, last)
}
