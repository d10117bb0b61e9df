package intensity

import (
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"creditsheet/calc/cds"
	"creditsheet/calc/curve"
	"creditsheet/calc/internal/calendar"
	"creditsheet/calc/internal/fit"
	"creditsheet/calc/internal/valid"
)

// Parameter names a parameter of a Process.
type Parameter int

// The parameters.
const (
	Start Parameter = iota
	Mean
	Speed
	Volatility
	JumpRate
	JumpMean
	parameters
)

// FitOptions says what to fit.
type FitOptions struct {
	Recovery float64
	Jumps    bool
	Fixed    map[Parameter]float64 // held at these values
}

// Estimate is one parameter of a fit.
type Estimate struct {
	Value    float64
	StdError float64 // 0 where there is none
	OnBound  bool
}

// Fitted is a CIR process fitted to par spreads.
type Fitted struct {
	Process   Process
	Estimates []Estimate // by Parameter
	Spreads   []float64  // of the process, in the order of the quotes
	RMSE      float64
	Converged bool // if not, this is the best point found
}

// errTooFewQuotes means that there are more free parameters than quotes.
var errTooFewQuotes = errors.New("there are fewer quotes than parameters to fit")

// Free gives the number of parameters that are fitted, and so the least number of quotes.
func (o FitOptions) Free() int {
	free := 0
	for _, p := range o.box(1, 1) {
		if p.Low < p.High {
			free++
		}
	}
	return free
}

// box gives the bounds, and a start, for the hazard rates that the shortest and the longest quote suggest.
func (o FitOptions) box(short, long float64) []fit.Parameter {
	most := min(max(1, 10*short, 10*long), 100)
	box := []fit.Parameter{
		Start: {Start: short, High: most}, Mean: {Start: long, High: most},
		Speed: {Start: 0.3, Low: 0.001, High: 10}, Volatility: {Start: 0.5 * math.Sqrt(long), High: 2},
		JumpRate: {Start: 0.1, High: 5}, JumpMean: {Start: 2 * long, High: most},
	}
	for p := range parameters {
		if value, fixed := o.Fixed[p]; p >= JumpRate && !o.Jumps {
			box[p] = fit.Parameter{}
		} else if fixed {
			box[p] = fit.Parameter{Start: value, Low: value, High: value}
		}
	}
	return box
}

// Fit finds the CIR process whose par spreads, under the ISDA standard model, are
// nearest to the quoted ones by least squares. Each quote must be a ParSpread, and
// their maturities must ascend.
func Fit(ctx context.Context, m cds.Market, quotes []cds.Quote, o FitOptions) (Fitted, error) {
	if len(quotes) < max(o.Free(), 1) {
		return Fitted{}, errTooFewQuotes
	} else if slices.ContainsFunc(quotes, func(q cds.Quote) bool { return q.Type != cds.ParSpread }) {
		return Fitted{}, errors.New("an intensity is fitted to par spreads")
	} else if !(o.Recovery < 1) {
		return Fitted{}, errors.New("the recovery rate must be below 1")
	}
	for _, value := range o.Fixed {
		if !valid.NonNegative(value) {
			return Fitted{}, errors.New("a parameter cannot be fixed below 0")
		}
	}
	times := fitTimes(m, quotes)
	maturities := make([]time.Time, len(quotes))
	for i, q := range quotes {
		maturities[i] = q.Maturity
	}
	if _, err := m.ParSpreads(maturities, o.Recovery, curve.Hazard{}); err != nil {
		return Fitted{}, err
	}
	residuals := func(x []float64) []float64 {
		hazard, errCurve := processOf(x).hazardAt(1, times)
		gaps, err := m.ParSpreads(maturities, o.Recovery, hazard)
		if err != nil || errCurve != nil {
			return slices.Repeat([]float64{math.NaN()}, len(quotes))
		}
		for i, q := range quotes {
			gaps[i] -= q.Value
		}
		return gaps
	}
	short := quotes[0].Value / (1 - o.Recovery)
	long := quotes[len(quotes)-1].Value / (1 - o.Recovery)
	best, err := fit.LeastSquares(ctx, residuals, o.box(short, long), fit.Options{Starts: [][]float64{
		{short, 2 * long, 0.1, 2 * math.Sqrt(long), 0.02, 0.2}, {short, long / 2, 1.5, 0.1 * math.Sqrt(long), 0.5, long},
	}})
	if err != nil && !errors.Is(err, fit.ErrNoConvergence) {
		return Fitted{}, err
	}
	f := Fitted{Process: processOf(best.X), RMSE: math.Sqrt(best.Value / float64(len(quotes))), Converged: err == nil}
	for i, p := range o.box(short, long) {
		e := Estimate{Value: best.X[i], OnBound: best.OnBound[i]}
		if stdError := best.StdError(i); stdError < p.High-p.Low { // or else the quotes say nothing of it
			e.StdError = stdError
		}
		f.Estimates = append(f.Estimates, e)
	}
	for i, q := range quotes {
		f.Spreads = append(f.Spreads, q.Value+best.Residuals[i])
	}
	return f, nil
}

func processOf(x []float64) Process {
	return Process{
		Kind:       CIR,
		Start:      x[Start],
		Mean:       x[Mean],
		Speed:      x[Speed],
		Volatility: x[Volatility],
		JumpRate:   x[JumpRate],
		JumpMean:   x[JumpMean],
	}
}

// fitTimes gives the nodes of the trial curves: each maturity, and each month.
func fitTimes(m cds.Market, quotes []cds.Quote) []float64 {
	var times []float64
	for _, q := range quotes {
		times = append(times, calendar.Of(q.Maturity).YearsFrom(calendar.Of(m.Date)))
	}
	for month := range int(12*min(slices.Max(times), 200)) + 1 {
		times = append(times, (float64(month)+0.9)/12) // off the whole days, so no two nodes are a rounding apart
	}
	slices.Sort(times)
	return slices.Compact(times)
}
