package portfolio

import (
	"fmt"
	"math"
	"slices"

	"creditsheet/calc/internal/copula"
)

// Under the skewed t copula an obligor's index gains the term −Skew / (scale × √(1 − ρ)). The samplers take
// that term as one more factor, the skew factor, with the value −Skew / scale. An obligor's weight on it is
// 1/√ρ, which its slope of √(ρ / (1 − ρ)) turns into that term. The skew factor comes last in every list.

// The limits of the skewed t copula.
const (
	MinSkewedFreedom = copula.MinSkewedFreedom
	MaxSkew          = copula.MaxSkew
)

// minSkewedCorrelation stands for a correlation of 0, which would leave no slope to carry the skew factor.
const minSkewedCorrelation = 1e-12

func (c Copula) isSkewed() bool { return c.Family == StudentT && c.Skew != 0 }

// addSkewFactor extends the factors and the weights, which it leaves unchanged for whoever shares them.
func (m *model) addSkewFactor() {
	skewFactor := len(m.Factors.rows)
	m.Factors.rows = append(slices.Clip(m.Factors.rows), nil)
	for i, o := range m.Obligors {
		m.weights[i] = append(slices.Clip(m.weights[i]), Weight{skewFactor, 1 / math.Sqrt(max(o.Correlation, minSkewedCorrelation))})
	}
}

// economicWeights gives an obligor's weights without that on the skew factor.
func (m *model) economicWeights(obligor int) []Weight {
	weights := m.weights[obligor]
	if m.Copula.isSkewed() {
		return weights[:len(weights)-1]
	}
	return weights
}

// skewFactor gives that factor's value at a scale, or 0 if the copula has no skew.
func (m *model) skewFactor(scale float64) float64 {
	if !m.Copula.isSkewed() {
		return 0
	}
	return -m.Copula.Skew / scale
}

// checkSkewedPools refuses pools that could be drawn only as a granular rest, whose classes know no skew factor.
func (b Book) checkSkewedPools() error {
	members := 0.0
	for _, f := range b.Facilities {
		if o := b.Obligors[f.Obligor]; o.Count > 1 {
			members += o.members()
		}
	}
	if b.Copula.isSkewed() && members > maxSpeltOut {
		return fmt.Errorf("the skewed t copula draws every obligor by name, and so takes pools of at most %d members in all. Choose another copula", maxSpeltOut)
	}
	return nil
}
