package capital

import (
	"math"
	"testing"
)

func riskWeight(r Result) float64 { return r.RiskWeight }

func TestRiskWeights(t *testing.T) {
	corporate := plainWeight(0.01, 0.45, corporateR(0.01), 2.5)
	retail := plainWeight(0.01, 0.45, plainCorrelation(0.01, 35, 0.03, 0.16), 1)
	safeHome := plainWeight(0.001, 0.1, 0.15, 1)
	elbe := func(x float64) edit {
		return func(e *Exposure) {
			e.Defaulted = true
			e.ELBE = x
		}
	}
	expect(t, riskWeight, []testCase{
		{"corporate", loan(), reformed(1.06*corporate, corporate)},
		{"retail, which has no maturity", loan(class(OtherRetail), years(5)), reformed(1.06*retail, retail)},
		{"a mortgage below the UK's floor", loan(class(Mortgage), pd(0.001), lgd(0.1)), by{1.06 * safeHome, 1.06 * safeHome, safeHome, safeHome, 0.1}},
		{"the same abroad", loan(class(Mortgage), pd(0.001), lgd(0.1), func(e *Exposure) { e.OutsideUK = true }), reformed(1.06*safeHome, safeHome)},
		{"a mortgage above it", loan(class(Mortgage)), by{nan, nan, nan, nan, plainWeight(0.01, 0.45, 0.15, 1)}},
		{"defaulted, ELBE below LGD", loan(elbe(0.35)), by{1.325, 1.25, 1.25, 1.25, 1.25}},
		{"defaulted, ELBE above LGD", loan(elbe(0.5)), all(0)},
		{"defaulted F-IRB", loan(elbe(0.35), under(Foundation)), all(0)},
		{"strong at 2.5 years", loan(slotted(Strong), years(2.5)), by{0.742, 0.7, 0.7, 0.7, 0.7}},
		{"strong under 2.5 years", loan(slotted(Strong), years(2.49)), by{0.742, 0.5, 0.7, 0.5, 0.5}},
		{"good", loan(slotted(Good)), by{0.954, 0.9, 0.9, 0.9, 0.9}},
		{"good and short", loan(slotted(Good), years(1)), by{0.954, 0.7, 0.9, 0.7, 0.7}},
		{"satisfactory and short", loan(slotted(Satisfactory), years(1)), by{1.219, 1.15, 1.15, 1.15, 1.15}},
		{"weak", loan(slotted(Weak)), by{2.65, 2.5, 2.5, 2.5, 2.5}},
		{"slotted in default", loan(slotted(Weak), defaulted), all(0)},
		{"strong HVCRE", loan(class(HVCRE), slotted(Strong)), by{1.007, 0.7, 0.95, 0.7, 0.95}},
		{"good HVCRE", loan(class(HVCRE), slotted(Good)), by{1.272, 0.9, 1.2, 0.9, 1.2}},
		{"good and short HVCRE", loan(class(HVCRE), slotted(Good), years(2)), by{1.272, 0.7, 1.2, 0.7, 0.95}},
		{"satisfactory HVCRE", loan(class(HVCRE), slotted(Satisfactory)), by{1.484, 1.15, 1.4, 1.15, 1.4}},
	})
	expect(t, func(r Result) float64 { return r.EL }, []testCase{
		{"unscaled", loan(), all(4.5)},
		{"after floors", loan(pd(0.0001), lgd(0.1)), reformed(0.03, 0.125)},
		{"defaulted A-IRB", loan(elbe(0.35)), all(350)},
		{"defaulted with no ELBE", loan(defaulted), all(450)},
		{"defaulted F-IRB", loan(elbe(0.35), under(Foundation)), reformed(450, 400)},
		{"strong and short", loan(slotted(Strong), years(1)), by{4, 0, 4, 0, 0}},
		{"good", loan(slotted(Good)), all(8)},
		{"good HVCRE", loan(class(HVCRE), slotted(Good)), by{4, 8, 4, 8, 4}},
		{"satisfactory", loan(slotted(Satisfactory)), all(28)},
		{"weak", loan(slotted(Weak)), all(80)},
		{"slotted in default", loan(slotted(NoSlot), defaulted), all(500)},
		{"standardised", loan(under(Standardised)), all(0)},
	})
}

func TestCorrelations(t *testing.T) {
	r := corporateR(0.01)
	hvcre := plainCorrelation(0.01, 50, 0.12, 0.3)
	sme := func(eu, uk float64) by { return by{r - eu, r - eu, r - eu, r - eu, r - uk} }
	expect(t, func(r Result) float64 { return r.Own.Correlation }, []testCase{
		{"sales below the least", loan(sales(1)), sme(0.04, 0.04)},
		{"sales of 5", loan(sales(5)), sme(0.04, 0.04*39/39.6)},
		{"sales of 44", loan(sales(44)), sme(0.04*6/45, 0)},
		{"sales of 50", loan(sales(50)), all(r)},
		{"sales of 51", loan(sales(51)), all(r)},
		{"a small bank", loan(class(Bank), sales(5)), all(r)},
		{"a large bank", loan(class(Bank), large), by{r, 1.25 * r, 1.25 * r, 1.25 * r, 1.25 * r}},
		{"HVCRE", loan(class(HVCRE)), by{hvcre, r, hvcre, r, nan}},
		{"mortgage", loan(class(Mortgage), sales(5)), all(0.15)},
		{"QRRE", loan(class(QRRE), transactor), all(0.04)},
	})
}

func TestPDFloors(t *testing.T) {
	expect(t, func(r Result) float64 { return r.Own.PD }, []testCase{
		{"corporate", loan(pd(0)), reformed(0.0003, 0.0005)},
		{"between the floors", loan(pd(0.0004)), reformed(0.0004, 0.0005)},
		{"above them", loan(pd(0.00051)), all(0.00051)},
		{"bank", loan(class(Bank), pd(0.00029)), reformed(0.0003, 0.0005)},
		{"sovereign", loan(class(Sovereign), pd(0.0001)), by{0.0001, 0.0001, 0.0001, 0.0001, nan}},
		{"public sector", loan(class(PublicSector), pd(0)), by{0.0003, 0.0003, 0.0005, 0.0003, nan}},
		{"mortgage", loan(class(Mortgage), pd(0)), by{0.0003, 0.0003, 0.0005, 0.0005, 0.001}},
		{"revolver", loan(class(QRRE), pd(0)), reformed(0.0003, 0.001)},
		{"revolver above its floor", loan(class(QRRE), pd(0.0011)), all(0.0011)},
		{"transactor", loan(class(QRRE), transactor, pd(0)), reformed(0.0003, 0.0005)},
		{"other retail", loan(class(OtherRetail), pd(0)), reformed(0.0003, 0.0005)},
	})
}

func TestMaturity(t *testing.T) {
	maturity := func(r Result) float64 { return r.Own.Maturity }
	days := func(n float64) by { return by{n / 365, n / 365, n / 365, n / 365.25, n / 365} }
	expect(t, maturity, []testCase{
		{"none given", loan(), all(2.5)},
		{"below the floor", loan(years(0.99)), all(1)},
		{"above it", loan(years(1.01)), all(1.01)},
		{"below the cap", loan(years(4.99), under(Foundation)), all(4.99)},
		{"above it", loan(years(5.01)), all(5)},
		{"short-term", loan(years(0), deal(ShortTerm)), days(1)},
		{"repo", loan(years(0), deal(Repo)), days(5)},
		{"F-IRB repo with none given", loan(deal(Repo), under(Foundation)), all(0.5)},
		{"derivative with no collateral", loan(years(0), deal(Derivative)), all(1)},
		{"derivative", loan(years(0), deal(Derivative), secured(Financial, 900)), days(10)},
		{"margin lending", loan(years(0), deal(MarginLending)), days(10)},
		{"other secured lending", loan(years(0), deal(SecuredLending)), by{nan, nan, nan, 20 / 365.25, nan}},
	})
	for regime, want := range (by{2.5, 2.5, 2.5, 2.5, 4}) {
		r := rulesOf(t, Regime(regime), 2027, map[string]float64{"Fixed F-IRB maturity": yes})
		near(t, "fixed under F-IRB", maturity(r.Assess(loan(years(4), under(Foundation)))), want)
		near(t, "not fixed under A-IRB", maturity(r.Assess(loan(years(4)))), 4)
	}
}

func TestPermittedApproaches(t *testing.T) {
	const a, f, slot, std = float64(Advanced), float64(Foundation), float64(Slotting), float64(Standardised)
	expect(t, func(r Result) float64 { return float64(r.Own.Approach) }, []testCase{
		{"bank", loan(class(Bank)), reformed(a, f)},
		{"other financial", loan(class(OtherFinancial)), reformed(a, f)},
		{"corporate that is a large financial", loan(large), reformed(a, f)},
		{"sales of 440", loan(sales(440)), all(a)},
		{"sales of 500", loan(sales(500)), by{a, a, a, a, f}},
		{"sales of 501", loan(sales(501)), reformed(a, f)},
		{"a large project", loan(class(ProjectFinance), sales(900)), all(a)},
		{"sovereign", loan(class(Sovereign)), by{a, a, a, a, std}},
		{"regional government", loan(class(RegionalGovernment)), by{a, a, f, a, std}},
		{"retail F-IRB", loan(class(QRRE), under(Foundation)), all(a)},
		{"equity", loan(class(Equity)), all(std)},
		{"IPRE with a slot", loan(class(IPRE), slotted(Good), under(Advanced)), by{a, a, a, a, slot}},
		{"HVCRE without one", loan(class(HVCRE)), by{a, a, a, a, std}},
		{"a slotted bank", loan(class(Bank), slotted(Good)), reformed(a, f)},
	})
}

func TestThePoleIsFlaggedAndHarmless(t *testing.T) {
	r := rulesOf(t, BaselIII, 2027, nil)
	pole := math.Exp((0.11852 - math.Sqrt(2.0/3)) / 0.05478)
	pds := []float64{5e-324, 1e-300, 1e-9, 2.9e-6, 2.93e-6, 9.9e-6}
	for x, i := pole*(1-1e-14), 0; i < 150; x, i = math.Nextafter(x, 1), i+1 {
		pds = append(pds, x)
	}
	for _, x := range pds {
		for _, m := range []float64{0, 0.5, 1, 2.5, 5} {
			res := r.Assess(loan(class(Sovereign), pd(x), years(m), deal(ShortTerm)))
			if !res.Notes.Has(NearPole) || !(res.RiskWeight >= 0 && res.RiskWeight <= 12.5*0.45) || res.Own.PD != x {
				t.Fatalf("PD %g, M %g: weight %g, PD used %g, notes %q", x, m, res.RiskWeight, res.Own.PD, res.Notes)
			}
		}
	}
	for _, c := range []struct {
		pd, m float64
		want  Notes
	}{{0, 2.5, zeroPD}, {1e-5, 2.5, 0}, {2.9e-6, 2.5, NearPole | NegativeK}, {2.15e-5, 0.5, NegativeK}, {2.17e-5, 0.5, 0}, {8.3e-5, 1.0 / 365, NegativeK}, {8.4e-5, 1.0 / 365, 0}} {
		res := r.Assess(loan(class(Sovereign), pd(c.pd), years(c.m), deal(ShortTerm)))
		if res.Notes != c.want || (res.RiskWeight == 0) != (c.want != 0) {
			t.Errorf("PD %g, M %g: weight %g with notes %q, want %q", c.pd, c.m, res.RiskWeight, res.Notes, c.want)
		}
	}
}

func TestSupportingFactors(t *testing.T) {
	owes := func(other, onHomes float64) edit {
		return func(e *Exposure) {
			e.Group.Add(loan(func(e *Exposure) { e.EAD = other }))
			e.Group.Add(loan(class(Mortgage), func(e *Exposure) { e.EAD = onHomes }))
		}
	}
	eu := func(x float64) by { return by{1, x, 1, x, 1} }
	factor := func(r Result) float64 { return r.RWA / (r.RiskWeight * r.EAD) }
	expect(t, factor, []testCase{
		{"owing 2.5m", loan(sales(50), owes(2.5e6, 9e6)), eu(0.7619)},
		{"owing 5m", loan(sales(50), owes(5e6, 0)), eu((0.7619 + 0.85) / 2)},
		{"owing only on homes", loan(sales(50), owes(0, 10e6)), eu((0.7619 + 3*0.85) / 4)},
		{"owing nothing yet", loan(sales(50)), eu(0.7619)},
		{"too large", loan(sales(50.1)), all(1)},
		{"retail", loan(class(OtherRetail), sales(1)), eu(0.7619)},
		{"standardised", loan(under(Standardised), sales(1)), eu(0.7619)},
		{"land development", loan(class(HVCRE), sales(1)), by{1, 0.7619, 1, 1, 1}},
		{"infrastructure", loan(infrastructure), eu(0.75)},
		{"both", loan(infrastructure, sales(1)), eu(0.75 * 0.7619)},
		{"in default", loan(infrastructure, sales(1), defaulted, func(e *Exposure) { e.ELBE = 0.1 }), all(1)},
	})
	lower := rulesOf(t, CRR3, 2027, map[string]float64{"Multiply supporting factors": no})
	near(t, "the lower of both", factor(lower.Assess(loan(infrastructure, sales(1)))), 0.75)

	dollars, _ := New(Options{Regime: CRR3, ExchangeRate: func() float64 { return 2 }})
	near(t, "at two to the euro", factor(dollars.Assess(loan(sales(100), owes(10e6, 0)))), (0.7619+0.85)/2)
}
