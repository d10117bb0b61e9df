package capital

import (
	"math"
	"testing"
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
