package portfolio

import (
	"context"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

// retailBook has loans whose sizes, PDs and correlations all differ, in two sectors.
func retailBook(loans int) Book {
	rng := rand.New(rand.NewPCG(8, 9))
	b := Book{Factors: must(EvenFactors(2, 0.6))}
	for i := range loans {
		pd := 0.15 * math.Pow(0.02, rng.Float64())
		b.Obligors = append(b.Obligors, Obligor{Correlation: 0.05 + 0.1*math.Exp(-30*pd), Weights: []Weight{{i % 2, 1}}})
		b.Facilities = append(b.Facilities, Facility{Obligor: i, PD: pd, EAD: math.Exp(rng.NormFloat64()), LGD: 0.2 + 0.5*rng.Float64()})
	}
	return b
}

func pooled(count int, loss, pd, correlation float64) Book {
	return Book{Obligors: []Obligor{{Correlation: correlation, Count: count}}, Facilities: []Facility{{PD: pd, EAD: loss * float64(count), LGD: 1}}}
}

// granularVariants changes a book in each way that the granular rest must follow.
var granularVariants = map[string]func(*Book){
	"Gaussian":  func(*Book) {},
	"t":         func(b *Book) { b.Copula = Copula{Family: StudentT, DegreesOfFreedom: 5} },
	"Clayton":   func(b *Book) { b.Copula = Copula{Family: Clayton, Theta: 0.05} },
	"grouped t": groupTails,
	"linked LGD": func(b *Book) {
		b.Severity.LGDCorrelation = 0.3
		for i := range b.Facilities {
			b.Facilities[i].LGDSD = 0.2
		}
	},
	"several facilities, by year, some in default": func(b *Book) {
		for i := range b.Facilities {
			f := &b.Facilities[i]
			f.Obligor -= i % 4 / 2 * 2
			if i%50 == 0 {
				f.PD = 1
			}
			f.EarlierPDs = []float64{1 - math.Pow(1-f.PD, 0.4)}
		}
	},
}

func agreeWith(t *testing.T, what string, got, want Estimate) {
	t.Helper()
	near(t, what, got.Value, want.Value, 4*math.Hypot(got.StdError, want.StdError)+1e-9*math.Abs(want.Value))
}

func compareWithEveryName(t *testing.T, b Book, scenarios int) {
	parts := make([]int32, len(b.Facilities))
	for i, f := range b.Facilities {
		parts[i] = int32(isTrue(f.PD > 0.02) + 2*isTrue(f.EAD > 2))
	}
	o := Options{Levels: []float64{0.9, 0.999}, Scenarios: scenarios, ImportanceSampling: true, Contributions: true, Partitions: [][]int32{parts}}
	granular := simulate(t, b, o)
	o.EveryName = true
	o.Seed++
	byName := simulate(t, b, o)
	if granular.Granular < len(b.Obligors)/2 || byName.Granular > 0 {
		t.Fatalf("%d and %d obligors are granular", granular.Granular, byName.Granular)
	}
	within(t, "EL", granular.EL, granular.Expected.Value)
	agreeWith(t, "SD", granular.SD, byName.SD)
	for k, tail := range granular.Tails {
		agreeWith(t, "VaR", tail.VaR, byName.Tails[k].VaR)
		agreeWith(t, "ES", tail.ES, byName.Tails[k].ES)
	}
	for k, period := range granular.Periods {
		agreeWith(t, "a period's EL", period.EL, byName.Periods[k].EL)
		agreeWith(t, "a period's ES", period.Tails[1].ES, byName.Periods[k].Tails[1].ES)
	}
	for k, part := range granular.Parts[0] {
		agreeWith(t, "an SD contribution", part.SD, byName.Parts[0][k].SD)
		agreeWith(t, "an ES contribution", part.ES, byName.Parts[0][k].ES)
		agreeWith(t, "a VaR contribution", part.VaR, byName.Parts[0][k].VaR)
	}
}

func TestTheGranularRestAgreesWithEveryName(t *testing.T) {
	for name, change := range granularVariants {
		t.Run(name, func(t *testing.T) {
			b := retailBook(2000)
			change(&b)
			compareWithEveryName(t, b, 2000)
		})
	}
}

// The conditional mean loss bears on VaR one for one, so this bounds the error of putting obligors into classes.
func TestTheClassesKeepTheConditionalMeanLoss(t *testing.T) {
	for name, change := range granularVariants {
		b := retailBook(2000)
		change(&b)
		m := must(newModel(b))
		r := newRest(m, slices.Repeat([]bool{true}, len(b.Obligors)))
		for _, score := range []float64{1, 2, 3} {
			s := m.stateAt(score, 0.7*score)
			var got, want float64
			for i, f := range b.Facilities {
				rho := b.Obligors[f.Obligor].Correlation
				want += m.meanLossGiven(i, score) * m.link.pd(m.offsetOf(f.Obligor, f.PD)*m.scale(s.mixing, m.tailOf(f.Obligor))+m.slope(rho)*score)
				got += r.fixed[i]
			}
			for _, c := range r.classes {
				size := c.cumulants[ofMean]
				if c.curves != nil {
					size = c.curves[ofMean].at(score)
				}
				index := c.dates[len(c.dates)-1]
				got += size * m.link.interpolate(index.offset*m.scale(s.mixing, c.tail)+index.slope*score)
			}
			near(t, name, got/want, 1, 2e-4)
		}
	}
}

func TestAPoolAgreesWithTheExactDistribution(t *testing.T) {
	for name, c := range map[string]struct {
		Book
		granular bool
	}{
		"spelt out":           {pooled(200, 3, 0.02, 0.1), false},
		"granular":            {pooled(5000, 3, 0.02, 0.08), true},
		"granular and tilted": {pooled(400_000, 1, 0.01, 0), true},
		"nearly all default":  {pooled(20_000, 1, 0.7, 0.02), true},
	} {
		levels := []float64{0.95, 0.999}
		exact := must(Exact(t.Context(), c.Book, GridOptions{Levels: levels}))
		r := simulate(t, c.Book, Options{Levels: levels, Scenarios: 20_000, ImportanceSampling: true, Contributions: true})
		if (r.Granular > 0) != c.granular || r.Doubt != "" {
			t.Errorf("%s: %d are granular, and the doubt is %q", name, r.Granular, r.Doubt)
		}
		within(t, name+": SD", r.SD, exact.SD.Value)
		for k, tail := range r.Tails {
			near(t, name+": VaR", tail.VaR.Value, exact.Tails[k].VaR.Value, 4*tail.VaR.StdError+exact.Unit)
			near(t, name+": VaR in units", math.Remainder(tail.VaR.Value, exact.Unit), 0, 1e-6)
			within(t, name+": ES", tail.ES, exact.Tails[k].ES.Value)
		}
		near(t, name+": the pool's contribution", r.Facilities[0].ES.Value, r.Tails[1].ES.Value, 1e-6)
	}
}

func TestAPoolIsItsMembersInTheAnalyticModels(t *testing.T) {
	asPool := pooled(300, 2, 0.02, 0.1)
	asNames := pool(alike{300, 2, 0.02, 0.1})
	for name, es := range map[string]func(Book) Risk{
		"Exact":       func(b Book) Risk { return must(Exact(t.Context(), b, GridOptions{Levels: top})).Risk },
		"granularity": func(b Book) Risk { return must(must(ASRF(t.Context(), b, top)).WithGranularity()) },
		"CreditRisk+": func(b Book) Risk {
			return must(CreditRiskPlus(t.Context(), b, oneSector(b, 0.5), GridOptions{Levels: top})).Risk
		},
	} {
		near(t, name, es(asPool).Tails[0].ES.Value, es(asNames).Tails[0].ES.Value, 1e-6)
	}
	got := MeasurePooledConcentration([]float64{24, 5}, []int{12, 0})
	want := MeasureConcentration(append(slices.Repeat([]float64{2}, 12), 5))
	near(t, "names", float64(got.Names), 13, 0)
	near(t, "HHI", got.HHI, (12*4+25)/841.0, 1e-12)
	near(t, "Gini", got.Gini, want.Gini, 1e-12)
	near(t, "the top ten", got.TopTen, 23.0/29, 1e-12)
}

func TestAPoolMigratesAsItsMembersDo(t *testing.T) {
	b := migrating(pooled(2500, 1, 0.03, 0.15))
	o := Options{Levels: []float64{0.99}, Scenarios: 4000, ImportanceSampling: true}
	granular := simulate(t, b, o)
	o.EveryName = true
	byName := simulate(t, b, o)
	near(t, "the granular members", float64(granular.Granular), 2500, 0)
	// The factors are the same in both, so the figures are far closer than their standard errors.
	near(t, "SD", granular.SD.Value/byName.SD.Value, 1, 0.01)
	near(t, "ES", granular.Tails[0].ES.Value/byName.Tails[0].ES.Value, 1, 0.004)
	within(t, "EL", granular.EL, byName.Expected.Value)
}

func TestPoolsOfAnyKindAddUpOnAnyThreads(t *testing.T) {
	pick := func(t *rapid.T, what string, values ...float64) float64 {
		return rapid.SampledFrom(values).Draw(t, what)
	}
	rapid.Check(t, func(t *rapid.T) {
		b := Book{Severity: Severity{LGDCorrelation: pick(t, "link", 0, 0.3, 1)}}
		b.Copula = rapid.SampledFrom([]Copula{{}, {Family: StudentT, DegreesOfFreedom: 2}, {Family: Clayton, Theta: 2}}).Draw(t, "copula")
		dated := rapid.Bool().Draw(t, "by year")
		for i := range rapid.IntRange(1, 3).Draw(t, "obligors") {
			b.Obligors = append(b.Obligors, Obligor{Correlation: pick(t, "correlation", 0, 0.2, 1), Count: int(pick(t, "count", 0, 3, 2e9))})
			for range rapid.IntRange(1, 2).Draw(t, "facilities") {
				f := Facility{Obligor: i, PD: pick(t, "PD", 0, 1e-9, 0.05, 0.9, 1), EAD: pick(t, "EAD", 0, 1, 1e9), LGD: 0.45, LGDSD: pick(t, "SD", 0, 0, 0.2)}
				if dated {
					f.EarlierPDs = []float64{f.PD * pick(t, "early", 0, 0.5, 1)}
				}
				b.Facilities = append(b.Facilities, f)
			}
		}
		if rapid.Bool().Draw(t, "migration") {
			b = migrating(b)
		}
		o := Options{Levels: []float64{0.99}, Scenarios: 103, ImportanceSampling: rapid.Bool().Draw(t, "weighted"), Contributions: true, Threads: 1}
		r := must(Simulate(context.Background(), b, o))
		o.Threads = 3
		if other := must(Simulate(context.Background(), b, o)); !reflect.DeepEqual(r.Risk, other.Risk) || !slices.Equal(r.Facilities, other.Facilities) {
			t.Fatalf("one thread gives %v, and three %v", r.Risk, other.Risk)
		}
		var es, valueAtRisk, byPeriod, size float64
		for i, c := range r.Facilities {
			es += c.ES.Value
			valueAtRisk += c.VaR.Value
			size += b.Facilities[i].EAD
		}
		for _, period := range r.Periods {
			byPeriod += period.EL.Value
		}
		tail := r.Tails[0]
		if !(math.Abs(es-tail.ES.Value) <= 1e-9*size && math.Abs(valueAtRisk-tail.VaR.Value) <= 1e-9*size) {
			t.Fatalf("the contributions add up to %g and %g, with %v", valueAtRisk, es, tail)
		}
		if len(r.Periods) > 0 && !(math.Abs(byPeriod-r.EL.Value) <= 1e-9*size) {
			t.Fatalf("the periods add up to %g, and EL is %g", byPeriod, r.EL.Value)
		}
	})
}
