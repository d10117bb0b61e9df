package marketrisk

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"creditsheet/calc/internal/measure"
	"creditsheet/calc/internal/parallel"
)

// forecaster forecasts one day after another with the same models. It is for one goroutine.
type forecaster struct {
	*history
	threads parallel.Options
	models  Models
	tails   map[Method]Tail // nil in a backtest, which does not keep them

	from, to int // the window

	// Each day's results, which the next day overwrites.
	scratch          []float64
	factorResiduals  [][]float64
	nextVolatilities []float64
	filteredChanges  [][]float64
	filteredLosses   []float64
}

func (h *history) newForecaster(threads parallel.Options) *forecaster {
	factors := len(h.Changes)
	return &forecaster{
		history: h, threads: threads,
		factorResiduals: make([][]float64, factors), filteredChanges: make([][]float64, factors), nextVolatilities: make([]float64, factors),
	}
}

// moveTo sets the window for the forecast of a day.
func (f *forecaster) moveTo(day int) {
	f.from = max(day-f.Window, 0)
	f.to = day
	f.scratch = f.sized(f.scratch)
}

// sized gives a buffer the length of the window.
func (f *forecaster) sized(buffer []float64) []float64 {
	return slices.Grow(buffer[:0], f.to-f.from)[:f.to-f.from]
}

func (f *forecaster) windowLosses() []float64 { return f.losses[f.from:f.to] }

// fit fits the models that the methods need. It fails only if the context ends.
func (f *forecaster) fit(ctx context.Context) error {
	if f.uses(GARCHNormal, GARCHEVT) {
		f.models.Loss = fitOf(FitGARCH(ctx, f.windowLosses(), false))
	}
	if f.uses(GARCHStudent) {
		f.models.StudentLoss = fitOf(FitGARCH(ctx, f.windowLosses(), true))
	}
	if f.uses(Filtered, FilteredEVT, DCC) {
		for _, series := range f.Changes {
			f.models.Factors = append(f.models.Factors, fitOf(FitGARCH(ctx, series[f.from:f.to], false)))
		}
	}
	if f.uses(DCC) && f.factorsErr() == nil {
		f.filterFactors()
		if residuals, _ := f.varyingFactors(); len(residuals) > 1 {
			f.models.Correlations = fitOf(fitCorrelations(ctx, residuals))
		}
	}
	if f.uses(SelfExciting) {
		f.models.Clustering = fitOf(fitClustering(ctx, f.windowLosses(), f.threshold()))
	}
	return ctx.Err()
}

// threshold is that of EVT: the (k+1)-th largest loss of the window, where k is the TailShare of its days.
func (f *forecaster) threshold() float64 {
	valueAtRisk, _ := measure.OfSample(f.windowLosses(), 1-f.TailShare)
	return valueAtRisk
}

// factorsErr says why the factors cannot be filtered, if they cannot.
func (f *forecaster) factorsErr() error {
	allConstant := ErrConstant
	for _, factor := range f.models.Factors {
		if factor.Err == nil {
			allConstant = nil
		} else if !errors.Is(factor.Err, ErrConstant) {
			return factor.Err
		}
	}
	return allConstant
}

// filterFactors sets each factor's residuals, and its changes rescaled to the next day's volatility.
func (f *forecaster) filterFactors() {
	for j, factor := range f.models.Factors {
		series := f.Changes[j][f.from:f.to]
		f.filteredChanges[j] = f.sized(f.filteredChanges[j])
		if factor.Model == nil {
			copy(f.filteredChanges[j], series)
			continue
		}
		f.factorResiduals[j] = f.sized(f.factorResiduals[j])
		f.nextVolatilities[j] = factor.Model.filter(series, f.factorResiduals[j])
		mu := factor.Model.Mu.Value
		volatility := f.nextVolatilities[j]
		changes := f.filteredChanges[j]
		for t, residual := range f.factorResiduals[j] {
			changes[t] = mu + volatility*residual
		}
	}
}

// varyingFactors gives the residuals of the factors that have a model, and the loss for a residual of 1 in each.
func (f *forecaster) varyingFactors() (residuals [][]float64, weights []float64) {
	for j, factor := range f.models.Factors {
		if factor.Model != nil {
			residuals = append(residuals, f.factorResiduals[j])
			weights = append(weights, f.gradient[j]*f.nextVolatilities[j])
		}
	}
	return residuals, weights
}

// forecasts fails only if the book cannot be revalued.
func (f *forecaster) forecasts(ctx context.Context) ([]Forecast, error) {
	var err error
	if f.uses(Filtered, FilteredEVT, DCC) && f.factorsErr() == nil {
		f.filterFactors()
		if f.uses(Filtered, FilteredEVT) {
			f.filteredLosses = f.sized(f.filteredLosses)
			err = f.revalue(ctx, f.threads, f.filteredChanges, f.filteredLosses)
		}
	}
	err = cmp.Or(err, ctx.Err())
	if err != nil {
		return nil, err
	}
	all := make([]Forecast, len(f.Methods))
	for i, method := range f.Methods {
		all[i] = f.forecast(method)
	}
	return all, nil
}
