package capital

import (
	"math"
	"testing"

	"pgregory.net/rapid"
)

func standardisedLoan(amount float64) Exposure {
	e := NewExposure()
	e.Approach = Standardised
	e.EAD = amount
	return e
}

func guaranteeBy(class Class, step Step, amount float64) Protection {
	item := NewProtection(UnfundedProtection, amount)
	item.Provider.Class = class
	item.Provider.Step = step
	return item
}

func securityCut(value, haircut float64) Protection {
	item := NewProtection(FinancialCollateral, value)
	item.Security.Haircut = haircut
	return item
}

// The weights are those of CRE20: 100% for an unrated corporate, 20% for a sovereign
// rated A, 50% for a bank rated BBB and 150% for a corporate rated B.
func TestEachGuaranteeHasALegOfItsOwn(t *testing.T) {
	rules, err := New(Options{Regime: BaselIII})
	if err != nil {
		t.Fatal(err)
	}
	e := standardisedLoan(1000)
	legs := rules.Legs(&e, []Protection{
		guaranteeBy(Sovereign, 2, 300),
		guaranteeBy(Corporate, 5, 100),
		securityCut(100, 0.1),
		guaranteeBy(Bank, 3, 200),
		securityCut(50, 0.4),
	})
	want := []struct {
		provider    int
		ead, weight float64
	}{{ByObligor, 500, (500 - 90 - 30) / 500.0}, {0, 300, 0.2}, {3, 200, 0.5}}
	got := append([]Leg{legs.Own}, legs.Covered...)
	if len(got) != len(want) {
		t.Fatalf("the legs are %+v", got)
	}
	for i, w := range want {
		if got[i].Provider != w.provider || !(math.Abs(got[i].EAD-w.ead) <= 1e-9) || !(math.Abs(got[i].RiskWeight-w.weight) <= 1e-12) {
			t.Errorf("leg %d is %+v, want %+v", i, got[i], w)
		}
	}
	if !(math.Abs(legs.RWA-(380+60+100)) <= 1e-9) {
		t.Errorf("RWA is %v, want 540", legs.RWA)
	}
}

func TestALiteralLeavesOutWhatItDoesNotGive(t *testing.T) {
	for _, regime := range Regimes() {
		rules := rulesOf(t, regime, 2027, nil)
		literal := Exposure{PD: .01, LGD: .45, EAD: 1e6, Maturity: 2.5}
		want := rules.Assess(loan(years(2.5), func(e *Exposure) { e.EAD = 1e6 }))
		got := rules.Assess(&literal)
		near(t, "RWA", got.RWA, want.RWA)
		near(t, "standardised RWA", got.StandardisedRWA, 1e6)
	}
	rules := rulesOf(t, BaselIII, 2027, nil)
	near(t, "RWA", rules.Assess(&Exposure{PD: .01, LGD: .45, EAD: 1e6, Maturity: 2.5}).RWA, 1e6*plainWeight(0.01, 0.45, corporateR(0.01), 2.5))
	near(t, "a bank's claim is long", rules.Assess(&Exposure{Class: Bank, Approach: Standardised, Step: 3, EAD: 100}).RWA, 50)
	near(t, "an EAD from its balances", rules.Assess(&Exposure{Approach: Standardised, Drawn: 100, Undrawn: 50}).RWA, 120)
}

func TestFiguresOutOfRangeAreRefused(t *testing.T) {
	rules := rulesOf(t, BaselIII, 2027, nil)
	for name, e := range map[string]*Exposure{
		"an LGD in per cent":  loan(lgd(45)),
		"a PD in per cent":    loan(pd(2)),
		"a negative EAD":      loan(func(e *Exposure) { e.EAD = -1 }),
		"an endless EAD":      loan(func(e *Exposure) { e.EAD = math.Inf(1) }),
		"no amount":           loan(func(e *Exposure) { e.EAD = nan }),
		"a negative maturity": loan(years(-1)),
		"negative collateral": loan(secured(Financial, -1)),
		"negative provisions": loan(provided(-1)),
		"a CCF in per cent":   loan(line(40)),
		"a seventh step":      loan(func(e *Exposure) { e.Details = &Details{SovereignStep: 7} }),
	} {
		if rules.CanAssess(e) || given(rules.Assess(e).RWA) {
			t.Errorf("%s is accepted", name)
		}
	}
	if given(rules.Legs(loan(), []Protection{NewProtection(FinancialCollateral, -1)}).RWA) {
		t.Error("an item of negative value is accepted")
	}
}

func anyProtection(t *rapid.T) Protection {
	optional := func(label string, values ...float64) float64 {
		return rapid.SampledFrom(append([]float64{nan}, values...)).Draw(t, label)
	}
	upTo := func(most int) uint8 { return uint8(rapid.IntRange(0, most).Draw(t, "choice")) }
	kinds := []ProtectionKind{FinancialCollateral, UnfundedProtection, ReceivablesCollateral, PhysicalCollateral, OtherProtection}
	item := NewProtection(rapid.SampledFrom(kinds).Draw(t, "kind"), rapid.SampledFrom([]float64{2e5, 5e4, 6e5, 3e6, 0}).Draw(t, "value"))
	item.Maturity = optional("maturity", 0.2, 2, 7)
	item.Security = Security{Haircut: optional("haircut", nan, 0.1), Maturity: optional("life", 0.5, 4), Instrument: Instrument(upTo(5)), Step: Step(upTo(6)), CurrencyMismatch: upTo(3) == 3}
	item.Provider = Provider{PD: optional("PD", 0.001, 0.05), LGD: nan, Class: Class(upTo(4)), Step: item.Security.Step}
	item.CreditDerivative = upTo(1) == 1
	item.NoRestructuring = upTo(1) == 1
	return item
}

// forAnyProtectedExposure checks a property under each regime and both collateral methods. The
// exposure has no protection in its own fields but real estate, which sets its class.
func forAnyProtectedExposure(t *testing.T, check func(*rapid.T, *Rules, *Exposure, []Protection)) {
	rapid.Check(t, func(rt *rapid.T) {
		e := anyExposure(rt).complete()
		e.Guarantee.Amount = 0
		e.Collateral = shares{RealEstate: e.Collateral[RealEstate]}
		items := rapid.SliceOfN(rapid.Custom(anyProtection), 1, 5).Draw(rt, "items")
		for _, regime := range Regimes() {
			for _, simple := range []bool{false, true} {
				rules, _ := New(Options{Regime: regime, SimpleCollateral: simple})
				check(rt, rules, e, items)
			}
		}
	})
}

func atMost(x, limit float64) bool { return x <= limit*(1+1e-9)+1e-6 }

// A defaulted IRB exposure has expected loss in place of RWA, and a guarantee may turn the one into less of the other.
func TestProtectionNeverRaisesRWA(t *testing.T) {
	forAnyProtectedExposure(t, func(rt *rapid.T, rules *Rules, e *Exposure, items []Protection) {
		without := rules.Legs(e, nil)
		with := rules.Legs(e, items)
		if e.Defaulted {
			without.RWA += weightPerK * without.EL
			with.RWA += weightPerK * with.EL
		}
		if !atMost(with.RWA, without.RWA) || with.Own.Approach == Standardised && !atMost(with.StandardisedRWA, without.StandardisedRWA) {
			rt.Fatalf("%s: RWA rises from %v to %v", rules.Regime(), without.RWA, with.RWA)
		}
	})
}

func TestNoItemIsUsedBeyondItsValue(t *testing.T) {
	forAnyProtectedExposure(t, func(rt *rapid.T, rules *Rules, e *Exposure, items []Protection) {
		uses := rules.Legs(e, items).Split.Items
		for i, item := range items {
			if use := uses[i]; !(use.EAD >= 0) || !atMost(use.EAD, use.Covers) || !atMost(use.Covers, use.Value) || !atMost(use.Value, item.Value) {
				rt.Fatalf("%s: an item of %v is used as %+v", rules.Regime(), item.Value, use)
			} else if use.Covers == 0 && use.Reason < valuesProperty {
				rt.Fatalf("%s: an item counts for nothing, with the reason %q", rules.Regime(), use.Reason)
			}
		}
	})
}

func TestLegsAddUp(t *testing.T) {
	forAnyProtectedExposure(t, func(rt *rapid.T, rules *Rules, e *Exposure, items []Protection) {
		legs := rules.Legs(e, items)
		ead := legs.Split.Property.EAD + legs.Split.Unsecured.EAD
		rwa := legs.Split.Property.RWA + legs.Split.Unsecured.RWA
		for _, use := range legs.Split.Items {
			ead += use.EAD
			rwa += use.RWA
		}
		if !atMost(rwa, legs.RWA) || !atMost(legs.RWA, rwa) || !atMost(legs.EAD, ead) || !atMost(ead, legs.EAD*(1+e.Haircut)) {
			rt.Fatalf("%s: the legs have an EAD of %v and an RWA of %v: %+v", rules.Regime(), ead, rwa, legs)
		}
	})
}

// A book may have a million facilities, and each is weighed under five regimes.
func TestAnUnprotectedLoanTakesNoMemory(t *testing.T) {
	rules := rulesOf(t, CRR3, 2027, nil)
	e := loan(ltv(0.7), sales(20))
	var totals Totals
	if n := testing.AllocsPerRun(10, func() { rules.AddTo(&totals, e, nil); rules.Legs(e, nil) }); n > 0 {
		t.Errorf("%v allocations", n)
	}
}
