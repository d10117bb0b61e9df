package firm

import (
	"math"

	"creditsheet/calc/internal/decay"
)

// Vasicek is a short rate with dr = Speed (Mean - r) dt + Volatility dW under the
// risk-neutral measure (Vasicek 1977).
type Vasicek struct {
	Start, Mean, Speed, Volatility float64
	Correlation                    float64 // of the rate with the firm's assets
}

// discount is the price of a risk-free zero-coupon bond.
func (v Vasicek) discount(years float64) float64 {
	_, ofSquare := decay.Nested(v.Speed, years)
	return math.Exp(-v.Mean*years - (v.Start-v.Mean)*decay.Integral(v.Speed, years) + v.Volatility*v.Volatility*ofSquare/2)
}

// ClaimsUnder values the claims when the short rate is Gaussian (Shimko, Tejima
// and van Deventer 1993).
func (f Firm) ClaimsUnder(v Vasicek, years float64) Claims {
	ofB, ofSquare := decay.Nested(v.Speed, years)
	variance := f.Volatility*f.Volatility*years + v.Volatility*v.Volatility*ofSquare + 2*v.Correlation*f.Volatility*v.Volatility*ofB
	return f.claims(v.discount(years), math.Sqrt(variance), years)
}
