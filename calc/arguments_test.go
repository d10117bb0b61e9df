package calc_test

import (
	"math"
	"slices"
	"testing"
	"time"

	"creditsheet/calc/bond"
	"creditsheet/calc/capital"
	"creditsheet/calc/cds"
	"creditsheet/calc/counterparty"
	"creditsheet/calc/curve"
	"creditsheet/calc/estimate"
	"creditsheet/calc/firm"
	"creditsheet/calc/intensity"
	"creditsheet/calc/pool"
	"creditsheet/calc/portfolio"
	"creditsheet/calc/rating"
	"creditsheet/calc/tranche"
)

func failure[T any](_ T, err error) error              { return err }
func failureOfTwo[T, U any](_ T, _ U, err error) error { return err }

func TestBadArgumentsGiveErrors(t *testing.T) {
	ctx := t.Context()
	nan := math.NaN()
	inf := math.Inf(1)
	today := time.Date(2024, 1, 10, 0, 0, 0, 0, time.UTC)
	market := cds.Market{Date: today}
	quote := cds.Quote{Maturity: today.AddDate(5, 0, 0), Value: 0.01}
	names := func(hazard float64) tranche.Market {
		return tranche.Market{Names: []tranche.Name{{Count: 5, Notional: 1, Hazard: curve.FlatHazard(hazard)}}, Schedule: tranche.EqualPeriods(1, 4)}
	}
	limit, err := pool.Static{Groups: []pool.StaticGroup{{Weight: 1, PD: 0.01, LGD: 1, Loading: 0.5}}}.Limit()
	if err != nil {
		t.Fatal(err)
	}
	good := estimate.Count{Obligors: 100, Defaults: 3}
	impossible := estimate.Count{Obligors: 5, Defaults: 6}
	returns := []float64{1, 3, 2, 5, 4}
	for name, err := range map[string]error{
		"a bond that was never made":     failure(bond.Bootstrap([]bond.Quote{{Price: 1}}, bond.BootstrapOptions{})),
		"a call with no recovery rate":   failureOfTwo(bond.Bond{}.CallValue(ctx, bond.Model{Recovery: nan}, bond.Call{Price: 1}, bond.CallOptions{})),
		"a CDS with no coupon":           failure(market.Price(cds.Contract{Maturity: quote.Maturity, Coupon: nan}, curve.Hazard{})),
		"a textbook CDS with no coupon":  failure(cds.Textbook{Years: 1, Frequency: 4, Coupon: nan}.Price(curve.Discount{}, curve.Hazard{})),
		"an endless widening":            failure(market.Widen(quote, 0.4, inf)),
		"an endless swap":                failureOfTwo(curve.Bootstrap(today, []curve.Instrument{{Type: curve.Swap, Months: 1 << 30}}, curve.Conventions{SwapFrequency: 2})),
		"a fit to no rate":               failure(curve.FitNelsonSiegel(ctx, []float64{1, 2, 3, 4}, []float64{0, nan, 0, 0})),
		"an endless quote":               failure(firm.CDSMarket{}.Fit(ctx, []firm.Quote{{Years: 1, Spread: 0.01}, {Years: inf, Spread: 0.01}})),
		"an intensity at full recovery":  failure(intensity.Fit(ctx, market, slices.Repeat([]cds.Quote{quote}, 4), intensity.FitOptions{Recovery: 1})),
		"no model of the parties":        failure(counterparty.Adjust(ctx, counterparty.Swap{Years: 1}, nil)),
		"an endless forfeit":             failureOfTwo(counterparty.Copula{}.Forfeited(curve.Discount{}, inf)),
		"a profile with no LGD":          failureOfTwo(counterparty.Profile{OwnLGD: nan}.Adjustments()),
		"fewer names than none":          failure(counterparty.Frailty{Count: -1}.Filter(nil, []float64{1})),
		"moments of too many defaults":   failure(estimate.Moments([]estimate.Count{good, impossible})),
		"a beta of too many defaults":    failure(estimate.Beta(ctx, []estimate.Count{good, impossible})),
		"a rate above 1":                 failure(estimate.MomentsOfRates([]float64{0.1, 1.2})),
		"grades of unequal length":       failure(estimate.GLMM(ctx, [][]estimate.Count{{good, good, good}, {good, good}}, estimate.GLMMOptions{})),
		"a backtest at full correlation": failure(estimate.BacktestPD(ctx, []estimate.Forecast{{Count: good, PD: 0.01, Correlation: 1}})),
		"series of unequal length":       failure(estimate.FitFactors(ctx, []estimate.Series{{Returns: returns, Weights: []float64{1}}, {Returns: returns[:4], Weights: []float64{1}}})),
		"VaR at a level of 1":            failure(limit.VaR(1)),
		"a matrix that was never made":   failureOfTwo(rating.Matrix{}.Generator(rating.QuasiOptimal)),
		"dates that descend":             failure(rating.Timeline{}.AalenJohansen(ctx, []float64{2, 1})),
		"a negative hazard rate":         tranche.Check(names(-0.01), tranche.Model{}),
		"a tranche with no coupon":       failure(tranche.Price(ctx, names(0.01), tranche.Model{}, []tranche.Contract{{Detach: 0.1, Coupon: nan}}, tranche.Options{})),
	} {
		if err == nil {
			t.Errorf("%s gives no error", name)
		}
	}
}

func TestWithoutAnErrorToGiveThereIsNoFigure(t *testing.T) {
	rules, err := capital.New(capital.Options{})
	if err != nil {
		t.Fatal(err)
	}
	e := capital.NewExposure()
	e.EAD = 1
	e.Approach = capital.Standardised
	e.Step = 7
	if rules.CanAssess(&e) || capital.Parameters(99) != nil {
		t.Error("an unknown rating or regime is taken for a known one")
	}
	for name, figure := range map[string]float64{
		"an unknown rating":      rules.Assess(&e).RWA,
		"an endless CDS":         firm.CDSMarket{}.Spread(firm.Firm{Assets: 2, Debt: 1, Volatility: 0.2}, math.Inf(1)),
		"a VaR level of 99":      estimate.BacktestVaR([]estimate.Period{{Loss: 1}}, 99).Binomial.PValue,
		"a curve with no tenors": portfolio.ForwardCurve{}.Value(0.05, 3, 1),
	} {
		if !math.IsNaN(figure) {
			t.Errorf("%s gives %v", name, figure)
		}
	}
}
