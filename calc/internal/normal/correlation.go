package normal

import (
	"math"

	"creditsheet/calc/internal/root"
)

// DefaultCorrelation is that of the default indicators of two obligors with one PD,
// whose normal assets have the correlation rho.
func DefaultCorrelation(pd, rho float64) float64 {
	c := Quantile(pd)
	p := CDF(c)
	return (Bivariate(c, c, rho) - p*p) / (p * (1 - p))
}

// AssetCorrelation inverts DefaultCorrelation. It gives NaN where no Gaussian model fits.
func AssetCorrelation(pd, correlation float64) float64 {
	switch {
	case correlation == 0:
		return 0
	case correlation > 1-1e-12:
		return 1
	}
	rho, err := root.Brent(func(rho float64) float64 { return DefaultCorrelation(pd, rho) - correlation }, 0, math.Copysign(1, correlation), 1e-14)
	if err != nil {
		return math.NaN()
	}
	return rho
}
