package jump

import (
	"errors"
	"math"
	"math/cmplx"

	"creditsheet/calc/firm"
	"creditsheet/calc/internal/root"
)

// resolution is the absolute accuracy of a probability, and of a loss per unit of
// debt. Smaller ones are given as 0.
const resolution = 1e-12

// reliable is the least probability or loss from which a ratio or a volatility is worked out.
const reliable = 1e-9

const maxTerms = 1 << 20

// rule is the trapezoid rule along z = 1/2 + iu, where both transforms are finite.
type rule struct {
	step float64
	tail float64 // the size of the transform at which the sum ends
}

var (
	full  = rule{step: 0.1, tail: 1e-15}
	wide  = rule{step: 0.2, tail: 1e-15} // as accurate, for a distribution with thin tails
	rough = rule{step: 0.3, tail: 1e-9}  // for the trial points of a fit
)

// poleError is what the rule loses at each pole of an integrand, half a unit from its path.
func (r rule) poleError() float64 { return 1 / math.Expm1(math.Pi/r.step) }

// ruleAt picks the rule for the log default point y. But for its poles, the error of
// a step h is below exp(-2 pi/h) times the transform at -1/2 and 3/2, if it exists
// there; and otherwise only below exp(-pi/h).
func (f *Firm) ruleAt(years, y float64) rule {
	v := &f.Variance
	j := &f.Jumps
	r := &f.Rate
	for _, z := range [...]float64{-0.5, 1.5} {
		c := v.Volatility * v.Volatility / 2
		rateC := r.Volatility * r.Volatility / 2
		b := ceiling(z*(z-1)/2, v.Volatility*v.Correlation*z-v.Speed, c)
		rateB := ceiling(z-1, -r.Speed, rateC)
		if !(j.Variance*(b+max(j.Slope*z, 0)) < 0.9 && c*b < 0.9*v.Speed && r.Jump*rateB < 0.9) {
			return full
		}
		g, _ := f.exponent(complex(z, 0), years)
		if !(real(g)-z*y+max(z*f.Drift*years, real(r.exponent(complex(z, 0), years)-r.exponent(0, years))) < 3) {
			return full
		}
	}
	return wide
}

// ceiling is the limit of y' = a + b y + c y^2 from 0, or NaN if it may have none.
func ceiling(a, b, c float64) float64 {
	if b >= 0 {
		return math.NaN()
	}
	return 2 * a / (math.Sqrt(b*b-4*a*c) - b)
}

// terms finds how far the transform reaches, which is very far at short horizons.
func (f *Firm) terms(years float64, r rule) (int, error) {
	if err := f.check(years); err != nil {
		return 0, err
	}
	logCover := math.Log(f.Assets/f.defaultPoint()) + max(f.Drift*years, -real(f.Rate.exponent(0, years)))
	if math.Abs(logCover) > math.Log(maxCover) {
		return 0, ErrOutOfScale
	}
	least := math.Log(r.tail) - max(logCover, 0)/2
	for n := 16; n < maxTerms; n += n / 8 {
		if _, bound := f.exponent(complex(0.5, float64(n)*r.step), years); bound < least {
			return n, nil
		}
	}
	return 0, ErrTooNarrow
}

// integrate calls add with each node z, and the exponent there plus the log of the node's weight.
func (f *Firm) integrate(years float64, r rule, add func(z, exponent complex128)) error {
	n, err := f.terms(years, r)
	logWeight := math.Log(r.step / math.Pi)
	for k := range n {
		z := complex(0.5, float64(k)*r.step)
		g, _ := f.exponent(z, years)
		if k == 0 {
			g -= math.Ln2
		}
		add(z, g+complex(logWeight, 0))
	}
	return err
}

// split is a transform inverted at a default point. Both parts are in the units
// of the transform, such as present values.
type split struct {
	above float64 // of 1 if the assets end above the point
	below float64 // of the assets over the point, if they end below it
}

func (s *split) add(z, term complex128) {
	term = scale(1/normSquared(z), term) // on this path, 1 - z is the conjugate of z
	s.above += real(term * cmplx.Conj(z))
	s.below += real(term * z)
}

// correct removes the rule's error at the poles, given the values of 1 and of the
// assets over the point.
func (s *split) correct(r rule, one, assets float64) {
	s.above -= r.poleError() * one
	s.below -= r.poleError() * assets
}

// Result is a firm's credit risk at one horizon.
type Result struct {
	PD  float64 // real-world
	LGD float64 // the mean shortfall of the assets, as a share of the default point; 0 where PD is too small to tell

	RiskNeutralPD     float64 // under the forward measure: the price of 1 paid on default, over Discount
	Discount          float64
	Debt              float64 // its present value
	Spread            float64 // of its yield over the risk-free yield
	ImpliedVolatility float64 // at which Merton's model gives that value; 0 if none can be told
}

// Why rounding would swamp a result.
var (
	ErrOutOfScale = errors.New("the assets are expected to end too far from the debt for the transform to be inverted")
	ErrWorthless  = errors.New("the debt is worth too little for its spread to be told")
)

// maxCover bounds the forward assets over the default point, as rounding grows with its root.
const maxCover = 1e10

// At values the firm at a horizon.
func (f Firm) At(years float64) (Result, error) {
	var world, price split
	y := math.Log(f.defaultPoint() / f.Assets)
	rule := f.ruleAt(years, y)
	err := f.integrate(years, rule, func(z, g complex128) {
		g -= scale(y, z)
		world.add(z, cmplx.Exp(g+scale(f.Drift*years, z)))
		price.add(z, cmplx.Exp(g+f.Rate.exponent(z, years)))
	})
	if err != nil {
		return Result{}, err
	}
	r, err := f.priced(price, rule, years)
	if err != nil {
		return Result{}, err
	}
	cover := math.Exp(f.Drift*years - y)
	world.correct(rule, 1, cover)
	r.PD = probability(1-world.above, cover)
	if r.PD >= reliable*noise(cover) {
		r.LGD = min(max(1-world.below/r.PD, 0), 1)
	}
	return r, nil
}

// priced fills in the prices from the inverted pricing transform.
func (f *Firm) priced(s split, by rule, years float64) (Result, error) {
	r := Result{Discount: f.Rate.discount(years)}
	point := f.defaultPoint()
	s.correct(by, r.Discount, f.Assets/point)
	cover := f.Assets / point / r.Discount
	r.RiskNeutralPD = probability(1-s.above/r.Discount, cover)
	r.Debt = f.Debt * r.Discount
	if r.RiskNeutralPD == 0 {
		return r, nil
	}
	least := reliable * noise(cover) * f.Debt * r.Discount
	r.Debt = f.Debt*max(s.above, 0) + point*max(s.below, 0)
	if r.Debt < least {
		return Result{}, ErrWorthless
	}
	r.Spread = -math.Log(r.Debt/(f.Debt*r.Discount)) / years
	if point <= f.Debt {
		r.Spread = max(r.Spread, 0) // but for rounding
	}
	if timeValue := min(f.Assets, f.Debt*r.Discount) - r.Debt; timeValue >= least {
		rate := -math.Log(r.Discount) / years
		// An error leaves 0: no volatility gives the value.
		r.ImpliedVolatility, _ = root.Above(func(volatility float64) float64 {
			return firm.Firm{Assets: f.Assets, Volatility: volatility, Debt: f.Debt}.Claims(rate, years).Spread - r.Spread
		}, 1e-6, 0.25, 100, 1e-13)
	}
	return r, nil
}

// noise is the factor by which rounding exceeds the usual when the forward assets
// are cover times the default point.
func noise(cover float64) float64 { return max(math.Sqrt(cover)/100, 1) }

func probability(p, cover float64) float64 {
	if p < resolution*noise(cover) {
		return 0
	}
	return min(p, 1)
}
