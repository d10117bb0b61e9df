package capital

import (
	"math"
	"testing"

	"pgregory.net/rapid"
)

func TestTheTableIsWhole(t *testing.T) {
	names := make(map[string]bool)
	for _, p := range parameters {
		if names[p.name] {
			t.Errorf("%s stands twice", p.name)
		}
		names[p.name] = true
		for regime, steps := range p.steps {
			for i := 1; i < len(steps); i++ {
				if steps[i].from <= steps[i-1].from || Regime(regime) == BaselII {
					t.Errorf("%s is out of order, or phased under Basel II", p.name)
				}
			}
		}
	}
	for note := NoAdvanced; note <= overridden; note <<= 1 {
		if note.String() == "" && note != UnusualCCF {
			t.Errorf("note %b has no words", note)
		}
	}
}

func TestNewRefusesWhatItDoesNotKnow(t *testing.T) {
	for _, o := range []Options{{Regime: regimeCount}, {Overrides: map[string]float64{"Scale": 1}}, {Overrides: map[string]float64{"Scaling factor": nan}}} {
		if _, err := New(o); err == nil {
			t.Errorf("%+v is accepted", o)
		}
	}
}

func TestOnlyRulesThatBoreOnAResultAreUsed(t *testing.T) {
	unconfirmed := func(e *Exposure) (names string) {
		r := rulesOf(t, BaselIII, 2027, nil)
		r.Assess(e)
		for _, p := range r.Used() {
			if p.Unconfirmed {
				names += p.Name
			}
		}
		return names
	}
	if got := unconfirmed(loan(defaulted, lgd(0.25))); got != "" {
		t.Errorf("an LGD at its floor uses %q", got)
	}
	if got := unconfirmed(loan(defaulted, lgd(0.24))); got != "LGD floors in default" {
		t.Errorf("an LGD below its floor uses %q", got)
	}
}

func anyExposure(t *rapid.T) *Exposure {
	figure := func(most float64) float64 {
		return rapid.OneOf(rapid.Just(0.0), rapid.Just(most), rapid.Float64Range(most*1e-9, most)).Draw(t, "figure")
	}
	optional := func(most float64) float64 { return rapid.SampledFrom([]float64{nan, figure(most)}).Draw(t, "optional") }
	upTo := func(most int) uint8 { return uint8(rapid.IntRange(0, most).Draw(t, "choice")) }
	e := &Exposure{
		PD: figure(0.9999), LGD: figure(1), ELBE: optional(1), EAD: optional(1e6), Drawn: figure(1e6), Undrawn: figure(1e6), CCF: optional(1),
		Maturity: optional(30), OriginalMaturity: optional(2), Provisions: figure(1e6), Turnover: optional(600), LTV: optional(2), Haircut: figure(1),
		Security:  Security{Haircut: optional(1), Maturity: optional(20), Instrument: Instrument(upTo(5)), Step: Step(upTo(6))},
		Guarantee: Guarantee{Amount: figure(2e6), PD: optional(0.1), LGD: optional(1), Class: Class(upTo(2)), Step: Step(upTo(6))},
		Class:     Class(upTo(int(classCount) - 1)), Approach: Approach(upTo(3)), Item: Item(upTo(7)), Transaction: Transaction(upTo(5)), Seniority: Seniority(upTo(2)),
		Slot: Slot(1 + upTo(3)), Step: Step(upTo(6)), Quality: Quality(upTo(10)), Property: Property(upTo(3)),
		Defaulted: upTo(4) == 4, LargeFinancial: upTo(1) == 1, Infrastructure: upTo(1) == 1, IncomeProducing: upTo(1) == 1, Unhedged: upTo(1) == 1,
	}
	e.Collateral[upTo(3)] = figure(2e6)
	return e
}

func TestAnyExposureHasSoundCapital(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		e := anyExposure(rt)
		for _, regime := range Regimes() {
			res := rulesOf(t, regime, 2027, nil).Assess(e)
			for _, x := range []float64{res.EAD, res.RWA, res.EL, res.StandardisedRWA, res.RiskWeight, res.Own.K} {
				if !(x >= 0) || math.IsInf(x, 0) {
					rt.Fatalf("%s: %+v", regime, res)
				}
			}
			if res.EL > res.EAD*(1+e.Haircut)*(1+1e-12) || res.RWA > res.RiskWeight*res.EAD*(1+1e-12) || !e.Defaulted && res.RWA > res.UnguaranteedRWA {
				rt.Fatalf("%s: %+v", regime, res)
			}
		}
	})
}
