package portfolio

import (
	"context"
	"math"

	"creditsheet/calc/internal/normal"
)

// ExpectedLosses gives each facility's exact expected loss. Where LGD or
// drawdown follows the factor, it integrates over the factor under the book's copula.
func ExpectedLosses(ctx context.Context, b Book) ([]float64, error) {
	if err := b.check([]float64{0.5}); err != nil {
		return nil, err
	}
	m, err := newModel(b)
	if err != nil {
		return nil, err
	}
	return m.expectedLosses(ctx)
}

func (m *model) expectedLosses(ctx context.Context) ([]float64, error) {
	all := make([]float64, len(m.Facilities))
	q := severityQuadrature{model: m}
	for i := range all {
		f := &m.Facilities[i]
		loss := m.meanLoss(i)
		if m.linked && f.PD > 0 && m.severity[i].followsFactor() {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			loss = q.lossGivenDefault(i)
		}
		all[i] = f.PD * loss
		if f.Migration == nil {
			continue
		}
		all[i] = f.PD * (loss - f.EAD*f.LGD)
		for k, p := range f.Migration.Probabilities {
			all[i] += p * f.Migration.Losses[k]
		}
		if math.Abs(all[i]) < 1e-13*f.EAD { // losses against the mean value, which cancel but for rounding
			all[i] = 0
		}
	}
	return all, nil
}

// severityQuadrature averages the loss at default over the factor given default, by the trapezoid rule.
type severityQuadrature struct {
	*model
	known  map[posteriorKey][]float64
	cached int // the weights in known

	// The scale of the index by tail, and the density, at each node over the normal score of the mixing variable.
	scales    [][]float64
	densities []float64
}

// posteriorKey fixes the distribution of the factor given default, and the nodes at which it is needed.
type posteriorKey struct {
	pd, correlation float64
	steps           int
	tail            tail
}

const (
	factorReach = 8
	mixingReach = 7
)

func (q *severityQuadrature) lossGivenDefault(facility int) float64 {
	f := &q.Facilities[facility]
	rho := q.Obligors[f.Obligor].Correlation
	const maxSteps = 400
	steps := max(1.5*math.Sqrt(1+q.slope(rho)*q.slope(rho)), q.severity[facility].steps()/2, 2)
	if q.Copula.Family == Clayton {
		steps = q.mixingSteps()
	}
	key := posteriorKey{pd: f.PD, correlation: rho, tail: q.tailOf(f.Obligor), steps: int(math.Ceil(min(steps, maxSteps)))}
	var loss, total float64
	for node, weight := range q.posterior(key) {
		if weight > 1e-14*f.PD {
			loss += weight * q.meanLossGiven(facility, key.factor(node))
			total += weight
		}
	}
	if total == 0 { // a default beyond the reach of the nodes
		return q.meanLossGiven(facility, factorReach)
	}
	return loss / total
}

func (k posteriorKey) factor(node int) float64 { return float64(node)/float64(k.steps) - factorReach }

// posterior gives the joint density of the factor and default at each node.
func (q *severityQuadrature) posterior(key posteriorKey) []float64 {
	if weights, isKnown := q.known[key]; isKnown {
		return weights
	}
	const maxCached = 1 << 20
	if q.known == nil || q.cached > maxCached {
		q.known = make(map[posteriorKey][]float64)
		q.cached = 0
	}
	offset := q.offset(key.pd, key.correlation, key.tail)
	slope := q.slope(key.correlation)
	weights := make([]float64, int(2*factorReach*float64(key.steps))+1)
	for node := range weights {
		factor := key.factor(node)
		weights[node] = normal.PDF(factor) * q.pdGiven(offset, slope, factor, key.tail)
	}
	q.known[key] = weights
	q.cached += len(weights)
	return weights
}

// mixingSteps gives the nodes in a unit of the mixing variable's normal score. A strong Clayton copula needs many.
func (q *severityQuadrature) mixingSteps() float64 {
	if q.Copula.Family == Clayton {
		return math.Ceil(4 + 8*q.Copula.Theta)
	}
	if q.Copula.isSkewed() {
		return math.Ceil(4 + 40*math.Abs(q.Copula.Skew))
	}
	return math.Ceil(1.5 + 3/q.tails[0].copula.DegreesOfFreedom)
}

// pdGiven is the PD given only the factor that severity follows, up to a constant multiple.
func (q *severityQuadrature) pdGiven(offset, slope, factor float64, t tail) float64 {
	if q.Copula.Family == Gaussian {
		return normal.CDF(offset + slope*factor)
	}
	steps := q.mixingSteps()
	if q.scales == nil {
		q.scales = make([][]float64, len(q.tails))
		for node := range int(2*mixingReach*steps) + 1 {
			mixing := q.mixingAt(float64(node)/steps - mixingReach)
			for each := range q.scales {
				q.scales[each] = append(q.scales[each], q.scale(mixing, tail(each)))
			}
			q.densities = append(q.densities, normal.PDF(float64(node)/steps-mixingReach))
		}
	}
	if q.Copula.Family == Clayton {
		node := min(max(int(math.Round((factor+mixingReach)*steps)), 0), len(q.densities)-1)
		return q.link.pd(offset * q.scales[t][node])
	}
	pd := 0.0
	onSkew := math.Hypot(1, slope)
	for node, scale := range q.scales[t] {
		pd += q.densities[node] * q.link.interpolate(offset*scale+slope*factor+onSkew*q.skewFactor(scale))
	}
	return pd
}
