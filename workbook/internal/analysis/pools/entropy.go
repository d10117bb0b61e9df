package pools

import (
	"fmt"
	"math"
	"slices"

	"creditsheet/calc/tranche"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema"
)

const (
	copulaTable = "Implied copula"
	fitTable    = "Implied copula fit"
)

var stateHazards = &schema.Column{
	Name: "Implied copula hazards", Also: []string{"Implied copula states"}, Kind: schema.Rate, List: true, Range: schema.Between(0, 10),
	Default: "0.01%, 0.3%, 0.6%, 1.2%, 2.5%, 4%, 8%, 20%, 70%",
	Help:    "The hazard rates of the implied copula's states. More of them make a fit likelier.",
}

// fitted is a strip's implied copula, and the quotes that it was fitted to.
type fitted struct {
	tranche.ImpliedCopula
	strip  *strip
	quotes QuoteList
}

// price is the copula's own figure for a quote.
func (f fitted) price(i int) float64 {
	if f.quotes[i].IsUpfront {
		return f.Upfronts[i]
	}
	return report.BlankIfNaN(f.ParSpreads[i])
}

// miss is how far the price lies outside the band, against the size of the quote.
func (f fitted) miss(i int) float64 {
	q := f.quotes[i]
	return max(q.Bid-f.price(i), f.price(i)-q.Ask, 0) / max(math.Abs(q.Value()), 1e-4)
}

func (f fitted) status(i int) string {
	switch {
	case f.Fits:
		return "Met"
	case f.miss(i) < 1e-6:
		return "No fit exists; the nearest meets this quote"
	}
	return "No fit exists; the nearest misses this quote"
}

func (s *strip) fitCopula(r *analysis.Run, hazards []float64) (f fitted, err error) {
	index := s.index
	if index == nil { // the names' own spread must then be kept
		values, err := tranche.Price(r.Context, s.market, tranche.Model{}, []tranche.Contract{{Kind: tranche.Index}}, tranche.Options{})
		if err != nil {
			return f, err
		}
		spread := values[0].ParSpread.Value
		index = &Quote{Detach: 1, Coupon: spread, Bid: spread, Ask: spread}
	}
	f = fitted{strip: s, quotes: append(slices.Clip(s.tranches), index)}
	var bands []tranche.Band
	for _, q := range f.quotes {
		bands = append(bands, tranche.Band{Bid: q.at(q.Bid), Ask: q.at(q.Ask)})
	}
	f.ImpliedCopula, err = tranche.FitImpliedCopula(r.Context, s.market, hazards, bands, tranche.Options{Threads: r.Threads})
	return f, err
}

func addImpliedCopulas(r *analysis.Run, strips []*strip, hazards []float64) error {
	var all, fits []fitted
	for _, s := range strips {
		f, err := s.fitCopula(r, hazards)
		switch first := s.tranches[0]; {
		case r.Context.Err() != nil:
			return r.Context.Err()
		case err != nil:
			first.Row.Warnf(first.Cell(), "No implied copula was found for %s: %v. Widen Bid and Ask, or change the setting %s.", s, err, stateHazards.Name)
			continue
		case f.Fits:
			fits = append(fits, f)
		default:
			worst := 0
			for i := range s.tranches {
				if f.miss(i) > f.miss(worst) {
					worst = i
				}
			}
			q := f.quotes[worst]
			q.Row.Warnf(q.Cell(), "There is no implied copula for %s: no probabilities of its %d states fit all the quotes within bid and ask. The nearest are on %s, and miss the %s tranche most. Enter or widen Bid and Ask, or add states to the setting %s.",
				s, len(hazards), fitTable, Points(q.Attach, q.Detach), stateHazards.Name)
		}
		all = append(all, f)
	}
	if len(fits) > 0 {
		r.Add(copulaPage(fits, hazards))
	}
	if len(all) > 0 {
		r.Add(fitPage(all))
	}
	return nil
}

func copulaPage(fits []fitted, hazards []float64) report.Page {
	n := len(hazards)
	chart := report.Chart{
		Title: "Implied copula: probabilities of the states" + report.FirstFew(len(fits)), Kind: report.Columns,
		X: report.Axis{Title: "Hazard rate in the state"}, Y: report.Axis{Title: "Probability (risk-neutral)", Unit: report.InPercent},
	}
	for _, h := range hazards {
		chart.Categories = append(chart.Categories, fmt.Sprintf("%.4g%%", 100*h))
	}
	for _, f := range fits[:min(len(fits), report.MaxSeries)] {
		chart.Series = append(chart.Series, report.Series{Name: f.strip.String(), Y: f.Probabilities})
	}
	return report.Page{Charts: []report.Chart{chart}, Tables: []report.Table{report.NewTable(copulaTable,
		"Risk-neutral probabilities of states in each of which all names default independently at one hazard rate. Of all that price the index and every tranche within bid and ask, these have the greatest entropy.", n*len(fits),
		report.Text("Pool", func(i int) string { return fits[i/n].strip.pool.Name }),
		report.Years("Maturity", func(i int) float64 { return fits[i/n].strip.life.Years }),
		report.Percent("Hazard rate", func(i int) float64 { return hazards[i%n] }),
		report.Percent("Probability", func(i int) float64 { return fits[i/n].Probabilities[i%n] }))}}
}

func fitPage(all []fitted) report.Page {
	type fitRow struct {
		*Quote
		strip  *strip
		price  float64
		status string
	}
	var rows []fitRow
	for _, f := range all {
		for i, q := range f.quotes {
			rows = append(rows, fitRow{Quote: q, strip: f.strip, price: f.price(i), status: f.status(i)})
		}
	}
	return report.Page{Tables: []report.Table{report.NewTable(fitTable,
		"The implied copula's price of each quote. 0 to 100% is the index; where that is not quoted, it is the spread of the pool's own names.", len(rows),
		report.Text("Pool", func(i int) string { return rows[i].strip.pool.Name }),
		report.Years("Maturity", func(i int) float64 { return rows[i].strip.life.Years }),
		report.Percent("Attach", func(i int) float64 { return rows[i].Attach }),
		report.Percent("Detach", func(i int) float64 { return rows[i].Detach }),
		report.Text("Quoted as", func(i int) string {
			if rows[i].IsUpfront {
				return "upfront"
			}
			return "spread (bp)"
		}),
		report.Mixed("Bid", func(i int) report.Value { return rows[i].unit().Of(rows[i].Bid) }),
		report.Mixed("Model", func(i int) report.Value { return rows[i].unit().Of(rows[i].price) }),
		report.Mixed("Ask", func(i int) report.Value { return rows[i].unit().Of(rows[i].Ask) }),
		report.Text("Status", func(i int) string { return rows[i].status }))}}
}
