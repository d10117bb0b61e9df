// Package marketrisk forecasts the one-day value at risk (VaR) and expected shortfall (ES) of a
// book from the history of its risk factors, and rolls those forecasts through the past for a backtest.
//
// A change is one day's move of one factor. A scenario is a change of every factor. The losses, L,
// are those of today's book under each past day's scenario (9.26). The window is the last days of
// the history, from which a forecast is made. Numbers in brackets are those of McNeil, Frey and
// Embrechts, Quantitative Risk Management (2015).
package marketrisk

import (
	"errors"
	"slices"

	"creditsheet/calc/internal/gpd"
	"creditsheet/calc/internal/valid"
)

// Method is a way to forecast VaR and ES.
type Method uint8

// The methods. EVT is extreme-value theory: a generalised Pareto distribution fitted to the largest values.
const (
	Normal       Method = iota // variance-covariance, with the EWMA variance of the linear loss (9.22)
	Historical                 // the sample measures of L (9.29)
	Stressed                   // the same on the StressedDays of the whole history that have the highest ES
	EWMA                       // the same with each loss rescaled to the next day's EWMA volatility
	GARCHNormal                // a GARCH model of L (9.27)
	GARCHStudent               // the same with t innovations
	GARCHEVT                   // the normal fit, with EVT on its residuals
	Filtered                   // a GARCH model of each factor, whose residuals are rescaled and revalued (9.28)
	FilteredEVT                // the same with EVT on the losses
	DCC                        // the linear loss as normal, with those volatilities and dynamic correlations (14.13)
	SelfExciting               // exceedances of the EVT threshold that excite further ones (16.12)
)

// Lengths of history, in days.
const (
	StressedDays = 250 // the period of the method Stressed
	MinFitDays   = 100 // the fewest to which a GARCH model is fitted
)

// Why a model or a forecast is missing.
var (
	ErrTooShort       = errors.New("the history has too few days")
	ErrConstant       = errors.New("the series does not vary")
	ErrNoConvergence  = errors.New("the fit did not converge")
	ErrFewExceedances = errors.New("too few losses exceed the threshold")
	ErrCollinear      = errors.New("some factors move as one")
	ErrTooManyFactors = errors.New("the factors are too many")

	errNotFinite = errors.New("the series must be of one length, and hold only finite numbers")
)

// Book is what is held, and the history of the factors that move it.
type Book struct {
	Changes [][]float64 // by factor, and then by day from the oldest

	// Loss revalues the book under a scenario, which it must not keep. It is called from several goroutines.
	Loss func(scenario []float64) (float64, error)
}

// Options chooses the forecasts. Only the methods that use EWMAWeight, TailShare or RefitDays need them.
type Options struct {
	Methods    []Method
	Levels     []float64 // ascending
	Window     int       // in days; a shorter history is used whole
	EWMAWeight float64   // of the newest square
	TailShare  float64   // of the window, to which EVT is fitted

	BacktestDays int // the last days, each of which is forecast from the window before it
	RefitDays    int // how often a backtest fits its parameters anew; filters and tails are redone daily

	Threads  int // 0 is all cores
	Progress func(done, total int)
}

func (o Options) uses(methods ...Method) bool {
	return slices.ContainsFunc(methods, func(m Method) bool { return slices.Contains(o.Methods, m) })
}

func (o Options) check(b Book) error {
	switch {
	case len(b.Changes) == 0 || len(b.Changes[0]) == 0:
		return ErrTooShort
	case b.Loss == nil:
		return errors.New("the book has no loss function")
	case len(o.Levels) == 0 || !valid.Level(o.Levels...) || !slices.IsSorted(o.Levels):
		return errors.New("the levels must ascend, and lie between 0 and 1")
	case len(o.Methods) == 0 || slices.Max(o.Methods) > SelfExciting:
		return errors.New("no known method is chosen")
	case o.Window < 1:
		return errors.New("the window must have a day")
	case o.uses(Normal, EWMA) && !valid.Level(o.EWMAWeight):
		return errors.New("the EWMA weight must lie between 0 and 1")
	case o.uses(GARCHEVT, FilteredEVT, SelfExciting) && !valid.Level(o.TailShare):
		return errors.New("the tail share must lie between 0 and 1")
	case o.BacktestDays < 0 || o.BacktestDays >= len(b.Changes[0]) || o.BacktestDays > 0 && o.RefitDays < 1:
		return errors.New("a backtest needs a day before its first, and a number of days between fits")
	}
	for _, series := range b.Changes {
		if len(series) != len(b.Changes[0]) || !valid.Finite(series...) {
			return errNotFinite
		}
	}
	return nil
}

// Forecast is one method's VaR and ES for one day.
type Forecast struct {
	// VaR and ES are by level. Both are NaN after an Err, and at a level that
	// lies below a fitted tail. ES is +Inf where a fitted tail has no mean.
	VaR, ES []float64
	Err     error
}

// Fit is a model, or the reason that there is none. Both are nil if no method needs the model.
type Fit[T any] struct {
	Model *T
	Err   error
}

func fitOf[T any](model T, err error) Fit[T] {
	if err != nil {
		return Fit[T]{Err: err}
	}
	return Fit[T]{Model: &model}
}

// Models is the models that the methods fit to a window.
type Models struct {
	Loss, StudentLoss Fit[GARCH]
	Factors           []Fit[GARCH] // a factor with ErrConstant keeps its changes, and stops no method
	Correlations      Fit[Correlations]
	Clustering        Fit[Clustering]
}

// Result is the forecasts for the day after the history, and the backtest.
type Result struct {
	Models
	Forecasts []Forecast // in the order of the Methods
	Tails     map[Method]Tail

	// Losses is L on the last days of the history: as many as the window, the backtest and Stressed need.
	Losses       []float64
	StressedFrom int // the day on which the period of Stressed starts

	Backtest [][]Forecast // by day, and then in the order of the Methods
}

// Tail is the generalised Pareto distribution that a method fitted to its largest values.
type Tail struct {
	Threshold, Shape, Scale float64
	ShapeError, ScaleError  float64 // standard errors; 0 where there are none
	Exceedances             int
	OnBound                 bool

	// The points of the two charts that check the fit, as X and Y: the mean excess
	// over each threshold, and the observed against the fitted quantiles.
	MeanExcess, Quantiles [][2]float64
}

func tailOf(fitted gpd.Fitted, values []float64) Tail {
	const maxPoints = 150
	tail := Tail{Threshold: fitted.Threshold, Shape: fitted.Shape, Scale: fitted.Scale, Exceedances: len(fitted.Excesses), OnBound: fitted.OnBound}
	tail.ShapeError, tail.ScaleError, _ = fitted.StdErrors()
	positive := slices.DeleteFunc(slices.Clone(values), func(x float64) bool { return x < min(0, fitted.Threshold) })
	for _, p := range gpd.MeanExcessPlot(positive, maxPoints) {
		tail.MeanExcess = append(tail.MeanExcess, [2]float64{p.X, p.Y})
	}
	for _, p := range fitted.QQ(maxPoints) {
		tail.Quantiles = append(tail.Quantiles, [2]float64{p.X, p.Y})
	}
	return tail
}
