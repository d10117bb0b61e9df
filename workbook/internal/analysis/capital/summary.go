package capital

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"creditsheet/calc/capital"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/grade"
	"creditsheet/workbook/internal/report"
)

const total = "Total"

// measure is a figure of the whole book.
type measure struct {
	name, meaning string
	of            func(*capital.Totals, *capital.Requirement) float64
}

var measures = []measure{
	{"EAD", "Exposure at default; standardised facilities net of provisions", func(t *capital.Totals, _ *capital.Requirement) float64 { return t.EAD }},
	{"RWA", "Risk-weighted assets after supporting factors", func(t *capital.Totals, _ *capital.Requirement) float64 { return t.RWA }},
	{"Capital", "8% of RWA, before buffers", func(t *capital.Totals, _ *capital.Requirement) float64 { return capital.Ratio * t.RWA }},
	{"EL", "One-year expected loss of the IRB and slotted facilities", func(t *capital.Totals, _ *capital.Requirement) float64 { return t.EL }},
	{"Standardised RWA", "The whole book at standardised weights", func(t *capital.Totals, _ *capital.Requirement) float64 { return t.StandardisedRWA }},
	{"Floored RWA", "RWA after the output floor, on credit risk alone", func(_ *capital.Totals, q *capital.Requirement) float64 { return q.FlooredRWA }},
	{"Floored capital", "8% of floored RWA", func(_ *capital.Totals, q *capital.Requirement) float64 { return capital.Ratio * q.FlooredRWA }},
	{"Provisions", "Specific and general provisions held against EL", func(t *capital.Totals, _ *capital.Requirement) float64 { return t.Provisions + t.GeneralProvisions }},
	{"Shortfall", "EL that provisions do not cover", func(_ *capital.Totals, q *capital.Requirement) float64 { return q.Shortfall }},
	{"Tier 1 deduction", "The part of the shortfall that comes off Tier 1", func(_ *capital.Totals, q *capital.Requirement) float64 { return q.Tier1Deduction }},
	{"Excess", "Provisions beyond EL", func(_ *capital.Totals, q *capital.Requirement) float64 { return q.Excess }},
	{"Tier 2 credit", "The excess, up to 0.6% of IRB RWA", func(_ *capital.Totals, q *capital.Requirement) float64 { return q.Tier2Credit }},
}

var comparedMeasures = slices.DeleteFunc(slices.Clone(measures), func(m measure) bool {
	return !slices.Contains([]string{"EAD", "RWA", "EL", "Standardised RWA", "Floored RWA", "Floored capital"}, m.name)
})

func (a *Assessment) headlines(r *analysis.Run) {
	section := "Regulatory capital, " + a.Rules.Regime().String()
	r.Headline(section, "Exposure at default", report.InMoney.Of(a.Totals.EAD))
	r.Headline(section, "Risk-weighted assets", report.InMoney.Of(a.Totals.RWA))
	if a.FlooredRWA > a.Totals.RWA {
		r.Headline(section, "Risk-weighted assets after the output floor", report.InMoney.Of(a.FlooredRWA))
	}
	required := report.InMoney.Of(capital.Ratio * a.Totals.RWA)
	if a.standardised {
		r.Headline(section, "Capital, 8% of RWA", required)
	}
	r.Report.Headlines = append(r.Report.Headlines,
		report.Headline{Section: section, Label: "Capital, 8% of RWA before the floor", Value: required, DataOnly: a.standardised},
		report.Headline{Section: section, Label: "Regulatory expected loss", Value: report.InMoney.Of(a.Totals.EL), DataOnly: a.standardised})
	overrides := 0
	for i := range a.Legs {
		if a.IsOverridden(i) {
			overrides++
		}
	}
	if overrides > 0 {
		caveat(r, section, "Capital", "Facilities with a risk weight override", report.InCounts.Of(float64(overrides)))
	}
	if a.Rules.Regime() == capital.BaselII {
		caveat(r, section, "Capital rules", "Unconfirmed rules: the text of Basel II was read", report.Words("only in part"))
	}
	if names := unconfirmedNames(a.Rules); len(names) > 0 {
		caveat(r, section, "Capital rules", UnconfirmedHeadline, report.InCounts.Of(float64(len(names))))
		r.Log.Notef(r.Settings.Place(book.Regime), "Capital rests on values that were not checked against the legal text: %s. Have them confirmed; a setting of the same name changes each.", strings.Join(names, "; "))
	}
}

// AddMeasure adds a figure that spans all types of risk to Capital summary. Call it from a Prepare.
func (a *Assessment) AddMeasure(name, meaning string, value float64) {
	a.added = append(a.added, measure{name, meaning, func(*capital.Totals, *capital.Requirement) float64 { return value }})
}

func (a *Assessment) summaryPage(r *analysis.Run) report.Page {
	measures := slices.Concat(measures, a.added)
	t := report.NewTable("Capital summary", fmt.Sprintf("The book's regulatory capital for credit risk under %s.", a.Rules.Regime()), len(measures),
		report.Text("Measure", func(i int) string { return measures[i].name }),
		report.Money("Value", func(i int) float64 { return measures[i].of(&a.Totals, &a.Requirement) }),
		report.Text("Meaning", func(i int) string { return measures[i].meaning }))
	page := report.Page{Tables: []report.Table{t}}
	used := a.Rules.Used()
	if i := slices.IndexFunc(used, func(p capital.Parameter) bool { return p.Name == "Output floor" }); i >= 0 {
		note := fmt.Sprintf("The output floor is %s of standardised RWA", report.Level(used[i].Value))
		if a.options.Year == nil && !used[i].Overridden {
			note += ", its final level: set a Valuation date for the phase-in"
		}
		page.Notes = append(page.Notes, note+". Floored RWA is on credit risk alone, and so indicative. The true floor is Total floored RWA, which is shown once the workbook has other risks or own funds.")
	}
	if a.provisions == nil && !a.Book.Has(book.Provisions) && !r.Settings.Given(generalProvisions) && a.Totals.EL > 0 {
		page.Notes = append(page.Notes, "The book gives no provisions, so all of its expected loss shows as a shortfall.")
	}
	return page
}

// subtotal is the facilities of one class, approach, rating or sector.
type subtotal struct {
	label        string
	count        int
	ead, rwa, el float64
}

// subtotals adds facilities up by the index that key gives into labels, and leaves out labels with none.
func (a *Assessment) subtotals(labels []string, key func(i int) int) []subtotal {
	all := make([]subtotal, len(labels))
	for k, label := range labels {
		all[k].label = label
	}
	for i := range a.Legs {
		s := &all[key(i)]
		s.count++
		s.ead += a.Legs[i].EAD
		s.rwa += a.Legs[i].RWA
		s.el += a.Legs[i].EL
	}
	return slices.DeleteFunc(all, func(s subtotal) bool { return s.count == 0 })
}

func (a *Assessment) byRating() []subtotal {
	var labels []string
	indexes := make(map[string]int)
	keys := make([]int32, len(a.Legs))
	for i := range a.Book.Facilities {
		label := cmp.Or(a.Book.Facilities[i].Source.Text(book.Rating), "Unrated")
		k, ok := indexes[label]
		if !ok {
			k, ok = indexes[strings.ToUpper(label)]
			if !ok {
				k = len(labels)
				labels = append(labels, label)
			}
			indexes[label] = k
			indexes[strings.ToUpper(label)] = k
		}
		keys[i] = int32(k)
	}
	all := a.subtotals(labels, func(i int) int { return int(keys[i]) })
	slices.SortFunc(all, func(x, y subtotal) int { return grade.Compare(x.label, y.label) })
	return all
}

func (a *Assessment) breakdownPage(r *analysis.Run) report.Page {
	byClass := a.subtotals(book.Classes.Names(), func(i int) int { return int(a.Legs[i].Own.Class) })
	page := report.Page{
		Name: "Capital breakdown", About: "The book's capital by asset class, and by approach, rating and sector where these differ between facilities.",
		Tables: []report.Table{
			a.subtotalTable("Capital by class", "Asset class", "Capital is 8% of RWA, before the output floor. A guaranteed part counts with its borrower.", byClass),
			a.subtotalTable("Capital by approach", "Approach", "The approach that was applied.", a.subtotals(book.Approaches.Names(), func(i int) int { return int(a.Legs[i].Own.Approach) })),
		},
		Charts: []report.Chart{subtotalChart(r, "Capital by asset class", "Asset class", byClass)},
	}
	if a.Book.Has(book.Rating) {
		page.Tables = append(page.Tables, a.subtotalTable("Capital by rating", "Rating", "By the book's own Rating, best first.", a.byRating()))
	}
	if a.Book.Has(book.Sector) {
		labels := slices.Clone(a.Book.Sectors)
		for k, label := range labels {
			labels[k] = cmp.Or(label, "No sector")
		}
		bySector := largestFirst(a.subtotals(labels, func(i int) int { return int(a.Book.Facilities[i].Sector) }))
		page.Tables = append(page.Tables, a.subtotalTable("Capital by sector", "Sector", "Largest capital first.", bySector))
		page.Charts = append(page.Charts, subtotalChart(r, "Capital by sector", "Sector", bySector))
	}
	return page
}

func largestFirst(all []subtotal) []subtotal {
	return slices.SortedStableFunc(slices.Values(all), func(x, y subtotal) int { return cmp.Compare(y.rwa, x.rwa) })
}

func (a *Assessment) subtotalTable(name, key, about string, rows []subtotal) report.Table {
	rows = append(slices.Clip(rows), subtotal{label: total, count: len(a.Legs), ead: a.Totals.EAD, rwa: a.Totals.RWA, el: a.Totals.EL})
	return report.NewTable(name, about, len(rows),
		report.Text(key, func(i int) string { return rows[i].label }),
		report.Count("Facilities", func(i int) int { return rows[i].count }),
		report.Money("EAD", func(i int) float64 { return rows[i].ead }),
		report.Money("RWA", func(i int) float64 { return rows[i].rwa }),
		report.Percent("RWA density", func(i int) float64 { return report.BlankUnless(rows[i].ead != 0, rows[i].rwa/rows[i].ead) }),
		report.Money("Capital", func(i int) float64 { return capital.Ratio * rows[i].rwa }),
		report.Money("EL", func(i int) float64 { return rows[i].el }))
}

// subtotalChart draws the largest, and the rest as one bar. A single bar says too little for the Summary.
func subtotalChart(r *analysis.Run, title, axis string, rows []subtotal) report.Chart {
	const maxBars = 15
	chart := report.Chart{
		Title: title, Kind: report.Bars, OnSummary: len(rows) > 1, Series: []report.Series{{Name: "Capital"}},
		X: report.Axis{Title: axis}, Y: report.Axis{Title: r.InCurrency("Capital"), Unit: report.InMoney, Min: new(0.0)},
	}
	bars := &chart.Series[0]
	for i, s := range largestFirst(rows) {
		if i < maxBars {
			chart.Categories = append(chart.Categories, s.label)
			bars.Y = append(bars.Y, 0)
		} else {
			chart.Categories[maxBars-1] = "All others"
		}
		bars.Y[len(bars.Y)-1] += capital.Ratio * s.rwa
	}
	return chart
}
