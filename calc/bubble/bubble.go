// Package bubble is the credit model of Jacobs (2016): an asset value with
// constant elasticity of variance decides default, and a mean-reverting LGD the loss.
//
//	dV = Drift V dt + Volatility V^Elasticity dW1
//	dL = Speed (Level V - L) dt + LGD.Volatility L^Exponent dW2
//
// W1 and W2 are independent. The loss at a date is L if V is then below the debt,
// and otherwise 0. An elasticity above 1 gives the asset a price bubble. Times are
// years, and rates are continuously compounded.
package bubble

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/mathext"

	"creditsheet/calc/firm"
	"creditsheet/calc/internal/decay"
	"creditsheet/calc/internal/valid"
)

// Firm is one obligor.
type Firm struct {
	Assets, Debt float64
	Drift        float64 // real-world
	Volatility   float64 // in units of Assets^(1 - Elasticity): see LocalVolatility
	Elasticity   float64 // 1 is lognormal
	LGD          LGD
}

// LGD is the process of the loss given default. Nothing keeps it below 1 but Cap.
type LGD struct {
	Start, Speed float64
	Level        float64 // the long-run LGD per unit of asset value
	Volatility   float64
	Exponent     float64
	Cap          float64 // on the LGD that is reported and lost; 0 is none
}

func (f Firm) check(years float64) error {
	l := f.LGD
	switch {
	case !valid.Finite(years, f.Assets, f.Debt, f.Drift, f.Elasticity, f.LocalVolatility(), l.Start, l.Speed, l.Level, l.Volatility, l.Exponent, l.Cap):
		return errors.New("every parameter must be finite")
	case min(years, f.Assets, f.Debt, f.LocalVolatility()) <= 0:
		return errors.New("the horizon, the assets, the debt and the volatility must be positive")
	case min(f.Elasticity, l.Start, l.Speed, l.Level, l.Volatility, l.Exponent, l.Cap) < 0 || l.Exponent > 1:
		return errors.New("the elasticity and the parameters of the LGD cannot be negative, nor its exponent above 1")
	}
	return nil
}

// LocalVolatility is the volatility of the asset's return at the start.
func (f Firm) LocalVolatility() float64 { return f.Volatility * math.Pow(f.Assets, f.Elasticity-1) }

// WithElasticity gives the firm with another elasticity and the same LocalVolatility.
func (f Firm) WithElasticity(elasticity float64) Firm {
	f.Volatility *= math.Pow(f.Assets, f.Elasticity-elasticity)
	f.Elasticity = elasticity
	return f
}

// integratedVariance is the variance that the asset, discounted at its drift and scaled to start at 1, accumulates by
// the horizon. With this variance as its time, the asset has no drift.
func (f Firm) integratedVariance(drift, years float64) float64 {
	return f.LocalVolatility() * f.LocalVolatility() * decay.Integral(2*drift*(1-f.Elasticity), years)
}

// PD is the real-world probability that the asset ends below the debt, absorption
// at 0 included. It follows from the noncentral chi-square distribution (Schroder 1989).
func (f Firm) PD(years float64) (float64, error) {
	if err := f.check(years); err != nil {
		return 0, err
	}
	b := 1 - f.Elasticity
	x := 1 / (b * b * f.integratedVariance(f.Drift, years))
	y := x * math.Exp(2*b*(math.Log(f.Debt/f.Assets)-f.Drift*years))
	switch {
	case math.Abs(b) < 1e-7: // nearer than this, rounding costs more than the difference
		return firm.Firm{Assets: f.Assets, Volatility: f.LocalVolatility(), Debt: f.Debt, Drift: f.Drift}.PD(years), nil
	case !valid.Finite(x, y):
		return 0, errors.New("the parameters are too extreme for the distribution of the asset value")
	case b > 0:
		return chiSquareTail(x, 1/b, y), nil
	}
	return chiSquareTail(y, 2-1/b, x), nil
}

// Size is the bubble: the asset's price less its discounted risk-neutral mean at
// the horizon. It is 0 up to an elasticity of 1.
func (f Firm) Size(rate, years float64) (float64, error) {
	b := f.Elasticity - 1
	if err := f.check(years); err != nil || b < 1e-7 {
		return 0, err
	}
	return f.Assets * mathext.GammaIncRegComp(1/(2*b), 1/(2*b*b*f.integratedVariance(rate, years))), nil
}
