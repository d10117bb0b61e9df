package portfolio

import (
	"context"
	"errors"
	"math"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"
)

// alike is obligors with one facility each, whose LGD is 1.
type alike struct {
	count                 int
	loss, pd, correlation float64
}

func pool(groups ...alike) Book {
	var b Book
	for _, g := range groups {
		for range g.count {
			b.Facilities = append(b.Facilities, Facility{Obligor: len(b.Obligors), PD: g.pd, EAD: g.loss, LGD: 1})
			b.Obligors = append(b.Obligors, Obligor{Correlation: g.correlation})
		}
	}
	return b
}

func example() Book {
	return pool(alike{50, 1, 0.02, 0.15}, alike{30, 3, 0.01, 0.2}, alike{10, 8, 0.005, 0.25})
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func simulate(t *testing.T, b Book, o Options) *Result { return must(Simulate(t.Context(), b, o)) }

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %.10g, want %.10g ± %.3g", what, got, want, tolerance)
	}
}

func within(t *testing.T, what string, got Estimate, want float64) {
	t.Helper()
	near(t, what, got.Value, want, 4*got.StdError+1e-9*math.Abs(want))
}

func TestSimulationAgreesWithTheExactDistribution(t *testing.T) {
	under := func(c Copula, b Book) Book { b.Copula = c; return b }
	for name, b := range map[string]Book{
		"one obligor":         pool(alike{1, 7, 0.0004, 0.2}),
		"one dominant name":   pool(alike{1, 200, 0.0007, 0.2}, alike{100, 1, 0.02, 0.1}),
		"no correlation":      pool(alike{300, 1, 0.01, 0}, alike{10, 5, 0.002, 0}),
		"correlation near 1":  pool(alike{40, 1, 0.01, 0.9999}, alike{40, 2, 0.0005, 0.99}),
		"correlation 1":       pool(alike{40, 1, 0.01, 1}, alike{40, 2, 0.0005, 1}),
		"PDs of 0 and 1":      pool(alike{5, 9, 0, 0.2}, alike{5, 2, 1, 0.2}, alike{20, 1, 0.6, 0.3}),
		"nothing can default": pool(alike{5, 9, 0, 0.2}),
		"t with 1 degree":     under(Copula{Family: StudentT, DegreesOfFreedom: 1}, pool(alike{50, 1, 0.001, 0.1})),
		"t, no correlation":   under(Copula{Family: StudentT, DegreesOfFreedom: 6}, pool(alike{50, 1, 0.01, 0})),
		"strong Clayton":      under(Copula{Family: Clayton, Theta: MaxTheta}, pool(alike{20, 1, 0.01, 0}, alike{20, 1, 0.0005, 0})),
		"weak Clayton":        under(Copula{Family: Clayton, Theta: 1e-6}, example()),
	} {
		t.Run(name, func(t *testing.T) {
			levels := []float64{0.95, 0.999}
			exact := must(Exact(t.Context(), b, GridOptions{Levels: levels}))
			for _, weighted := range []bool{false, true} {
				r := simulate(t, b, Options{Levels: levels, Scenarios: 30_000, Seed: 1, ImportanceSampling: weighted})
				within(t, "EL", r.EL, exact.EL.Value)
				within(t, "SD", r.SD, exact.SD.Value)
				for k, tail := range r.Tails {
					within(t, "VaR", tail.VaR, exact.Tails[k].VaR.Value)
					if weighted || tail.ES.StdError > 0 { // a plain run may see nothing beyond an atom
						within(t, "ES", tail.ES, exact.Tails[k].ES.Value)
					}
				}
			}
		})
	}
}

func TestStandardErrorsMatchTheSpreadOverSeeds(t *testing.T) {
	// Independent sectors have a tail with several ways into it.
	sectors := pool(alike{120, 1, 0.01, 0.3})
	sectors.Factors = must(EvenFactors(4, 0))
	for i := range sectors.Obligors {
		sectors.Obligors[i].Weights = []Weight{{i % 4, 1}}
		sectors.Facilities[i].EAD = 1 + math.Sqrt(float64(i%12)) + float64(i%7)/10
	}
	student := sectors
	student.Copula = Copula{Family: StudentT, DegreesOfFreedom: 5}
	for name, c := range map[string]struct {
		Book
		level    float64
		weighted bool
	}{"plain": {sectors, 0.95, false}, "shifted and tilted": {sectors, 0.999, true}, "t": {student, 0.999, true}} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			const seeds = 50
			names := []string{"EL", "SD", "VaR", "ES", "capital", "a sector's SD", "a sector's ES", "a facility's ES", "a bin"}
			values := make([][]float64, len(names))
			variances := make([]float64, len(names))
			parts := make([]int32, len(c.Facilities))
			for i := range parts {
				parts[i] = int32(i % 4)
			}
			for seed := range uint64(seeds) {
				r := simulate(t, c.Book, Options{Levels: []float64{c.level}, Scenarios: 2500, Seed: seed, ImportanceSampling: c.weighted, Contributions: true, Partitions: [][]int32{parts}, Threads: 1})
				tail := r.Tails[0]
				for k, e := range []Estimate{r.EL, r.SD, tail.VaR, tail.ES, tail.Capital, r.Parts[0][0].SD, r.Parts[0][0].ES, r.Facilities[11].ES, r.Histogram(0, 5, 4)[1].Within} {
					values[k] = append(values[k], e.Value)
					variances[k] += e.StdError * e.StdError / seeds
				}
			}
			for k, what := range names {
				// The spread of 50 values is itself uncertain by 10%.
				near(t, "spread over standard error of "+what, stat.StdDev(values[k], nil)/math.Sqrt(variances[k]), 1, 0.33)
			}
		})
	}
}

func TestImportanceSamplingCutsTheVarianceOfES(t *testing.T) {
	student := pool(alike{500, 1, 0.01, 0.2})
	student.Copula = Copula{Family: StudentT, DegreesOfFreedom: 8}
	for name, b := range map[string]Book{"by the factor": pool(alike{500, 1, 0.01, 0.2}), "by the tilt": pool(alike{500, 1, 0.01, 0}), "by both": example(), "t": student} {
		const scenarios = 10_000
		r := simulate(t, b, Options{Levels: []float64{0.999}, Scenarios: scenarios, ImportanceSampling: true})
		exact := must(Exact(t.Context(), b, GridOptions{Levels: []float64{0.999}}))
		valueAtRisk := exact.Tails[0].VaR.Value
		square := 0.0
		for k, p := range exact.distribution.P {
			square += p * math.Pow(max(float64(k)*exact.Unit-valueAtRisk, 0)/0.001, 2)
		}
		if gain := square / scenarios / (r.Tails[0].ES.StdError * r.Tails[0].ES.StdError); gain < 50 {
			t.Errorf("%s: the variance is only %.0f times lower", name, gain)
		}
		near(t, name+": the error of EL over that of plain sampling", r.EL.StdError/(exact.SD.Value/math.Sqrt(scenarios)), 1, 0.4)
	}
}

func TestContributionsAddUpAndThreadsLeaveNoTrace(t *testing.T) {
	edges := func(values ...float64) *rapid.Generator[float64] {
		return rapid.OneOf(rapid.SampledFrom(values), rapid.Float64Range(0, 1))
	}
	rapid.Check(t, func(t *rapid.T) {
		b := Book{Factors: must(EvenFactors(2, edges(0, 1).Draw(t, "sectors")))}
		b.Copula = rapid.SampledFrom([]Copula{{}, {Family: StudentT, DegreesOfFreedom: 2}, {Family: Clayton, Theta: 2}}).Draw(t, "copula")
		for i := range rapid.IntRange(1, 5).Draw(t, "obligors") {
			b.Obligors = append(b.Obligors, Obligor{Correlation: edges(0, 0.2, 1).Draw(t, "correlation"), Weights: []Weight{{i % 2, 1}}})
			for range rapid.IntRange(1, 2).Draw(t, "facilities") {
				b.Facilities = append(b.Facilities, Facility{Obligor: i, PD: edges(0, 0.05, 1).Draw(t, "PD"), EAD: rapid.SampledFrom([]float64{0, 0.1, 0.2, 0.3, 1e9}).Draw(t, "EAD"), LGD: 0.45})
			}
		}
		if rapid.Bool().Draw(t, "migration") {
			b = migrating(b)
		}
		o := Options{Levels: []float64{0.5, 0.99}, Scenarios: 203, ImportanceSampling: rapid.Bool().Draw(t, "weighted"), Contributions: true, Threads: 1}
		r := must(Simulate(context.Background(), b, o))
		o.Threads = 3
		if other := must(Simulate(context.Background(), b, o)); !reflect.DeepEqual(r.Risk, other.Risk) || !slices.Equal(r.Facilities, other.Facilities) {
			t.Fatalf("one thread gives %v, and three %v", r.Risk, other.Risk)
		}
		var sd, es, size float64
		for i, c := range r.Facilities {
			sd += c.SD.Value
			es += c.ES.Value
			size += b.Facilities[i].EAD
		}
		if tail := r.Tails[1]; !(math.Abs(sd-r.SD.Value) <= 1e-11*size && math.Abs(es-tail.ES.Value) <= 1e-11*size && tail.ES.Value >= tail.VaR.Value && tail.VaR.Value >= r.Tails[0].VaR.Value) {
			t.Fatalf("the contributions add up to %g and %g, with %v", sd, es, r.Risk)
		}
	})
}

func TestAStressedBookMeetsTheSameRandomNumbers(t *testing.T) {
	b := untidyBook()
	base := simulate(t, b, Options{Levels: []float64{0.99}, Scenarios: 3000})
	if same := must(base.Stressed(t.Context(), b.Facilities, nil)); !reflect.DeepEqual(same.Risk, base.Risk) {
		t.Errorf("no stress gives %v, and the base case %v", same.Risk, base.Risk)
	}
	worse := slices.Clone(b.Facilities)
	for i := range worse {
		worse[i].PD = min(worse[i].PD*[]float64{1, 1.05, 9}[i%3], 1)
	}
	for s, loss := range must(base.Stressed(t.Context(), worse, nil)).sample.losses {
		if loss < base.sample.losses[s]-1e-9 {
			t.Fatalf("higher PDs lower the loss of scenario %d from %g to %g", s, base.sample.losses[s], loss)
		}
	}
}

func TestTheLossUpToADateIsThatOfAShorterHorizon(t *testing.T) {
	b := pool(alike{60, 1, 0.09, 0.2}, alike{5, 4, 0.9, 0.3})
	levels := []float64{0.99}
	for i := range b.Facilities {
		f := &b.Facilities[i]
		f.EarlierPDs = []float64{f.PD / 9, f.PD / 2}
	}
	r := simulate(t, b, Options{Levels: levels, Scenarios: 20_000, ImportanceSampling: true})
	before := 0.0
	for k, part := range []float64{1.0 / 9, 0.5, 1} {
		exact := must(Exact(t.Context(), pool(alike{60, 1, 0.09 * part, 0.2}, alike{5, 4, 0.9 * part, 0.3}), GridOptions{Levels: levels}))
		within(t, "the cumulative ES", r.Cumulative[k].Tails[0].ES, exact.Tails[0].ES.Value)
		within(t, "the period's EL", r.Periods[k].EL, exact.EL.Value-before)
		before = exact.EL.Value
	}
}

// The joint migration of a BBB and an A obligor at an asset correlation of 0.3
// (Gupton, Finger and Bhatia 1997, chapter 3), in per cent. A loss codes both states.
func TestJointMigration(t *testing.T) {
	published := [][]float64{
		{0, 0, 0.02, 0, 0, 0, 0, 0}, {0, 0.04, 0.29, 0, 0, 0, 0, 0}, {0.02, 0.39, 5.44, 0.08, 0.01, 0, 0, 0}, {0.07, 1.81, 79.69, 4.55, 0.57, 0.19, 0.01, 0.04},
		{0, 0.02, 4.47, 0.64, 0.11, 0.04, 0, 0.01}, {0, 0, 0.92, 0.18, 0.04, 0.02, 0, 0}, {0, 0, 0.09, 0.02, 0, 0, 0, 0}, {0, 0, 0.13, 0.04, 0.01, 0, 0, 0},
	}
	b := pool(alike{1, 1, 0.0018, 0.3}, alike{1, 1, 0.0006, 0.3})
	b.Facilities[0].Migration = &Migration{[]float64{0.0002, 0.0033, 0.0595, 0.8693, 0.053, 0.0117, 0.0012, 0.0018}, []float64{0, 8, 16, 24, 32, 40, 48, 56}}
	b.Facilities[1].Migration = &Migration{[]float64{0.0009, 0.0227, 0.9105, 0.0552, 0.0074, 0.0026, 0.0001, 0.0006}, []float64{0, 1, 2, 3, 4, 5, 6, 7}}
	for code, bin := range simulate(t, b, Options{Levels: []float64{0.99}, Scenarios: 200_000}).Histogram(-1, 1, 64) {
		near(t, "a joint probability", 100*bin.Within.Value, published[code/8][code%8], 0.01+400*bin.Within.StdError)
	}
}

func TestTheTablesBoundTheLink(t *testing.T) {
	for _, l := range []*link{probit(), exponential()} {
		indexes := []float64{math.Inf(-1), -1e300, 0}
		for x := -45.0; x < 10; x += 0.0011 {
			indexes = append(indexes, x)
		}
		for _, x := range append(indexes, 1e300, math.Inf(1)) {
			k := l.cell(x)
			pd := l.pd(x)
			hazard := l.hazard(x)
			if pd <= 1 && !(float64(l.hazards.Values[k]) <= hazard*(1+1e-7) && hazard <= float64(l.hazards.Values[k+1])*(1+1e-7) && l.chances[k] <= l.chance(x) && l.chance(x) <= l.chances[k+1]) {
				t.Fatalf("at %g the PD is %g, which cell %d does not hold", x, pd, k)
			}
		}
	}
}

func TestALongRunReportsProgressAndStops(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	_, err := Simulate(ctx, example(), Options{Levels: []float64{0.99}, Scenarios: 2_000_000, Contributions: true, Progress: func(_, _ int) { cancel() }})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("the error is %v", err)
	}
}

func TestInvalidBooksAreRefused(t *testing.T) {
	for name, spoil := range map[string]func(*Book, *Options){
		"PD":          func(b *Book, _ *Options) { b.Facilities[0].PD = math.NaN() },
		"EAD":         func(b *Book, _ *Options) { b.Facilities[0].EAD = -1 },
		"obligor":     func(b *Book, _ *Options) { b.Facilities[0].Obligor = 90 },
		"LGD SD":      func(b *Book, _ *Options) { b.Facilities[0].LGDSD = 0.1 },
		"factor":      func(b *Book, _ *Options) { b.Obligors[0].Weights = []Weight{{1, 1}} },
		"correlation": func(b *Book, _ *Options) { b.Obligors[0].Correlation = 1.1 },
		"degrees":     func(b *Book, _ *Options) { b.Copula.Family = StudentT },
		"mixed modes": func(b *Book, _ *Options) { b.Facilities[1] = migrating(*b).Facilities[1] },
		"levels":      func(_ *Book, o *Options) { o.Levels = []float64{0.99, 0.9} },
		"partition":   func(_ *Book, o *Options) { o.Partitions = [][]int32{{0}} },
	} {
		b := example()
		o := Options{Levels: []float64{0.99}, Scenarios: 100}
		spoil(&b, &o)
		if _, err := Simulate(t.Context(), b, o); err == nil {
			t.Errorf("%s: no error", name)
		}
	}
}

// A loss that is certain moves every scenario alike, so it has no error and changes no other.
func TestACertainLossBearsOnNoStandardError(t *testing.T) {
	for name, mode := range map[string]func(Book) Book{"default": func(b Book) Book { return b }, "migration": migrating} {
		var results []*Result
		for _, certain := range []float64{0, 1000} {
			b := pool(alike{1, certain, 1, 0.2}, alike{60, 1, 0.02, 0.2}, alike{20, 3, 0.01, 0.2})
			parts := make([]int32, len(b.Facilities))
			for i := range parts {
				parts[i] = int32(i % 2)
			}
			results = append(results, simulate(t, mode(b), Options{Levels: []float64{0.99}, Scenarios: 5000, Contributions: true, Partitions: [][]int32{parts}}))
		}
		without := results[0]
		with := results[1]
		near(t, name+": the error of the certain loss", with.Facilities[0].ES.StdError, 0, 1e-4)
		near(t, name+": that of another", with.Facilities[70].ES.StdError, without.Facilities[70].ES.StdError, 1e-6)
		for k, part := range with.Parts[0] {
			near(t, name+": that of a part", part.ES.StdError, without.Parts[0][k].ES.StdError, 1e-6)
		}
	}
}

func TestAFactorMayBeNamedTwice(t *testing.T) {
	once := untidyBook()
	twice := untidyBook()
	for i := range once.Obligors {
		other := Weight{(i + 1) % 3, float64(i % 2)}
		once.Obligors[i].Weights = []Weight{{i % 3, 1}, other}[:1+i%2]
		twice.Obligors[i].Weights = []Weight{{i % 3, 0.25}, {i % 3, 0.75}, other}[:2+i%2]
	}
	o := Options{Levels: []float64{0.99}, Scenarios: 2000}
	near(t, "ES", simulate(t, twice, o).Tails[0].ES.Value, simulate(t, once, o).Tails[0].ES.Value, 1e-9)
}

func TestAScenarioDoesNotDependOnItsBatch(t *testing.T) {
	for name, b := range map[string]Book{"default": spreadBook(), "untidy": untidyBook(), "migration": migrating(untidyBook())} {
		// The blocks, and so the batches, are cut otherwise in a longer run.
		short := simulate(t, b, Options{Levels: []float64{0.99}, Scenarios: 700, ImportanceSampling: true}).sample.losses
		long := simulate(t, b, Options{Levels: []float64{0.99}, Scenarios: 17_001, ImportanceSampling: true}).sample.losses
		if !slices.Equal(short, long[:len(short)]) {
			t.Errorf("%s: a longer run does not start with the losses of a shorter", name)
		}
	}
}
