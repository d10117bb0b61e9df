package jump

import (
	"errors"
	"math"
	"math/cmplx"

	"creditsheet/calc/firm"
	"creditsheet/calc/internal/valid"
)

// shifts holds exp(-z y) for several y, as z steps along the path of the full rule.
// A product then does the work of an exponential.
type shifts struct{ values, turns []complex128 }

func (s *shifts) add(y float64) {
	s.values = append(s.values, complex(math.Exp(-y/2), 0))
	s.turns = append(s.turns, cmplx.Rect(1, -y*full.step))
}

// next gives the i-th value, and moves it to the next node.
func (s *shifts) next(i int) complex128 {
	value := s.values[i]
	s.values[i] *= s.turns[i]
	return value
}

// Smile gives the implied volatility of debts with other face values, each its
// own default point. It is 0 where none can be told.
func (f Firm) Smile(years float64, faces []float64) ([]float64, error) {
	var shift shifts
	for _, face := range faces {
		if !valid.Positive(face) {
			return nil, errors.New("a face value must be positive")
		}
		shift.add(math.Log(face / f.Assets))
	}
	splits := make([]split, len(faces))
	err := f.integrate(years, full, func(z, g complex128) {
		term := cmplx.Exp(g + f.Rate.exponent(z, years))
		for i := range splits {
			splits[i].add(z, term*shift.next(i))
		}
	})
	if err != nil {
		return nil, err
	}
	volatilities := make([]float64, len(faces))
	for i, face := range faces {
		f.Debt, f.DefaultPoint = face, 0
		r, _ := f.priced(splits[i], full, years) // a worthless debt has none
		volatilities[i] = r.ImpliedVolatility
	}
	return volatilities, nil
}

// Density gives the real-world density of the log return to the horizon, at each of
// returns. It is 0 where it cannot be told from rounding.
func (f Firm) Density(years float64, returns []float64) ([]float64, error) {
	var shift shifts
	for _, y := range returns {
		shift.add(y - f.Drift*years)
	}
	density := make([]float64, len(returns))
	size := 0.0
	err := f.integrate(years, full, func(_, g complex128) {
		term := cmplx.Exp(g)
		size += math.Exp(real(g))
		for i := range density {
			density[i] += real(term * shift.next(i))
		}
	})
	if err != nil {
		return nil, err
	}
	for i, y := range returns {
		// Beyond half the rule's period, other parts of the density fold in.
		if !(density[i] >= resolution*size*math.Exp((f.Drift*years-y)/2)) || math.Abs(y-f.Drift*years) > math.Pi/full.step {
			density[i] = 0
		}
	}
	return density, nil
}

// Merton gives the firm of Merton's model that has the same drift, default point
// and variance of the log return to the horizon.
func (f Firm) Merton(years float64) (firm.Firm, error) {
	m, err := f.Moments(years)
	return firm.Firm{Assets: f.Assets, Volatility: m.SD / math.Sqrt(years), Debt: f.defaultPoint(), Drift: f.Drift}, err
}
