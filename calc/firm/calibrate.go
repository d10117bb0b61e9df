package firm

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"creditsheet/calc/internal/normal"
	"creditsheet/calc/internal/root"
)

// Equity is what the share market shows of a firm, with the debt that its equity is an option on.
type Equity struct {
	Value float64 // of all shares
	Debt  float64
	Rate  float64 // risk-free
	Years float64 // until the debt is due
}

// Why the assets cannot be found.
var (
	errNoSolution = errors.New("no asset value and volatility give this equity")
	errFlatSeries = errors.New("it takes at least three dates, on which the equity does not grow at one steady rate")
)

func (e Equity) riskFreeDebt() float64 { return e.Debt * math.Exp(-e.Rate*e.Years) }

// assets gives the asset value at which the call is worth the equity. The call is convex and rising in the assets, so
// Newton's steps fall steadily from the upper bound to the root.
func (e Equity) assets(volatility float64) float64 {
	strike := e.riskFreeDebt()
	s := volatility * math.Sqrt(e.Years)
	assets := e.Value + strike
	for range 200 {
		d1 := math.Log(assets/strike)/s + s/2
		next := (e.Value + strike*normal.CDF(d1-s)) / normal.CDF(d1)
		if !(next < assets) {
			break
		}
		assets = next
	}
	return assets
}

// Firm solves for the assets and their volatility that give the equity its value
// and this volatility. The firm's Drift is the risk-free rate, as equity does not reveal the real one.
func (e Equity) Firm(equityVolatility float64) (Firm, error) {
	at := func(volatility float64) Firm {
		return Firm{Assets: e.assets(volatility), Volatility: volatility, Debt: e.Debt, Drift: e.Rate}
	}
	const padding = 1e-6 // either bound can be the root, to rounding
	lowest := equityVolatility * e.Value / (e.Value + e.riskFreeDebt())
	volatility, err := root.Brent(func(volatility float64) float64 {
		return at(volatility).Claims(e.Rate, e.Years).EquityVolatility - equityVolatility
	}, lowest*(1-padding), equityVolatility*(1+padding), 0)
	f := at(volatility)
	if c := f.Claims(e.Rate, e.Years); err != nil || !(math.Abs(c.Equity/e.Value-1) < 1e-6 && math.Abs(c.EquityVolatility/equityVolatility-1) < 1e-6) {
		return Firm{}, errNoSolution
	}
	return f, nil
}

// Path is the assets behind a series of equity values.
type Path struct {
	Firm                // on the last date, with the Drift that the path shows
	Assets    []float64 // on each date
	Residuals []float64 // of each return from the second date on, in standard deviations

	// The standard errors are those of a path that was seen directly.
	VolatilityStdErr, DriftStdErr float64
}

// FromSeries finds the volatility at which the assets implied on each date have
// that very volatility (Crosbie and Bohn 2003; Vassalou and Xing 2004). times are in
// years and ascend. Returns are annualised by their mean spacing, so that weekends
// and holidays need no calendar.
func FromSeries(times []float64, series []Equity) (Path, error) {
	n := len(series)
	if n < 3 || len(times) != n {
		return Path{}, errFlatSeries
	}
	span := times[n-1] - times[0]
	p := Path{Assets: make([]float64, n), Residuals: make([]float64, n-1)}
	measure := func() (growth, volatility float64) {
		growth = math.Log(p.Assets[n-1]/p.Assets[0]) / span
		for t := range p.Residuals {
			p.Residuals[t] = math.Log(p.Assets[t+1]/p.Assets[t]) - growth*(times[t+1]-times[t])
		}
		return growth, stat.StdDev(p.Residuals, nil) * math.Sqrt(float64(n-1)/span)
	}
	gap := func(logVolatility float64) float64 {
		for t, e := range series {
			p.Assets[t] = e.assets(math.Exp(logVolatility))
		}
		_, measured := measure()
		return math.Log(measured) - logVolatility
	}
	const lowest, highest = 1e-7, 20
	if !slices.ContainsFunc(series, func(e Equity) bool { return e.Value != series[0].Value }) || !(gap(math.Log(lowest)) > 0) {
		return Path{}, errFlatSeries
	}
	logVolatility, err := root.Brent(gap, math.Log(lowest), math.Log(highest), 1e-12)
	if err != nil {
		return Path{}, errNoSolution
	}
	gap(logVolatility)
	growth, volatility := measure()
	for t := range p.Residuals {
		p.Residuals[t] /= volatility * math.Sqrt(span/float64(n-1))
	}
	p.Firm = Firm{Assets: p.Assets[n-1], Volatility: volatility, Debt: series[n-1].Debt, Drift: growth + volatility*volatility/2}
	p.VolatilityStdErr = volatility / math.Sqrt(2*float64(n-2))
	p.DriftStdErr = volatility / math.Sqrt(span)
	return p, nil
}
