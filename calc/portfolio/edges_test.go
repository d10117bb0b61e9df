package portfolio

import (
	"slices"
	"testing"
)

func TestACorrelationMatrixHasAtLeastOneFactor(t *testing.T) {
	if _, err := NewFactors([][]float64{{1}}); err != nil {
		t.Errorf("one factor is refused: %v", err)
	}
	if _, err := NewFactors(nil); err == nil {
		t.Error("no factor is accepted")
	}
}

// The logistic function is symmetric, so a mean of 1 - p has the opposite mu of p, and the same sigma.
func TestALogitMixtureOfAHighMean(t *testing.T) {
	low := must(MatchMixture(Logit, 0.001, 0.0001))
	high, err := MatchMixture(Logit, 0.999, 0.0001)
	if err != nil {
		t.Fatal(err)
	}
	near(t, "mu", high.First, -low.First, 1e-6)
	near(t, "sigma", high.Second, low.Second, 1e-6)
}

func TestSplittingALoanLeavesItsContributionUnderTheTCopula(t *testing.T) {
	const small, large = 60, 10
	contribution := func(isSplit bool) Estimate {
		b := pool(alike{small, 2, 0.02, 0.15}, alike{large, 4, 0.005, 0.25})
		b.Copula = Copula{Family: StudentT, DegreesOfFreedom: 5}
		for i := small; isSplit && i < small+large; i++ {
			b.Facilities[i].EAD /= 2
			b.Facilities = append(b.Facilities, b.Facilities[i])
		}
		parts := slices.Concat(make([]int32, small), slices.Repeat([]int32{1}, len(b.Facilities)-small))
		return simulate(t, b, Options{Levels: top, Scenarios: 10_000, ImportanceSampling: true, Contributions: true, Partitions: [][]int32{parts}}).Parts[0][1].ES
	}
	agreeWith(t, "the ES contribution of the large names", contribution(true), contribution(false))
}

func TestAProposalCoversOnlyOneThatAimsAtItsOwnPoints(t *testing.T) {
	aimedAt := func(sources ...float64) *proposal {
		return &proposal{theta: 1, points: []designPoint{{sources: sources, loss: 10}}}
	}
	if !aimedAt(3, 0).covers(aimedAt(3.1, 0)) {
		t.Error("a point close by is not covered")
	}
	if aimedAt(3, 0).covers(aimedAt(0, 3)) {
		t.Error("a point on another factor is covered")
	}
}
