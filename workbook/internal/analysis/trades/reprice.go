package trades

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync/atomic"
	"time"

	"creditsheet/calc/cds"
	"creditsheet/calc/curve"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/market"
	"creditsheet/workbook/internal/schema/spelling"
)

// Drivers says which factors of a scenario move which curves.
type Drivers struct {
	Rates   market.Driver
	Spreads map[string]market.Driver // by the spelling.NameKey of a name or a pool
}

// spreadOf gives the driver of the first of the names that has one.
func (d Drivers) spreadOf(names ...string) (driver market.Driver, key string) {
	for _, name := range names {
		key := spelling.NameKey(name)
		if driver, ok := d.Spreads[key]; ok {
			return driver, key
		}
	}
	return market.Driver{}, ""
}

// Repricing prices the trades in full under scenarios of rates and spreads, with no time passing.
type Repricing struct {
	IDs      []string
	Used     []int   // the factors that move some trade, maybe more than once
	HasBonds bool    // whose value hangs on the rates far more than that of a swap
	Seconds  float64 // a rough estimate of the work of one scenario

	drivers Drivers
	date    time.Time // zero unless some trade or curve has standard dates
	rates   market.MovingRates
	credits []*movingCredit
	singles []movingSingle
	groups  []movingBook
	today   []float64 // the holder's value of each trade

	byKey map[creditKey]int // places in credits
}

// movingCredit is one name's hazard curve under scenarios.
type movingCredit struct {
	name     string
	first    *trade // that depends on it
	driver   market.Driver
	quoted   *market.MovingCurve // nil if the hazard rate itself moves
	hazard   curve.Hazard
	recovery float64
	years    float64 // without quotes: the maturity whose move the hazard rate takes
	unmet    atomic.Bool
}

// creditKey is what trades must share to share a movingCredit.
type creditKey struct {
	curveSpec
	driver string
	life   float64
}

// movingSingle is a bond or a CDS, with its places in IDs and in credits.
type movingSingle struct {
	singleName
	place, credit int
}

// NewRepricing reads the trades as the prices do. It returns nil if any of them is in error.
func NewRepricing(r *analysis.Run, d Drivers) *Repricing {
	riskFree, ok := market.Discount.Get(r)
	p := &Repricing{drivers: d, rates: riskFree.Moving(d.Rates), Used: slices.Clone(d.Rates.Factors), byKey: make(map[creditKey]int)}
	var pooled []*poolTrade
	places := make(map[*trade]int)
	for place, row := range r.Table(Sheet).Rows() {
		t := readTrade(r, row, riskFree.Discount)
		p.IDs = append(p.IDs, t.id)
		places[t] = place
		switch t.kind {
		case bondType, cdsType, binaryCDSType:
			p.addSingle(r, t, place)
		case basketType, binaryBasketType, indexType, trancheType:
			pooled = append(pooled, readPoolTrade(r, t))
		}
	}
	if !ok || !r.Table(Sheet).OK() {
		return nil
	}
	for _, b := range groupTrades(pooled) {
		p.addBook(r, b, places)
	}
	if !r.Table(Sheet).OK() {
		return nil
	}
	return p
}

func (p *Repricing) addSingle(r *analysis.Run, t *trade, place int) {
	n, _ := findName(r, t, tradeReference)
	prepare := prepareSwap
	if t.kind == bondType {
		prepare = prepareBond
		p.HasBonds = true
	}
	s := prepare(r, t, n)
	if !t.OK() {
		return
	}
	if t.kind != bondType && !t.inYears() {
		p.date = r.ValuationDate()
	}
	names := []string{t.reference}
	if n.quoted != nil {
		names = append(names, n.quoted.Name)
	}
	driver, driverKey := p.drivers.spreadOf(names...)
	if driverKey == "" {
		t.Warnf(tradeReference, "No spread factor has the Name %s, so market risk leaves out the spread risk of this trade. Add one on Market factors, with its history.", t.reference)
	}
	if n.process != nil && t.Has(tradeCallPrice) {
		t.Warnf(tradeCallPrice, "In the scenarios of market risk, this call is valued as if the future were known. That misjudges the risk of a bond that is priced near its Call price.")
	}
	key := creditKey{curveSpec: s.curveSpec, driver: driverKey, life: s.life}
	if n.quoted != nil {
		key = creditKey{curveSpec: curveSpec{name: n}, driver: driverKey}
	}
	if _, known := p.byKey[key]; !known {
		today, err := s.curveSpec.afterShift(market.Shift{})
		if err != nil {
			t.Errorf(tradeID, "This %s cannot be priced: %v. Check its row and its Reference.", t.kind, err)
		}
		p.addCredit(r, key, &movingCredit{name: t.reference, first: t, driver: driver, hazard: today.hazard, recovery: today.recovery, years: s.life})
	}
	p.singles = append(p.singles, movingSingle{singleName: s, place: place, credit: p.byKey[key]})
	p.Seconds += 3e-7 * s.life
	if t.Has(tradeCallPrice) || t.Has(tradeCounterparty) {
		p.Seconds += 5e-5 * s.life
	}
}

func (p *Repricing) addCredit(r *analysis.Run, key creditKey, c *movingCredit) {
	p.byKey[key] = len(p.credits)
	p.credits = append(p.credits, c)
	p.Used = append(p.Used, c.driver.Factors...)
	if key.quoted == nil {
		return
	}
	if len(key.quoted.Quotes) > 0 {
		p.date = r.ValuationDate()
	}
	var err error
	c.quoted, err = key.quoted.Moving(c.driver)
	if err != nil {
		c.first.Errorf(tradeReference, "The quotes of %s cannot be moved: %v. Check them.", c.name, err)
		return
	}
	p.Seconds += c.quoted.Seconds()
}

// afterShift gives the name's hazard curve in a scenario.
func (c *movingCredit) afterShift(scenario []float64, pricers market.Pricers) (h curve.Hazard, err error) {
	met := true
	switch {
	case c.quoted != nil:
		h, met, err = c.quoted.Under(scenario, pricers)
	case c.recovery < 1 && c.driver.Moves(scenario):
		h, met, err = market.Widened(c.hazard, c.driver.At(scenario, c.years)/(1-c.recovery))
	default:
		h = c.hazard
	}
	if !met {
		c.unmet.Store(true)
	}
	if err != nil {
		return h, fmt.Errorf("%s has no curve in one of the scenarios, as %w. Look for a slip in the history of its spread", c.name, err)
	}
	return h, nil
}

// Start prices the trades in today's market. Call it once, before Losses.
func (p *Repricing) Start(r *analysis.Run, factors int) error {
	for _, b := range p.groups {
		if err := b.findSkew(r); err != nil {
			return err
		}
	}
	today := make([]float64, len(p.IDs))
	err := p.values(r.Context, make([]float64, factors), func(place int, value float64) { today[place] = value })
	p.today = today
	return err
}

// Losses calls add with the loss of each trade that a scenario moves, and with the trade's place in IDs.
// It may be called from several goroutines.
func (p *Repricing) Losses(ctx context.Context, scenario []float64, add func(place int, loss float64)) error {
	return p.values(ctx, scenario, func(place int, value float64) { add(place, p.today[place]-value) })
}

// movedMarket is the curves of one scenario.
type movedMarket struct {
	discount curve.Discount
	hazards  []curve.Hazard // by credit
	isMoved  []bool         // by credit: its trades need a new price
}

// values passes over the trades that the scenario leaves alone, once today's values are known.
func (p *Repricing) values(ctx context.Context, scenario []float64, add func(place int, value float64)) error {
	discount, err := p.rates.Under(scenario)
	err = cmp.Or(err, ctx.Err())
	if err != nil {
		return err
	}
	pricers := market.Pricers{Today: cds.Market{Date: p.date, Discount: p.rates.Today}.Pricer(), Moved: cds.Market{Date: p.date, Discount: discount}.Pricer()}
	moved := movedMarket{discount: discount, hazards: make([]curve.Hazard, len(p.credits)), isMoved: make([]bool, len(p.credits))}
	movesAll := p.today == nil || p.rates.Moves(scenario)
	for i, c := range p.credits {
		moved.hazards[i] = c.hazard
		moved.isMoved[i] = movesAll || c.driver.Moves(scenario)
		if !moved.isMoved[i] {
			continue
		}
		moved.hazards[i], err = c.afterShift(scenario, pricers)
		if err != nil {
			return err
		}
	}
	for _, s := range p.singles {
		if !moved.isMoved[s.credit] {
			continue
		}
		value, err := s.revalue(ctx, moved.scenarioOf(s, pricers.Moved))
		if err != nil {
			return fmt.Errorf("the trade %s cannot be repriced, as %w", s.id, err)
		}
		add(s.place, s.held(value))
	}
	for _, b := range p.groups {
		if err := b.values(ctx, moved, add); err != nil {
			return err
		}
	}
	return nil
}

func (m movedMarket) scenarioOf(s movingSingle, pricer *cds.Pricer) scenario {
	return scenario{credit: credit{hazard: m.hazards[s.credit], recovery: s.curveSpec.recovery}, discount: m.discount, pricer: pricer}
}

// WarnOfUnmetMoves says which names some scenario took to where no hazard curve follows.
func (p *Repricing) WarnOfUnmetMoves() {
	for _, c := range p.credits {
		if c.unmet.Load() {
			c.first.Warnf(tradeReference, "Some scenarios move the spreads of %s to where no hazard curve meets them, such as below 0. The nearest curve is used there, which understates the move. "+
				"Check that the history suits today's level of the spreads.", c.name)
		}
	}
}
