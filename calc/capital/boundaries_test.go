package capital

import "testing"

// CRR Art. 124(6): the LTV counts the undrawn amount in full.
func TestUndrawnAmountsCountInTheLTV(t *testing.T) {
	expect(t, riskWeight, []testCase{
		{"a let home at an LTV of 1000 / 1100", standard(class(Mortgage), let, line(0.4), secured(RealEstate, 1100)), reformed(nan, 0.75)},
	})
}

// A book may be in millions, so that every amount is below 1.
func TestProtectionCountsHoweverSmallTheAmounts(t *testing.T) {
	inMillions := func(e *Exposure) { e.EAD = 0.001 }
	guaranteed := func(e *Exposure) {
		e.Guarantee = Guarantee{Amount: 0.0004, Class: Sovereign, Step: 1, PD: nan, LGD: nan}
	}
	expect(t, func(r Result) float64 { return r.RWA }, []testCase{
		{"a guarantee", standard(inMillions, guaranteed), all(0.0006)},
		{"cash", standard(inMillions, secured(Financial, 0.0003)), all(0.0007)},
	})
}

func TestTheRuleOfALoanOnProperty(t *testing.T) {
	rules := rulesOf(t, BaselIII, 2027, nil)
	for loanToValue, want := range map[float64]*parameter{0.5: homeWeight, 0.9: retailWeight} {
		legs := rules.Legs(standard(class(Mortgage), ltv(loanToValue)), nil)
		if got := legs.Rule(); got != want.name {
			t.Errorf("at an LTV of %v the rule is %q, want %q", loanToValue, got, want.name)
		}
	}
}

// CRR Art. 164(4) holds only for retail that no central government guarantees.
func TestWhoCountsInTheFloorOnTheAverageLGD(t *testing.T) {
	onHome := func(e *Exposure) { e.Property = Residential }
	guaranteedBy := func(c Class) edit {
		return func(e *Exposure) { e.Guarantee = Guarantee{Amount: 100, Class: c, Step: 1, PD: nan, LGD: nan} }
	}
	for _, c := range []struct {
		name  string
		other *Exposure
		want  float64 // the LGD of a mortgage whose own is 4%
	}{
		{"a mortgage", loan(class(Mortgage), lgd(0.1)), 0.07},
		{"a mortgage that a bank guarantees", loan(class(Mortgage), lgd(0.1), guaranteedBy(Bank)), 0.07},
		{"a mortgage that a state guarantees", loan(class(Mortgage), lgd(0.1), guaranteedBy(Sovereign)), 0.1},
		{"a corporate loan on a home", loan(lgd(0.1), onHome, ltv(0.5)), 0.1},
		{"unsecured retail", loan(class(OtherRetail), lgd(0.1)), 0.1},
	} {
		rules := rulesOf(t, CRR, 2024, nil)
		mortgage := loan(class(Mortgage), lgd(0.04))
		rules.Survey(mortgage)
		rules.Survey(c.other)
		near(t, "the LGD beside "+c.name, rules.Assess(mortgage).Own.LGD, c.want)
	}
}
