package portfolio

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mathext"

	"creditsheet/calc/internal/normal"
	"creditsheet/calc/internal/root"
	"creditsheet/calc/internal/valid"
)

// Mixing is a two-parameter distribution of the share of a book that is lost (McNeil,
// Frey and Embrechts 2015, section 11.2.2).
type Mixing uint8

// The distributions, with their two parameters. Z is a standard normal.
const (
	Beta   Mixing = iota // a and b
	Probit               // mu and sigma of N(mu + sigma Z)
	Logit                // mu and sigma of 1 / (1 + exp(-mu - sigma Z))
)

// Mixture is such a distribution with its parameters.
type Mixture struct {
	Mixing        Mixing
	First, Second float64
	mean, sd      float64
}

// MatchMixture gives the distribution with this mean and standard deviation.
func MatchMixture(mixing Mixing, mean, sd float64) (Mixture, error) {
	correlation := sd * sd / (mean * (1 - mean))
	if !(correlation > 1e-8 && correlation < 0.95 && sd > 0) {
		return Mixture{}, notApplicable("the loss is too near to being certain, or to all or nothing")
	}
	m := Mixture{Mixing: mixing, mean: mean, sd: sd}
	var err error
	switch mixing {
	case Beta:
		m.First = mean * (1/correlation - 1)
		m.Second = (1 - mean) * (1/correlation - 1)
	case Probit:
		c := normal.Quantile(mean)
		rho := normal.AssetCorrelation(mean, correlation)
		if math.IsNaN(rho) {
			err = root.ErrNoBracket
		}
		m.First = c / math.Sqrt(1-rho)
		m.Second = math.Sqrt(rho / (1 - rho))
	case Logit:
		m.First, m.Second, err = matchLogit(mean, sd)
	default:
		return Mixture{}, errors.New("there is no such mixing distribution")
	}
	if err != nil {
		return Mixture{}, notApplicable(fmt.Sprintf("no parameters match the moments (%v)", err))
	}
	return m, nil
}

func logistic(x float64) float64 { return 1 / (1 + math.Exp(-x)) }

func matchLogit(mean, sd float64) (mu, sigma float64, err error) {
	// moment is the mean of f of the share, by the trapezoid rule.
	moment := func(mu, sigma float64, f func(float64) float64) float64 {
		step := min(0.4, 0.7/sigma)
		total := 0.0
		for z := -9.0; z < 10; z += step {
			total += step * normal.PDF(z) * f(logistic(mu+sigma*z))
		}
		return total
	}
	var inner error
	gap := func(sigma float64) float64 {
		centre := math.Log(mean / (1 - mean))
		mu, inner = root.Brent(func(mu float64) float64 {
			return math.Log(moment(mu, sigma, func(q float64) float64 { return q })/mean + 1e-300)
		}, centre-1-8*sigma, centre+1+8*sigma, 1e-12)
		return math.Sqrt(moment(mu, sigma, func(q float64) float64 { return (q - mean) * (q - mean) })) - sd
	}
	sigma, err = root.Above(gap, 0, 1, 100, 1e-12)
	if err == nil {
		gap(sigma)
	}
	return mu, sigma, errors.Join(err, inner)
}

// Risk gives the measures of a loss of certain plus the share of atRisk. It has
// no Tails unless all levels lie between 0 and 1.
func (m Mixture) Risk(certain, atRisk float64, levels []float64) Risk {
	if !valid.Level(levels...) {
		levels = nil
	}
	return analyticRisk(certain+atRisk*m.mean, atRisk*m.sd, levels, func(level float64) (float64, float64) {
		a := m.First
		b := m.Second
		z := normal.Quantile(level)
		var quantile, beyond float64
		switch m.Mixing {
		case Beta:
			quantile = mathext.InvRegIncBeta(a, b, level)
			// As VaR plus the mean excess, which an error in the quantile hardly moves.
			excess := m.mean*(1-mathext.RegIncBeta(a+1, b, quantile)) - quantile*(1-mathext.RegIncBeta(a, b, quantile))
			beyond = quantile*(1-level) + excess
		case Probit:
			quantile = normal.CDF(a + b*z)
			beyond = normal.Bivariate(a/math.Hypot(1, b), -z, b/math.Hypot(1, b))
		case Logit:
			quantile = logistic(a + b*z)
			beyond = tailIntegral(func(z float64) float64 { return logistic(a + b*z) }, z, b)
		}
		return certain + atRisk*quantile, certain + atRisk*beyond/(1-level)
	})
}
