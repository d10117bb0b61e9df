package tranche

import (
	"context"
	"errors"
	"math"
	"reflect"
	"testing"
	"time"

	"pgregory.net/rapid"

	"creditsheet/calc/cds"
	"creditsheet/calc/curve"
	"creditsheet/calc/internal/normal"
	"creditsheet/calc/internal/stream"
)

func equalNames(count int, hazard, rate, years float64) Market {
	return Market{[]Name{{Count: count, Notional: 1, Recovery: 0.4, Hazard: curve.FlatHazard(hazard)}}, EqualPeriods(years, 4), curve.FlatDiscount(rate)}
}

func unequalNames() Market {
	m := Market{Schedule: EqualPeriods(3, 4), Discount: curve.FlatDiscount(0.04)}
	for i, notional := range []float64{1, 2, 1.5, 1, 3} {
		m.Names = append(m.Names, Name{Count: 1 + i/4, Notional: notional, Recovery: 0.6 - 0.1*float64(i), Hazard: curve.FlatHazard(0.08 - 0.015*float64(i))})
	}
	return m
}

func structure(points ...float64) []Contract {
	var all []Contract
	for i, detach := range points[1:] {
		all = append(all, Contract{Attach: points[i], Detach: detach, Coupon: 0.05})
	}
	return all
}

func price(t interface{ Fatal(...any) }, market Market, model Model, o Options, contracts ...Contract) []Valuation {
	values, err := Price(context.Background(), market, model, contracts, o)
	if err != nil {
		t.Fatal(err)
	}
	return values
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %.12g, want %.12g ± %g", what, got, want, tolerance)
	}
}

var (
	factor  = Factor{Start: 0.02, Mean: 0.02, Speed: 0.6, Volatility: 0.141, JumpRate: 0.2, JumpMean: 0.1}
	copulas = []Model{
		{Correlation: 0.3}, {Correlation: 1}, {Dependence: StudentT, Correlation: 0.2, DegreesOfFreedom: 5}, {Dependence: DoubleT, Correlation: 0.3, DegreesOfFreedom: 4},
		{Dependence: Clayton, Theta: 0.5}, {Dependence: SurvivalClayton, Theta: 1}, {Dependence: Mixed, Correlation: 0.3},
	}
)

func TestTheStructureAddsUpToThePool(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		market := Market{Schedule: EqualPeriods(rapid.Float64Range(0.5, 2).Draw(t, "years"), 1)}
		for range rapid.IntRange(1, 3).Draw(t, "rows") {
			market.Names = append(market.Names, Name{
				Count: rapid.IntRange(1, 9).Draw(t, "count"), Notional: float64(rapid.IntRange(1, 3).Draw(t, "notional")),
				Recovery: float64(rapid.IntRange(0, 5).Draw(t, "recovery")) / 5, Hazard: curve.FlatHazard(float64(rapid.IntRange(2, 50).Draw(t, "hazard")) / 100),
			})
		}
		model := Model{
			Dependence: Dependence(rapid.IntRange(0, int(Intensity)).Draw(t, "dependence")), Method: Method(rapid.IntRange(0, int(Simulation)).Draw(t, "method")),
			Correlation: rapid.Float64Range(0, 1).Draw(t, "correlation"), DegreesOfFreedom: 4, Theta: 0.7, Factors: []Factor{factor},
		}
		if !model.isCopula() {
			model.Method = Simulation
		}
		contracts := append(structure(0, 0.03, 0.1, 0.35, 1), Contract{Kind: Index})
		values := price(t, market, model, Options{Scenarios: 400}, contracts...)
		for j, want := range values[4].ExpectedLoss {
			sum := 0.0
			for i, c := range contracts[:4] {
				sum += (c.Detach - c.Attach) * values[i].ExpectedLoss[j].Value
			}
			if model.Method == Simulation && want.Value < 0.01 {
				continue // no scenario may have a default
			}
			if !(math.Abs(sum-want.Value) < 1e-8) {
				t.Fatalf("the tranches lose %v, and the pool %v", sum, want.Value)
			}
		}
	})
}

// plainSpreads is the Gaussian recursion as in a textbook, for losses of whole units, on a fine grid.
func plainSpreads(hazards []float64, units []int, unit, rho float64, contracts []Contract) []float64 {
	protection, annuity, before := make([]float64, len(contracts)), make([]float64, len(contracts)), make([]float64, len(contracts))
	for _, t := range []float64{2.5, 5} {
		lost, spare := make([]float64, len(contracts)), []float64(nil)
		for z := -8.0; z < 8; z += 0.025 {
			f := []float64{1}
			for i, h := range hazards {
				q, next := normal.CDF((normal.Quantile(1-math.Exp(-h*t))+math.Sqrt(rho)*z)/math.Sqrt(1-rho)), append(spare[:0], make([]float64, len(f)+units[i])...)
				for x, p := range f {
					if p > 1e-100 { // subnormal numbers are slow
						next[x] += p * (1 - q)
						next[x+units[i]] += p * q
					}
				}
				f, spare = next, f
			}
			for i, c := range contracts {
				for x, p := range f {
					lost[i] += 0.025 * normal.PDF(z) * p * min(max((float64(x)*unit-c.Attach)/(c.Detach-c.Attach), 0), 1)
				}
			}
		}
		for i := range contracts {
			protection[i], annuity[i] = protection[i]+lost[i]-before[i], annuity[i]+2.5*(1-lost[i])
		}
		before = lost
	}
	for i := range protection {
		protection[i] /= annuity[i]
	}
	return protection
}

func TestUnequalNamesAgainstThePlainRecursion(t *testing.T) {
	market := Market{Schedule: Schedule{periods: []period{{2.5, 2.5, 2.5}, {5, 5, 2.5}}}}
	var hazards []float64
	var units []int
	for i := range 125 {
		hazards, units = append(hazards, 0.002*math.Pow(30, float64(i)/124)), append(units, 2+i%3)
		market.Names = append(market.Names, Name{Count: 1, Notional: 1, Recovery: 1 - 0.2*float64(units[i]), Hazard: curve.FlatHazard(hazards[i])})
	}
	contracts := structure(0, 0.03, 0.06, 0.09, 0.12, 0.22, 1)
	for _, rho := range []float64{0.05, 0.9} {
		values := price(t, market, Model{Correlation: rho}, Options{}, contracts...)
		for i, want := range plainSpreads(hazards, units, 0.2/125, rho, contracts) {
			near(t, "spread", values[i].ParSpread.Value, want, 1e-7)
		}
	}
}

func TestLossesOffAnyGridAgainstEnumeration(t *testing.T) {
	market := Market{Schedule: EqualPeriods(1, 1)}
	total := 0.0
	for i := range 10 {
		market.Names = append(market.Names, Name{Count: 1, Notional: math.Sqrt(float64(i + 2)), Hazard: curve.FlatHazard(0.1)})
		total += market.Names[i].Notional
	}
	want := 0.0
	for set := range 1 << 10 {
		p, loss := 1.0, 0.0
		for i, n := range market.Names {
			if set>>i&1 == 1 {
				p, loss = p*n.Hazard.PD(1), loss+n.Notional/total
			} else {
				p *= n.Hazard.Survival(1)
			}
		}
		want += p * min(max(loss-0.1, 0), 0.1) / 0.1
	}
	near(t, "loss", price(t, market, Model{}, Options{}, Contract{Attach: 0.1, Detach: 0.2})[0].Protection.Value, want, 2e-6)
	if !market.Rounded() || unequalNames().Rounded() {
		t.Error("Rounded is wrong")
	}
}

func TestLargePoolClosedFormAndLimit(t *testing.T) {
	d := normal.Quantile(1 - math.Exp(-0.05))
	for _, rho := range []float64{0.001, 0.3, 0.999} {
		a := (math.Sqrt(1-rho)*normal.Quantile(0.03/0.6) - d) / math.Sqrt(rho)
		want := (0.6*(normal.CDF(d)-normal.Bivariate(d, -a, math.Sqrt(rho))) + 0.03*normal.CDF(-a)) / 0.03
		near(t, "equity", price(t, equalNames(1, 0.05, 0, 1), Model{Method: LargePool, Correlation: rho}, Options{}, Contract{Detach: 0.03})[0].Protection.Value, want, 1e-8)
	}
	market := equalNames(40_000, 0.05, 0, 0.25)
	for _, model := range append(copulas, Model{Dependence: StudentT, DegreesOfFreedom: 3}) {
		exact := price(t, market, model, Options{}, Contract{Attach: 0.01, Detach: 0.03})[0]
		model.Method = LargePool
		near(t, "large pool", price(t, market, model, Options{}, Contract{Attach: 0.01, Detach: 0.03})[0].Protection.Value, exact.Protection.Value, 2e-4)
	}
}

func TestSimulationAgreesWithTheRecursion(t *testing.T) {
	contracts := []Contract{
		{Attach: 0.05, Detach: 0.2, Coupon: 0.05}, {Kind: Basket, First: 1, Last: 1, Coupon: 0.05},
		{Kind: Basket, First: 2, Last: 3}, {Kind: BinaryBasket, First: 2, Last: 2, Coupon: 0.01},
	}
	market := unequalNames()
	market.Schedule = EqualPeriods(3, 1)
	for _, model := range copulas {
		exact := price(t, market, model, Options{}, contracts...)
		model.Method = Simulation
		for i, v := range price(t, market, model, Options{Scenarios: 5000, Seed: 1}, contracts...) {
			near(t, "value", v.Value.Value, exact[i].Value.Value, 4*v.Value.StdError)
			near(t, "spread", v.ParSpread.Value, exact[i].ParSpread.Value, 4*v.ParSpread.StdError)
		}
	}
}

func TestStandardErrorsMatchTheScatterOverSeeds(t *testing.T) {
	market, c, model := equalNames(10, 0.05, 0.03, 1), Contract{Attach: 0.03, Detach: 0.1}, Model{Correlation: 0.3}
	exact := price(t, market, model, Options{}, c)[0].ParSpread.Value
	model.Method = Simulation
	squares := 0.0
	for seed := range uint64(60) {
		s := price(t, market, model, Options{Scenarios: 2000, Seed: seed}, c)[0].ParSpread
		z := (s.Value - exact) / s.StdError
		squares += z * z / 60
	}
	near(t, "mean square of the errors", squares, 1, 0.5)
}

func TestFirstToDefaultOfIndependentNames(t *testing.T) {
	market := unequalNames()
	hazard, paying := 0.0, 0.0
	for _, n := range market.Names {
		h, _ := n.Hazard.Rate(0)
		hazard, paying = hazard+float64(n.Count)*h, paying+float64(n.Count)*h*(1-n.Recovery)*n.Notional/(11.5/6)
	}
	v := price(t, market, Model{}, Options{}, Contract{Kind: Basket, First: 1, Last: 1}, Contract{Kind: BinaryBasket, First: 1, Last: 1})
	near(t, "spread", v[0].ParSpread.Value, paying/hazard*4*math.Expm1(hazard/4), 1e-8)
	market.Names[0].Hazard = curve.FlatHazard(60.08)
	near(t, "with a name about to default", price(t, market, Model{}, Options{}, Contract{Kind: Basket, First: 1, Last: 1})[0].ExpectedLoss[11].Value, (paying+60*0.4/(11.5/6))/(hazard+60), 1e-5)
	near(t, "binary", v[1].Value.Value, hazard/(hazard+0.04)*-math.Expm1(-(hazard+0.04)*3), 1e-10)
}

func TestADatedIndexIsTheStandardCDS(t *testing.T) {
	trade, market := time.Date(2026, time.May, 4, 0, 0, 0, 0, time.UTC), equalNames(125, 0.02, 0.03, 5)
	maturity := cds.StandardMaturity(trade, 60)
	market.Schedule = StandardDates(trade, maturity)
	want, err := cds.Market{Date: trade, Discount: market.Discount}.Price(cds.Contract{Maturity: maturity, Coupon: 0.01, Recovery: 0.4}, market.Names[0].Hazard)
	if err != nil {
		t.Fatal(err)
	}
	got := price(t, market, Model{}, Options{}, Contract{Kind: Index, Coupon: 0.01})[0]
	near(t, "spread", got.ParSpread.Value, want.ParSpread, 2e-6)
	near(t, "upfront", got.Upfront.Value, want.Upfront, 1e-5)
	near(t, "accrued", got.Accrued, want.Accrued, 1e-15)
}

func TestSensitivitiesAreRevaluations(t *testing.T) {
	contracts := []Contract{{Detach: 0.1, Coupon: 0.05}, {Kind: Basket, First: 2, Last: 2, Coupon: 0.01}, {Kind: Basket, First: 1, Last: 1, Coupon: 0.05}, {Kind: Index, Coupon: 0.01}}
	market, model := equalNames(10, 0.02, 0.03, 5), Model{Correlation: 0.3}
	base := price(t, market, model, Options{Sensitivities: true}, contracts...)
	wider := price(t, equalNames(10, 0.02+1e-4/0.6, 0.03, 5), model, Options{}, contracts...)
	tighter := price(t, market, Model{Correlation: 0.31}, Options{}, contracts...)
	left := price(t, equalNames(9, 0.02, 0.03, 5), model, Options{}, Contract{Detach: 0.04 / 0.9, Coupon: 0.05}, Contract{Kind: Basket, First: 1, Last: 1, Coupon: 0.01}, contracts[3])
	for i, after := range []float64{0.6 + 0.4*left[0].Value.Value, left[1].Value.Value, 0.6, 0.06 + 0.9*left[2].Value.Value} {
		v := base[i]
		near(t, "CS01", v.CS01.Value, wider[i].Value.Value-v.Value.Value, 1e-10)
		near(t, "Correlation01", v.Correlation01.Value, tighter[i].Value.Value-v.Value.Value, 1e-10)
		near(t, "JumpToDefault", v.JumpToDefault.Value, after-v.Value.Value, 1e-9)
	}
}

// For two driftless walks, survival is that of a Brownian motion in a wedge: a series
// of Bessel functions, which gives this default correlation at a distance of 3.
func TestFirstPassageAgainstTheClosedForm(t *testing.T) {
	n := Name{Hazard: curve.FlatHazard(-math.Log1p(-2*normal.CDF(-3/math.Sqrt(5))) / 5)}
	pair, err := JointDefault(t.Context(), n, n, 5, Model{Dependence: FirstPassage, Correlation: 0.4}, Options{Scenarios: 100_000})
	if err != nil {
		t.Fatal(err)
	}
	near(t, "default correlation", pair.DefaultCorrelation().Value, 0.211, 3*pair.DefaultCorrelation().StdError)
}

// The control variate would hide a wrong marginal distribution, so this looks at the samplers themselves.
func TestSamplersKeepEachCurve(t *testing.T) {
	market := equalNames(1, 0.15, 0, 2)
	market.Names[0].Drift = 0.4
	p, err := newPricer(market, Model{Dependence: Intensity, Method: Simulation, Correlation: 0.9, Factors: []Factor{factor}}, Options{Scenarios: 100})
	if err != nil {
		t.Fatal(err)
	}
	const draws = 30_000
	times := market.Schedule.Times()
	for _, sample := range []sampler{p.firstPassageSamplers(times)(), p.intensitySamplers(times)()} {
		rng, counts, pd := stream.New(3), make([]float64, len(times)), 0.0
		for range draws {
			for _, e := range sample(rng, nil) {
				counts[e.date]++
			}
		}
		for j, when := range times {
			pd += counts[j] / draws
			near(t, "PD", pd, p.pool[0].pd(when), 3.5*math.Sqrt(pd*(1-pd)/draws))
		}
	}
}

func TestIntensitySimulationAgainstItsTransform(t *testing.T) {
	market, model := equalNames(2, 0.08, 0, 5), Model{Dependence: Intensity, Method: Simulation, Correlation: 1, Factors: []Factor{factor, {Start: 0.01, Volatility: 0.2}}}
	pair, err := JointDefault(t.Context(), market.Names[0], market.Names[0], 5, model, Options{})
	if err != nil {
		t.Fatal(err)
	}
	second := price(t, market, model, Options{Scenarios: 10_000}, Contract{Kind: BinaryBasket, First: 2, Last: 2})[0].Protection
	near(t, "both default", second.Value, pair.Joint.Value, 3*second.StdError)
	if independent := pair.PDs[0] * pair.PDs[1]; second.Value < independent+8*second.StdError {
		t.Errorf("%v is no more than under independence, %v", second, independent)
	}
	market.Names[0].Weights = []float64{3, 0}
	if at := new(*WeightError); !errors.As(Check(market, model), at) {
		t.Error("weights beyond the curve pass")
	}
}

func TestThreadsDoNotChangeTheDigits(t *testing.T) {
	for _, model := range []Model{{Correlation: 0.3}, {Dependence: FirstPassage, Method: Simulation, Correlation: 0.3}} {
		on := func(threads int) []Valuation {
			return price(t, unequalNames(), model, Options{Scenarios: 500, Sensitivities: true, Threads: threads}, Contract{Kind: Basket, First: 1, Last: 2})
		}
		if !reflect.DeepEqual(on(1), on(3)) {
			t.Errorf("%v differs", model)
		}
	}
}

func TestBadInputIsRefused(t *testing.T) {
	market := equalNames(5, 0.02, 0, 5)
	for _, c := range []struct {
		Market
		Model
		Contract
	}{
		{Market{}, Model{}, Contract{Detach: 1}}, {equalNames(0, 0.02, 0, 5), Model{}, Contract{Detach: 1}}, {market, Model{Correlation: 1.1}, Contract{Detach: 1}},
		{market, Model{}, Contract{Attach: 0.1, Detach: 0.1}}, {market, Model{}, Contract{Kind: Basket, First: 1, Last: 6}},
		{market, Model{Dependence: StudentT}, Contract{Detach: 1}}, {market, Model{Dependence: FirstPassage}, Contract{Detach: 1}},
	} {
		if _, err := Price(t.Context(), c.Market, c.Model, []Contract{c.Contract}, Options{}); err == nil {
			t.Errorf("%+v passes", c)
		}
	}
}
