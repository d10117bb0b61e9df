package counterparty

import (
	"math"
	"slices"

	"creditsheet/calc/internal/adaptive"
	"creditsheet/calc/internal/legendre"
)

// contract is a Swap with its coupon settled.
type contract struct {
	Swap
	coupon float64
	dates  []float64
}

// remainder is what is left of a contract at a time. Its value to the buyer is
// linear in the reference's survival S from then on: by parts, the protection leg
// is LGD (1 - D(T) S(T) + the integral of S dD).
type remainder struct {
	contract
	now   float64
	flows []flow // the premiums, and the term in S(T)
}

// flow is the weight in the value of the survival to a time.
type flow struct{ time, weight float64 }

func (c contract) after(now float64) remainder {
	r := remainder{contract: c, now: now}
	start := 0.0
	for _, end := range c.dates {
		if end > now {
			r.flows = append(r.flows, flow{end, -c.coupon * (end - start) * r.discount(end)})
		}
		start = end
	}
	r.flows = append(r.flows, flow{c.Years, -c.LGD.Reference * r.discount(c.Years)})
	return r
}

func (r remainder) discount(t float64) float64 {
	return r.Discount.Factor(t) / r.Discount.Factor(r.now)
}

// value is the remainder's worth to the buyer under any survival function, even one with steps.
func (r remainder) value(survival func(t float64) float64) float64 {
	value := r.LGD.Reference
	for _, f := range r.flows {
		value += f.weight * survival(f.time)
	}
	for from := r.now; from < r.Years; {
		forward, to := r.Discount.Forward(from)
		to = min(to, r.Years)
		if forward != 0 {
			value -= r.LGD.Reference * forward * adaptive.Scalar(func(t float64) float64 { return r.discount(t) * survival(t) }, from, to, 1e-8)
		}
		from = to
	}
	return value
}

var legendreNodes, legendreWeights = legendre.Rule(8)

// nodes gives flows that stand for the whole value, with the integral on fixed nodes.
func (r remainder) nodes() []flow {
	nodes := slices.Clone(r.flows)
	for from := r.now; from < r.Years; {
		forward, to := r.Discount.Forward(from)
		to = min(to, r.Years, r.now+max(5*(from-r.now), 0.5))
		for i, x := range legendreNodes {
			t := from + (to-from)*x
			nodes = append(nodes, flow{t, -r.LGD.Reference * forward * r.discount(t) * (to - from) * legendreWeights[i]})
		}
		from = to
	}
	return nodes
}

// affine gives the value as a function of x, for a survival over a span of
// exp(alpha + beta x). The nodes of the integral are fixed, so that many x are cheap.
func (r remainder) affine(terms func(span float64) (alpha, beta float64)) func(x float64) float64 {
	var weights, betas []float64
	for _, f := range r.nodes() {
		alpha, beta := terms(f.time - r.now)
		weights = append(weights, f.weight*math.Exp(alpha))
		betas = append(betas, beta)
	}
	return func(x float64) float64 {
		value := r.LGD.Reference
		for i, w := range weights {
			value += w * math.Exp(betas[i]*x)
		}
		return value
	}
}
