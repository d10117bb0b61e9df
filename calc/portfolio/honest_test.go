package portfolio

import (
	"math"
	"slices"
	"testing"
)

// The exact figures here are binomial distributions given the factor, integrated over it and convolved across sectors.

// rareName has one large name that hardly ever defaults. Its ES at 99.9% in default mode is rareNameES.
func rareName() Book { return pool(alike{1, 3000, 1e-5, 0.12}, alike{60, 5, 0.01, 0.2}) }

const rareNameES = 89.85667480183773 + 3.03

// defaultsOnly puts a book into migration mode, with no loss but at default.
func defaultsOnly(b Book) Book {
	b = migrating(b)
	for _, f := range b.Facilities {
		clear(f.Migration.Losses[:3])
	}
	return b
}

func inSectors(b Book, sectors int, sectorOf func(obligor int) int) (Book, []int32) {
	b.Factors = must(EvenFactors(sectors, 0))
	parts := make([]int32, len(b.Facilities))
	for i := range b.Obligors {
		b.Obligors[i].Weights = []Weight{{sectorOf(i), 1}}
		parts[i] = int32(sectorOf(i))
	}
	return b, parts
}

// manySectors has 40 like and independent sectors, each with an ES contribution at 99.99% of manySectorsEach.
func manySectors() (Book, []int32) {
	return inSectors(pool(alike{800, 1, 0.002, 0.6}), 40, func(i int) int { return i / 20 })
}

const manySectorsEach = 0.6107100081860766

// elsewhere is stressed in a sector that hardly matters in the base case. The stressed ES at 99.99% is elsewhereES.
func elsewhere() (b Book, stressed []Facility) {
	b, _ = inSectors(pool(alike{150, 4, 0.02, 0.2}, alike{30, 12, 1e-5, 0.5}), 2, func(i int) int { return i / 150 })
	stressed = slices.Clone(b.Facilities)
	for i := 150; i < len(stressed); i++ {
		stressed[i].PD *= 100
	}
	return b, stressed
}

const elsewhereES = 238.35199014566535

func TestMigrationModeFindsARareLargeName(t *testing.T) {
	for seed := range uint64(2) {
		r := simulate(t, defaultsOnly(rareName()), Options{Levels: top, Scenarios: 20_000, Seed: seed, ImportanceSampling: true, Contributions: true})
		within(t, "ES", r.Tails[0].ES, rareNameES)
		within(t, "the name's contribution", r.Facilities[0].ES, 30)
		if r.Doubt != "" || r.Facilities[0].ES.StdError > 1 {
			t.Errorf("the name's contribution is %v, and the doubt is %q", r.Facilities[0].ES, r.Doubt)
		}
	}
}

func TestEachOfManySectorsIsAimedAt(t *testing.T) {
	b, parts := manySectors()
	r := simulate(t, b, Options{Levels: []float64{0.9999}, Scenarios: 20_000, ImportanceSampling: true, Contributions: true, Partitions: [][]int32{parts}})
	near(t, "the design points", float64(r.Shifts), 40, 1)
	// So few scenarios leave each sector's own standard error rough, so the spread is held to their mean.
	var gaps, variances float64
	for _, sector := range r.Parts[0] {
		gap := sector.ES.Value - manySectorsEach
		gaps += gap * gap / 40
		variances += sector.ES.StdError * sector.ES.StdError / 40
	}
	near(t, "the spread of the sectors' contributions", math.Sqrt(gaps), 0, manySectorsEach/3)
	near(t, "that spread over their standard error", math.Sqrt(gaps/variances), 1, 0.35)
}

func TestAStressIsAimedAtItsOwnTail(t *testing.T) {
	b, stressed := elsewhere()
	for seed := range uint64(2) {
		base := simulate(t, b, Options{Levels: []float64{0.9999}, Scenarios: 10_000, Seed: seed, ImportanceSampling: true})
		es := must(base.Stressed(t.Context(), stressed, nil)).Tails[0].ES
		within(t, "the stressed ES", es, elsewhereES)
		near(t, "its standard error", es.StdError, 0, 0.01*elsewhereES)
	}
}

func TestATailThatWasNotSampledRaisesADoubt(t *testing.T) {
	// Without importance sampling the rare name defaults in no scenario, or in one or two.
	for seed := range uint64(2) {
		for _, b := range []Book{rareName(), defaultsOnly(rareName())} {
			if r := simulate(t, b, Options{Levels: top, Scenarios: 40_000, Seed: seed}); r.Doubt == "" {
				t.Errorf("seed %d gives an ES of %v with no doubt", seed, r.Tails[0].ES)
			}
		}
		if r := simulate(t, example(), Options{Levels: top, Scenarios: 50_000, Seed: seed}); r.Doubt != "" {
			t.Errorf("an ordinary book raises the doubt %q", r.Doubt)
		}
	}
}

// exampleContributions are those of the three groups of example at 99.9%.
var exampleContributions = []struct{ es, valueAtRisk float64 }{{9.850810, 8.350430}, {17.521349, 14.343276}, {19.092147, 15.306294}}

func TestContributionsAgreeWithTheExactOnes(t *testing.T) {
	parts := slices.Concat(make([]int32, 50), slices.Repeat([]int32{1}, 30), slices.Repeat([]int32{2}, 10))
	r := simulate(t, example(), Options{Levels: top, Scenarios: 50_000, ImportanceSampling: true, Contributions: true, Partitions: [][]int32{parts}})
	for k, want := range exampleContributions {
		within(t, "an ES contribution", r.Parts[0][k].ES, want.es)
		within(t, "a VaR contribution", r.Parts[0][k].VaR, want.valueAtRisk)
	}
	// Counting the defaults of a name of the second group would leave an error of 2%.
	within(t, "one name's ES contribution", r.Facilities[50].ES, 17.521349/30)
	near(t, "its standard error", r.Facilities[50].ES.StdError, 0, 0.01*17.521349/30)
}
