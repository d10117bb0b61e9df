package jump

import (
	"context"
	"errors"
	"math"
	"math/cmplx"
	"slices"

	"creditsheet/calc/cds"
	"creditsheet/calc/curve"
	"creditsheet/calc/internal/calendar"
	"creditsheet/calc/internal/fit"
)

// Parameter names a field of Firm that can be fitted.
type Parameter int

// The parameters that can be fitted.
const (
	Assets Parameter = iota
	VarianceStart
	VarianceMean
	VarianceSpeed
	VarianceVolatility
	VarianceCorrelation
	JumpRate
	JumpMean
	JumpVolatility
	JumpVariance
	JumpSlope
	VarianceLevel // the start and the mean, as one
)

// search gives the parameter's field, the bounds of a search, and a typical value.
func (p Parameter) search(f *Firm) (field *float64, low, high, typical float64) {
	v, j := &f.Variance, &f.Jumps
	switch p {
	case Assets:
		return &f.Assets, f.defaultPoint(), 100 * f.defaultPoint(), 2 * f.defaultPoint()
	case VarianceStart:
		return &v.Start, 1e-3, 4, 0.04
	case VarianceMean, VarianceLevel:
		return &v.Mean, 1e-3, 4, 0.04
	case VarianceSpeed:
		return &v.Speed, 0.05, 20, 1
	case VarianceVolatility:
		return &v.Volatility, 0, 2, 0.3
	case VarianceCorrelation:
		return &v.Correlation, -0.95, 0.95, -0.5
	case JumpRate:
		return &j.Rate, 0, 10, 0.2
	case JumpMean:
		return &j.Mean, -3, 1, -0.3
	case JumpVolatility:
		return &j.Volatility, 0, 2, 0.2
	case JumpVariance:
		return &j.Variance, 0, 1, 0.05
	default:
		return &j.Slope, -10, 10, -0.5
	}
}

// Calibration is the quotes that a firm is to meet, and the parameters that may move.
type Calibration struct {
	Market   cds.Market
	Quotes   []cds.Quote
	Recovery float64
	Free     []Parameter
}

// Fitted is the result of a Calibration.
type Fitted struct {
	Firm          Firm
	Parameters    []FittedParameter // in the order of Free
	Market, Model []float64         // par spreads, in the order of Quotes
	Converged     bool
	Falling       bool // the model's PD falls with the horizon somewhere, and was held level there
}

// FittedParameter is the value found for a parameter.
type FittedParameter struct {
	Start, Value float64
	StdError     float64 // 0 if the quotes do not give one
	OnBound      bool
}

// Fit minimises the squared errors of the par spreads, from the firm's own values
// and from typical ones. Contracts are priced by the ISDA standard model, with the
// firm's risk-neutral PD at each quarter taken as the probability of default by then.
func (f Firm) Fit(ctx context.Context, c Calibration) (Fitted, error) {
	if len(c.Free) == 0 || len(c.Free) > len(c.Quotes) || slices.Min(c.Free) < Assets || slices.Max(c.Free) > VarianceLevel {
		return Fitted{}, errors.New("a fit needs a known parameter, and at least as many quotes as parameters")
	}
	hazard, err := c.Market.Bootstrap(c.Quotes, c.Recovery)
	if err != nil {
		return Fitted{}, err
	}
	var result Fitted
	result.Market, err = c.spreads(hazard)
	if err != nil {
		return Fitted{}, err
	}
	var unknowns []fit.Parameter
	var typicals []float64
	for _, p := range c.Free {
		field, low, high, typical := p.search(&f)
		unknowns = append(unknowns, fit.Parameter{Start: *field, Low: min(low, *field), High: max(high, *field)})
		typicals = append(typicals, typical)
	}
	best, err := fit.CostlyLeastSquares(ctx, func(x []float64) []float64 {
		spreads, _, err := c.modelSpreads(f.with(c.Free, x), rough)
		if err != nil {
			return slices.Repeat([]float64{math.NaN()}, len(c.Quotes))
		}
		for i := range spreads {
			spreads[i] = (spreads[i] - result.Market[i]) * 1e4
		}
		return spreads
	}, unknowns, fit.Options{Starts: [][]float64{typicals}}, 1e-5, 1e-8)
	result.Converged = err == nil
	if err != nil && !errors.Is(err, fit.ErrNoConvergence) {
		return Fitted{}, err
	}
	for i, u := range unknowns {
		result.Parameters = append(result.Parameters, FittedParameter{
			Start:    u.Start,
			Value:    best.X[i],
			StdError: best.StdError(i),
			OnBound:  best.OnBound[i],
		})
	}
	result.Firm = f.with(c.Free, best.X)
	result.Model, result.Falling, err = c.modelSpreads(result.Firm, full)
	return result, err
}

func (f Firm) with(parameters []Parameter, values []float64) Firm {
	for i, p := range parameters {
		field, _, _, _ := p.search(&f)
		*field = values[i]
		if p == VarianceLevel {
			f.Variance.Start = values[i]
		}
	}
	return f
}

func (c Calibration) spreads(h curve.Hazard) ([]float64, error) {
	spreads := make([]float64, len(c.Quotes))
	for i, q := range c.Quotes {
		v, err := c.Market.Price(cds.Contract{Maturity: q.Maturity, Recovery: c.Recovery}, h)
		if err != nil {
			return nil, err
		}
		spreads[i] = v.ParSpread
	}
	return spreads, nil
}

func (c Calibration) modelSpreads(f Firm, r rule) (spreads []float64, falling bool, err error) {
	last := slices.MaxFunc(c.Quotes, func(a, b cds.Quote) int { return a.Maturity.Compare(b.Maturity) })
	end := calendar.Of(last.Maturity).YearsFrom(calendar.Of(c.Market.Date))
	y := math.Log(f.defaultPoint() / f.Assets)
	var times, rates []float64
	for years, survival := 0.25, 1.0; years < end+0.25; years += 0.25 {
		var price split
		if err := f.integrate(years, r, func(z, g complex128) { price.add(z, cmplx.Exp(g+f.Rate.exponent(z, years)-scale(y, z))) }); err != nil {
			return nil, false, err
		}
		next := price.above/f.Rate.discount(years) - r.poleError()
		falling = falling || next > survival+reliable
		next = min(max(next, resolution), survival)
		times = append(times, years)
		rates = append(rates, math.Log(survival/next)/0.25)
		survival = next
	}
	hazard, err := curve.FromHazardRates(times, rates)
	if err == nil {
		spreads, err = c.spreads(hazard)
	}
	return spreads, falling, err
}
