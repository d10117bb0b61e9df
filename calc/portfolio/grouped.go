package portfolio

import (
	"cmp"
	"slices"

	"creditsheet/calc/internal/copula"
)

// Under GroupedT a scenario draws one mixing variable, that of the fewest degrees of freedom, and importance
// sampling aims at that. The scale of every other tail group is a rising function of it.

// MaxTailGroups bounds the different degrees of freedom under GroupedT.
const MaxTailGroups = 256

// tail is an index into model.tails. It is 0 under every other copula.
type tail uint8

// tailGroup is the obligors with the same degrees of freedom.
type tailGroup struct {
	copula    copula.Copula     // that gives their thresholds
	rescaling *copula.Rescaling // of the mixing variable's own scale
}

// degreesOfFreedom lists those of the obligors, ascending and each once.
func (b Book) degreesOfFreedom() []float64 {
	seen := make(map[float64]bool)
	var all []float64
	for _, o := range b.Obligors {
		if !seen[o.DegreesOfFreedom] {
			seen[o.DegreesOfFreedom] = true
			all = append(all, o.DegreesOfFreedom)
		}
	}
	slices.Sort(all)
	return all
}

func (b Book) tailGroups() []tailGroup {
	if b.Copula.Family != GroupedT {
		return []tailGroup{{copula: b.Copula.oneFactor()}}
	}
	var groups []tailGroup
	all := b.degreesOfFreedom()
	for _, nu := range all {
		groups = append(groups, tailGroup{copula.Copula{Family: copula.StudentT, DegreesOfFreedom: nu}, copula.NewRescaling(all[0], nu)})
	}
	return groups
}

func (m *model) tailOf(obligor int) tail {
	if len(m.tails) == 1 {
		return 0
	}
	at, _ := slices.BinarySearchFunc(m.tails, m.Obligors[obligor].DegreesOfFreedom, func(g tailGroup, nu float64) int {
		return cmp.Compare(g.copula.DegreesOfFreedom, nu)
	})
	return tail(at)
}

// offsetOf gives the offset of an obligor's event with a probability.
func (m *model) offsetOf(obligor int, probability float64) float64 {
	return m.offset(probability, m.Obligors[obligor].Correlation, m.tailOf(obligor))
}
