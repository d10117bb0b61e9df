package counterparty

import (
	"errors"
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
	"pgregory.net/rapid"

	"creditsheet/calc/curve"
	"creditsheet/calc/internal/adaptive"
	"creditsheet/calc/internal/stream"
	"creditsheet/calc/tranche"
	"creditsheet/internal/approx"
)

func adjust(t *testing.T, s Swap, m Model) Adjustments {
	t.Helper()
	a, err := Adjust(t.Context(), s, m)
	if err != nil {
		t.Fatal(err)
	}
	return a
}

var (
	hazards = Parties{0.02, 0.08, 0.05}
	swap    = Swap{Years: 2.1, Coupon: new(0.035), LGD: Parties{0.3, 0.6, 0.5}, Discount: curve.FlatDiscount(0.04)}
)

func joined(m tranche.Model) Copula {
	return Copula{curve.FlatHazard(hazards.Buyer), curve.FlatHazard(hazards.Reference), curve.FlatHazard(hazards.Seller), m}
}

func TestAllModelsAgreeOnIndependence(t *testing.T) {
	s := swap
	s.Collateral = &Thresholds{0.001, 0.01}
	one := States{States: []State{{1, hazards}}}
	want := adjust(t, s, one)
	for _, m := range []Model{
		one, States{States: []State{{0.3, hazards}, {0.7, hazards}}, Hidden: true}, joined(tranche.Model{}), CommonFactor{Start: 0.1, Volatility: 0.3, Constants: hazards},
		CommonFactor{Start: 0.1, Mean: 0.1, Speed: 1, Loadings: Parties{0.2, 0.8, 0.5}},
	} {
		a := adjust(t, s, m)
		approx.Check(t, "value", a.Value, want.Value, 1e-10)
		approx.Check(t, "CVA", a.CVA, want.CVA, 1e-10)
		approx.Check(t, "DVA", a.DVA, want.DVA, 1e-10)
		approx.Check(t, "independent CVA", a.IndependentCVA, want.CVA, 1e-10)
		approx.Check(t, "independent DVA", a.IndependentDVA, want.DVA, 1e-10)
	}
}

// With no premium and no collateral the swap is never a liability, so its CVA is the
// seller's LGD times the protection that is paid after the seller's default.
func TestCVAOfPrepaidProtectionIsWhatIsForfeited(t *testing.T) {
	s := swap
	s.Coupon = new(0.0)
	s.Years = 1
	for _, model := range []tranche.Model{
		{Correlation: 0.6}, {Correlation: -0.4}, {Dependence: tranche.StudentT, Correlation: 0.3, DegreesOfFreedom: 4},
		{Dependence: tranche.SurvivalClayton, Theta: 2}, {Dependence: tranche.Clayton, Theta: 0.5}, {Dependence: tranche.Mixed, Correlation: 0.4},
	} {
		m := joined(model)
		m.Buyer = curve.Hazard{}
		m.Seller = curve.FlatHazard(0.13)
		protection, _, err := m.Forfeited(s.Discount, s.Years)
		if err != nil {
			t.Fatal(err)
		}
		approx.Check(t, "CVA", adjust(t, s, m).CVA, 0.5*0.6*protection, 2e-9)
	}
}

// The survival Clayton copula is a hidden gamma factor, which many hidden states come
// near to over a short time, while its hazard rates are all but flat.
func TestClaytonCopulaAgainstHiddenStates(t *testing.T) {
	const n, theta = 400, 0.5
	h := Parties{0.001, 0.004, 0.002}
	states := States{Hidden: true}
	for k := range n {
		v := distuv.Gamma{Alpha: 1 / theta, Beta: 1 / theta}.Quantile((float64(k) + 0.5) / n)
		states.States = append(states.States, State{1.0 / n, Parties{h.Buyer, v * h.Reference, v * h.Seller}})
	}
	s := Swap{Years: 1, Coupon: new(0.0015), LGD: swap.LGD, Collateral: &Thresholds{0.0001, 0.0002}}
	want := adjust(t, s, states)
	got := adjust(t, s, Copula{curve.FlatHazard(h.Buyer), curve.FlatHazard(h.Reference), curve.FlatHazard(h.Seller), tranche.Model{Dependence: tranche.SurvivalClayton, Theta: theta}})
	approx.Check(t, "CVA", got.CVA, want.CVA, 0.02*want.CVA)
	approx.Check(t, "DVA", got.DVA, want.DVA, 0.02*want.DVA)
}

func TestTheFactorsDistributionHasItsMoments(t *testing.T) {
	for _, c := range []chiSquare{{0.01, 0.03, 0.02}, {0.05, 0.001, 0.02}, {0.02, 0, 0.03}, {0.01, 0.03, 0}, {1e-6, 0.001, 0.03}, {1e-9, 0.001, 0.03}} {
		got := c.expect(func(x float64) adaptive.Four { return adaptive.Four{x, x * x} })
		approx.Check(t, "mean", got[0], c.mean(), 1e-9)
		approx.Check(t, "variance", got[1]-c.mean()*c.mean(), c.scale*(2*c.added+4*c.kept), 1e-9)
	}
}

func TestTheFactorAgainstSimulation(t *testing.T) {
	m := CommonFactor{Start: 0.1, Mean: 0.02, Speed: 0.3, Volatility: 0.6, Loadings: Parties{0, 1, 2}}
	s := Swap{Years: 1, Coupon: new(0.0), LGD: Parties{1, 1, 1}}
	const paths, steps = 20_000, 12
	rng := stream.New(1)
	sum := 0.0
	squares := 0.0
	for range paths {
		x := m.Start
		integral := 0.0
		for range steps {
			next := m.process().Step(rng, x, 1.0/steps)
			integral += (x + next) / 2 / steps
			x = next
		}
		sellerThenReference := -math.Expm1(-integral) + math.Expm1(-3*integral)/3
		sum += sellerThenReference / paths
		squares += sellerThenReference * sellerThenReference / paths
	}
	a := adjust(t, s, m)
	approx.Check(t, "CVA", a.CVA, sum, 3*math.Sqrt((squares-sum*sum)/paths))
	approx.Check(t, "CVA in closed form", a.CVA, 1-m.survival(1)-(1-m.survivalOf(0, 3, 1))/3, 1e-9)
}

func TestCollateralOnlyLowersTheAdjustments(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		draw := func() float64 { return float64(rapid.IntRange(0, 100).Draw(r, "figure")) / 200 }
		p := 2 * draw()
		m := States{States: []State{{p, Parties{draw(), draw(), draw()}}, {1 - p, Parties{draw(), draw(), draw()}}}, Hidden: rapid.Bool().Draw(r, "hidden")}
		s := Swap{Years: 0.6, LGD: swap.LGD}
		none := adjust(t, s, m)
		s.Collateral = &Thresholds{draw() / 50, draw() / 50}
		if some := adjust(t, s, m); !(some.CVA >= 0 && some.DVA >= 0 && some.CVA <= none.CVA+1e-9 && some.DVA <= none.DVA+1e-9) {
			r.Fatalf("%+v with collateral, and %+v without", some, none)
		}
	})
}

func TestProfileInClosedForm(t *testing.T) {
	p := Profile{
		Exposures:    []Exposure{{0, 0, 50}, {1.5, 150, 50}, {4, 400, 50}},
		Counterparty: curve.FlatHazard(0.03), Own: curve.FlatHazard(0.01), CounterpartyLGD: 0.6, OwnLGD: 0.5, Discount: curve.FlatDiscount(0.06),
	}
	cva, dva, err := p.Adjustments()
	if err != nil {
		t.Fatal(err)
	}
	approx.Check(t, "CVA", cva, 0.6*0.03*100*(1-1.4*math.Exp(-0.4))/0.01, 1e-10)
	approx.Check(t, "DVA", dva, 0.5*0.01*50*-math.Expm1(-0.4)/0.1, 1e-10)
}

func TestFilterIsBayesRule(t *testing.T) {
	h := HiddenStates{States: []HiddenState{{0.8, []float64{0.01, 0}, -0.5}, {0.2, []float64{0.05, 0.1}, 1}}, Counts: []int{10, 1}}
	history := []Observation{{Time: 2, Group: 1, Defaults: 1}, {Time: 1, Defaults: 2, Signal: new(0.3)}}
	b, err := h.Filter(history, []float64{0, 1.5})
	if err != nil || len(b) != 6 {
		t.Fatal(b, err)
	}
	odds := 0.25 * 25 * math.Exp(-0.04*14-0.15) * math.Exp(-0.7*0.7/2+0.8*0.8/2)
	approx.Check(t, "the bad state", b[3].Probabilities[1], odds/(1+odds), 1e-14)
	approx.Check(t, "the last intensity", b[5].Intensities[0], 0.05, 1e-15)
	h.States[1].Hazards[1] = 0
	if _, err := h.Filter(history, nil); !errors.Is(err, errImpossible) {
		t.Error(err)
	}
	if _, err := h.Filter([]Observation{{Defaults: 11}}, nil); !errors.Is(err, errNoneLeft) {
		t.Error(err)
	}
}

func TestFrailtyInClosedForm(t *testing.T) {
	b, err := Frailty{100, 0.02, 2}.Filter([]Observation{{Time: 0.5, Defaults: 1}, {Time: 1, Defaults: 2}}, []float64{3})
	if err != nil {
		t.Fatal(err)
	}
	rate := 1 + math.Expm1(0.02) + 2*math.Expm1(0.04) + 97*math.Expm1(0.12)
	approx.Check(t, "intensity", b[len(b)-1].Intensities[0], 0.04*math.Exp(0.12)*3.5/rate, 1e-15)
}
