package capital

import (
	"math"
	"testing"
)

func lgdUsed(r Result) float64 { return r.Own.LGD }

func TestLGDFloors(t *testing.T) {
	expect(t, lgdUsed, []testCase{
		{"corporate below", loan(lgd(0.24)), reformed(0.24, 0.25)},
		{"corporate above", loan(lgd(0.26)), all(0.26)},
		{"sovereign", loan(class(Sovereign), lgd(0.01)), by{0.01, 0.01, 0.01, 0.01, nan}},
		{"public sector", loan(class(PublicSector), lgd(0.01)), by{0.01, 0.01, 0.45, 0.05, nan}},
		{"QRRE", loan(class(QRRE), lgd(0.49)), reformed(0.49, 0.5)},
		{"other retail", loan(class(OtherRetail), lgd(0.29)), reformed(0.29, 0.3)},
		{"mortgage", loan(class(Mortgage), lgd(0.04), secured(Financial, 2000)), reformed(0.1, 0.05)},
		{"mortgage above", loan(class(Mortgage), lgd(0.11)), all(0.11)},
		{"retail on commercial property", loan(class(OtherRetail), lgd(0.12), secured(RealEstate, 2000)), by{0.12, 0.15, 0.12, 0.12, 0.12}},
		{"all on cash", loan(lgd(0), secured(Financial, 1000)), all(0)},
		{"all on receivables", loan(lgd(0), secured(Receivables, 2000)), reformed(0, 0.1)},
		{"all on machines", loan(lgd(0), secured(OtherPhysical, 2000)), reformed(0, 0.15)},
		{"60% on property", loan(lgd(0), secured(RealEstate, 1000)), reformed(0, 0.6*0.1+0.4*0.25)},
		{"in default", loan(lgd(0.1), defaulted), reformed(0.1, 0.25)},
	})
	for year, want := range map[int]float64{2027: 0.125, 2028: 0.2, 2029: 0.25} {
		near(t, "specialised lending", lgdUsed(rulesOf(t, CRR3, year, nil).Assess(loan(class(ProjectFinance), lgd(0.1)))), want)
	}
	near(t, "no floor in default", lgdUsed(rulesOf(t, CRR3, 2027, map[string]float64{"LGD floors in default": no}).Assess(loan(lgd(0.1), defaulted))), 0.1)
}

func TestCRRFloorsTheAverageLGDOfMortgages(t *testing.T) {
	for other, want := range map[float64]float64{0.16: 0.04, 0.3: 0.04, 0.12: 0.06} {
		r := rulesOf(t, CRR, 2024, nil)
		low := loan(class(Mortgage), lgd(0.04))
		r.Survey(low)
		r.Survey(loan(class(Mortgage), lgd(other)))
		r.Survey(loan(class(OtherRetail), lgd(0.9)))
		near(t, "the lower LGD", lgdUsed(r.Assess(low)), want)
	}
}

func TestSupervisoryLGDs(t *testing.T) {
	f := under(Foundation)
	pledged := func(s Security) edit {
		return func(e *Exposure) {
			e.Class = Bank
			e.Approach = Foundation
			e.Collateral[Financial] = 1000
			e.Security = s
		}
	}
	security := func(i Instrument, step Step, years float64) edit {
		return pledged(Security{Haircut: nan, Instrument: i, Step: step, Maturity: years})
	}
	cut := func(old, now float64) by { return reformed(0.45*old*math.Sqrt2, 0.45*now*math.Sqrt2) }
	expect(t, lgdUsed, []testCase{
		{"senior", loan(f), reformed(0.45, 0.4)},
		{"bank", loan(f, class(Bank)), all(0.45)},
		{"large financial", loan(f, large), all(0.45)},
		{"sovereign", loan(f, class(Sovereign)), by{0.45, 0.45, 0.45, 0.45, nan}},
		{"subordinated", loan(f, rank(Subordinated)), all(0.75)},
		{"covered bond", loan(f, class(Bank), rank(CoveredBond)), by{0.45, 0.1125, 0.45, 0.1125, 0.1125}},
		{"half on cash", loan(f, secured(Financial, 500)), reformed(0.225, 0.2)},
		{"receivables", loan(f, secured(Receivables, 250)), reformed(0.2*0.35+0.8*0.45, 0.15*0.2+0.85*0.4)},
		{"property under 30%", loan(f, secured(RealEstate, 299)), reformed(0.45, 0.4-0.1794*0.2)},
		{"property at 30%", loan(f, secured(RealEstate, 300)), reformed(0.45-0.1*0.3/1.4, 0.4-0.18*0.2)},
		{"property at 140%", loan(f, secured(RealEstate, 1400)), reformed(0.35, 0.4-0.84*0.2)},
		{"machines to spare", loan(f, secured(OtherPhysical, 5000)), reformed(0.4, 0.25)},
		{"subordinated on machines", loan(f, rank(Subordinated), secured(OtherPhysical, 5000)), by{0.75, 0.7, 0.25, 0.25, 0.25}},
		{"three kinds in turn", loan(f, secured(Financial, 400), secured(Receivables, 500), secured(OtherPhysical, 5000)), reformed(0.4*0.35+0.2*0.4, 0.3*0.2+0.3*0.25)},
		{"undrawn amounts", loan(f, line(nan), secured(Financial, 380)), by{0.45 * 520 / 900, 0.45 * 0.62, 0.2, 0.4 * 0.62, 0.4 * 0.62}},
		{"securities lent", loan(f, secured(Financial, 1000), func(e *Exposure) { e.Haircut = 0.25 }), reformed(0.45*0.25, 0.08)},
		{"a haircut given", loan(pledged(Security{Haircut: 0.1, Instrument: Gold})), all(0.045)},
		{"cash in another currency", loan(pledged(Security{Haircut: nan, CurrencyMismatch: true})), cut(0.08, 0.08)},
		{"gold", loan(security(Gold, 0, nan)), cut(0.15, 0.2)},
		{"shares", loan(security(ListedShares, 0, nan)), cut(0.25, 0.3)},
		{"shares in a repo", loan(security(ListedShares, 0, nan), deal(Repo)), cut(0.125, 0.15)},
		{"a sovereign's bond at one year", loan(security(SovereignBond, 1, 1)), cut(0.005, 0.005)},
		{"just over", loan(security(SovereignBond, 1, 1.01)), cut(0.02, 0.02)},
		{"a BB sovereign's", loan(security(SovereignBond, 4, 1)), cut(0.15, 0.15)},
		{"a BBB bond at three years", loan(security(OtherBond, 3, 3)), cut(0.06, 0.04)},
		{"of unknown life", loan(security(OtherBond, 3, nan)), cut(0.12, 0.2)},
		{"a BB bond", loan(security(OtherBond, 4, 1)), all(0.45)},
	})
}

func TestExposureValues(t *testing.T) {
	f := under(Foundation)
	std := under(Standardised)
	ccf := func(factors by) by {
		for i := range factors {
			factors[i] = 600 + 400*factors[i]
		}
		return factors
	}
	ead := func(r Result) float64 { return r.EAD }
	expect(t, ead, []testCase{
		{"F-IRB commitment", loan(f, line(nan)), ccf(reformed(0.75, 0.4))},
		{"A-IRB with no CCF", loan(line(nan)), ccf(reformed(0.75, 0.4))},
		{"standardised commitment", loan(std, line(nan), original(1.01)), ccf(reformed(0.5, 0.4))},
		{"the same for a year", loan(std, line(nan), original(1)), ccf(reformed(0.2, 0.4))},
		{"mortgage commitment", loan(std, class(Mortgage), line(nan)), ccf(by{0.5, 0.5, 0.4, 0.4, 0.5})},
		{"credit substitute", loan(f, line(nan), item(CreditSubstitute)), all(1000)},
		{"note issuance", loan(f, line(nan), item(NoteIssuance)), ccf(reformed(0.75, 0.5))},
		{"transaction contingent", loan(f, line(nan), item(TransactionContingent)), ccf(by{0.5, 0.5, 0.5, 0.5, 0.2})},
		{"trade contingent", loan(f, line(nan), item(TradeContingent)), ccf(by{0.5, 0.2, 0.5, 0.2, 0.2})},
		{"letter of credit", loan(f, line(nan), item(TradeLetterOfCredit)), ccf(all(0.2))},
		{"cancellable", loan(f, line(nan), item(Cancellable)), ccf(by{0, 0, 0.1, 0, 0.1})},
		{"own CCF above the floor", loan(line(0.21)), ccf(all(0.21))},
		{"own CCF below it", loan(line(0.19)), ccf(reformed(0.19, 0.2))},
		{"own EAD below it", loan(line(nan), func(e *Exposure) { e.EAD = 500 }), reformed(500, 680)},
		{"a sovereign's", loan(class(Sovereign), line(0.1)), ccf(by{0.1, 0.1, 0.1, 0.1, 0.4})},
		{"own CCF on a term loan", loan(line(0.9), func(e *Exposure) { e.NotRevolving = true }), ccf(reformed(0.9, 0.4))},
		{"own CCF on a credit substitute", loan(line(0.9), item(CreditSubstitute)), ccf(reformed(0.9, 1))},
		{"own CCF on a bank", loan(class(Bank), line(0.9)), ccf(reformed(0.9, 0.4))},
		{"F-IRB with a CCF and no item", loan(f, line(1)), all(1000)},
		{"F-IRB with a CCF and an item", loan(f, line(1), item(Commitment)), ccf(reformed(0.75, 0.4))},
		{"IRB is gross of provisions", loan(provided(100)), all(1000)},
		{"standardised is net", loan(std, provided(100)), all(900)},
		{"provisions beyond the drawn amount", loan(std, line(nan), provided(700)), reformed(150, 120)},
	})
	for year, want := range map[int]float64{2029: 600, 2030: 610, 2031: 620, 2032: 630, 2033: 640} {
		near(t, "cancellable under CRR3", ead(rulesOf(t, CRR3, year, nil).Assess(loan(f, line(nan), item(Cancellable)))), want)
	}
}

func TestGuarantees(t *testing.T) {
	by := func(g Guarantee) edit { return func(e *Exposure) { e.Guarantee = g } }
	own := plainWeight(0.01, 0.45, corporateR(0.01), 2.5)
	bank := plainWeight(0.0005, 0.45, corporateR(0.0005), 2.5)
	state := plainWeight(0.0001, 0.1, corporateR(0.0001), 2.5)
	for _, c := range []struct {
		name    string
		e       *Exposure
		rwa, el float64
	}{
		{"a bank, at its PD floor and the supervisory LGD", loan(by(Guarantee{Amount: 400, Class: Bank, PD: 0.0001, LGD: 0.1})), 600*own + 400*bank, 2.7 + 0.09},
		{"a sovereign, with no floors", loan(by(Guarantee{Amount: 5000, Class: Sovereign, PD: 0.0001, LGD: 0.1})), 1000 * state, 0.01},
		{"a guarantor with only a rating", loan(by(Guarantee{Amount: 400, Class: Bank, PD: nan, Step: 2})), 600*own + 400*0.3, 2.7},
		{"a worse guarantor", loan(by(Guarantee{Amount: 400, PD: 0.05, LGD: nan})), 1000 * own, 4.5},
		{"a standardised loan", loan(under(Standardised), by(Guarantee{Amount: 400, Class: Bank, PD: 0.0001, Step: 1})), 680, 0},
		{"collateral for the rest", loan(under(Foundation), secured(Financial, 600), by(Guarantee{Amount: 400, Class: Sovereign, PD: nan, Step: 1})), 0, 0},
		{"a defaulted loan", loan(under(Foundation), defaulted, by(Guarantee{Amount: 400, Class: Bank, PD: 0.0005})), 400 * bank, 240 + 0.09},
	} {
		res := rulesOf(t, BaselIII, 2027, nil).Assess(c.e)
		near(t, "RWA with "+c.name, res.RWA, c.rwa)
		near(t, "EL with "+c.name, res.EL, c.el)
	}
	res := rulesOf(t, CRR3, 2027, nil).Assess(loan(infrastructure, by(Guarantee{Amount: 400, Class: Bank, PD: 0.0005})))
	near(t, "a supporting factor on the borrower's part only", res.RWA, 600*own*0.75+400*bank)
	near(t, "RWA without the guarantee", res.UnguaranteedRWA, 750*own)
}
