package portfolio

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"

	"creditsheet/calc/internal/normal"
)

// model is a book in the terms of its link.
type model struct {
	Book
	link     *link
	mixing   gammaDistribution // of half the chi-square under t, and of the frailty under Clayton
	weights  [][]Weight        // by obligor, with a variance of 1
	severity []severity        // by facility; nil if none is random
	linked   bool              // some severity follows the factor

	busyYear year   // groups are cut to be quick in it
	granular []bool // by obligor; see isSimulated

	start, order []int32 // see byObligor
	tails        []tailGroup
	thresholds   map[thresholdKey]float64
}

type thresholdKey struct {
	probability float64
	tail        tail
}

// year is a state of the world: one value of all factors, and the mixing variable over its mean.
type year struct{ factor, stretch float64 }

// newOneFactorModel leaves out the obligors' weights, which only a simulation needs.
func newOneFactorModel(b Book) *model {
	m := &model{Book: b, severity: b.severities()}
	m.linked = slices.ContainsFunc(m.severity, severity.followsFactor)
	m.start, m.order = b.byObligor()
	return m
}

func newModel(b Book) (*model, error) {
	m := newOneFactorModel(b)
	m.Factors = b.Factors.orOne()
	m.link = probit()
	m.weights = make([][]Weight, len(b.Obligors))
	m.thresholds = make(map[thresholdKey]float64)
	m.tails = b.tailGroups()
	switch b.Copula.Family {
	case StudentT, GroupedT:
		m.mixing = newGammaDistribution(m.tails[0].copula.DegreesOfFreedom / 2)
	case Clayton:
		m.link = exponential()
		m.mixing = newGammaDistribution(1 / b.Copula.Theta)
		m.Factors = Factors{}.orOne()
	}
	for i, o := range b.Obligors {
		if b.Copula.Family == Clayton {
			o.Weights = nil
		}
		var err error
		m.weights[i], err = m.Factors.unit(o.Weights)
		if err != nil {
			return nil, fmt.Errorf("obligor %d: %w", i+1, err)
		}
	}
	if b.Copula.isSkewed() {
		m.addSkewFactor()
	}
	return m, nil
}

func (m *model) facilitiesOf(obligor int) []int32 {
	return m.order[m.start[obligor]:m.start[obligor+1]]
}

// worstPD is the probability that any of an obligor's facilities defaults.
func (m *model) worstPD(obligor int) float64 {
	if own := m.facilitiesOf(obligor); len(own) > 0 {
		return m.Facilities[own[0]].PD
	}
	return 0
}

// lossAtDefault is that of all of an obligor's facilities, at their mean LGD and EAD. Of a pool it is one member's.
func (m *model) lossAtDefault(obligor int) float64 {
	loss := 0.0
	for _, f := range m.facilitiesOf(obligor) {
		loss += m.Facilities[f].EAD * m.Facilities[f].LGD
	}
	return loss / m.Obligors[obligor].members()
}

// noise is the loading on an obligor's own noise. It stays above 0, so that a
// correlation of 1 is a very steep step.
func noise(correlation float64) float64 { return max(math.Sqrt(1-correlation), 1e-8) }

func (m *model) slope(correlation float64) float64 {
	if m.Copula.Family == Clayton {
		return 0
	}
	if m.Copula.isSkewed() {
		correlation = max(correlation, minSkewedCorrelation)
	}
	return math.Sqrt(correlation) / noise(correlation)
}

// offset gives that of the index (see link) of an event with a probability. It
// is not for several goroutines.
func (m *model) offset(probability, correlation float64, t tail) float64 {
	if m.Copula.Family == Clayton {
		return -math.Expm1(-m.Copula.Theta * math.Log(probability))
	}
	threshold, ok := m.thresholds[thresholdKey{probability, t}]
	if !ok {
		threshold = m.tails[t].copula.Threshold(probability, correlation)
		if m.Copula.Family != Gaussian {
			m.thresholds[thresholdKey{probability, t}] = threshold // a quantile of t is slow to find
		}
	}
	return threshold / noise(correlation)
}

// scale gives that of the index of a tail group at a value of the mixing variable.
func (m *model) scale(mixing float64, t tail) float64 {
	switch m.Copula.Family {
	case StudentT, GroupedT:
		return m.tails[t].rescaling.Of(math.Sqrt(mixing / m.mixing.shape))
	case Clayton:
		return mixing
	}
	return 1
}

// mixingAt gives the mixing variable at a normal score, which is high in a bad year.
func (m *model) mixingAt(score float64) float64 {
	if m.Copula.Family == Gaussian {
		return 1
	}
	return max(mathext.GammaIncRegInv(m.mixing.shape, normal.CDF(-min(max(score, -7), 7))), 1e-290)
}

func (m *model) isMigration() bool { return m.Facilities[0].Migration != nil }

// isSimulated reports whether an obligor is drawn by name, and not as part of the granular rest.
func (m *model) isSimulated(obligor int) bool {
	return obligor >= len(m.granular) || !m.granular[obligor]
}
