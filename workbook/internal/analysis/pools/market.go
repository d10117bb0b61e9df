package pools

import (
	"cmp"
	"math"
	"slices"
	"time"

	"creditsheet/calc/cds"
	"creditsheet/calc/curve"
	"creditsheet/calc/tranche"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/market"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/parse"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/schema/spelling"
)

// indexNames is the size of a pool that is known only by its quotes.
const indexNames = 125

// Life is how long a contract on a pool runs, and on which conventions.
type Life struct {
	Years    float64
	Maturity time.Time // zero for equal periods
	PerYear  int       // of equal periods
}

// ReadLife reads a Maturity. A date, or a tenor when there is a Valuation date, gives
// the dates of a standard CDS; otherwise there are equal quarters. It is not ok after an error.
func ReadLife(r *analysis.Run, row sheets.Row, c *schema.Column) (l Life, ok bool) {
	term := row.Term(c)
	l = Life{Years: r.Years(row, c), Maturity: term.Date, PerYear: 4}
	if !(l.Years > 0) {
		return l, false // whoever read the row has said so
	}
	if !term.IsDate() && !market.InYears(term) && r.Settings.Has(analysis.ValuationDate) {
		if term.Days > 0 || term.Months%3 != 0 {
			row.Errorf(c, "A standard contract has no tenor of %s. Give a multiple of 3 months, the maturity date, or plain years.", term)
			return l, false
		}
		l.Maturity = cds.StandardMaturity(r.ValuationDate(), term.Months)
	}
	if l.Maturity.IsZero() {
		return l, true
	}
	l.Years = (parse.Term{Date: l.Maturity}).YearsFrom(r.ValuationDate())
	if l.Years < 1.5/365 {
		row.Errorf(c, "The contract matures on %s, which is not two days after the valuation date. Correct either, or delete the row.", l.Maturity.Format(time.DateOnly))
		return l, false
	}
	return l, true
}

func (l Life) schedule(r *analysis.Run) tranche.Schedule {
	if l.Maturity.IsZero() {
		return tranche.EqualPeriods(l.Years, l.PerYear)
	}
	return tranche.StandardDates(r.ValuationDate(), l.Maturity)
}

// Market gives the pool for contracts of one life. The names' Weights are those of the factors, in order.
func (p *Pool) Market(r *analysis.Run, life Life, factors ...string) tranche.Market {
	riskFree, _ := market.Discount.Get(r)
	m := tranche.Market{Schedule: life.schedule(r), Discount: riskFree.Discount}
	for _, member := range p.Members {
		n := tranche.Name{Count: member.Count, Notional: member.Notional, Recovery: member.Recovery, Hazard: member.Hazard, Drift: member.drift, Correlation: member.Correlation}
		if len(p.indexRates) > 0 {
			n.Hazard = p.indexHazard(life.Years)
		}
		for i, factor := range factors {
			if w, ok := member.weights[spelling.NameKey(factor)]; ok {
				n.Weights = append(n.Weights, make([]float64, len(factors)-len(n.Weights))...)
				n.Weights[i] = w
			}
		}
		m.Names = append(m.Names, n)
	}
	return m
}

// Reaches records an error at the cell unless every name's curve runs for that many years.
func (p *Pool) Reaches(row sheets.Row, cell *schema.Column, years float64) bool {
	shortest := slices.MinFunc(p.Members, func(a, b *Member) int { return cmp.Compare(a.Reach, b.Reach) })
	return shortest.Reaches(row, cell, cmp.Or(shortest.Name, "a name of "+p.Name), years)
}

// GreatestLoss is the share of the pool that is lost if all names default.
func (p *Pool) GreatestLoss() float64 {
	lost, notional := 0.0, 0.0
	for _, m := range p.Members {
		size := float64(m.Count) * m.Notional
		lost = lost + size*(1-m.Recovery)
		notional = notional + size
	}
	return lost / notional
}

// indexRate is the flat hazard rate that reprices an index quote.
type indexRate struct{ years, hazard float64 }

// indexHazard takes the rate of the quote with the nearest maturity.
func (p *Pool) indexHazard(years float64) curve.Hazard {
	return curve.FlatHazard(slices.MinFunc(p.indexRates, func(a, b indexRate) int { return cmp.Compare(math.Abs(a.years-years), math.Abs(b.years-years)) }).hazard)
}

// followIndex gives the names the hazard rate of the index quotes, and reports whether there are any and all could be met.
func (p *Pool) followIndex(r *analysis.Run) bool {
	all, _ := Quotes.Get(r)
	quotes, _ := all.Of(p.Name)
	var rates []indexRate
	for _, q := range quotes {
		if !q.IsIndex() {
			continue
		}
		life, ok := ReadLife(r, q.Row, quoteMaturity)
		if !ok || !q.Row.OK() {
			return false
		}
		hazard, err := tranche.ImpliedHazard(p.Market(r, life), q.at(q.Value()))
		if err != nil {
			q.Row.Errorf(q.Cell(), "No hazard rate meets the index quote of %s: %v. Check it, and its unit.", p.Name, err)
			return false
		}
		rates = append(rates, indexRate{life.Years, hazard})
	}
	p.indexRates = rates
	if len(rates) == 0 {
		return false
	}
	for _, m := range p.Members {
		m.Hazard = p.indexHazard(5)
	}
	return true
}

// assumed holds the pools that are known only by their quotes, as they are asked for.
var assumed = analysis.NewShared(func(*analysis.Run) (map[string]*Pool, bool) { return make(map[string]*Pool), true })

// Find gives a pool of the Pool sheet or, failing that, the standard pool behind an
// index quote on Tranche quotes. One that is listed but in error is nil.
func Find(r *analysis.Run, name string) (p *Pool, listed bool) {
	set, ok := All.Get(r)
	p, listed = set.Find(name)
	if listed || !ok {
		return p, true
	}
	known, _ := assumed.Get(r)
	p, listed = known[spelling.NameKey(name)]
	if listed {
		return p, true
	}
	all, _ := Quotes.Get(r)
	quotes, _ := all.Of(name)
	at := slices.IndexFunc(quotes, (*Quote).IsIndex)
	if at < 0 {
		return nil, false
	}
	index := quotes[at]
	p = &Pool{Name: index.Pool, Members: []*Member{{Credit: Credit{Recovery: standardRecovery, Reach: math.Inf(1)}, Count: indexNames, Notional: 1, Row: index.Row}}}
	if p.followIndex(r) {
		index.Row.Notef(quotePool, "%s is not on the Pool sheet, so it is taken as %d equal names with a recovery of 40%% and the flat hazard rate of its index quote.", p.Name, indexNames)
	} else {
		p = nil
	}
	known[spelling.NameKey(name)] = p
	return p, true
}

// Work is a rough estimate of the CPU seconds of one price.
func Work(m tranche.Market, model tranche.Model, scenarios int) float64 {
	rows := float64(len(m.Names))
	names := 0.0
	dates := float64(len(m.Schedule.Times()))
	for _, n := range m.Names {
		names += float64(n.Count)
	}
	switch {
	case model.Dependence == tranche.FirstPassage:
		return 2e-7 * (names + 5) * float64(scenarios)
	case model.Method == tranche.Simulation:
		return (3e-8*names + 4e-7*dates*float64(len(model.Factors))) * float64(scenarios)
	}
	nodes := 70 * math.Sqrt(max(names/125, 1))
	each := 3e-8 * (rows + 10*math.Sqrt(names))
	switch model.Dependence {
	case tranche.StudentT:
		nodes *= 60
	case tranche.DoubleNIG:
		nodes *= 10
	case tranche.DoubleT:
		nodes *= 100 // most of it for the thresholds
	}
	if model.Method == tranche.Exact && m.Rounded() {
		each *= 10 * max(names/500, 1)
	}
	return nodes * each * dates
}
