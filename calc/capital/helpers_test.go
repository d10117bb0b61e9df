package capital

import (
	"math"
	"testing"
)

var nan = math.NaN()

// edit changes the loan that each case starts from.
type edit = func(*Exposure)

// loan is a corporate A-IRB loan of 1000 with a PD of 1% and an LGD of 45%, as edited.
func loan(edits ...edit) *Exposure {
	e := NewExposure()
	e.PD = 0.01
	e.LGD = 0.45
	e.EAD = 1000
	for _, change := range edits {
		change(&e)
	}
	return &e
}

func class(c Class) edit      { return func(e *Exposure) { e.Class = c } }
func under(a Approach) edit   { return func(e *Exposure) { e.Approach = a } }
func pd(x float64) edit       { return func(e *Exposure) { e.PD = x } }
func lgd(x float64) edit      { return func(e *Exposure) { e.LGD = x } }
func years(x float64) edit    { return func(e *Exposure) { e.Maturity = x } }
func original(x float64) edit { return func(e *Exposure) { e.OriginalMaturity = x } }
func sales(x float64) edit    { return func(e *Exposure) { e.Turnover = x } }
func ltv(x float64) edit      { return func(e *Exposure) { e.LTV = x } }
func provided(x float64) edit { return func(e *Exposure) { e.Provisions = x } }
func rank(s Seniority) edit   { return func(e *Exposure) { e.Seniority = s } }
func rated(s Step) edit       { return func(e *Exposure) { e.Step = s } }
func quality(q Quality) edit  { return func(e *Exposure) { e.Quality = q } }
func item(i Item) edit        { return func(e *Exposure) { e.Item = i } }
func deal(t Transaction) edit { return func(e *Exposure) { e.Transaction = t } }
func slotted(s Slot) edit {
	return func(e *Exposure) {
		e.Approach = Slotting
		e.Slot = s
	}
}
func defaulted(e *Exposure)      { e.Defaulted = true }
func large(e *Exposure)          { e.LargeFinancial = true }
func transactor(e *Exposure)     { e.Transactor = true }
func infrastructure(e *Exposure) { e.Infrastructure = true }
func let(e *Exposure)            { e.IncomeProducing = true }

func secured(kind int, value float64) edit { return func(e *Exposure) { e.Collateral[kind] = value } }

// line makes the loan one of 600 drawn and 400 undrawn.
func line(ccf float64) edit {
	return func(e *Exposure) {
		e.EAD = nan
		e.Drawn = 600
		e.Undrawn = 400
		e.CCF = ccf
	}
}

func rulesOf(t testing.TB, regime Regime, year int, overrides map[string]float64) *Rules {
	t.Helper()
	r, err := New(Options{Regime: regime, Year: func() int { return year }, Overrides: overrides})
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// by is a figure under Basel II, CRR, Basel III, CRR3 and UK 3.1. NaN is not checked.
type by [regimeCount]float64

func all(x float64) by             { return by{x, x, x, x, x} }
func reformed(old, now float64) by { return by{old, old, now, now, now} }

type testCase struct {
	name string
	e    *Exposure
	want by
}

// expect holds one figure of each case's result against the rules of 2027.
func expect(t *testing.T, figure func(Result) float64, cases []testCase) {
	t.Helper()
	for _, c := range cases {
		for regime, want := range c.want {
			r := rulesOf(t, Regime(regime), 2027, nil)
			r.Survey(c.e)
			if given(want) {
				near(t, c.name+" under "+Regime(regime).String(), figure(r.Assess(c.e)), want)
			}
		}
	}
}

func near(t *testing.T, what string, got, want float64) {
	t.Helper()
	if !(math.Abs(got-want) <= 1e-9*max(1e-3, math.Abs(want))) {
		t.Errorf("%s = %.12g, want %.12g", what, got, want)
	}
}

// plainWeight is the formula of CRE31, written out with nothing but the standard library.
func plainWeight(pd, lgd, r, m float64) float64 {
	g := func(p float64) float64 { return math.Sqrt2 * math.Erfinv(2*p-1) }
	bad := (1 + math.Erf((g(pd)+math.Sqrt(r)*g(0.999))/math.Sqrt(1-r)/math.Sqrt2)) / 2
	b := math.Pow(0.11852-0.05478*math.Log(pd), 2)
	return 12.5 * lgd * (bad - pd) * (1 + (m-2.5)*b) / (1 - 1.5*b)
}

func plainCorrelation(pd, k, low, high float64) float64 {
	w := (1 - math.Exp(-k*pd)) / (1 - math.Exp(-k))
	return low*w + high*(1-w)
}

func corporateR(pd float64) float64 { return plainCorrelation(pd, 50, 0.12, 0.24) }
