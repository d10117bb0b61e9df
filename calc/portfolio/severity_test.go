package portfolio

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"

	"creditsheet/calc/internal/normal"
)

func TestTheTableOfABetaDistributionIsAccurate(t *testing.T) {
	for _, mean := range []float64{0.001, 0.02, 0.2, 0.5, 0.9} {
		for _, part := range []float64{0.002, 0.05, 0.5, 0.8, 0.95} {
			sd := part * math.Sqrt(mean*(1-mean))
			size := 1/(part*part) - 1
			table := newBetaTable(mean, size, 1)
			for score := -5.0; score < 5 && part > 0.01 && mean > 0.01; score += 0.313 {
				want := mathext.InvRegIncBeta(mean*size, (1-mean)*size, normal.CDF(score))
				near(t, "a quantile", table.quantile.rising(score), want, 1e-4)
			}
			near(t, "the mean", table.mean.rising(0), mean, 1e-5)
			near(t, "the SD", math.Sqrt(table.variance.at(0)), sd, 1e-4)

			blend := share{on: 1e-9, tables: make(betaTables).blend(betaKey{mean, size, 1})}
			var first, second float64
			for score := -7.0; score < 7; score += 0.005 {
				x := blend.at(score) - mean
				first += 0.005 * normal.PDF(score) * x
				second += 0.005 * normal.PDF(score) * x * x
			}
			near(t, "the error in the mean of a blend", first, 0, 1e-5)
			near(t, "the SD of a blend", math.Sqrt(second), sd, 0.005*sd)
		}
	}
}

func linkedBook(c Copula) Book {
	b := pool(alike{40, 100, 0.052, 0.2})
	b.Copula = c
	b.Severity.LGDCorrelation = 0.3
	for i := range b.Facilities {
		b.Facilities[i].LGD = 0.45
		b.Facilities[i].LGDSD = 0.25
	}
	return b
}

func TestTheExpectedLossOfALinkedLGDIsExact(t *testing.T) {
	// Under the Gaussian copula the LGD's score and the latent variable are jointly normal.
	const size = 0.45*0.55/(0.25*0.25) - 1
	lgd := distuv.Beta{Alpha: 0.45 * size, Beta: 0.55 * size}
	correlation := math.Sqrt(0.2 * 0.3)
	want := 0.0
	for score := -7.0; score < 7; score += 0.1 {
		pd := normal.CDF((normal.Quantile(0.052) + correlation*score) / math.Sqrt(1-correlation*correlation))
		want += 100 * 0.1 * normal.PDF(score) * pd * lgd.Quantile(normal.CDF(score))
	}
	near(t, "EL", must(ExpectedLosses(t.Context(), linkedBook(Copula{})))[0], want, 1e-5*want)

	for _, c := range []Copula{{Family: StudentT, DegreesOfFreedom: 3}, {Family: Clayton, Theta: 0.2}, {Family: Clayton, Theta: 5}} {
		r := simulate(t, linkedBook(c), Options{Levels: []float64{0.9}, Scenarios: 40_000, ImportanceSampling: true})
		within(t, "the simulated EL", r.EL, r.Expected.Value)
	}
}

func TestADownturnRaisesALinkedLGD(t *testing.T) {
	for name, count := range map[string]int{"by name": 0, "granular": 100_000} {
		b := linkedBook(Copula{})
		b.Obligors[0].Count = count
		b.Obligors = b.Obligors[:1]
		b.Facilities = b.Facilities[:1]
		base := simulate(t, b, Options{Levels: []float64{0.99}, Scenarios: 4000})
		worse := slices.Clone(b.Facilities)
		worse[0].Downturn = 2
		stressed := must(base.Stressed(t.Context(), worse, nil))
		// The PDs are the same, so all of the rise is that of the LGD: from about 57% to about 82%.
		near(t, name+": the rise of the exact EL", stressed.Expected.Value/base.Expected.Value, 1.43, 0.03)
		near(t, name+": the rise of the simulated EL", stressed.EL.Value/base.EL.Value, 1.43, 0.08)
	}
}
