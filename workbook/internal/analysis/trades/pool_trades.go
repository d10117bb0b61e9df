package trades

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"creditsheet/calc/intensity"
	"creditsheet/calc/tranche"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/market"
	"creditsheet/workbook/internal/analysis/pools"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema"
)

const baseCorrelation = "base correlation"

var (
	tradeAttach = &schema.Column{
		Name: "Attach", Also: []string{"Attachment", "Attachment point"}, Kind: schema.Rate, Range: schema.Fraction,
		Help: "For a tranche: the share of the pool that is lost before the tranche loses anything.",
	}
	tradeDetach = &schema.Column{
		Name: "Detach", Also: []string{"Detachment", "Detachment point"}, Kind: schema.Rate, Range: schema.Fraction,
		Help: "For a tranche: the pool's loss at which the tranche is gone.",
	}
	tradeFirst = &schema.Column{
		Name: "First", Also: []string{"First default", "K", "Rank"}, Kind: schema.Count, Range: schema.Between(1, 1e9), Default: "1",
		Help: "For a basket: the first default that is covered, so 2 for a second-to-default swap.",
	}
	tradeLast = &schema.Column{
		Name: "Last", Also: []string{"Last default"}, Kind: schema.Count, Range: tradeFirst.Range,
		Help: "For a basket: the last default that is covered; First if blank. Each one covered has the whole Notional.",
	}
	tradeModel = pools.NewModelColumns(append(slices.Clip(pools.Dependences), schema.Option{Name: baseCorrelation, Also: []string{"base", "skew"}}),
		"How the pool's names, or a CDS's reference and Counterparty, default together. Black-Cox and intensity are simulated; base correlation comes from Tranche quotes.",
		"The asset correlation, not a loading; under mixed and intensity, the weight of the common part. If blank, a Gaussian tranche is priced off the base correlations.")
	poolMethods = schema.Enum[tranche.Method]{
		schema.Is(tranche.Exact, "exact", "recursion"),
		schema.Is(tranche.Normal, "normal", "normal approximation"),
		schema.Is(tranche.LargePool, "large pool", "LHP", "LPA", "large homogeneous pool"),
		schema.Is(tranche.Simulation, "simulation", "Monte Carlo", "MC", "simulated"),
	}
	tradeMethod = &schema.Column{
		Name: "Method", Kind: schema.Choice,
		Choices: poolMethods.Options(),
		Help:    "How a pool's losses are worked out. If blank, exact; or simulation, for a model that has no other.",
	}
	tradeFactors = &schema.Column{
		Name: "Factors", Also: []string{"Factor"}, List: true,
		Help: "For the intensity model: the Names on Intensities of the CIR processes that the pool's hazard rates share.",
	}
)

// poolColumns are the columns of Trades that describe a trade on several names.
var poolColumns = slices.Concat([]*schema.Column{tradeAttach, tradeDetach, tradeFirst, tradeLast}, tradeModel.All(), []*schema.Column{tradeAlpha, tradeBeta, tradeMethod, tradeFactors})

// poolTrade is a basket, a binary basket, an index or a tranche.
type poolTrade struct {
	*trade
	pool     *pools.Pool
	life     pools.Life
	contract tranche.Contract
	model    tranche.Model
	surface  *pools.Surface // if it is priced off the base correlations

	market    tranche.Market
	valuation tranche.Valuation // set by the calculation
}

// preparePoolTrades checks baskets, binary baskets, indices and tranches, those
// already in error included. Its pricing sets the price of each that is OK.
func preparePoolTrades(r *analysis.Run, trades []*trade) pricing {
	var checked []*poolTrade
	for _, t := range trades {
		p := readPoolTrade(r, t)
		if t.OK() {
			checked = append(checked, p)
		}
	}
	if len(checked) == 0 {
		return nil
	}
	groups := groupTrades(checked)
	options := tranche.Options{Sensitivities: true, Threads: r.Threads}
	seconds := 0.0
	if slices.ContainsFunc(checked, (*poolTrade).simulated) {
		options.Scenarios = r.Settings.Int(analysis.Scenarios)
		options.Seed = r.Seed()
	}
	for _, b := range groups {
		seconds += b.cpuSeconds(options.Scenarios)
	}
	if !r.Affords(seconds, "Pricing the baskets and tranches", "List fewer trades, lower Scenarios, or choose the Method normal for large pools") {
		for _, t := range checked {
			t.Errorf(tradeID, "This trade was not priced, as all of them together would take too long.")
		}
		return nil
	}
	return func() ([]report.Page, error) { return priceGroups(r, groups, checked, options) }
}

func (t *poolTrade) simulated() bool { return t.model.Method == tranche.Simulation }

func readPoolTrade(r *analysis.Run, from *trade) *poolTrade {
	t := &poolTrade{trade: from}
	t.findPool(r)
	var ok bool
	t.life, ok = pools.ReadLife(r, t.Row, tradeMaturity)
	if ok && t.pool != nil {
		t.pool.Reaches(t.Row, tradeMaturity, t.life.Years)
	}
	t.life.PerYear = cmp.Or(market.PerYear(t.Text(tradeFrequency)), 4)
	if t.life.PerYear != 4 && !t.life.Maturity.IsZero() {
		t.Errorf(tradeFrequency, "A standard contract pays quarterly. Clear the cell, or give the Maturity in plain years for equal periods of another length.")
	}
	t.readContract()
	t.readModel(r)
	if !t.OK() {
		return t
	}
	t.market = t.pool.Market(r, t.life, t.Texts(tradeFactors)...)
	if t.model.Dependence == tranche.Intensity {
		t.checkWeights()
	}
	return t
}

func (t *poolTrade) findPool(r *analysis.Run) {
	if t.reference == "" {
		return // the reader has said so
	}
	var listed bool
	t.pool, listed = pools.Find(r, t.reference)
	if !listed {
		t.Errorf(tradeReference, "%s is not a Pool on the Pool sheet, and has no index quote on Tranche quotes. Correct it, or list the pool's names.", t.reference)
	} else if t.pool == nil {
		t.Errorf(tradeReference, "The pool %s has an error in its rows. Correct that first.", t.reference)
	}
}

func (t *poolTrade) readContract() {
	c := &t.contract
	c.Coupon = t.coupon
	unused := []*schema.Column{tradeFirst, tradeLast}
	switch t.kind {
	case indexType:
		c.Kind = tranche.Index
		if t.NumberOr(tradeAttach, 0) != 0 || t.NumberOr(tradeDetach, 1) != 1 {
			unused = append(unused, tradeAttach, tradeDetach)
		}
	case trancheType:
		for _, point := range []*schema.Column{tradeAttach, tradeDetach} {
			if t.Blank(point) {
				t.Errorf(point, "A tranche needs Attach and Detach, and %s is blank. Enter it.", point.Name)
			}
		}
		c.Attach = t.Number(tradeAttach)
		c.Detach = t.Number(tradeDetach)
		pools.CheckPoints(t.Row, tradeAttach, c.Attach, c.Detach)
	default:
		c.Kind = tranche.Basket
		unused = []*schema.Column{tradeAttach, tradeDetach}
		if t.kind == binaryBasketType {
			c.Kind = tranche.BinaryBasket
		}
		c.First = t.Int(tradeFirst)
		last := tradeFirst
		if t.Has(tradeLast) {
			last = tradeLast
		}
		c.Last = t.Int(last)
		if c.Last < c.First {
			t.Errorf(tradeLast, "Last, %d, is before First, %d. Correct one of the two.", c.Last, c.First)
		} else if t.pool != nil && c.Last > t.pool.Size() {
			t.Errorf(last, "%s is %d, but the pool %s has only %d names. Correct it.", last.Name, c.Last, t.pool.Name, t.pool.Size())
		}
	}
	t.warnIfFilled(unused...)
}

func (t *trade) warnIfFilled(columns ...*schema.Column) {
	for _, c := range columns {
		if t.Has(c) {
			t.Warnf(c, "%s plays no part in the price of this %s. Clear the cell, or check the Type and the Copula.", c.Name, t.kind)
		}
	}
}

func (t *poolTrade) readModel(r *analysis.Run) {
	if t.kind == indexType && t.NumberOr(tradeModel.Correlation, 0) >= 0 {
		return // no dependence affects it
	}
	m := &t.model
	*m = tradeModel.Read(t.Row, false)
	m.Method = poolMethods.Value(t.Text(tradeMethod))
	t.readNIG()
	t.reviewOwnCorrelations()
	if m.Dependence == tranche.FirstPassage || m.Dependence == tranche.Intensity {
		if t.Has(tradeMethod) && !t.simulated() {
			t.Errorf(tradeMethod, "The %s model can only be simulated. Clear the cell, or choose a copula.", t.Text(tradeModel.Copula))
		}
		m.Method = tranche.Simulation
	}
	if m.Dependence == tranche.Intensity {
		t.readFactors(r)
		return
	}
	t.warnIfFilled(tradeFactors)
	switch asked := t.Text(tradeModel.Copula) == baseCorrelation; {
	case asked && t.kind != trancheType:
		t.Errorf(tradeModel.Copula, "Base correlations price only tranches. Choose another Copula.")
	case t.hasOwnCorrelations():
		t.requireOtherCorrelations()
	case asked, t.kind == trancheType && m.Dependence == tranche.Gaussian && t.Blank(tradeModel.Correlation) && t.Valid(tradeModel.Copula):
		t.findSurface(r)
	default:
		tradeModel.Require(t.Row, *m)
	}
	if (m.Method == tranche.Normal || m.Method == tranche.LargePool) && t.pool != nil && t.pool.Size() < 50 {
		t.Warnf(tradeMethod, "The Method %s is for many names, and %s has %d, so the price may be far off. Clear the cell for the exact one.", t.Text(tradeMethod), t.pool.Name, t.pool.Size())
	}
}

func (t *poolTrade) findSurface(r *analysis.Run) {
	if t.pool == nil {
		return
	}
	t.surface = t.pool.Surface(r)
	switch {
	case t.surface == nil:
		t.Errorf(tradeModel.Correlation, "The tranche needs a Correlation, or quotes of %s on Tranche quotes for base correlations. Enter one or the other.", t.pool.Name)
	case !t.surface.Complete:
		t.Errorf(tradeReference, "The base correlations of %s need all of its Tranche quotes, and one has an error. Correct that first.", t.pool.Name)
	case t.model.Method != tranche.Exact:
		t.Errorf(tradeMethod, "Base correlations are implied by the exact method, and price only with it. Clear the cell, or enter a Correlation.")
	}
	t.warnIfFilled(tradeModel.Correlation)
}

func (t *poolTrade) readFactors(r *analysis.Run) {
	if t.Blank(tradeFactors) {
		t.Errorf(tradeFactors, "The intensity model needs Factors: the Names of one or more CIR processes on Intensities. Enter them.")
	}
	processes, _ := market.Intensities.Get(r)
	var seen []*market.Intensity
	for _, name := range t.Texts(tradeFactors) {
		switch p, listed := processes.Find(name); {
		case !listed:
			t.Errorf(tradeFactors, "%s is not a Name on Intensities. Correct it, or add it there.", name)
		case p == nil:
			t.Errorf(tradeFactors, "The row of %s on Intensities has an error. Correct that first.", name)
		case p.Rates != nil:
			t.Errorf(tradeFactors, "%s moves with interest rates, which pools do not allow for. Use a Name with no Rate loading.", name)
		case p.Kind != intensity.CIR || slices.Contains(seen, p):
			t.Errorf(tradeFactors, "%s is not a CIR process, or is listed twice. Correct the Factors, or its Process.", name)
		default:
			seen = append(seen, p)
			t.model.Factors = append(t.model.Factors, tranche.Factor{Start: p.Start, Mean: p.Mean, Speed: p.Speed, Volatility: p.Volatility, JumpRate: p.JumpRate, JumpMean: p.JumpMean})
		}
	}
}

func (t *poolTrade) checkWeights() {
	if slices.ContainsFunc(t.market.Names, func(n tranche.Name) bool { return n.Weights == nil }) {
		tradeModel.Require(t.Row, t.model)
	}
	var heavy *tranche.WeightError
	if errors.As(tranche.Check(t.market, t.model), &heavy) {
		at := t.pool.Members[heavy.Index].Row.Place(nil)
		t.Errorf(tradeFactors, "With the weights in row %d of %s, %s alone would give that name a higher hazard rate than its curve has. Lower the weights, or clear them.",
			at.Ref.Row+1, at.Sheet, strings.Join(t.Texts(tradeFactors), " and "))
	}
}
