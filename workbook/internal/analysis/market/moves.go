package market

import (
	"maps"
	"math"
	"slices"

	"creditsheet/calc/bond"
	"creditsheet/calc/cds"
	"creditsheet/calc/curve"
)

// Driver is the factors that move one curve in a scenario. Their changes apply at
// their tenors, linearly between them and flat beyond, so one factor alone moves the curve in parallel.
type Driver struct {
	Factors []int     // places in a scenario
	Tenors  []float64 // in years, ascending; one for each factor
}

// Moves reports whether any of the factors changes in a scenario.
func (d Driver) Moves(scenario []float64) bool {
	return slices.ContainsFunc(d.Factors, func(factor int) bool { return scenario[factor] != 0 })
}

// At gives the move at a maturity.
func (d Driver) At(scenario []float64, years float64) float64 {
	switch above, _ := slices.BinarySearch(d.Tenors, years); {
	case len(d.Factors) == 0:
		return 0
	case above == 0:
		return scenario[d.Factors[0]]
	case above == len(d.Factors):
		return scenario[d.Factors[above-1]]
	default:
		share := (years - d.Tenors[above-1]) / (d.Tenors[above] - d.Tenors[above-1])
		return (1-share)*scenario[d.Factors[above-1]] + share*scenario[d.Factors[above]]
	}
}

// MovingRates is the risk-free curve under scenarios.
type MovingRates struct {
	Driver
	Today        curve.Discount
	times, zeros []float64 // of the nodes
	tenors       []float64 // at which each node takes its move
}

// Moving gives the curve a node at each of the driver's tenors that it lacks, so that no factor is
// passed over. A node within ten days of a tenor stands for that tenor.
func (d RiskFree) Moving(driver Driver) MovingRates {
	const (
		tenDays   = 10.0 / 365
		farFuture = 150 // keeps the move flat beyond the last tenor, where that lies beyond the curve
	)
	m := MovingRates{Driver: driver, Today: d.Discount}
	if len(driver.Factors) < 2 {
		return m
	}
	tenorAt := make(map[float64]float64)
	for _, p := range d.points {
		tenorAt[p.Years] = p.Years
		if term := p.row.Term(curveTenor); !term.IsDate() {
			tenorAt[p.Years] = term.Years
		}
	}
	for i, tenor := range driver.Tenors {
		isNear := func(p curvePoint) bool { return math.Abs(tenorAt[p.Years]-tenor) <= min(tenDays, tenor/10) }
		if slices.ContainsFunc(d.points, isNear) {
			continue
		}
		tenorAt[tenor] = tenor
		if i == len(driver.Tenors)-1 && (len(d.points) == 0 || tenor > d.points[len(d.points)-1].Years) {
			tenorAt[farFuture] = farFuture
		}
	}
	for _, years := range slices.Sorted(maps.Keys(tenorAt)) {
		m.times = append(m.times, years)
		m.zeros = append(m.zeros, d.Zero(years))
		m.tenors = append(m.tenors, tenorAt[years])
	}
	return m
}

// Under gives the curve with its zero rates moved.
func (m MovingRates) Under(scenario []float64) (curve.Discount, error) {
	switch {
	case !m.Moves(scenario):
		return m.Today, nil
	case len(m.Factors) == 1:
		return m.Today.Shifted(scenario[m.Factors[0]]), nil
	}
	zeros := make([]float64, len(m.zeros))
	for i, zero := range m.zeros {
		zeros[i] = zero + m.At(scenario, m.tenors[i])
	}
	return curve.FromZeroRates(m.times, zeros)
}

// MovingCurve is a quoted name's hazard curve under scenarios. It moves and holds what Refit does.
type MovingCurve struct {
	*CreditCurve
	Driver
	spreads []cds.Quote // the quotes, with each upfront as its quoted spread
	tenors  []float64   // of the quotes as they are named, so 5 for a 5Y contract that runs a little longer
}

// Moving prepares the curve for scenarios of its spreads.
func (c *CreditCurve) Moving(d Driver) (*MovingCurve, error) {
	m := &MovingCurve{CreditCurve: c, Driver: d}
	for _, q := range c.Quotes {
		spread, err := c.market.Widen(q.Quote, c.Recovery, 0)
		if err != nil {
			return nil, err
		}
		m.spreads = append(m.spreads, spread)
		m.tenors = append(m.tenors, q.term.YearsFrom(c.market.Date))
	}
	return m, nil
}

// Pricers is the standard CDS model on today's risk-free curve, and on that of a scenario.
type Pricers struct{ Today, Moved *cds.Pricer }

// Under fits the curve again. met is false if some moved quote needs a negative hazard rate, or
// is too high for any. The curve is then the nearest that there is.
func (m *MovingCurve) Under(scenario []float64, p Pricers) (h curve.Hazard, met bool, err error) {
	if len(m.bonds) > 0 {
		return m.bondsUnder(scenario)
	}
	met = true
	quotes := make([]cds.Quote, len(m.Quotes))
	for i, q := range m.Quotes {
		quotes[i] = m.spreads[i]
		quotes[i].Value += m.At(scenario, m.tenors[i])
		if q.Type != cds.Upfront {
			continue
		}
		// It is the upfront that holds when rates move, so the moved spread is turned back at today's rates.
		flat, flatMet, err := p.Today.Refit([]cds.Quote{{Maturity: q.Maturity, Value: quotes[i].Value}}, m.Recovery, m.Hazard)
		if err != nil {
			return h, false, err
		}
		v, err := p.Today.Price(cds.Contract{Maturity: q.Maturity, Coupon: q.Coupon, Recovery: m.Recovery}, flat)
		if err != nil {
			return h, false, err
		}
		quotes[i].Type = cds.Upfront
		quotes[i].Value = v.Upfront
		met = met && flatMet
	}
	h, curveMet, err := p.Moved.Refit(quotes, m.Recovery, m.Hazard)
	return h, met && curveMet, err
}

// bondsUnder moves the yields. Bond prices follow the rates, so the hazard curve does not depend on those.
func (m *MovingCurve) bondsUnder(scenario []float64) (h curve.Hazard, met bool, err error) {
	if !m.Moves(scenario) {
		return m.Hazard, true, nil
	}
	quotes := make([]bond.Quote, len(m.bonds))
	for i, q := range m.bonds {
		quotes[i] = q.Quote
		quotes[i].Price = q.Bond.AtYield(q.yield+m.At(scenario, q.Bond.Years()), q.compounding)
	}
	options := bond.BootstrapOptions{Recovery: m.Recovery, Timing: m.timing}
	if !m.fitted {
		if h, err := bond.Bootstrap(quotes, options); err == nil {
			return h, true, nil
		}
	}
	h, err = bond.Fit(quotes, options)
	return h, m.fitted, err
}

// Seconds is a rough estimate of the work of Under.
func (m *MovingCurve) Seconds() float64 {
	if m.fitted {
		return 5e-4 * float64(len(m.bonds))
	}
	return 2e-6*float64(len(m.Quotes)) + 2e-5*float64(len(m.bonds))
}

// Widened gives a hazard curve with an amount added to every rate. met is false if a rate would fall below 0, where it stops.
func Widened(h curve.Hazard, by float64) (widened curve.Hazard, met bool, err error) {
	if by >= 0 {
		return h.Raised(by), true, nil
	}
	met = true
	var times, rates []float64
	for from := 0.0; !math.IsInf(from, 1); {
		rate, until := h.Rate(from)
		met = met && rate+by >= 0
		times = append(times, min(until, from+1000))
		rates = append(rates, max(rate+by, 0))
		from = until
	}
	widened, err = curve.FromHazardRates(times, rates)
	return widened, met, err
}
