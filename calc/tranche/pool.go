package tranche

import (
	"math"
	"slices"

	"creditsheet/calc/curve"
)

// member is a Name with its sizes. They are fixed once, so that they outlast the default of another name.
type member struct {
	Name
	share float64 // of the pool's notional, for each name
	size  float64 // against the mean notional
}

func (m member) loss() float64   { return m.share * (1 - m.Recovery) }
func (m member) payout() float64 { return m.size * (1 - m.Recovery) }

// amount is what a default adds to the measure of which a kind of contract covers a layer.
func (m member) amount(k Kind) float64 {
	if k >= Basket {
		return 1
	}
	return m.loss()
}

// correlationOr gives the name's own correlation, or else the one that is given.
func (n Name) correlationOr(common float64) float64 {
	if n.Correlation != nil {
		return *n.Correlation
	}
	return common
}

func (m member) pd(t float64) float64 { return m.Hazard.PD(t) }

func (m member) pds(times []float64) []float64 {
	pds := make([]float64, len(times))
	for i, t := range times {
		pds[i] = m.pd(t)
	}
	return pds
}

type pool []member

func newPool(names []Name) pool {
	count, notional := 0.0, 0.0
	for _, n := range names {
		count = count + float64(n.Count)
		notional = notional + float64(n.Count)*n.Notional
	}
	p := make(pool, len(names))
	for i, n := range names {
		p[i] = member{Name: n, share: n.Notional / notional, size: n.Notional * count / notional}
	}
	return p
}

// sum adds up a figure over all names.
func (p pool) sum(f func(member) float64) float64 {
	sum := 0.0
	for _, m := range p {
		sum += float64(m.Count) * f(m)
	}
	return sum
}

func (p pool) count() float64 { return p.sum(func(member) float64 { return 1 }) }

// expected gives, at each time, the mean of a figure summed over the names in default.
func (p pool) expected(times []float64, f func(member) float64) []float64 {
	means := make([]float64, len(times))
	for i, t := range times {
		means[i] = p.sum(func(m member) float64 { return f(m) * m.pd(t) })
	}
	return means
}

func (p pool) equalPayouts() bool {
	return !slices.ContainsFunc(p, func(m member) bool { return math.Abs(m.payout()-p[0].payout()) > 1e-12 })
}

// widened raises each name's spread by 1 bp.
func (p pool) widened() pool {
	p = slices.Clone(p)
	for i, m := range p {
		if m.Widened != nil {
			p[i].Hazard = *m.Widened
		} else if m.Recovery < 1 {
			p[i].Hazard = m.Hazard.Raised(1e-4 / (1 - m.Recovery))
		}
	}
	return p
}

// withoutCorrelations leaves all names to the model's correlation.
func (p pool) withoutCorrelations() pool {
	p = slices.Clone(p)
	for i := range p {
		p[i].Correlation = nil
	}
	return p
}

// flat gives every name one hazard rate.
func (p pool) flat(hazard float64) pool {
	p = slices.Clone(p)
	for i := range p {
		p[i].Hazard = curve.FlatHazard(hazard)
	}
	return p
}

// withoutLargest takes out the name with the greatest loss, and of several the riskiest to a time.
func (p pool) withoutLargest(t float64) (pool, member) {
	at := 0
	for i, m := range p {
		if gap := m.loss() - p[at].loss(); gap > 1e-15 || gap > -1e-15 && m.pd(t) > p[at].pd(t) {
			at = i
		}
	}
	rest := slices.Clone(p)
	rest[at].Count--
	return rest, p[at]
}
