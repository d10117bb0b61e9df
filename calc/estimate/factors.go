package estimate

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
)

// MinReturns is the fewest dates from which a correlation is estimated.
const MinReturns = 4

// Series is one name's returns and its exposure to the sectors.
type Series struct {
	Returns []float64 // by date; NaN where there is none
	Weights []float64 // by sector; only their proportions matter
}

// Factors is a sector model fitted to returns.
type Factors struct {
	Correlation [][]Figure // between sectors
	Loadings    []Loading  // by series
	Dates       int        // those used: the others lack the returns to tell the sectors apart

	// Collinear is set where the weights cannot tell some factors apart, as with both
	// countries and industries. The factors are then those of least norm.
	Collinear bool

	values [][]float64 // by sector and date, standardised; NaN on the dates left out
}

// Loading is how one series follows its sectors.
type Loading struct {
	Loading  Figure    // the correlation with its own mix of the factors
	RSquared Figure    // the square of that: the systematic share of variance
	Weights  []float64 // scaled so that the mix has a variance of 1
	Dates    int
}

// SeriesError is the fault of one series.
type SeriesError struct{ Index int }

func (e SeriesError) Error() string {
	return fmt.Sprintf("series %d needs weights, and %d returns that vary on the dates when all sectors have one", e.Index+1, MinReturns)
}

// errNoFactors means that too few dates give every sector a factor that varies.
var errNoFactors = errors.New("too few dates have returns that vary for every sector")

// FitFactors standardises each series, and regresses across them on each date to
// find the factors (11.5.1). A series is part of its own factor, so R-squared
// is overstated by about (1 - R-squared) / n in a sector of n names.
func FitFactors(ctx context.Context, series []Series) (Factors, error) {
	if len(series) == 0 {
		return Factors{}, errNoFactors
	}
	series = slices.Clone(series)
	for i, s := range series {
		if len(s.Weights) == 0 || len(s.Weights) != len(series[0].Weights) || len(s.Returns) != len(series[0].Returns) {
			return Factors{}, errors.New("all series need the same dates, and the same sectors")
		}
		weights := slices.Clone(s.Weights)
		floats.Scale(1/floats.Norm(weights, 1), weights)
		returns, ok := standardised(s.Returns)
		if !ok || floats.HasNaN(weights) {
			return Factors{}, SeriesError{i}
		}
		series[i] = Series{returns, weights}
	}
	f, err := regress(ctx, series)
	if err != nil {
		return Factors{}, err
	}
	for k, values := range f.values {
		var ok bool
		f.values[k], ok = standardised(values)
		if !ok {
			return Factors{}, errNoFactors
		}
	}
	for j := range f.values {
		f.Correlation = append(f.Correlation, make([]Figure, len(f.values)))
		for k := range j {
			f.Correlation[j][k], _ = correlation(f.values[j], f.values[k])
			f.Correlation[k][j] = f.Correlation[j][k]
		}
		f.Correlation[j][j] = Figure{1, 0}
	}
	for i, s := range series {
		l := f.loading(s)
		if math.IsNaN(l.Loading.Value) {
			return Factors{}, SeriesError{i}
		}
		f.Loadings = append(f.Loadings, l)
	}
	return f, nil
}

// regress finds the raw factors. It inverts anew only when the names present change.
func regress(ctx context.Context, series []Series) (Factors, error) {
	sectors := len(series[0].Weights)
	dates := len(series[0].Returns)
	present := slices.Repeat([]bool{true}, len(series))
	inverse, rank := pseudoInverse(series, present)
	f := Factors{Collinear: rank < sectors, values: make([][]float64, sectors)}
	fullRank := rank
	for t := range dates {
		if ctx.Err() != nil {
			return Factors{}, ctx.Err()
		}
		sums := make([]float64, sectors)
		changed := false
		for i, s := range series {
			has := !math.IsNaN(s.Returns[t])
			changed = changed || has != present[i]
			present[i] = has
			if has {
				floats.AddScaled(sums, s.Returns[t], s.Weights)
			}
		}
		if changed {
			inverse, rank = pseudoInverse(series, present)
		}
		for k := range sectors {
			value := math.NaN()
			if rank == fullRank {
				value = floats.Dot(inverse.RawRowView(k), sums)
			}
			f.values[k] = append(f.values[k], value)
		}
		if rank == fullRank {
			f.Dates++
		}
	}
	return f, nil
}

// pseudoInverse inverts the normal equations of the names present, as far as they go.
func pseudoInverse(series []Series, present []bool) (inverse *mat.Dense, rank int) {
	n := len(series[0].Weights)
	gram := mat.NewDense(n, n, nil)
	for i, s := range series {
		for k, w := range s.Weights {
			if present[i] && w != 0 {
				floats.AddScaled(gram.RawRowView(k), w, s.Weights)
			}
		}
	}
	var eigen mat.EigenSym
	var vectors mat.Dense
	inverse = mat.NewDense(n, n, nil)
	if !eigen.Factorize(mat.NewSymDense(n, gram.RawMatrix().Data), true) {
		return inverse, 0
	}
	eigen.VectorsTo(&vectors)
	values := eigen.Values(nil)
	for k, value := range values {
		if value > 1e-10*values[n-1] {
			inverse.RankOne(inverse, 1/value, vectors.ColView(k), vectors.ColView(k))
			rank++
		}
	}
	return inverse, rank
}

func (f Factors) loading(s Series) Loading {
	mix := make([]float64, len(s.Returns))
	variance := 0.0
	for j, w := range s.Weights {
		if w == 0 {
			continue
		}
		floats.AddScaled(mix, w, f.values[j])
		for k, other := range s.Weights {
			variance += w * other * f.Correlation[j][k].Value
		}
	}
	floats.Scale(1/math.Sqrt(variance), s.Weights)
	r, dates := correlation(s.Returns, mix)
	return Loading{Loading: r, RSquared: Figure{r.Value * r.Value, 2 * math.Abs(r.Value) * r.StdError}, Weights: s.Weights, Dates: dates}
}

// standardised gives the series a mean of 0 and a variance of 1, if it varies.
func standardised(x []float64) ([]float64, bool) {
	known := slices.DeleteFunc(slices.Clone(x), math.IsNaN)
	if len(known) < MinReturns {
		return nil, false
	}
	mean, sd := stat.MeanStdDev(known, nil)
	z := make([]float64, len(x))
	for t := range x {
		z[t] = (x[t] - mean) / sd
	}
	return z, sd > 1e-12
}

// correlation takes the dates that both series have. Its standard error is that
// of independent normal returns.
func correlation(x, y []float64) (r Figure, dates int) {
	var a, b []float64
	for t := range x {
		if !math.IsNaN(x[t] + y[t]) {
			a = append(a, x[t])
			b = append(b, y[t])
		}
	}
	if len(a) < MinReturns {
		return Figure{math.NaN(), math.NaN()}, len(a)
	}
	value := min(max(stat.Correlation(a, b, nil), -1), 1)
	return Figure{value, (1 - value*value) / math.Sqrt(float64(len(a)-1))}, len(a)
}
