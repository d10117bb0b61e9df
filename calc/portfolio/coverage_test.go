//go:build coverage

package portfolio

import (
	"math"
	"slices"
	"testing"
)

// Run these with: go test -tags coverage -run Coverage ./calc/portfolio

const coverageSeeds = 100

// coverage counts how often estimates lie within two and within four standard errors of the exact figure.
type coverage struct{ all, inTwo, inFour, sumErrors float64 }

func (c *coverage) add(e Estimate, exact float64) {
	gap := math.Abs(e.Value - exact)
	c.all++
	c.inTwo += float64(isTrue(gap <= 2*e.StdError))
	c.inFour += float64(isTrue(gap <= 4*e.StdError))
	c.sumErrors += e.StdError / math.Abs(exact)
}

// check allows three binomial standard deviations around 95%, and one estimate in a hundred beyond four errors.
func (c *coverage) check(t *testing.T, what string) {
	t.Helper()
	t.Logf("%s: %.1f%% within two errors, %.1f%% within four; mean error %.2f%%", what, 100*c.inTwo/c.all, 100*c.inFour/c.all, 100*c.sumErrors/c.all)
	if !(c.inTwo/c.all >= 0.95-3*math.Sqrt(0.95*0.05/coverageSeeds) && c.inFour/c.all >= 0.99) {
		t.Errorf("%s: the standard errors are too small", what)
	}
}

func overSeeds(t *testing.T, seeds uint64, b Book, o Options, use func(*Result)) {
	o.ImportanceSampling = true
	for o.Seed = 1; o.Seed <= seeds; o.Seed++ {
		use(simulate(t, b, o))
	}
}

var bothModes = map[string]func(Book) Book{"default": func(b Book) Book { return b }, "migration": defaultsOnly}

func TestCoverageOfARareName(t *testing.T) {
	for mode, inMode := range bothModes {
		var es, name coverage
		overSeeds(t, coverageSeeds, inMode(rareName()), Options{Levels: top, Scenarios: 20_000, Contributions: true}, func(r *Result) {
			es.add(r.Tails[0].ES, rareNameES)
			name.add(r.Facilities[0].ES, 30)
		})
		es.check(t, mode+": ES")
		name.check(t, mode+": the name's contribution")
	}
}

func TestCoverageOfManySectors(t *testing.T) {
	b, parts := manySectors()
	for mode, inMode := range bothModes {
		var sectors coverage
		// Each seed gives 40 estimates.
		overSeeds(t, 5, inMode(b), Options{Levels: []float64{0.9999}, Scenarios: 100_000, Contributions: true, Partitions: [][]int32{parts}}, func(r *Result) {
			within(t, mode+": ES", r.Tails[0].ES, 40*manySectorsEach)
			for _, sector := range r.Parts[0] {
				sectors.add(sector.ES, manySectorsEach)
			}
		})
		sectors.check(t, mode+": the sectors' contributions")
	}
}

func TestCoverageOfAStress(t *testing.T) {
	b, stressed := elsewhere()
	for mode, inMode := range bothModes {
		var es coverage
		facilities := inMode(Book{Facilities: stressed}).Facilities
		overSeeds(t, coverageSeeds, inMode(b), Options{Levels: []float64{0.9999}, Scenarios: 10_000}, func(r *Result) {
			es.add(must(r.Stressed(t.Context(), facilities, nil)).Tails[0].ES, elsewhereES)
		})
		es.check(t, mode+": the stressed ES")
	}
}

func TestCoverageOfContributions(t *testing.T) {
	parts := slices.Concat(make([]int32, 50), slices.Repeat([]int32{1}, 30), slices.Repeat([]int32{2}, 10))
	for mode, inMode := range bothModes {
		var names, groups, atVaR coverage
		overSeeds(t, coverageSeeds, inMode(example()), Options{Levels: top, Scenarios: 20_000, Contributions: true, Partitions: [][]int32{parts}}, func(r *Result) {
			for k, want := range exampleContributions {
				groups.add(r.Parts[0][k].ES, want.es)
				atVaR.add(r.Parts[0][k].VaR, want.valueAtRisk)
				names.add(r.Facilities[slices.Index(parts, int32(k))].ES, want.es/[]float64{50, 30, 10}[k])
			}
		})
		names.check(t, mode+": the names' ES contributions")
		groups.check(t, mode+": the groups' ES contributions")
		atVaR.check(t, mode+": the groups' VaR contributions")
	}
}

func TestCoverageOfAGranularPool(t *testing.T) {
	b := pooled(5000, 3, 0.02, 0.08)
	exact := must(Exact(t.Context(), b, GridOptions{Levels: top})).Tails[0].ES.Value
	for mode, inMode := range bothModes {
		var es coverage
		overSeeds(t, coverageSeeds, inMode(b), Options{Levels: top, Scenarios: 20_000}, func(r *Result) { es.add(r.Tails[0].ES, exact) })
		es.check(t, mode+": ES")
	}
}

func TestCoverageOfTheGranularRestByEveryName(t *testing.T) {
	for name, change := range granularVariants {
		t.Run(name, func(t *testing.T) {
			b := retailBook(3000)
			change(&b)
			compareWithEveryName(t, b, 100_000)
		})
	}
}
