package tranche

import (
	"cmp"
	"context"
	"errors"
	"math"

	"creditsheet/calc/internal/copula"
	"creditsheet/calc/internal/root"
)

// Pair is how the defaults of two names by one time go together.
type Pair struct {
	PDs   [2]float64
	Joint Estimate // the probability that both default
}

// DefaultCorrelation is that of the two default indicators. It is NaN if either is certain.
func (p Pair) DefaultCorrelation() Estimate {
	a, b := p.PDs[0], p.PDs[1]
	sd := math.Sqrt(a * (1 - a) * b * (1 - b))
	if sd == 0 {
		return Estimate{Value: math.NaN()}
	}
	return Estimate{Value: (p.Joint.Value - a*b) / sd, StdError: p.Joint.StdError / sd}
}

// JointDefault gives the Pair of two names, whose Counts, notionals and recoveries
// play no part. Only FirstPassage is simulated, whatever the model's Method. Under
// Gaussian and StudentT the correlation may be negative.
func JointDefault(ctx context.Context, a, b Name, years float64, model Model, o Options) (Pair, error) {
	a.Count = 1
	a.Notional = 1
	b.Count = 1
	b.Notional = 1
	correlation := model.Correlation
	model.Method = Simulation
	model.Skew = nil
	switch {
	case model.Dependence <= StudentT:
		model.Correlation = math.Abs(correlation)
		fallthrough
	case model.Dependence != FirstPassage:
		o.Scenarios = math.MaxInt // none is drawn
	}
	p, err := newPricer(Market{Names: []Name{a, b}, Schedule: EqualPeriods(years, 4)}, model, o)
	if err != nil {
		return Pair{}, err
	}
	pair := Pair{PDs: [2]float64{a.Hazard.PD(years), b.Hazard.PD(years)}}
	switch model.Dependence {
	case FirstPassage:
		second, err := p.run(ctx, []claim{Contract{Kind: BinaryBasket, First: 2, Last: 2}.claim()})
		if err != nil {
			return Pair{}, err
		}
		pair.Joint = estimate(second[0].protection)
	case Intensity: // (17.30)
		wa := p.pool[0].Weights
		wb := p.pool[1].Weights
		both := make([]float64, len(wa))
		for i := range both {
			both[i] = wa[i] + wb[i]
		}
		shared := p.commonHazard(wa, years) + p.commonHazard(wb, years) - p.commonHazard(both, years)
		pair.Joint.Value = pair.PDs[0]*pair.PDs[1] + a.Hazard.Survival(years)*b.Hazard.Survival(years)*math.Expm1(shared)
	default:
		pair.Joint.Value = p.jointPD(pair.PDs, correlation)
	}
	return pair, nil
}

// jointPD is that of a pool of two names under a copula.
func (p pricer) jointPD(pds [2]float64, correlation float64) float64 {
	a, b := p.pool[0], p.pool[1]
	if a.Correlation == nil && b.Correlation == nil {
		return p.copula().JointPD(pds[0], pds[1], correlation)
	}
	return p.copula().JointPDOf(
		copula.Group{Count: 1, PD: pds[0], Correlation: a.correlationOr(p.Correlation)},
		copula.Group{Count: 1, PD: pds[1], Correlation: b.correlationOr(p.Correlation)})
}

// MatchDefaultCorrelation gives the copula with the Correlation, or under a Clayton
// copula the Theta, at which two names have a default correlation. It returns
// ErrTooLow or ErrTooHigh if there is none.
func MatchDefaultCorrelation(a, b Name, years float64, model Model, want float64) (Model, error) {
	if !model.isCopula() {
		return model, errors.New("the model must be a copula")
	}
	a.Correlation = nil
	b.Correlation = nil
	lo := 0.0
	hi := 1.0
	set := func(x float64) { model.Correlation = x }
	if model.isClayton() {
		lo = -20
		hi = 14
		set = func(x float64) { model.Theta = math.Exp(x) }
	} else if model.Dependence <= StudentT {
		lo = -1
	}
	var failure error
	gap := func(x float64) float64 {
		set(x)
		pair, err := JointDefault(context.Background(), a, b, years, model, Options{})
		failure = cmp.Or(failure, err)
		return pair.DefaultCorrelation().Value - want
	}
	x, err := root.Brent(gap, lo, hi, 1e-12)
	if errors.Is(err, root.ErrNoBracket) {
		err = missed(gap(lo))
	}
	set(x)
	return model, cmp.Or(failure, err)
}
