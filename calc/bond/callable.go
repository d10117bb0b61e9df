package bond

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"

	"creditsheet/calc/curve"
	"creditsheet/calc/intensity"
	"creditsheet/calc/internal/decay"
	"creditsheet/calc/internal/lsm"
	"creditsheet/calc/internal/parallel"
	"creditsheet/calc/internal/valid"
)

// Call is the issuer's right to redeem a bond on a coupon date, once that coupon is paid.
type Call struct {
	Price float64
	From  float64 // years to the first day on which the issuer may call
}

func (c Call) allows(t float64) bool { return t >= c.From-1e-6 } // a first call on a coupon date includes it

// Callable reports whether the call has any date before maturity.
func (b Bond) Callable(c Call) bool { return len(b.times) > 1 && c.allows(b.times[len(b.times)-2]) }

// CallOptions says how the hazard rate moves, and sizes the simulation.
type CallOptions struct {
	// Intensity takes the place of the model's Hazard. If it is nil the future is
	// known, and one path gives the exact value.
	Intensity *intensity.Process
	Paths     int
	Seed      uint64
	Threads   int // 0 is all cores
	Progress  func(done, total int)
}

// CallValue is the worth of a call to the issuer, who uses the call to make the bond worth as little as possible. The
// callable bond's price is Price less CallValue. The value is found by least-squares Monte Carlo on the intensity;
// interest rates follow the forward curve. Only the call is simulated, so the straight bond stays exact.
func (b Bond) CallValue(ctx context.Context, m Model, c Call, o CallOptions) (value, stdError float64, err error) {
	if !valid.Positive(c.Price) || !valid.Fraction(m.Recovery) {
		return 0, 0, errors.New("the call price must be above 0, and the recovery rate from 0 to 1")
	}
	if o.Intensity == nil {
		return b.knownCallValue(m, c), 0, nil
	}
	process := *o.Intensity
	if err := process.Check(); err != nil {
		return 0, 0, err
	}
	periods := b.periods(m, c, stepsPerYear(process))
	endWeights := make([]float64, len(periods))
	for i, p := range periods {
		endWeights[i] = decay.EndWeight(process.Speed, p.step) // exact for the pull towards the mean
	}
	return lsm.Value(ctx, func(rng *rand.Rand, path []lsm.Point) {
		x := process.Start
		for i := range periods {
			path[i] = periods[i].valueOnPath(m, func(_, dt float64) float64 {
				before := x
				x = process.Step(rng, x, dt)
				return process.Mean*dt + (before+x-2*process.Mean)*endWeights[i]
			})
			path[i].State = math.Tanh(x) // bounded, so that rare large rates do not bend the regression
		}
	}, lsm.Options{Dates: len(periods), Paths: o.Paths, Seed: o.Seed, Options: parallel.Options{Threads: o.Threads, Progress: o.Progress}})
}

// CallSteps gives the number of steps in each path of CallValue, as a measure of its work.
func (b Bond) CallSteps(p intensity.Process) float64 {
	return b.Years() * (stepsPerYear(p) + p.JumpRate)
}

func stepsPerYear(p intensity.Process) float64 { return max(12, 6*p.Speed) }

func (b Bond) knownCallValue(m Model, c Call) float64 {
	var straight, callable float64
	periods := b.periods(m, c, 365)
	for i := len(periods) - 1; i >= 0; i-- {
		p := periods[i].valueOnPath(m, func(t, dt float64) float64 { return m.Hazard.Cumulative(t+dt) - m.Hazard.Cumulative(t) })
		if p.Open {
			callable = max(callable, p.Payoff)
		}
		straight = p.Cash + p.Discount*straight
		callable = p.Cash + p.Discount*callable
	}
	return callable - straight
}

// period is a coupon period, with what is the same on every path.
type period struct {
	start, step float64
	recovered   []float64 // at a default in each step, valued at the start of the period
	discount    float64   // over the period
	payment     float64
	callPrice   float64 // 0 if the bond cannot be called at the end
}

func (b Bond) periods(m Model, c Call, stepsPerYear float64) []period {
	periods := make([]period, len(b.times))
	start := 0.0
	remaining := b.RiskFree(m.Discount)
	for i, end := range b.times {
		steps := max(int(math.Round((end-start)*stepsPerYear)), 1)
		p := period{start: start, step: (end - start) / float64(steps), discount: m.Discount.Factor(end) / m.Discount.Factor(start), payment: b.payment(i)}
		if c.allows(end) && end < b.Years() {
			p.callPrice = c.Price
		}
		for k := range steps {
			var claim float64 // valued today
			switch {
			case m.Rule == MarketValue:
			case m.Rule == Treasury:
				claim = remaining
			case m.Timing == curve.PeriodEnd:
				claim = m.Discount.Factor(end)
			case m.Timing == curve.MidPeriod:
				claim = m.Discount.Factor((start + end) / 2)
			default:
				claim = m.Discount.Factor(start + (float64(k)+0.5)*p.step)
			}
			p.recovered = append(p.recovered, m.Recovery*claim/m.Discount.Factor(start))
		}
		periods[i] = p
		start = end
		remaining -= p.payment * m.Discount.Factor(end)
	}
	return periods
}

// valueOnPath values the period for the issuer, who pays, given the integral of the hazard
// rate over each step. Default is not drawn: payments are weighted by survival.
func (p *period) valueOnPath(m Model, integral func(t, dt float64) float64) lsm.Point {
	weight := 1.0
	survival := 1.0
	cash := 0.0
	if m.Rule == MarketValue {
		weight = 1 - m.Recovery
	}
	for k, recovered := range p.recovered {
		next := survival * math.Exp(-weight*integral(p.start+float64(k)*p.step, p.step))
		cash += recovered * (survival - next)
		survival = next
	}
	discount := p.discount * survival
	return lsm.Point{Cash: -cash - discount*p.payment, Discount: discount, Payoff: -p.callPrice, Open: p.callPrice > 0}
}
