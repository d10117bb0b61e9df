package marketrisk

import (
	"context"
	"math"
	"slices"

	"creditsheet/calc/marketrisk"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/trades"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/schema/spelling"
)

// exposure is what a position's gain depends on.
type exposure struct{ factor, fx *factor }

// position is a row of Market positions, or the sum of the rows with one exposure.
type position struct {
	exposure
	id     string
	amount float64 // the Value, or the gain for a rise of 1 in a rate or spread

	// The places of the factors in a scenario. fxAt is −1 if there is no FX factor.
	factorAt, fxAt int
	isOnPrice      bool
}

func (p *position) loss(scenario []float64) float64 {
	change := scenario[p.factorAt]
	if !p.isOnPrice {
		return -p.amount * change
	}
	if p.fxAt >= 0 {
		change += scenario[p.fxAt]
	}
	return p.amount * (1 - math.Exp(change))
}

func (h *history) readPosition(row sheets.Row) position {
	p := position{id: row.Text(positionID), exposure: exposure{factor: h.find(row, positionFactor), fx: h.find(row, positionFX)}}
	if p.factor == nil || p.factor.listed != nil && !p.factor.listed.OK() {
		return p
	}
	needed := positionValue
	other := positionGain
	p.amount = row.Number(positionValue)
	if p.factor.isOnCurve() {
		needed = positionGain
		other = positionValue
		p.amount = row.Number(positionGain) / basisPoint
	}
	switch {
	case row.Blank(needed):
		row.Errorf(needed, "%s is a %s, so the position needs a %s. Enter it, or correct the factor's Kind on Market factors.", p.factor.label, p.factor.kind, needed.Name)
	case row.NumberOr(other, 0) != 0:
		row.Warnf(other, "%s plays no part here, as %s is a %s. Clear the cell, or put it in a row with its own Factor.", other.Name, p.factor.label, p.factor.kind)
	}
	switch {
	case p.fx == nil:
	case p.factor.kind != priceKind:
		row.Errorf(positionFX, "Only a position on a price takes an FX factor. Clear the cell, and add a row of the same ID with %s as its Factor and the position's Value.", p.fx.label)
	case p.fx.kind != priceKind:
		row.Errorf(positionFX, "%s is a %s, and an FX factor must be a price. Correct either.", p.fx.label, p.fx.kind)
	case p.fx == p.factor:
		row.Errorf(positionFX, "%s is the Factor too, so its move would count twice. Clear the cell.", p.fx.label)
	}
	return p
}

// book is the positions and the trades, with the changes of the factors that move them. A scenario has those factors only.
type book struct {
	changes
	history   *history
	positions []position
	netted    []position        // one for each exposure
	trades    *trades.Repricing // nil if there are none

	isStarted bool
	losses    []float64 // over the window, once a calculation has them
}

func holdsAnything(r *analysis.Run) bool { return r.Has(positionsSheet) || r.Has(trades.Sheet) }

var sharedBook = analysis.NewShared(func(r *analysis.Run) (*book, bool) {
	h, ok := sharedHistory.Get(r)
	if h == nil {
		return nil, false
	}
	if !holdsAnything(r) {
		h.table.Errorf(nil, "Nothing is held whose market risk could be measured. Add a Market positions or a Trades sheet.")
		return nil, false
	}
	b := &book{history: h}
	if t := r.Table(positionsSheet); t != nil {
		for _, row := range t.Rows() {
			b.positions = append(b.positions, h.readPosition(row))
		}
		ok = ok && t.OK()
	}
	if r.Has(trades.Sheet) && ok {
		b.trades = h.readTrades(r)
		factors := r.Table(factorsSheet)
		ok = b.trades != nil && (factors == nil || factors.OK())
	}
	if !ok {
		return nil, false
	}
	used := b.usedFactors()
	if len(used) == 0 {
		h.table.Errorf(nil, "No factor moves any of the trades. On Market factors, give each spread its Kind and the Name of its Reference, and each zero rate its Kind.")
		return nil, false
	}
	b.changes, ok = h.changesOf(r, used)
	if !ok {
		return nil, false
	}
	b.placePositions()
	return b, true
})

func (b *book) usedFactors() []*factor {
	isUsed := make(map[*factor]bool)
	for _, p := range b.positions {
		isUsed[p.factor] = true
		isUsed[p.fx] = true
	}
	if b.trades != nil {
		for _, place := range b.trades.Used {
			isUsed[b.history.factors[place]] = true
		}
	}
	return slices.DeleteFunc(slices.Clone(b.history.factors), func(f *factor) bool { return !isUsed[f] })
}

// placePositions finds each position's factors in a scenario, and nets the positions.
func (b *book) placePositions() {
	places := map[*factor]int{nil: -1}
	for at, f := range b.factors {
		places[f] = at
	}
	nettedAt := make(map[exposure]int)
	for i := range b.positions {
		p := &b.positions[i]
		p.factorAt = places[p.factor]
		p.fxAt = places[p.fx]
		p.isOnPrice = p.factor.kind == priceKind
		if at, known := nettedAt[p.exposure]; known {
			b.netted[at].amount += p.amount
			continue
		}
		nettedAt[p.exposure] = len(b.netted)
		b.netted = append(b.netted, *p)
	}
}

// noteIdleFactors names the columns of the history that move nothing.
func (b *book) noteIdleFactors(r *analysis.Run) {
	idle := slices.DeleteFunc(slices.Clone(b.history.factors), func(f *factor) bool { return slices.Contains(b.factors, f) })
	if len(idle) > 0 {
		r.Log.Notef(idle[0].header, "No position or trade depends on %s.", spelling.SomeWords(spelling.Each(idle, func(f *factor) string { return f.label })))
	}
}

// seconds is a rough estimate of the work of one scenario.
func (b *book) seconds() float64 {
	seconds := 1e-8 * float64(len(b.netted)+len(b.factors))
	if b.trades != nil {
		seconds += b.trades.Seconds
	}
	return seconds
}

// tradeLosses calls add with the loss of each trade that a scenario moves.
func (b *book) tradeLosses(ctx context.Context, scenario []float64, add func(trade int, loss float64)) error {
	whole := make([]float64, len(b.history.factors))
	for at, f := range b.factors {
		whole[f.place] = scenario[at]
	}
	return b.trades.Losses(ctx, whole, add)
}

func (b *book) positionsLoss(scenario []float64) float64 {
	total := 0.0
	for i := range b.netted {
		total += b.netted[i].loss(scenario)
	}
	return total
}

// measure forecasts VaR and ES, and keeps the losses of the window.
func (b *book) measure(r *analysis.Run, o marketrisk.Options) (*marketrisk.Result, error) {
	loss := func(scenario []float64) (float64, error) { return b.positionsLoss(scenario), nil }
	if b.trades != nil {
		if !b.isStarted {
			if err := b.trades.Start(r, len(b.history.factors)); err != nil {
				return nil, err
			}
			b.isStarted = true
		}
		defer b.trades.WarnOfUnmetMoves()
		loss = func(scenario []float64) (float64, error) {
			total := b.positionsLoss(scenario)
			err := b.tradeLosses(r.Context, scenario, func(_ int, loss float64) { total += loss })
			return total, err
		}
	}
	o.Threads = r.Threads
	o.Progress = r.Progress("Market risk")
	result, err := marketrisk.Measure(r.Context, marketrisk.Book{Changes: b.series, Loss: loss}, o)
	if err != nil {
		return nil, err
	}
	b.losses = result.Losses[max(len(result.Losses)-o.Window, 0):]
	return result, nil
}
