package cds

import (
	"math"

	"creditsheet/calc/curve"
	"creditsheet/calc/internal/calendar"
	"creditsheet/calc/internal/valid"
)

// Pricer is a Market that lays out each maturity's schedule only once. It serves to revalue
// many names and contracts in one scenario, and is for one goroutine.
type Pricer struct {
	market    Market
	schedules map[calendar.Day]*datedSchedule
}

// datedSchedule is a schedule with the times of its maturity and of a hazard curve's node there.
type datedSchedule struct {
	schedule
	years, node float64
}

// Pricer gives a new Pricer.
func (m Market) Pricer() *Pricer {
	return &Pricer{market: m, schedules: make(map[calendar.Day]*datedSchedule)}
}

func (p *Pricer) scheduleTo(maturity calendar.Day) *datedSchedule {
	s := p.schedules[maturity]
	if s == nil {
		contracts := p.market.scheduler()
		s = &datedSchedule{schedule: contracts.next(maturity), years: contracts.years(maturity), node: contracts.years(maturity.Following() + 1)}
		p.schedules[maturity] = s
	}
	return s
}

// Price is Market.Price.
func (p *Pricer) Price(c Contract, h curve.Hazard) (Valuation, error) {
	if err := p.market.check(c.Maturity, c.Recovery); err != nil {
		return Valuation{}, err
	}
	if !valid.Finite(c.Coupon) {
		return Valuation{}, errNotFinite
	}
	s := p.scheduleTo(calendar.Of(c.Maturity))
	return s.value(legs{}.addCurve(s.pieces, h), c.Coupon, c.Recovery), nil
}

// Refit is Market.Bootstrap for quotes in order of maturity that have moved a little from those of the
// curve near. A scenario may move a quote to where no hazard rate meets it. The nearest rate is then
// taken, which is 0 or default within the hour, and met is false.
func (p *Pricer) Refit(quotes []Quote, recovery float64, near curve.Hazard) (h curve.Hazard, met bool, err error) {
	nodes := make([]float64, 0, 2*len(quotes))
	times := nodes[:0:len(quotes)]
	rates := nodes[len(quotes):len(quotes)]
	met = true
	// The pieces that a schedule shares with the one before it are summed only once.
	var shared partialLegs
	var before []piece
	for i, q := range quotes {
		coupon, upfront, targetMet, err := p.target(q, recovery)
		if err != nil {
			return curve.Hazard{}, false, &QuoteError{i, err}
		}
		s := p.scheduleTo(calendar.Of(q.Maturity))
		from := 0.0
		if i > 0 {
			from = times[i-1]
		}
		if s.years <= from {
			return curve.Hazard{}, false, &QuoteError{i, ErrSameMaturity}
		}
		common := shared.pieces
		for common < min(len(before), len(s.pieces)) && before[common] == s.pieces[common] {
			common++
		}
		if common > 0 {
			shared = shared.upTo(s.pieces, s.pieces[common-1].to, times, rates)
		}
		known := shared.upTo(s.pieces, from, times, rates)
		guess, _ := near.Rate(from)
		rate, rateMet := s.solve(known, target{coupon: coupon, upfront: upfront, recovery: recovery}, guess)
		times = append(times, s.node)
		rates = append(rates, rate)
		met = met && targetMet && rateMet
		before = s.pieces
	}
	h, err = curve.FromHazardRates(times, rates)
	return h, met, err
}

// target is what a contract must be worth.
type target struct{ coupon, upfront, recovery float64 }

// target is Market.Target on the stored schedules.
func (p *Pricer) target(q Quote, recovery float64) (coupon, upfront float64, met bool, err error) {
	if q.Type != QuotedSpread {
		coupon, upfront, err = p.market.Target(q, recovery)
		return coupon, upfront, true, err
	}
	if _, _, err := p.market.Target(Quote{Maturity: q.Maturity, Type: Upfront, Value: q.Value, Coupon: q.Coupon}, recovery); err != nil {
		return 0, 0, false, err
	}
	s := p.scheduleTo(calendar.Of(q.Maturity))
	flat, met := s.solve(partialLegs{}, target{coupon: q.Value, recovery: recovery}, q.Value/(1-recovery))
	return q.Coupon, s.value(legs{}.add(s.pieces, 0, math.Inf(1), 1, flat), q.Coupon, recovery).Upfront, met, nil
}

// partialLegs is the legs of a schedule up to a time.
type partialLegs struct {
	legs
	time       float64
	cumulative float64 // hazard up to that time
	pieces     int     // that end by that time
}

// upTo extends the legs on the hazard rates that hold up to the times.
func (l partialLegs) upTo(pieces []piece, end float64, times, rates []float64) partialLegs {
	for k, node := range times {
		to := min(node, end)
		if to <= l.time {
			continue
		}
		l.legs = l.add(pieces[l.pieces:], l.time, to, math.Exp(-l.cumulative), rates[k])
		l.cumulative += rates[k] * (to - l.time)
		l.time = to
		l.pieces = len(pieces) - len(after(pieces[l.pieces:], to))
	}
	return l
}

// solve finds the hazard rate, from the end of the known legs on, that meets a target. The upfront is
// nearly linear in that rate, so the secant method needs about four values. A bisection keeps it within the bracket.
func (s *datedSchedule) solve(known partialLegs, t target, guess float64) (rate float64, met bool) {
	const rounding = 1e-14
	rest := s.pieces[known.pieces:]
	survival := math.Exp(-known.cumulative)
	gap := func(rate float64) float64 {
		return s.value(known.add(rest, known.time, math.Inf(1), survival, rate), t.coupon, t.recovery).Upfront - t.upfront
	}
	low, high := -1.0, 2*maxHazard // outside the range of rates until a value is known there
	rate = min(max(guess, 0), maxHazard)
	value := gap(rate)
	span := s.years - known.time
	slope := (1 - t.recovery) * survival * rest[0].discount * span / (1 + (rate+rest[0].forward)*span/2)
	for step := range 200 {
		switch {
		case math.Abs(value) <= rounding:
			return rate, true
		case value > 0 && rate == 0, value < 0 && rate == maxHazard:
			return rate, false
		case value > 0:
			high = rate
		default:
			low = rate
		}
		next := min(max(rate-value/slope, 0), maxHazard)
		if !(next > low && next < high) {
			next = (max(low, 0) + min(high, maxHazard)) / 2
		} else if step > 0 && next > 0 && math.Abs(next-rate) < 1e-9 {
			return next, true // the error of this step is far below its length
		}
		nextValue := gap(next)
		slope = (nextValue - value) / (next - rate)
		rate, value = next, nextValue
	}
	return rate, false
}
