package marketrisk

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"gonum.org/v1/gonum/floats"

	"creditsheet/calc/internal/measure"
	"creditsheet/calc/internal/parallel"
	"creditsheet/calc/internal/valid"
)

// Measure revalues the book, and forecasts by each method. A method that
// cannot forecast says why in its Forecast, and stops no other.
func Measure(ctx context.Context, b Book, o Options) (*Result, error) {
	if err := o.check(b); err != nil {
		return nil, err
	}
	threads := parallel.Options{Threads: o.Threads, Progress: o.Progress}
	h, err := newHistory(ctx, b, o, threads)
	if err != nil {
		return nil, err
	}
	today := h.newForecaster(threads)
	today.tails = make(map[Method]Tail)
	today.moveTo(h.days)
	result := &Result{Tails: today.tails, Losses: h.losses[h.firstLoss:]}
	if err := today.fit(ctx); err != nil {
		return nil, err
	}
	result.Models = today.models
	result.Forecasts, err = today.forecasts(ctx)
	if err != nil {
		return nil, err
	}
	if len(h.worstPeriods) > 0 {
		result.StressedFrom = h.worstPeriods[len(h.worstPeriods)-1]
	}
	result.Backtest, err = h.backtest(ctx, threads)
	return result, err
}

// history is what all forecasts share. Its series are by day of the Changes.
type history struct {
	Book
	Options
	days      int
	firstLoss int       // the first day that is revalued
	losses    []float64 // L
	gradient  []float64 // of the loss, by factor
	linear    []float64 // the gradient times each day's changes

	// worstPeriods[i] is the first day of the worst of the periods that start by day i.
	worstPeriods []int
}

func newHistory(ctx context.Context, b Book, o Options, threads parallel.Options) (*history, error) {
	h := &history{Book: b, Options: o, days: len(b.Changes[0])}
	if !o.uses(Stressed) {
		h.firstLoss = max(h.days-o.BacktestDays-o.Window, 0)
	}
	h.losses = make([]float64, h.days)
	if err := b.revalue(ctx, threads, daysOf(b.Changes, h.firstLoss, h.days), h.losses[h.firstLoss:]); err != nil {
		return nil, err
	}
	if o.uses(Stressed) {
		h.findWorstPeriods()
	}
	if !o.uses(Normal, DCC) {
		return h, nil
	}
	return h, h.linearise(ctx)
}

func daysOf(changes [][]float64, from, to int) [][]float64 {
	part := make([][]float64, len(changes))
	for j, series := range changes {
		part[j] = series[from:to]
	}
	return part
}

var errInfiniteLoss = errors.New("the loss in a scenario is not a finite number")

// revalue writes the loss under each day's changes to losses.
func (b Book) revalue(ctx context.Context, threads parallel.Options, changes [][]float64, losses []float64) error {
	const blockDays = 8
	revalueDays := func(from, to int) error {
		scenario := make([]float64, len(changes))
		for day := from; day < to; day++ {
			for j, series := range changes {
				scenario[j] = series[day]
			}
			loss, err := b.Loss(scenario)
			if err != nil {
				return err
			}
			losses[day] = loss
		}
		if !valid.Finite(losses[from:to]...) {
			return errInfiniteLoss
		}
		return ctx.Err()
	}
	if threads.Threads == 1 && threads.Progress == nil {
		return revalueDays(0, len(losses))
	}
	var firstErr error
	err := parallel.Fold(ctx, (len(losses)+blockDays-1)/blockDays, threads,
		func(_, block int) error { return revalueDays(block*blockDays, min((block+1)*blockDays, len(losses))) },
		func(err error) { firstErr = cmp.Or(firstErr, err) })
	return cmp.Or(err, firstErr)
}

// linearise takes the gradient by central differences. A step is a hundredth of the factor's largest change, at most 0.1 bp.
func (h *history) linearise(ctx context.Context) error {
	h.gradient = make([]float64, len(h.Changes))
	h.linear = make([]float64, h.days)
	scenario := make([]float64, len(h.Changes))
	for j, series := range h.Changes {
		step := min(1e-5, max(slices.Max(series), -slices.Min(series))/100)
		if step == 0 {
			continue
		}
		for _, sign := range []float64{1, -1} {
			scenario[j] = sign * step
			loss, err := h.Loss(scenario)
			err = cmp.Or(err, ctx.Err())
			if err != nil {
				return err
			}
			h.gradient[j] += sign * loss / (2 * step)
		}
		scenario[j] = 0
		floats.AddScaled(h.linear, h.gradient[j], series)
	}
	if !valid.Finite(h.linear...) {
		return errInfiniteLoss
	}
	return nil
}

// findWorstPeriods ranks periods by ES at the highest level. Of periods that tie, the earliest is the worst.
func (h *history) findWorstPeriods() {
	var worst int
	var highest float64
	for from := 0; from+StressedDays <= h.days; from++ {
		_, shortfall := measure.OfSample(h.losses[from:from+StressedDays], slices.Max(h.Levels))
		if from == 0 || shortfall > highest {
			worst, highest = from, shortfall
		}
		h.worstPeriods = append(h.worstPeriods, worst)
	}
}

// backtest works in blocks of RefitDays, each of which starts with a fit of its own.
func (h *history) backtest(ctx context.Context, threads parallel.Options) ([][]Forecast, error) {
	if h.BacktestDays == 0 {
		return nil, nil
	}
	all := make([][]Forecast, h.BacktestDays)
	firstDay := h.days - h.BacktestDays
	forecastBlock := func(_, block int) error {
		f := h.newForecaster(parallel.Options{Threads: 1})
		from := block * h.RefitDays
		f.moveTo(firstDay + from)
		err := f.fit(ctx)
		for i := from; i < min(from+h.RefitDays, len(all)) && err == nil; i++ {
			f.moveTo(firstDay + i)
			all[i], err = f.forecasts(ctx)
		}
		return err
	}
	var firstErr error
	blocks := (h.BacktestDays-1)/h.RefitDays + 1
	err := parallel.Fold(ctx, blocks, threads, forecastBlock, func(err error) { firstErr = cmp.Or(firstErr, err) })
	return all, cmp.Or(err, firstErr)
}

// ShortfallWeights gives the weight of each loss in the ES of a sample at a level. The weights add up
// to 1, and losses that tie with VaR share alike. A part's ES contribution is its losses times these weights.
func ShortfallWeights(losses []float64, level float64) []float64 {
	weights := make([]float64, len(losses))
	if len(losses) == 0 || !valid.Level(level) {
		return weights
	}
	valueAtRisk, _ := measure.OfSample(losses, level)
	rest := 1.0
	var tied []int
	for i, loss := range losses {
		if loss > valueAtRisk {
			weights[i] = 1 / (float64(len(losses)) * (1 - level))
			rest -= weights[i]
		} else if loss == valueAtRisk {
			tied = append(tied, i)
		}
	}
	for _, i := range tied {
		weights[i] = rest / float64(len(tied))
	}
	return weights
}
