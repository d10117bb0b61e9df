package capital

import (
	"fmt"
	"testing"
)

func standard(edits ...edit) *Exposure { return loan(append(edits, under(Standardised))...) }

func TestWeightsByRating(t *testing.T) {
	var cases []testCase
	for step, w := range [][6]float64{
		// Sovereign, bank before and after the reforms, short claim on a bank, corporate before and after.
		1: {0, 0.2, 0.2, 0.2, 0.2, 0.2}, 2: {0.2, 0.5, 0.3, 0.2, 0.5, 0.5}, 3: {0.5, 0.5, 0.5, 0.2, 1, 0.75},
		4: {1, 1, 1, 0.5, 1, 1}, 5: {1, 1, 1, 0.5, 1.5, 1.5}, 6: {1.5, 1.5, 1.5, 1.5, 1.5, 1.5},
	}[1:] {
		name := fmt.Sprint(" at step ", step+1)
		rating := rated(Step(step + 1))
		cases = append(cases,
			testCase{"sovereign" + name, standard(class(Sovereign), rating), all(w[0])},
			testCase{"bank" + name, standard(class(Bank), rating, original(0.26)), reformed(w[1], w[2])},
			testCase{"short bank" + name, standard(class(Bank), rating, original(0.25)), all(w[3])},
			testCase{"corporate" + name, standard(rating), reformed(w[4], w[5])})
	}
	expect(t, riskWeight, cases)
}

func TestOtherStandardisedWeights(t *testing.T) {
	home := class(Mortgage)
	unhedged := func(e *Exposure) { e.Unhedged = true }
	now := func(x float64) by { return reformed(nan, x) }
	expect(t, riskWeight, []testCase{
		{"unrated sovereign", standard(class(Sovereign)), all(1)},
		{"unrated corporate", standard(pd(0.001)), all(1)},
		{"unrated SME", standard(sales(40)), by{1, 1, 0.85, 1, 0.85}},
		{"strong grade A", standard(class(Bank), quality(StrongGradeA)), by{0.5, 1, 0.3, 0.3, 0.3}},
		{"grade A", standard(class(Bank), quality(GradeA)), now(0.4)},
		{"grade B, short", standard(class(Bank), quality(GradeB), original(0.1)), reformed(0.2, 0.5)},
		{"grade C", standard(class(Bank), quality(GradeC)), now(1.5)},
		{"object finance", standard(class(ObjectFinance)), all(1)},
		{"a project being built", standard(class(ProjectFinance), quality(PreOperational)), reformed(1, 1.3)},
		{"a project of high quality", standard(class(ProjectFinance), quality(HighQuality)), reformed(1, 0.8)},
		{"retail", standard(class(QRRE)), all(0.75)},
		{"transactor", standard(class(QRRE), transactor), reformed(0.75, 0.45)},
		{"another individual", standard(class(OtherRetail), quality(NonRegulatoryRetail)), all(1)},
		{"unhedged retail", standard(class(OtherRetail), unhedged), reformed(0.75, 1.125)},
		{"unhedged at the cap", standard(home, let, ltv(1.2), unhedged), now(1.5)},
		{"an unhedged corporate", standard(unhedged), all(1)},
		{"home at 55%", standard(home, ltv(0.55)), reformed(0.35, 0.2)},
		{"home at 110%", standard(home, ltv(1.1)), now(0.475)},
		{"home by its value", standard(home, secured(RealEstate, 1000)), reformed(0.43, 0.55*0.2+0.45*0.75)},
		{"home with no LTV", standard(home), all(0.75)},
		{"premises at 110%", standard(ltv(1.1)), by{nan, nan, 0.8, 0.8, 1}},
		{"premises of a better obligor", standard(ltv(0.5), rated(1)), by{0.2, 0.2, 0.2, 0.6, 0.6}},
		{"let home at 50%", standard(home, let, ltv(0.5)), now(0.3)},
		{"let home at 51%", standard(home, let, ltv(0.51)), now(0.35)},
		{"let home at 80%", standard(home, let, ltv(0.8)), by{0.35, 0.75, 0.45, 0.45, 0.5}},
		{"let home at 90%", standard(home, let, ltv(0.9)), now(0.6)},
		{"let home at 100%", standard(home, let, ltv(1)), now(0.75)},
		{"let home at 101%", standard(home, let, ltv(1.01)), now(1.05)},
		{"IPRE at 60%", standard(class(IPRE), ltv(0.6)), by{1, 1, 0.7, 0.7, 1}},
		{"IPRE at 61%", standard(class(IPRE), ltv(0.61)), by{1, 1, 0.9, 0.9, 1}},
		{"IPRE at 81%", standard(class(IPRE), ltv(0.81)), now(1.1)},
		{"land development", standard(class(HVCRE)), now(1.5)},
		{"defaulted, under 20% provided", standard(defaulted, provided(199)), all(1.5)},
		{"defaulted, 20% provided", standard(defaulted, provided(200)), all(1)},
		{"a defaulted home loan", standard(home, defaulted, ltv(0.8)), all(1)},
		{"subordinated", standard(rank(Subordinated), rated(1)), reformed(0.2, 1.5)},
		{"equity", standard(class(Equity)), by{1, 1, 2.2, 1.6, 1.6}},
		{"speculative equity", standard(class(Equity), quality(Speculative)), by{1.5, 1.5, 3.4, 2.2, 2.2}},
		{"a quarter on cash", standard(secured(Financial, 250), secured(Receivables, 900)), all(0.75)},
	})
}

func TestOptionsAndReliefInTheFloor(t *testing.T) {
	for _, c := range []struct {
		name   string
		regime Regime
		year   int
		option string
		e      *Exposure
		want   float64
	}{
		{"a whole loan at 80%", BaselIII, 2027, "Whole-loan mortgage weights", loan(class(Mortgage), ltv(0.8)), 300},
		{"a whole loan at 81%", BaselIII, 2027, "Whole-loan mortgage weights", loan(class(Mortgage), ltv(0.81)), 400},
		{"no such option", CRR3, 2027, "Whole-loan mortgage weights", loan(class(Mortgage), ltv(1.1)), 475},
		{"investment grade", UK31, 2027, "Investment-grade weights", loan(quality(InvestmentGrade)), 650},
		{"not investment grade", UK31, 2027, "Investment-grade weights", loan(), 1350},
		{"a low PD", CRR3, 2032, "", loan(pd(0.005)), 650},
		{"a higher PD", CRR3, 2032, "", loan(pd(0.0051)), 1000},
		{"a low PD too late", CRR3, 2033, "", loan(pd(0.005)), 1000},
		{"a low PD outside the EU", BaselIII, 2027, "", loan(pd(0.005)), 1000},
		{"mortgage relief", CRR3, 2029, "Floor relief for mortgages", loan(class(Mortgage), ltv(1)), 55 + 250*0.45 + 150},
		{"mortgage relief rising", CRR3, 2031, "Floor relief for mortgages", loan(class(Mortgage), ltv(1)), 55 + 250*0.6 + 150},
		{"mortgage relief over", CRR3, 2033, "Floor relief for mortgages", loan(class(Mortgage), ltv(1)), 110 + 450*0.75},
		{"the standard CCF, net of provisions", BaselIII, 2027, "", loan(line(0.9), provided(60)), 700},
	} {
		overrides := map[string]float64{c.option: yes}
		delete(overrides, "")
		near(t, c.name, rulesOf(t, c.regime, c.year, overrides).Assess(c.e).StandardisedRWA, c.want)
	}
}

func TestOutputFloor(t *testing.T) {
	book := Totals{RWA: 100, irbRWA: 100, StandardisedRWA: 1000}
	for regime, byYear := range map[Regime][]float64{ // from 2022 on
		BaselII: {100, 100}, CRR: {100, 100},
		BaselIII: {500, 500, 550, 600, 650, 700, 725, 725},
		CRR3:     {500, 500, 500, 500, 550, 600, 650, 700, 725, 725},
		UK31:     {600, 600, 600, 600, 600, 600, 650, 700, 725, 725},
	} {
		for i, want := range byYear {
			near(t, fmt.Sprint(regime, " in ", 2022+i), rulesOf(t, regime, 2022+i, nil).Require(book).FlooredRWA, want)
		}
	}
	capped := map[string]float64{"Cap the output floor": yes}
	near(t, "capped", rulesOf(t, CRR3, 2029, capped).Require(book).FlooredRWA, 125)
	near(t, "the cap has ended", rulesOf(t, CRR3, 2030, capped).Require(book).FlooredRWA, 725)
	near(t, "Basel's cap has ended", rulesOf(t, BaselIII, 2028, capped).Require(book).FlooredRWA, 725)
	near(t, "the UK has no cap", rulesOf(t, UK31, 2027, capped).Require(book).FlooredRWA, 600)

	book.EL = 24
	book.GeneralProvisions = 20
	book.StandardisedTier2 = 3
	near(t, "the UK's adjustment", rulesOf(t, UK31, 2027, nil).Require(book).FlooredRWA, 600+12.5*(0-4-12.5+3))

	undated, _ := New(Options{Regime: CRR3, Year: func() int { t.Error("the year is asked for a floor that never binds"); return 2025 }})
	near(t, "above the floor", undated.Require(Totals{RWA: 725, StandardisedRWA: 1000}).FlooredRWA, 725)
}

func TestExpectedLossAgainstProvisions(t *testing.T) {
	for _, c := range []struct {
		name                  string
		performing, inDefault float64 // provisions, against ELs of 4.5 and 450
		shortfall, excess     by
	}{
		{"both short", 0, 400, all(54.5), all(0)},
		{"both over", 5, 451, all(0), all(1.5)},
		{"performing covers defaulted", 14.5, 442, all(0), all(2)},
		{"defaulted over, performing short", 0.5, 460, by{0, 4, 0, 4, 4}, by{6, 10, 6, 10, 10}},
	} {
		for _, regime := range Regimes() {
			r := rulesOf(t, regime, 2027, nil)
			var book Totals
			for _, e := range []*Exposure{loan(provided(c.performing)), loan(defaulted, provided(c.inDefault)), standard(provided(99))} {
				book.Add(e, new(r.Assess(e)))
			}
			q := r.Require(book)
			name := c.name + " under " + regime.String()
			near(t, "shortfall, "+name, q.Shortfall, c.shortfall[regime])
			near(t, "deduction, "+name, q.Tier1Deduction, c.shortfall[regime]*by{0.5, 1, 1, 1, 1}[regime])
			near(t, "excess, "+name, q.Excess, c.excess[regime])
			near(t, "Tier 2, "+name, q.Tier2Credit, min(c.excess[regime], 0.006*r.Assess(loan()).RWA))
		}
	}
}
