package marketrisk

import (
	"fmt"
	"math"

	"creditsheet/calc/marketrisk"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/spelling"
)

const contributionsTable = "Market contributions"

// contribution is the part of the Historical ES that is due to the trade and the positions of one ID.
type contribution struct {
	id    string
	value float64
}

// contributions revalues each holding on the days that make up ES.
func (a *assessment) contributions() ([]*contribution, error) {
	var all []*contribution
	byID := make(map[string]*contribution)
	of := func(id string) *contribution {
		key := spelling.NameKey(id)
		if byID[key] == nil {
			byID[key] = &contribution{id: id}
			all = append(all, byID[key])
		}
		return byID[key]
	}
	var ofTrades []*contribution
	if a.trades != nil {
		ofTrades = spelling.Each(a.trades.IDs, of)
	}
	ofPositions := spelling.Each(a.positions, func(p position) *contribution { return of(p.id) })
	for t, weight := range marketrisk.ShortfallWeights(a.losses, a.options.Levels[a.highest()]) {
		if weight == 0 {
			continue
		}
		weight = a.overHoldingDays(weight)
		scenario := spelling.Each(a.window.series, func(series []float64) float64 { return series[t] })
		for i := range a.positions {
			ofPositions[i].value += weight * a.positions[i].loss(scenario)
		}
		if a.trades == nil {
			continue
		}
		if err := a.tradeLosses(a.r.Context, scenario, func(trade int, loss float64) { ofTrades[trade].value += weight * loss }); err != nil {
			return nil, err
		}
	}
	return all, nil
}

func (a *assessment) contributionsPage() (report.Page, error) {
	const mostBars = 15
	all, err := a.contributions()
	if err != nil {
		return report.Page{}, err
	}
	total := 0.0
	for _, c := range all {
		total += c.value
	}
	about := fmt.Sprintf("Each holding's part in the Historical ES at %s over %s: its mean loss on the book's worst days. The parts add up to that ES, and a hedge is negative.",
		report.Level(a.options.Levels[a.highest()]), a.horizon())
	table := report.NewTable(contributionsTable, about, len(all),
		report.Text("ID", func(i int) string { return all[i].id }),
		report.Money("ES contribution", func(i int) float64 { return all[i].value }),
		report.Percent("Share", func(i int) float64 { return report.BlankUnless(total > 0, all[i].value/total) }))
	shown, which := report.Top(all, mostBars, "largest", func(c *contribution) float64 { return math.Abs(c.value) })
	chart := report.Chart{
		Title: "Contributions to market ES" + which, Kind: report.Bars,
		Categories: spelling.Each(shown, func(c *contribution) string { return c.id }),
		Series:     []report.Series{{Name: "ES contribution", Y: spelling.Each(shown, func(c *contribution) float64 { return c.value })}},
		X:          report.Axis{Title: "Holding"}, Y: report.Axis{Title: a.r.InCurrency("ES contribution"), Unit: report.InMoney},
	}
	return report.Page{Tables: []report.Table{table}, Charts: []report.Chart{chart}}, nil
}
