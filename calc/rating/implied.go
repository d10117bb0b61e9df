package rating

import (
	"context"
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"creditsheet/calc/internal/fit"
	"creditsheet/calc/internal/normal"
	"creditsheet/calc/internal/points"
	"creditsheet/calc/internal/steady"
)

// ImpliedYear is one year of a chain that was adjusted to market PDs.
type ImpliedYear struct {
	Forward    Matrix // over that year
	Cumulative Matrix // from now to its end
}

// Implied adjusts a real-world one-year matrix, year by year, so that its cumulative
// PDs meet the targets (Kijima and Komoribayashi 1998): each row gets a new PD, and
// its other entries keep their proportions.
//
// targets is by year and then by rating, with NaN where there is none. A rating
// without one has its PD's probit shifted as its neighbours' are. Where no PDs
// between 0 and 1 meet the targets, those nearest in least squares of the relative
// gaps are taken: compare the result with the targets.
func (m Matrix) Implied(ctx context.Context, targets [][]float64) ([]ImpliedYear, error) {
	if m.p == nil {
		return nil, errNoRatings
	}
	var years []ImpliedYear
	soFar := m.Power(0)
	for _, target := range targets {
		var quoted []int
		var probits []fit.Parameter
		for i, pd := range target {
			if pd >= 0 && pd <= 1 && len(target) == m.States()-1 {
				forward := min(max((pd-soFar.PD(i))/(1-soFar.PD(i)+1e-12), 1e-5), 0.99)
				quoted = append(quoted, i)
				probits = append(probits, fit.Parameter{Start: normal.Quantile(forward), Low: -7, High: 7})
			}
		}
		if len(quoted) == 0 {
			return nil, errors.New("each year needs an entry for each rating, and at least one PD")
		}
		r, err := fit.LeastSquares(ctx, func(x []float64) []float64 {
			pds := append(m.shifted(quoted, x), 1)
			gaps := make([]float64, len(quoted))
			for k, i := range quoted {
				gaps[k] = (floats.Dot(soFar.p.RawRowView(i), pds) - target[i]) / max(target[i], 1e-4)
			}
			return gaps
		}, probits, fit.Options{})
		if err != nil && !errors.Is(err, fit.ErrNoConvergence) { // the gaps that it leaves are there to be seen
			return nil, err
		}
		forward := m.withPDs(m.shifted(quoted, r.X))
		var cumulative mat.Dense
		cumulative.Mul(soFar.p, forward.p)
		soFar = probabilities(&cumulative)
		years = append(years, ImpliedYear{forward, soFar})
	}
	return years, nil
}

// shifted gives every rating's PD from the probits of the quoted ratings. The shift in probit is linear between quoted
// ratings and flat beyond them. A rating that cannot default has no shift to pass on.
func (m Matrix) shifted(quoted []int, probits []float64) []float64 {
	pds := make([]float64, m.States()-1)
	var anchors []int
	var shifts []float64
	for k, i := range quoted {
		if shift := probits[k] - normal.Quantile(m.PD(i)); !math.IsInf(shift, 0) {
			anchors = append(anchors, i)
			shifts = append(shifts, shift)
		}
	}
	for i := range pds {
		shift := points.Linear(float64(i), len(anchors), func(k int) (x, y float64) { return float64(anchors[k]), shifts[k] })
		pds[i] = normal.CDF(normal.Quantile(m.PD(i)) + shift)
	}
	for k, i := range quoted {
		pds[i] = normal.CDF(probits[k])
	}
	return pds
}

func (m Matrix) withPDs(pds []float64) Matrix {
	p := mat.DenseCopyOf(m.p)
	for i, pd := range pds {
		row := p.RawRowView(i)
		survivors := row[:len(pds)]
		if steady.Sum(survivors) == 0 {
			survivors[i] = 1
		}
		floats.Scale((1-pd)/steady.Sum(survivors), survivors)
		row[len(pds)] = pd
	}
	return Matrix{p}
}
