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
		b.Obligors = append(b.Obligors, Obligor{0.1 + 0.2*rng.Float64(), []Weight{{i % 3, 1}}})
		b.Facilities = append(b.Facilities, Facility{Obligor: i, PD: 0.3 * math.Pow(0.001, rng.Float64()), EAD: math.Exp(rng.NormFloat64()), LGD: 0.45})
	}
	return b
}

// A stored result must go on verifying, so a seed must go on giving the same
// scenarios. These are the figures of version 1.0.0, and one default more or
// less would move them. That they are right is for the other tests to show.
func TestASeedGivesTheScenariosOfEveryRelease(t *testing.T) {
	with := func(b Book, change func(*Book)) Book { change(&b); return b }
	student := func(b *Book) { b.Copula = Copula{Family: StudentT, DegreesOfFreedom: 4} }
	linked := func(b *Book) { b.Severity.LGDCorrelation, b.Facilities[7].LGDSD, b.Facilities[8].LGDSD = 0.5, 0.3, 0.1 }
	clayton := func(b *Book) { linked(b); b.Copula = Copula{Family: Clayton, Theta: 0.3} }
	dated := func(b *Book) {
		for i := range b.Facilities {
			b.Facilities[i].EarlierPDs = []float64{b.Facilities[i].PD / 3}
		}
	}
	for _, c := range []struct {
		name string
		Book
		plain, weighted float64 // the sum of EL, ES, the first period's EL, and the contributions times their places
	}{
		{"graded", example(), 52.300632171318, 51.552982278885},
		{"spread", spreadBook(), 304.96783830459, 308.33531728418},
		{"spread, t", with(spreadBook(), student), 539.94716526683, 535.71485737358},
		{"spread, by year", with(spreadBook(), dated), 321.744091437, 325.04231204786},
		{"spread, migration", migrating(spreadBook()), 546.33901301693, 548.04351171276},
		{"untidy", untidyBook(), 64.694412876317, 64.177139291259},
		{"untidy, linked LGD", with(untidyBook(), linked), 98.224894324595, 97.235855529196},
		{"untidy, Clayton", with(untidyBook(), clayton), 123.82334578611, 122.60597196118},
		{"untidy, migration, t", migrating(with(with(untidyBook(), linked), student)), 113.8010647877, 112.93889169781},
	} {
		for k, want := range []float64{c.plain, c.weighted} {
			r := simulate(t, c.Book, Options{Levels: []float64{0.99}, Scenarios: 20_003, Seed: 7, ImportanceSampling: k == 1, Contributions: true})
			got := r.EL.Value + r.Tails[0].ES.Value
			if len(r.Periods) > 0 {
				got += r.Periods[0].EL.Value
			}
			for i, f := range r.Facilities {
				got += (f.SD.Value + f.ES.Value) * float64(i) / float64(len(r.Facilities))
			}
			near(t, c.name, got, want, 1e-11*want)
		}
	}
}
