package portfolio

import (
	"math"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"

	"creditsheet/calc/portfolio"
)

// shocked gives a name's probability of default or downgrade once the factor's mean has moved.
func (s *stress) shocked(name int, shock, p float64) float64 {
	if shock == 0 || !(p > 0 && p < 1) {
		return p
	}
	if s.model.Copula.Family == portfolio.Clayton {
		return s.shockedFrailty(shock).probability(p)
	}
	return distuv.UnitNormal.CDF(distuv.UnitNormal.Quantile(p) + math.Sqrt(s.model.Obligors[name].Correlation)*shock)
}

// frailty is the Clayton copula's frailty with the mean of its normal score moved, as nodes of the trapezoid rule.
type frailty struct {
	theta           float64
	values, weights []float64
	known           map[float64]float64
}

func (s *stress) shockedFrailty(shock float64) *frailty {
	if f, known := s.frailties[shock]; known {
		return f
	}
	const reach = 7
	f := &frailty{theta: s.model.Copula.Theta, known: make(map[float64]float64)}
	step := 1 / (3 + 8*f.theta) // a strong copula makes the PD a steep function of the score
	for score := -float64(reach); score <= reach; score += step {
		// A high score is a bad year, which is a low frailty.
		level := distuv.UnitNormal.CDF(-max(score+shock, -reach))
		f.values = append(f.values, mathext.GammaIncRegInv(1/f.theta, level))
		f.weights = append(f.weights, step*distuv.UnitNormal.Prob(score))
	}
	s.frailties[shock] = f
	s.correctedStress("shocked a Gaussian factor under the Clayton copula, which has none")
	return f
}

// probability is the mean of exp(-V (p^-theta - 1)) over the frailty V.
func (f *frailty) probability(p float64) float64 {
	if _, known := f.known[p]; !known {
		rate := min(math.Expm1(-f.theta*math.Log(p)), math.MaxFloat64)
		mean := 0.0
		for k, v := range f.values {
			mean += f.weights[k] * math.Exp(-v*rate)
		}
		f.known[p] = min(mean, 1)
	}
	return f.known[p]
}
