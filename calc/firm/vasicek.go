package firm

import "math"

// Vasicek is a short rate with dr = Speed (Mean - r) dt + Volatility dW under the
// risk-neutral measure (Vasicek 1977).
type Vasicek struct {
	Start, Mean, Speed, Volatility float64
	Correlation                    float64 // of the rate with the firm's assets
}

// integrals gives b(T) = (1 - exp(-Speed T)) / Speed, and the integrals of b and
// of its square from 0 to T.
func (v Vasicek) integrals(years float64) (b, ofB, ofSquare float64) {
	a := v.Speed
	if x := a * years; x < 0.1 { // the closed forms cancel, so sum their series
		term, power := 1.0, 2.0 // (-x)^k / (k+1)! and 2^(k+1)
		for k := 0.0; k < 14; k++ {
			b += term * years
			ofB += term / (k + 2) * years * years
			ofSquare += term * (2*power - 2) / ((k + 2) * (k + 3)) * years * years * years
			term, power = -term*x/(k+2), 2*power
		}
		return b, ofB, ofSquare
	}
	b = -math.Expm1(-a*years) / a
	return b, (years - b) / a, (years - 2*b - math.Expm1(-2*a*years)/(2*a)) / (a * a)
}

// Discount is the price of a risk-free zero-coupon bond.
func (v Vasicek) Discount(years float64) float64 {
	b, _, ofSquare := v.integrals(years)
	return math.Exp(-v.Mean*years - (v.Start-v.Mean)*b + v.Volatility*v.Volatility*ofSquare/2)
}

// ClaimsUnder values the claims when the short rate is Gaussian (Shimko, Tejima
// and van Deventer 1993).
func (f Firm) ClaimsUnder(v Vasicek, years float64) Claims {
	_, ofB, ofSquare := v.integrals(years)
	variance := f.Volatility*f.Volatility*years + v.Volatility*v.Volatility*ofSquare + 2*v.Correlation*f.Volatility*v.Volatility*ofB
	return f.claims(v.Discount(years), math.Sqrt(variance), years)
}
