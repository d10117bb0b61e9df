package rating

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"creditsheet/calc/internal/matfun"
	"creditsheet/calc/internal/steady"
)

// Generator holds the yearly rates of moving between states. Its rows add up to
// 0, and only its diagonal is negative.
type Generator struct{ g *mat.Dense }

// Repair is a way to turn a matrix logarithm with negative rates into a
// generator (Israel, Rosenthal and Wei 2001; Kreinin and Sidelnikova 2001).
type Repair int

// The repairs.
const (
	QuasiOptimal       Repair = iota // QO: the nearest valid row
	DiagonalAdjustment               // DA: negative rates become 0, and the diagonal makes up for it
	WeightedAdjustment               // WA: they become 0, and all entries make up for it by their size
)

// Fit says how far a generator is from the matrix that it was made from.
type Fit struct {
	Repaired     int     // negative rates in the logarithm
	LargestGap   float64 // between an entry of exp(G) and the matrix
	FrobeniusGap float64
}

// Generator takes the logarithm of a one-year matrix and repairs it. It fails if the
// matrix has no real logarithm.
func (m Matrix) Generator(repair Repair) (Generator, Fit, error) {
	if m.p == nil {
		return Generator{}, Fit{}, errNoRatings
	}
	if repair < QuasiOptimal || repair > WeightedAdjustment {
		return Generator{}, Fit{}, errors.New("unknown repair")
	}
	g, err := matfun.Log(m.p)
	if err != nil {
		return Generator{}, Fit{}, err
	}
	const rounding = 1e-14
	var fit Fit
	clear(g.RawRowView(m.States() - 1))
	for i := range m.States() - 1 {
		row := g.RawRowView(i)
		for j, x := range row {
			if math.Abs(x) < rounding {
				row[j] = 0
			} else if j != i && x < 0 {
				fit.Repaired++
			}
		}
		repair.row(row, i)
	}
	var gap mat.Dense
	gap.Sub(Generator{g}.Matrix(1).p, m.p)
	fit.FrobeniusGap = gap.Norm(2)
	fit.LargestGap = floats.Norm(gap.RawMatrix().Data, math.Inf(1))
	return Generator{g}, fit, nil
}

func (r Repair) row(row []float64, diagonal int) {
	shift := 0.0
	if r == QuasiOptimal {
		shift = projectionShift(row, diagonal)
	}
	for j := range row {
		if j != diagonal {
			row[j] = max(row[j]-shift, 0)
		}
	}
	if size := floats.Norm(row, 1); r == WeightedAdjustment && size > 0 {
		share := steady.Sum(row) / size
		for j, x := range row {
			row[j] -= math.Abs(x) * share
		}
	}
	row[diagonal] = 0
	row[diagonal] -= steady.Sum(row)
}

// projectionShift gives the amount to take off every entry so that the row adds
// up to 0 once those off the diagonal are floored at 0.
func projectionShift(row []float64, diagonal int) float64 {
	others := slices.Delete(slices.Clone(row), diagonal, diagonal+1)
	slices.Sort(others)
	if others[0] >= 0 {
		return 0
	}
	sum := row[diagonal]
	count := 1.0
	for _, x := range slices.Backward(others) {
		if x <= sum/count {
			break
		}
		sum += x
		count++
	}
	return sum / count
}

// At is the rate of moving from one state to another.
func (g Generator) At(from, to int) float64 { return g.g.At(from, to) }

// Matrix gives the transition matrix over any number of years from 0 up.
func (g Generator) Matrix(years float64) Matrix {
	var scaled, p mat.Dense
	scaled.Scale(years, g.g)
	p.Exp(&scaled)
	return probabilities(&p)
}
