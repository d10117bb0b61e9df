package impairment_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"
	"pgregory.net/rapid"

	"creditsheet/calc/impairment"
	"creditsheet/calc/rating"
	"creditsheet/calc/repayment"
)

var rows = [][]float64{{0.9, 0.08, 0.015, 0.005}, {0.05, 0.85, 0.08, 0.02}, {0, 0.1, 0.8, 0.1}, {0, 0, 0, 1}}

func must[T any](x T, err error) T {
	if err != nil {
		panic(err)
	}
	return x
}

func near(got, want, scale float64) bool {
	return math.Abs(got-want) <= 1e-9*math.Abs(want)+1e-12*scale
}

func usualMethod() impairment.Method {
	m := impairment.Method{
		StepsPerYear: 12, SaleDiscount: 0.25, YearsToSell: 1, Matrix: new(must(rating.NewMatrix(rows[:3]))),
		Staging: impairment.Staging{Stage2Days: 30, Stage3Days: 90, PDRatio: 3},
	}
	for state := range 3 {
		m.Ratings = append(m.Ratings, &impairment.Rating{State: state, PD: math.NaN()})
	}
	return m
}

// world is a drawn economy, method and facility.
type world struct {
	economy    impairment.Economy
	method     impairment.Method
	facility   impairment.Facility
	cumulative []float64 // of the facility's curve, if it has one
}

func drawWorld(t *rapid.T) world {
	between := func(low, high float64) float64 {
		return low + (high-low)*float64(rapid.IntRange(0, 1000).Draw(t, "x"))/1000
	}
	either := func() bool { return rapid.Bool().Draw(t, "flag") }
	w := world{method: usualMethod(), facility: impairment.NewFacility()}
	w.method.StepsPerYear = rapid.SampledFrom([]int{1, 4, 12}).Draw(t, "steps")
	w.method.YearsToSell = between(0, 3)
	w.method.Undiscounted = either()
	w.economy = impairment.Economy{Correlation: between(0, 0.3), ReversionYears: math.Round(between(0, 3))}
	for _, weight := range []float64{0.3, 0.7} {
		s := impairment.Scenario{Weight: weight}
		for range rapid.IntRange(1, 3).Draw(t, "years") {
			s.Years = append(s.Years, impairment.Year{Factor: between(-3, 3), Explained: between(0, 1), Index: between(0.5, 1.5)})
		}
		w.economy.Scenarios = append(w.economy.Scenarios, s)
	}
	f := &w.facility
	f.Exposure = impairment.Exposure{
		Profile: repayment.Profile{Drawn: between(1, 1000), Life: between(0.1, 8), Rate: between(0.001, 0.2), Kind: repayment.Kind(rapid.IntRange(0, 2).Draw(t, "kind"))},
		Undrawn: between(0, 500), Prepayment: between(0, 1),
	}
	f.Recovery.LGD = between(0, 1)
	if either() {
		f.Recovery.UnsecuredLGD = between(0, 1)
		f.Recovery.FinancialCollateral = between(0, 200)
		f.Recovery.OtherCollateral = between(0, 900)
	}
	if either() {
		f.Credit.Rating = rapid.SampledFrom(w.method.Ratings).Draw(t, "rating")
	}
	if f.Credit.Rating == nil || either() {
		f.Credit.PD = between(0, 0.5)
	}
	if between(0, 1) > 0.75 {
		w.cumulative = []float64{between(0, 0.1), math.NaN(), between(0.1, 0.4)}
		f.Credit.Curve = &impairment.Curve{General: must(impairment.FromCumulative(w.cumulative))}
	}
	return w
}

// shift is the conditional PD in a year of a scenario, counted from 0.
func (w *world) shift(p float64, s impairment.Scenario, y int) float64 {
	if p <= 0 || p >= 1-1e-15 {
		return p
	}
	year := s.Years[min(y, len(s.Years)-1)]
	a := max(0, 1-float64(max(y+1-len(s.Years), 0))/(w.economy.ReversionYears+1))
	r := w.economy.Correlation
	return distuv.UnitNormal.CDF((distuv.UnitNormal.Quantile(p) + math.Sqrt(r)*a*year.Factor) / math.Sqrt(1-r*a*a*year.Explained))
}

func (w *world) matrix(s impairment.Scenario, y int) *mat.Dense {
	m := mat.NewDense(4, 4, nil)
	for from, row := range rows {
		worse := 0.0
		for to := 3; to >= 0; to-- {
			m.Set(from, to, w.shift(worse+row[to], s, y)-w.shift(worse, s, y))
			worse += row[to]
		}
	}
	return m
}

// pd is the PD in a year of a survivor, worked out afresh.
func (w *world) pd(s impairment.Scenario, y int) float64 {
	credit := w.facility.Credit
	switch {
	case w.cumulative != nil && y == 0:
		return w.shift(w.cumulative[0], s, y)
	case w.cumulative != nil:
		return w.shift(1-math.Sqrt((1-w.cumulative[2])/(1-w.cumulative[0])), s, y)
	case credit.Rating == nil || y == 0 && !math.IsNaN(credit.PD):
		return w.shift(credit.PD, s, y)
	}
	product := w.matrix(s, 0)
	before := 0.0
	for year := 1; year <= y; year++ {
		before = product.At(credit.Rating.State, 3)
		product.Mul(product, w.matrix(s, year))
	}
	return (product.At(credit.Rating.State, 3) - before) / (1 - before)
}

func indexAt(s impairment.Scenario, t float64) float64 {
	before := 1.0
	for y, year := range s.Years {
		if t <= float64(y+1) {
			return before + (t-float64(y))*(year.Index-before)
		}
		before = year.Index
	}
	return before
}

// plainLoss follows the formula term by term.
func (w *world) plainLoss() (twelveMonth, lifetime, undrawn float64) {
	e := w.facility.Exposure
	r := w.facility.Recovery
	discount := func(t float64) float64 {
		if w.method.Undiscounted {
			return 1
		}
		return math.Pow(1+e.Rate, -t)
	}
	perYear := w.method.StepsPerYear
	for _, s := range w.economy.Scenarios {
		survival := 1.0
		var pd float64
		for k := 0; float64(k)/float64(perYear) < e.Life-1e-10; k++ {
			a := float64(k) / float64(perYear)
			b := min(float64(k+1)/float64(perYear), e.Life)
			if k%perYear == 0 {
				pd = w.pd(s, k/perYear)
			}
			exposure := e.BalanceAt(a) + e.Undrawn
			lgd := r.LGD
			if !math.IsNaN(r.UnsecuredLGD) {
				proceeds := r.OtherCollateral * indexAt(s, b+w.method.YearsToSell) * (1 - w.method.SaleDiscount) * discount(w.method.YearsToSell)
				lgd = r.UnsecuredLGD * max(0, 1-(r.FinancialCollateral+proceeds)/exposure)
			}
			defaults := survival * (1 - math.Pow(1-pd, b-a))
			survival -= defaults
			rate := s.Weight * defaults * math.Pow(1-e.Prepayment, a) * lgd * discount(b)
			lifetime += rate * exposure
			undrawn += rate * e.Undrawn
			if b <= 1 {
				twelveMonth += rate * exposure
			}
		}
	}
	return twelveMonth, lifetime, undrawn
}

func TestLossFollowsThePlainFormula(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		w := drawWorld(t)
		got := must(must(impairment.New(w.economy, w.method)).Measure(&w.facility, impairment.Stage2))
		twelveMonth, lifetime, undrawn := w.plainLoss()
		if !near(got.TwelveMonth, twelveMonth, got.EAD) || !near(got.ECL, lifetime, got.EAD) || !near(got.UndrawnECL, undrawn, got.EAD) {
			t.Fatalf("%+v, want %v, %v and %v", got, twelveMonth, lifetime, undrawn)
		}
	})
}

func TestScenariosAloneWeighUpToTheResult(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		w := drawWorld(t)
		w.facility.Origination.PD = 0.02
		alone := make([]impairment.Alone, 3)
		got := must(must(impairment.New(w.economy, w.method)).Assess(&w.facility, alone))
		longRun := must(must(impairment.New(impairment.Economy{}, w.method)).Assess(&w.facility, nil))
		if !near(0.3*alone[0].ECL+0.7*alone[1].ECL, got.ECL, got.EAD) || alone[2].Restaged != longRun.ECL {
			t.Fatalf("%+v alone, %v together, and %v in the long run", alone, got.ECL, longRun.ECL)
		}
	})
}

func TestAWorseYearNeverLowersTheLoss(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		w := drawWorld(t)
		before := must(must(impairment.New(w.economy, w.method)).Measure(&w.facility, impairment.Stage1))
		w.economy.Scenarios[0].Years[0].Factor += 0.5
		after := must(must(impairment.New(w.economy, w.method)).Measure(&w.facility, impairment.Stage1))
		if !(after.OneYearPD >= before.OneYearPD && after.LifetimePD >= before.LifetimePD-1e-15 && before.TwelveMonth <= before.Lifetime && before.Lifetime <= before.EAD) {
			t.Fatalf("%+v became %+v", before, after)
		}
	})
}

// What a model remembers of other facilities must leave no trace, also once its store of PDs is full.
func TestEarlierFacilitiesChangeNothing(t *testing.T) {
	w := rapid.Custom(drawWorld).Example(1)
	used := must(impairment.New(w.economy, w.method))
	for k := range 5000 {
		f := loan()
		f.Credit.PD = float64(k) / 1e4
		must(used.Assess(&f, nil))
	}
	rapid.Check(t, func(t *rapid.T) {
		f := drawWorld(t).facility
		f.Origination.Rating = w.method.Ratings[0]
		got := must(used.Assess(&f, nil))
		if want := must(must(impairment.New(w.economy, w.method)).Assess(&f, nil)); got != want {
			t.Fatalf("%+v, want %+v", got, want)
		}
	})
}

func TestPartsAddUpAndDefaultAsTheMatricesSay(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		w := drawWorld(t)
		m := must(impairment.New(w.economy, w.method))
		s := w.economy.Scenarios[0]
		var shares, defaulted [4]float64
		err := must(m.Project(s, 3)).Parts(&w.facility, must(m.Assess(&w.facility, nil)), func(p impairment.Part) {
			shares[p.Year] += p.Share
			if p.State == impairment.Defaulted {
				defaulted[p.Year] = p.Share
			}
		})
		// A curve with no scenario starts anew each year, and an own PD stays with today's rating.
		followsToday := w.cumulative == nil && (w.facility.Credit.Rating == nil || math.IsNaN(w.facility.Credit.PD))
		survival := 1.0
		for y := 1; y <= 3; y++ {
			survival *= 1 - w.pd(s, y-1)
			if err != nil || !near(shares[y], 1, 1) || (followsToday || y == 1) && !near(defaulted[y], 1-survival, 1) {
				t.Fatalf("year %d: shares of %v, of which %v in default; want %v (%v)", y, shares[y], defaulted[y], 1-survival, err)
			}
		}
	})
}

func loan() impairment.Facility {
	f := impairment.NewFacility()
	f.Exposure.Drawn = 1000
	f.Exposure.Life = 3
	f.Credit.PD = 0.02
	f.Recovery.LGD = 0.5
	return f
}

func TestACurveThatReachesCertainDefault(t *testing.T) {
	f := loan()
	f.Credit.Curve = &impairment.Curve{General: must(impairment.FromCumulative([]float64{0.5, 1, 1}))}
	f.Origination = impairment.Origination{Rating: &impairment.Rating{Curve: f.Credit.Curve, State: impairment.OffMatrix, PD: math.NaN()}, PD: math.NaN(), Age: 2}
	got := must(must(impairment.New(impairment.Economy{}, usualMethod())).Assess(&f, nil))
	if !near(got.TwelveMonth, 250, 1) || !near(got.Lifetime, 500, 1) || got.LifetimePD != 1 || got.PDThen != 1 || got.Stage != impairment.Stage1 {
		t.Errorf("%+v", got)
	}
}

func TestBadArgumentsGiveErrors(t *testing.T) {
	m := must(impairment.New(impairment.Economy{}, usualMethod()))
	for name, spoil := range map[string]func(*impairment.Facility){
		"no PD":                func(f *impairment.Facility) { f.Credit.PD = math.NaN() },
		"no LGD":               func(f *impairment.Facility) { f.Recovery.LGD = math.NaN() },
		"no amount":            func(f *impairment.Facility) { f.Exposure.Drawn = math.NaN() },
		"an endless life":      func(f *impairment.Facility) { f.Exposure.Life = math.Inf(1) },
		"a rate of -100%":      func(f *impairment.Facility) { f.Exposure.Rate = -1 },
		"a PD of 2":            func(f *impairment.Facility) { f.Credit.PD = 2 },
		"a state out of range": func(f *impairment.Facility) { f.Credit.Rating = &impairment.Rating{State: 3} },
		"a default in stage 1": func(f *impairment.Facility) {
			f.Status = impairment.Status{Defaulted: true, Override: impairment.Stage1}
		},
		"a schedule backwards": func(f *impairment.Facility) { f.Exposure.Schedule = []repayment.Balance{{Time: 2}, {Time: 1}} },
		"an unknown old rating": func(f *impairment.Facility) {
			f.Origination.Rating = &impairment.Rating{State: impairment.OffMatrix, PD: math.NaN()}
		},
	} {
		f := loan()
		spoil(&f)
		if _, err := m.Assess(&f, nil); err == nil {
			t.Errorf("a facility with %s was assessed", name)
		}
	}
	failure := func(_ *impairment.Model, err error) error { return err }
	_, falling := impairment.FromCumulative([]float64{0.2, 0.1})
	_, _, steady := impairment.FitCycle([]float64{0.01, 0.01, 0.01})
	_, collinear := impairment.FitMacroModel([]float64{1, 2, 0, 3, 1}, [][]float64{{1, 2}, {2, 4}, {3, 6}, {4, 8}, {5, 10}})
	for name, err := range map[string]error{
		"half the weight":     failure(impairment.New(impairment.Economy{Scenarios: []impairment.Scenario{{Weight: 0.5}}}, usualMethod())),
		"a correlation of 1":  failure(impairment.New(impairment.Economy{Correlation: 1}, usualMethod())),
		"no steps":            failure(impairment.New(impairment.Economy{}, impairment.Method{})),
		"a falling curve":     falling,
		"a history of a rate": steady,
		"variables in step":   collinear,
	} {
		if err == nil {
			t.Errorf("%s gave no error", name)
		}
	}
}

func TestReverseStressFindsTheFirstFailure(t *testing.T) {
	for _, c := range []struct{ from, want float64 }{{0, 0}, {0.2, 0.2}, {2.2062, 2.2062}, {5, 5}, {5.1, -1}} {
		got, found, err := impairment.ReverseStress(func(k float64) (bool, error) { return k >= c.from && k < c.from+1, nil })
		if err != nil || found != (c.want >= 0) || found && !(got >= c.want && got-c.want <= 1e-4) {
			t.Errorf("failing from %v: %v, %v, %v", c.from, got, found, err)
		}
	}
}
