package trades

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"creditsheet/calc/curve"
	"creditsheet/calc/tranche"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/market"
	"creditsheet/workbook/internal/analysis/pools"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/spelling"
)

// tradeGroup is trades that share a pool, a life and a model, and so one loss distribution.
type tradeGroup []*poolTrade

type groupKey struct {
	pool  *pools.Pool
	life  pools.Life
	model string
	alone *poolTrade // a trade off the skew has correlations of its own
}

func (b tradeGroup) key(anyMethod bool) groupKey {
	t := b[0]
	model := b[0].model
	if anyMethod {
		model.Method = tranche.Exact
	}
	k := groupKey{pool: t.pool, life: t.life, model: fmt.Sprint(model, t.Texts(tradeFactors))}
	if t.surface != nil {
		k.alone = t
	}
	return k
}

func groupTrades(trades []*poolTrade) []tradeGroup {
	var groups []tradeGroup
	index := make(map[groupKey]int)
	for _, t := range trades {
		k := tradeGroup{t}.key(false)
		if _, ok := index[k]; !ok {
			index[k] = len(groups)
			groups = append(groups, nil)
		}
		groups[index[k]] = append(groups[index[k]], t)
	}
	return groups
}

// cpuSeconds is a rough estimate in CPU seconds, for a price and three sensitivities.
func (b tradeGroup) cpuSeconds(scenarios int) float64 {
	t := b[0]
	passes := make(map[string]float64)
	for _, t := range b {
		passes[t.kind] = map[string]float64{trancheType: 4, basketType: 10, binaryBasketType: 24}[t.kind]
	}
	seconds := pools.Work(t.market, t.model, scenarios)
	if t.simulated() {
		return 4 * seconds * float64(len(passes))
	}
	return seconds * (passes[trancheType] + passes[basketType] + passes[binaryBasketType])
}

func priceGroups(r *analysis.Run, groups []tradeGroup, trades []*poolTrade, o tranche.Options) ([]report.Page, error) {
	widened := make(map[*market.CreditCurve]*curve.Hazard)
	paired := make(map[groupKey]bool)
	var pairs []pools.PairRow
	for i, b := range groups {
		b[0].widen(widened)
		err := b.price(r, o)
		if k := b.key(true); err == nil && !paired[k] {
			var more []pools.PairRow
			more, err = b.pairs(r, o)
			pairs = append(pairs, more...)
			paired[k] = len(more) > 0
		}
		if r.Context.Err() != nil {
			return nil, r.Context.Err()
		}
		for _, t := range b {
			if err != nil {
				t.Errorf(tradeReference, "This %s cannot be priced: %v. Check its row and its pool.", t.kind, err)
			}
		}
		r.Progress("Baskets and tranches")(i+1, len(groups))
	}
	return poolPages(slices.DeleteFunc(slices.Clone(trades), func(t *poolTrade) bool { return !t.OK() }), pairs), nil
}

// widen gives the quoted names the curves of their quotes plus 1 bp, for CS01.
func (t *poolTrade) widen(known map[*market.CreditCurve]*curve.Hazard) {
	for i, m := range t.pool.Members {
		if m.Curve != nil && known[m.Curve] == nil {
			if h, err := m.Curve.Refit(market.Shift{Spread: 1e-4}); err == nil { // else the hazard rate itself moves
				known[m.Curve] = &h
			}
		}
		t.market.Names[i].Widened = known[m.Curve]
	}
}

func (b tradeGroup) price(r *analysis.Run, o tranche.Options) error {
	first := b[0]
	if first.surface != nil {
		skew, stretched, err := first.surface.Skew(r, first.life.Years, first.contract.Attach, first.contract.Detach)
		if err != nil {
			return err
		}
		first.model.Skew = skew
		first.model.Correlation = 0
		if stretched != "" {
			first.Warnf(tradeID, "The tranche lies beyond the quotes, so their base correlations are held flat from %s. Add quotes that span it, or enter a Correlation.", stretched)
		}
	}
	contracts := make([]tranche.Contract, len(b))
	for i, t := range b {
		contracts[i] = t.contract
	}
	values, err := tranche.Price(r.Context, first.market, first.model, contracts, o)
	if err != nil {
		return err
	}
	for i, t := range b {
		t.setPrice(values[i])
		t.reportCaveats()
		if t.kind != indexType && t.hasOwnCorrelations() {
			r.Report.RevisedTrades = append(r.Report.RevisedTrades, t.id)
		}
	}
	return nil
}

func (t *poolTrade) setPrice(v tranche.Valuation) {
	if math.IsNaN(v.ParSpread.Value) {
		v.ParSpread.Value = report.Blank
		t.Warnf(tradeID, "The %s is all but sure to be lost before any premium is paid, so it has no par spread. Go by its Upfront, and check the hazard rates.", t.kind)
	}
	t.valuation = v
	p := &t.price
	p.value = v.Value.Value
	p.parSpread = v.ParSpread.Value
	p.upfront = v.Upfront.Value
	p.accrued = v.Accrued
	p.cash = v.Upfront.Value - v.Accrued
	p.protection = v.Protection.Value
	p.annuity = v.Annuity.Value
	p.cs01 = v.CS01.Value
	p.jumpToDefault = v.JumpToDefault.Value
	p.maturity = t.life.Maturity
	p.convention = "Standard dates; " + t.describe()
	if t.life.Maturity.IsZero() {
		p.convention = "Equal " + cmp.Or(t.Text(tradeFrequency), "quarterly") + " periods; " + t.describe()
	}
	if t.simulated() {
		p.stdError = v.Value.StdError
	}
}

// describe names the model and the method.
func (t *poolTrade) describe() string {
	switch c, skew := t.contract, t.model.Skew; {
	case t.kind == indexType:
		return "the same under any copula"
	case len(skew) > 0 && c.Attach == 0:
		return fmt.Sprintf("base correlation %.2f%%", 100*skew.At(c.Detach))
	case len(skew) > 0:
		return fmt.Sprintf("base correlations %.2f%% and %.2f%%", 100*skew.At(c.Attach), 100*skew.At(c.Detach))
	case len(t.model.Factors) > 0:
		return "intensity, sharing " + spelling.JoinWords(t.Texts(tradeFactors), "and") + "; simulation"
	case t.hasOwnCorrelations():
		return t.describeOwnCorrelations() + "; " + poolMethods.Name(t.model.Method)
	}
	return pools.Describe(t.model) + "; " + poolMethods.Name(t.model.Method)
}

// reportCaveats says what the user should know of the price.
func (t *poolTrade) reportCaveats() {
	v := t.valuation
	greatest := t.pool.GreatestLoss()
	switch method := t.model.Method; {
	case t.surface != nil:
		if flaw := v.Arbitrage(t.market.Schedule); flaw != nil && flaw.Slight {
			t.Notef(tradeID, "This price off the base correlations allows a slight arbitrage: %s.", flaw.What)
		} else if flaw != nil {
			t.Warnf(tradeID, "This price off the base correlations allows arbitrage: %s. Check the quotes, or enter a Correlation.", flaw.What)
		}
	case t.kind == trancheType && t.contract.Attach >= greatest:
		t.Notef(tradeAttach, "The pool can lose at most %s, so this tranche loses nothing.", report.InPercent.Of(greatest))
	case method == tranche.Normal && (t.contract.Detach >= greatest && t.contract.Attach > 0 || t.contract.Last == t.pool.Size()):
		flaw := "too low"
		if v.Protection.Value < 0 {
			flaw = "negative, which is no usable price"
			t.price.convention += "; NOT USABLE: negative expected loss"
		}
		t.Warnf(tradeMethod, "The expected loss of this %s is %s: the normal approximation overstates the first loss, and takes that back from the most senior part. Clear the cell for the exact price.", t.kind, flaw)
	case method == tranche.Simulation && v.Value.StdError == 0 && v.Protection.Value == 0:
		t.Warnf(tradeMethod, "No scenario reached this %s, so its protection shows as 0 with no standard error. Raise Scenarios, or use the exact method.", t.kind)
	case method == tranche.Exact && t.kind == trancheType && t.market.Rounded():
		t.Notef(tradeReference, "The losses of the names of %s have no common unit that is large enough for an exact grid. Each "+
			"loss is split between two points of a fine grid, which leaves every expected loss unchanged.", t.pool.Name)
	}
}

// pairs gives the joint defaults of every pair of rows of a small pool. Of a larger pool it takes only the safest, the
// middle and the riskiest row.
func (b tradeGroup) pairs(r *analysis.Run, o tranche.Options) ([]pools.PairRow, error) {
	t := b[0]
	if t.surface != nil || !slices.ContainsFunc(b, func(t *poolTrade) bool { return t.kind != indexType }) {
		return nil, nil
	}
	names := t.market.Names
	rows := make([]int, len(names))
	for i := range rows {
		rows[i] = i
	}
	if n := len(rows); n > 5 {
		slices.SortStableFunc(rows, func(a, b int) int {
			return cmp.Compare(names[a].Hazard.PD(t.life.Years), names[b].Hazard.PD(t.life.Years))
		})
		rows = []int{rows[0], rows[n/2], rows[n-1]}
	}
	var pairs []pools.PairRow
	for at, i := range rows {
		for _, j := range rows[at:] {
			if i == j && names[i].Count == 1 {
				continue
			}
			pair, err := tranche.JointDefault(r.Context, names[i], names[j], t.life.Years, t.model, o)
			if err != nil {
				return nil, err
			}
			pairs = append(pairs, pools.PairRow{Pair: pair, ID: t.id, Names: [2]string{t.label(i), t.label(j)}, Years: t.life.Years, Model: t.pairModel(names[i], names[j])})
		}
	}
	return pairs, nil
}

func (t *poolTrade) label(member int) string {
	if len(t.pool.Members) == 1 {
		return cmp.Or(t.pool.Members[0].Name, t.pool.Name)
	}
	m := t.pool.Members[member]
	return cmp.Or(m.Name, fmt.Sprintf("%s, row %d", t.pool.Name, m.Row.Place(nil).Ref.Row+1))
}
