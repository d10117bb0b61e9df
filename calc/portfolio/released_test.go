package portfolio

import (
	"math"
	"math/rand/v2"
	"testing"
)

// spreadBook has groups of many members, whose PDs and correlations all differ.
func spreadBook() Book {
	rng := rand.New(rand.NewPCG(5, 6))
	b := Book{Factors: must(NewFactors(threeSectors))}
	for i := range 1500 {
		b.Obligors = append(b.Obligors, Obligor{Correlation: 0.1 + 0.2*rng.Float64(), Weights: []Weight{{i % 3, 1}}})
		b.Facilities = append(b.Facilities, Facility{Obligor: i, PD: 0.3 * math.Pow(0.001, rng.Float64()), EAD: math.Exp(rng.NormFloat64()), LGD: 0.45})
	}
	return b
}

// A seed keeps its scenarios wherever the method of drawing them is the same.
// These are the figures of version 1.0.0, and one default more or
// less would move them. That they are right is for the other tests to show.
func TestASeedGivesTheScenariosOfEveryRelease(t *testing.T) {
	with := func(b Book, change func(*Book)) Book { change(&b); return b }
	student := func(b *Book) { b.Copula = Copula{Family: StudentT, DegreesOfFreedom: 4} }
	linked := func(b *Book) {
		b.Severity.LGDCorrelation = 0.5
		b.Facilities[7].LGDSD = 0.3
		b.Facilities[8].LGDSD = 0.1
	}
	clayton := func(b *Book) { linked(b); b.Copula = Copula{Family: Clayton, Theta: 0.3} }
	dated := func(b *Book) {
		for i := range b.Facilities {
			b.Facilities[i].EarlierPDs = []float64{b.Facilities[i].PD / 3}
		}
	}
	for _, c := range []struct {
		name string
		Book
		plain, weighted float64 // the sum of EL, ES, the first period's EL, and the SD contributions times their places
	}{
		{"graded", example(), 32.952504536662, 32.442951040983},
		{"spread", spreadBook(), 226.32076498931, 228.89679103824},
		{"spread, t", with(spreadBook(), student), 387.92341678879, 385.09369843754},
		{"spread, by year", with(spreadBook(), dated), 243.09701812171, 245.60378580192},
		{"spread, migration", migrating(spreadBook()), 404.10944126272, 405.5758203551},
		{"untidy", untidyBook(), 50.391341986411, 50.058910107039},
		{"untidy, linked LGD", with(untidyBook(), linked), 78.415443783188, 77.614281702108},
		{"untidy, Clayton", with(untidyBook(), clayton), 95.356708964597, 94.596850020306},
		{"untidy, migration, t", migrating(with(with(untidyBook(), linked), student)), 87.822175329791, 87.175037707661}, // the last is of version 1.1.0, which tilts large names
	} {
		for k, want := range []float64{c.plain, c.weighted} {
			r := simulate(t, c.Book, Options{Levels: []float64{0.99}, Scenarios: 20_003, Seed: 7, ImportanceSampling: k == 1, Contributions: true})
			got := r.EL.Value + r.Tails[0].ES.Value
			if len(r.Periods) > 0 {
				got += r.Periods[0].EL.Value
			}
			for i, f := range r.Facilities {
				got += f.SD.Value * float64(i) / float64(len(r.Facilities))
			}
			near(t, c.name, got, want, 1e-11*want)
		}
	}
}
