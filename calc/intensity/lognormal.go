package intensity

import "math"

// lognormalExponent solves the backward equation of u(t, x) = E exp(-integral of X),
//
//	u_t = Speed (Mean - x) u_x + Volatility² x² u_xx / 2 - x u,   u(0, x) = 1,
//
// on two grids, and extrapolates (Richardson). One sweep gives every maturity.
func (p Process) lognormalExponent(weight, years float64) func(t float64) float64 {
	p.Start = weight * p.Start
	p.Mean = weight * p.Mean // weight * X is a process of the same kind
	dt := 0.1 / max(2.4, p.Speed, p.Volatility*p.Volatility, p.Start, p.Mean)
	steps := int(years/dt) + 4
	coarse := p.lognormalSurvival(0.1, dt, steps)
	fine := p.lognormalSurvival(0.05, dt/2, 2*steps)
	exponents := make([]float64, steps+1)
	for i := 1; i <= steps; i++ {
		if survival := (4*fine[2*i] - coarse[i]) / 3; survival > 1e-9 || i == 1 {
			exponents[i] = -math.Log(survival)
		} else { // below the error of the grid, the hazard rate stays as it was
			exponents[i] = 2*exponents[i-1] - exponents[i-2]
		}
	}
	return func(t float64) float64 { return cubic(exponents, t/dt) }
}

// lognormalSurvival gives u at Start after each time step. The nodes are
// x = floor * sinh(z), dz apart, and so evenly spaced in log x but for the lowest.
// A step is Crank-Nicolson, between two exact half steps of the term -x u.
func (p Process) lognormalSurvival(dz, dt float64, steps int) []float64 {
	const top = 1e5 // a hazard rate that nothing survives for half a step
	floor := 1e-5 * max(p.Start, p.Mean, 1e-6)
	n := int(math.Asinh(top/floor) / dz)
	// Half a step of the operator is below, centre and above; pivot factorises 1 less that.
	type node struct{ below, centre, above, pivot, survival float64 }
	nodes := make([]node, n)
	for i := range nodes {
		x := floor * math.Sinh(float64(i)*dz)
		slope := floor * math.Cosh(float64(i)*dz)
		spread := p.Volatility * p.Volatility * x * x / (2 * slope * slope)
		drift := (p.Speed*(p.Mean-x) - spread*x) / slope * dt / (4 * dz)
		spread *= dt / (2 * dz * dz)
		if i == 0 {
			nodes[i] = node{below: 0, centre: -2 * drift, above: 2 * drift, pivot: 1 / (1 + 2*drift), survival: 1}
			continue
		}
		nodes[i] = node{below: spread - drift, centre: -2 * spread, above: spread + drift, survival: math.Exp(-x * dt / 2)}
		nodes[i].pivot = 1 / (1 + 2*spread - nodes[i].below*nodes[i-1].above*nodes[i-1].pivot)
	}
	u := make([]float64, n+1)
	swept := make([]float64, n)
	atStart := []float64{1}
	for i := range n {
		u[i] = 1
	}
	for range steps {
		for i := range nodes {
			u[i] = flush(u[i] * nodes[i].survival)
		}
		left, carried := 0.0, 0.0
		for i, c := range nodes {
			carried = flush((u[i] + c.below*(left+carried) + c.centre*u[i] + c.above*u[i+1]) * c.pivot)
			swept[i], left = carried, u[i]
		}
		right := 0.0
		for i := n - 1; i >= 0; i-- {
			right = swept[i] + nodes[i].above*nodes[i].pivot*right
			u[i] = right * nodes[i].survival
		}
		atStart = append(atStart, cubic(u, math.Asinh(p.Start/floor)/dz))
	}
	return atStart
}

// flush drops numbers on their way to being subnormal, which processors are slow at.
func flush(x float64) float64 {
	if math.Abs(x) < 1e-100 {
		return 0
	}
	return x
}

// cubic interpolates between values at 0, 1, 2 and so on, through the four nearest.
func cubic(values []float64, at float64) float64 {
	i := min(max(int(at)-1, 0), len(values)-4)
	x, y := at-float64(i), values[i:]
	return (x-2)*(x-3)*(3*x*y[1]-(x-1)*y[0])/6 + x*(x-1)*((x-2)*y[3]-3*(x-3)*y[2])/6
}
