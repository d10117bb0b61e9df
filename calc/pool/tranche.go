package pool

import (
	"errors"
	"math"

	"creditsheet/calc/internal/draws"
	"creditsheet/calc/internal/sobol"
	"creditsheet/calc/internal/special"
	"creditsheet/calc/internal/valid"
)

// Tranche is protection on a slice of a pool's loss. Losses are paid on the next
// payment date, premiums do not accrue, and recoveries do not amortise it.
type Tranche struct {
	Attach, Detach float64
	Quarters       int
	Coupon         float64 // the running spread that goes with the upfront

	// Names, unless 0, makes the pool finite: that many equal names, each starting
	// at a distance drawn from the pool's.
	Names int
}

// Price is what a tranche is worth, per unit of its notional.
type Price struct {
	Spread       Estimate // at which the upfront is 0; +Inf if the tranche is gone by the first date
	Upfront      Estimate // positive when the buyer pays
	ExpectedLoss Estimate // by maturity, not discounted
}

// legs is the present values of the protection and of a premium of 1.
type legs struct{ protection, annuity float64 }

func (l legs) spread() float64 { return l.protection / l.annuity }

// legs values a notional of 1, of which lost[k] is gone by quarter k + 1.
func (p Structural) legs(lost []float64) (l legs) {
	before := 0.0
	discount := 1.0
	quarterly := math.Exp(-p.Rate * Quarter)
	for _, now := range lost {
		discount *= quarterly
		l.protection += discount * (now - before)
		l.annuity += discount * Quarter * max(1-now, 0)
		before = now
	}
	return l
}

// indexLegs values the index, whose notional falls by a whole name at each default.
func (p Structural) indexLegs(defaulted []float64) legs {
	l := p.legs(defaulted)
	l.protection *= 1 - p.Recovery
	return l
}

var (
	errMaturity = errors.New("the maturity must be from one quarter to the last that was simulated")
	errCoupon   = errors.New("the coupon must be finite")
)

// Index prices the index, which needs no simulation and is the same for any correlation or number of names.
func (l *Losses) Index(quarters int, coupon float64) (Price, error) {
	if quarters < 1 || quarters > len(l.Dates) {
		return Price{}, errMaturity
	} else if !valid.Finite(coupon) {
		return Price{}, errCoupon
	}
	v := l.pool.indexLegs(l.Expected[:quarters])
	return Price{Estimate{Value: v.spread()}, Estimate{Value: v.protection - coupon*v.annuity}, Estimate{Value: (1 - l.pool.Recovery) * l.Expected[quarters-1]}}, nil
}

// Price prices a tranche.
func (l *Losses) Price(t Tranche) (Price, error) {
	if t.Quarters < 1 || t.Quarters > len(l.Dates) {
		return Price{}, errMaturity
	}
	if !(t.Attach >= 0 && t.Attach < t.Detach && t.Detach <= 1) || t.Names < 0 {
		return Price{}, errors.New("a tranche must attach below its detachment, both from 0 to 1, and its names cannot be negative")
	} else if !valid.Finite(t.Coupon) {
		return Price{}, errCoupon
	}
	runs := min(sobol.Scrambles, l.Paths())
	each := l.Paths() / runs
	share := t.lostShare(1 - l.pool.Recovery)
	byRun := make([]legs, runs)
	lost := make([]float64, t.Quarters)
	var all legs
	var upfront, final, excess draws.Tally
	for run := range byRun {
		for k := range lost {
			sum := 0.0
			for _, defaulted := range l.byDate[k][run*each : (run+1)*each] {
				sum += share(defaulted)
			}
			lost[k] = sum / float64(each)
		}
		v := l.pool.legs(lost)
		byRun[run] = v
		all = legs{all.protection + v.protection, all.annuity + v.annuity}
		upfront.Add(v.protection - t.Coupon*v.annuity)
		final.Add(lost[t.Quarters-1])
	}
	price := Price{Spread: Estimate{Value: all.spread()}, Upfront: upfront.Mean(), ExpectedLoss: final.Mean()}
	if all.annuity > 0 {
		for _, v := range byRun {
			excess.Add(v.protection - all.spread()*v.annuity)
		}
		price.Spread.StdError = excess.Mean().StdError * float64(runs) / all.annuity
	}
	return price, nil
}

// lostShare gives the share of the tranche that is lost, as a function of the
// defaulted fraction of the infinite pool. In a finite pool the defaults are then
// binomial, and it is the mean share.
func (t Tranche) lostShare(lgd float64) func(defaulted float64) float64 {
	width := t.Detach - t.Attach
	if t.Names == 0 || lgd == 0 {
		return func(defaulted float64) float64 {
			if lgd*defaulted <= t.Attach {
				return 0
			}
			return min((lgd*defaulted-t.Attach)/width, 1)
		}
	}
	n := float64(t.Names)
	// The root of a binomial fraction has a steady spread, so even steps in it resolve the kinks.
	byRoot := tabulate(0, 1, 2048+int(16*math.Sqrt(n)), func(root float64) float64 {
		return lgd * (binomialExcess(n, root*root, t.Attach/lgd) - binomialExcess(n, root*root, t.Detach/lgd)) / width
	})
	return func(defaulted float64) float64 { return min(max(byRoot.at(math.Sqrt(defaulted)), 0), 1) }
}

// binomialExcess is the mean of max(X/n - strike, 0), where X is binomial.
func binomialExcess(n, p, strike float64) float64 {
	if gap := p - strike; strike >= 1 || 2*n*gap*gap > 50 { // beyond Hoeffding's bound, the strike is never crossed
		return max(gap, 0)
	}
	k := math.Floor(n * strike)
	return p*special.BinomialTail(k, n-1, p) - strike*special.BinomialTail(k+1, n, p)
}
