package copula

import (
	"math"

	"creditsheet/calc/internal/normal"
)

// JointPD is the probability that two names both default: the copula at their
// PDs. Under Gaussian and StudentT their correlation may be negative.
func (c Copula) JointPD(pdA, pdB, correlation float64) float64 {
	lower := min(pdA, pdB)
	upper := max(pdA, pdB)
	if lower <= 0 || upper >= 1 {
		return lower
	}
	var joint float64
	switch c.Family {
	case Gaussian:
		joint = normal.Bivariate(normal.Quantile(pdA), normal.Quantile(pdB), correlation)
	case StudentT:
		joint = student{c.DegreesOfFreedom}.joint(pdA, pdB, correlation)
	case Clayton:
		joint = clayton(pdA, pdB, c.Theta)
	case SurvivalClayton:
		joint = pdA + pdB - 1 + clayton(1-pdA, 1-pdB, c.Theta)
	case Mixed:
		joint = (1-c.Weight)*pdA*pdB + c.Weight*lower
	default:
		joint = c.JointPDOf(Group{1, pdA, correlation}, Group{1, pdB, correlation})
	}
	return min(max(joint, pdA+pdB-1, 0), lower)
}

// JointPDOf is JointPD by quadrature, for two names that each have their own correlation.
func (c Copula) JointPDOf(a, b Group) float64 {
	m := c.Join([]Group{a, b})
	pds := make([]float64, 2)
	joint := 0.0
	for _, n := range m.Nodes(Options{}) {
		m.ConditionalPDs(n.State, pds)
		joint += n.Weight * pds[0] * pds[1]
	}
	return joint
}

// clayton is (u^-theta + v^-theta - 1)^(-1/theta), in a form that does not overflow.
func clayton(u, v, theta float64) float64 {
	lower := min(u, v)
	upper := max(u, v)
	return lower * math.Exp(-math.Log1p(-math.Pow(lower/upper, theta)*math.Expm1(theta*math.Log(upper)))/theta)
}

// joint integrates the derivative in the correlation down from 1, over the angle
// whose cosine that is (Genz 2004). The panels shrink towards the thin layer at 0.
func (s student) joint(u, v, correlation float64) float64 {
	if correlation < 0 {
		return u - s.joint(u, 1-v, -correlation)
	}
	a := s.quantile(u)
	b := s.quantile(v)
	sum := 0.0
	for to := math.Acos(correlation); to > 0; {
		from := to / 4
		if to < max(math.Abs(a-b)/math.Sqrt(s.nu+math.Abs(a*b))/4, 1e-7) {
			from = 0
		}
		for i, x := range abscissas {
			sin, cos := math.Sincos(from + (to-from)*x)
			sum += (to - from) * weights[i] * math.Exp(-s.nu/2*math.Log1p(((a-b)*(a-b)/(sin*sin)+2*a*b/(1+cos))/s.nu))
		}
		to = from
	}
	return min(u, v) - sum/(2*math.Pi)
}

// PDGivenDefault is the probability that a name defaults by the time at which its PD is
// pd, given that another defaults just when its own PD is other. That is the
// derivative of JointPD in other. If both default at once, half of it counts.
func (c Copula) PDGivenDefault(pd, other, correlation float64) float64 {
	if pd <= 0 || pd >= 1 {
		return pd
	}
	other = min(max(other, 1e-300), 1-1e-16)
	together := 0.5
	if pd != other {
		together += math.Copysign(0.5, pd-other)
	}
	if c.Family <= DoubleT && correlation >= 1 {
		return together
	}
	spread := max(math.Sqrt(1-correlation*correlation), 1e-10)
	switch c.Family {
	case Gaussian:
		return normal.CDF((normal.Quantile(pd) - correlation*normal.Quantile(other)) / spread)
	case StudentT:
		nu := c.DegreesOfFreedom
		a := student{nu}.quantile(pd)
		b := max(student{nu}.quantile(other), -1e100)
		return student{nu + 1}.cdf((a - correlation*b) / spread * math.Sqrt((nu+1)/(nu+b*b)))
	case Clayton:
		return math.Pow(clayton(pd, other, c.Theta)/other, 1+c.Theta)
	case SurvivalClayton:
		return 1 - math.Pow(clayton(1-pd, 1-other, c.Theta)/(1-other), 1+c.Theta)
	case Mixed:
		return (1-c.Weight)*pd + c.Weight*together
	}
	// The other's default weighs each state of the factor by its density there.
	m := c.Join([]Group{{1, pd, correlation}, {1, max(other, 1e-10), correlation}})
	q := make([]float64, 2)
	sum, total := 0.0, 0.0
	for _, n := range m.Nodes(Options{}) {
		m.ConditionalPDs(n.State, q)
		w := n.Weight * m.groups[1].noise.density(m.groups[1].offset+m.groups[1].slope*n.Z)
		sum, total = sum+w*q[0], total+w
	}
	return sum / total
}
