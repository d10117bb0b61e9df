package capital

import "testing"

func with(d Details) edit { return func(e *Exposure) { e.Details = &d } }

func TestWeightsThatRestOnDetails(t *testing.T) {
	home := class(Mortgage)
	value := secured(RealEstate, 2000)
	now := func(x float64) by { return reformed(nan, x) }
	expect(t, riskWeight, []testCase{
		{"a Member State in its currency", standard(class(Sovereign), rated(3), with(Details{Area: MemberState, OwnCurrency: InOwnCurrency})), by{0, 0, 0, 0, 0.5}},
		{"the UK in sterling", standard(class(Sovereign), rated(2), with(Details{Area: UnitedKingdom, OwnCurrency: InOwnCurrency})), by{0, 0.2, 0, 0.2, 0}},
		{"an equivalent country in its currency", standard(class(Sovereign), rated(3), with(Details{Area: ThirdCountry, Equivalent: true, OwnCurrency: InOwnCurrency})), all(0)},
		{"an export credit score", standard(class(Sovereign), with(Details{HasExportScore: true, ExportScore: 3})), all(0.5)},
		{"a province in its currency", standard(class(RegionalGovernment), rated(4), with(Details{OwnCurrency: InOwnCurrency})), by{1, 0.2, 1, 0.2, 0.2}},
		{"an unrated province", standard(class(RegionalGovernment)), by{0.5, 1, 0.5, 1, 1}},
		{"a short claim on an equivalent body", standard(class(PublicSector), rated(2), original(0.2), with(Details{Area: ThirdCountry, Equivalent: true})), by{0.5, 0.2, 0.5, 0.2, 0.5}},
		{"a development bank rated A", standard(class(DevelopmentBank), rated(2), original(0.1)), reformed(0.5, 0.3)},
		{"an international body", standard(class(InternationalBody)), all(0)},
		{"trade finance for five months", standard(class(Bank), rated(3), original(0.42), with(Details{TradeFinance: true})), reformed(0.5, 0.2)},
		{"the same to an unrated bank", standard(class(Bank), quality(GradeB), original(0.42), with(Details{TradeFinance: true})), all(0.5)},
		{"a graded bank in a foreign currency", standard(class(Bank), quality(GradeA), with(Details{OwnCurrency: InForeignCurrency, SovereignStep: 3})), now(0.5)},
		{"its trade items", standard(class(Bank), quality(GradeA), original(0.9), with(Details{OwnCurrency: InForeignCurrency, SovereignStep: 3, TradeFinance: true})), now(0.4)},
		{"a worse short-term rating spreads", standard(class(Bank), rated(1), original(0.1), with(Details{ObligorShort: 3})), all(1)},
		{"but not to long claims", standard(class(Bank), rated(1), with(Details{ObligorShort: 3})), all(0.2)},
		{"two ratings", standard(rated(1), with(Details{OtherSteps: [2]Step{0, 2}})), all(0.5)},
		{"three ratings", standard(rated(5), with(Details{OtherSteps: [2]Step{3, 1}})), reformed(1, 0.75)},
		{"a corporate in a country rated CCC", standard(with(Details{SovereignStep: 6})), reformed(1.5, 1)},
		{"high-quality object finance", standard(class(ObjectFinance), quality(HighQuality)), by{1, 1, 1, 0.8, 1}},
		{"a payroll loan", standard(class(OtherRetail), with(Details{PayrollLoan: true})), by{0.75, 0.35, 0.75, 0.35, 0.35}},
		{"a small firm that owes too much", standard(class(OtherRetail), sales(3), func(e *Exposure) { e.EAD = 1.1e6 }), by{1, 1, 0.85, 1, 0.85}},
		{"a person at 900,000", standard(class(OtherRetail), func(e *Exposure) { e.EAD = 9e5 }), by{0.75, 0.75, 0.75, 0.75, 1}},
		{"an unrated covered bond", standard(class(Bank), rank(CoveredBond), quality(GradeB), with(Details{SovereignStep: 2})), by{nan, 0.2, 0.35, 0.35, 0.35}},
		{"a residual value in four years", standard(class(LeaseResidual), years(4.2)), by{1, 0.25, 1, 0.25, 0.25}},
		{"a fund beyond the cap", standard(class(Fund), with(Details{Fund: &FundHolding{Equity: 10, RWA: 200}})), all(12.5)},
		{"equal liens", standard(home, value, with(Details{PriorLiens: 300, EqualLiens: 1000})), now(0.4*0.2 + 0.6*0.75)},
		{"prior liens in the LTV of a let home", standard(home, let, value, with(Details{PriorLiens: 700})), now(0.6)},
		{"a country's own terms", standard(home, value, with(Details{Market: &PropertyMarket{ResidentialWeight: 0.3, ResidentialShare: 0.25}})), all(0.5*0.3 + 0.5*0.75)},
		{"let premises where losses are low", standard(class(IPRE), value, with(Details{Market: &PropertyMarket{LowLosses: true}})), by{1, 0.5, 0.6, 0.6, 1}},
		{"premises that do not qualify", standard(rated(1), value, with(Details{NotQualifying: true})), by{0.2, 0.2, 0.2, 0.2, 0.6}},
		{"pre-sold development", standard(class(HVCRE), with(Details{PreSold: true})), by{1, 1.5, 1, 1, 1}},
		{"an override before protection", standard(secured(Financial, 250), with(Details{Overridden: true, Override: 2})), all(1.5)},
	})
}

func TestEachReadingOfTheTextIsASetting(t *testing.T) {
	shortLoan := standard(original(0.2), years(0.2), func(e *Exposure) { e.Guarantee = Guarantee{Amount: 1000, Class: Bank, Step: 3, PD: nan, LGD: nan} })
	for _, c := range []struct {
		setting string
		regime  Regime
		e       *Exposure
		no, yes float64 // the standardised RWA
	}{
		{"Low property losses", CRR, standard(class(IPRE), ltv(0.5)), 1000, 500},
		{"Flat weight on commercial property", CRR3, standard(rated(2), ltv(0.5)), 500, 600},
		{"Flat weight on homes", CRR, standard(rated(1), ltv(0.5), func(e *Exposure) { e.Property = Residential }), 200, 350},
		{"Split defaulted property loans", CRR, standard(class(Mortgage), defaulted, ltv(1.6)), 1000, 1250},
		{"Test provisions on the unsecured part", CRR3, standard(defaulted, provided(150), secured(Financial, 600)), 375, 250},
		{"Short-term weights for guarantors", CRR, shortLoan, 500, 200},
		{"Lower weight when half provided", BaselIII, standard(defaulted, provided(500)), 500, 250},
		{"Retail size test", CRR3, standard(class(OtherRetail), func(e *Exposure) { e.EAD = 2e6 }), 1.5e6, 2e6},
		{"Investment-grade weights", BaselIII, standard(quality(InvestmentGrade)), 1000, 650},
	} {
		for value, want := range map[float64]float64{no: c.no, yes: c.yes} {
			near(t, c.setting, rulesOf(t, c.regime, 2027, map[string]float64{c.setting: value}).Assess(c.e).StandardisedRWA, want)
		}
	}
	mortgage := loan(class(Mortgage), ltv(0.8), sales(5))
	for value, want := range map[float64]float64{no: 209.375, yes: 209.375 * 0.7619} {
		rules := rulesOf(t, CRR3, 2027, map[string]float64{"Floor relief for mortgages": yes, "SME factor beside floor relief": value})
		near(t, "SME factor beside floor relief", rules.Assess(mortgage).StandardisedRWA, want)
	}
}
