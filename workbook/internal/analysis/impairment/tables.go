package impairment

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"creditsheet/calc/impairment"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/grade"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/spelling"
)

const (
	section   = "Expected credit loss"
	totalName = "Total"
)

// sums is some facilities together.
type sums struct {
	name                     string
	facilities               int
	gross, ead, ecl, overlay float64
}

func (s *sums) add(r *Result) {
	s.facilities++
	s.gross += r.Gross
	s.ead += r.EAD
	s.ecl += r.ECL
	s.overlay += r.Overlay
}

func (s *sums) allowance() float64 { return s.ecl + s.overlay }

func (s *sums) coverage() float64 { return report.BlankUnless(s.ead > 0, s.allowance()/s.ead) }

// Report adds the result sheets and the headlines. Only its first call in a run does anything.
func (a *Assessment) Report(r *analysis.Run) {
	if a.reported {
		return
	}
	a.reported = true
	stages := a.byStage()
	facilities := a.facilityTable()
	r.Add(a.summaryPage(r, stages))
	r.Add(a.breakdownPages()...)
	r.Add(report.Page{Tables: []report.Table{facilities}})
	r.Add(a.scenarioPages()...)
	r.Add(a.tracePages(facilities)...)
	a.brief(r, stages)

	total := &stages[len(stages)-1]
	r.Headline(section, "Allowance ("+a.standardName()+")", report.InMoney.Of(total.allowance()))
	if a.overlays != nil {
		r.Headline(section, "Overlays within it", report.InMoney.Of(total.overlay))
	}
	if total.ead == 0 {
		return
	}
	r.Headline(section, "Coverage of EAD", report.InPercent.Of(total.coverage()))
	for _, s := range stages {
		if s.name == impairment.Stage2.String() || s.name == impairment.Stage3.String() {
			r.Headline(section, "Share of EAD in "+strings.ToLower(s.name), report.InPercent.Of(s.ead/total.ead))
		}
	}
}

func (a *Assessment) standardName() string {
	if a.Method.CECL {
		return cecl
	}
	return ifrs9
}

// sumBy adds the facilities up by a key, in the order of compare, and ends with the total.
func sumBy[K comparable](a *Assessment, keyOf func(i int) K, compare func(K, K) int, nameOf func(K) string) []sums {
	groups := make(map[K]*sums)
	total := sums{name: totalName}
	for i := range a.Results {
		key := keyOf(i)
		if groups[key] == nil {
			groups[key] = &sums{name: nameOf(key)}
		}
		groups[key].add(&a.Results[i])
		total.add(&a.Results[i])
	}
	sorted := spelling.Each(slices.SortedFunc(maps.Keys(groups), compare), func(key K) sums { return *groups[key] })
	return append(sorted, total)
}

func (a *Assessment) byStage() []sums {
	return sumBy(a, func(i int) impairment.Stage { return a.Results[i].Stage }, cmp.Compare, impairment.Stage.String)
}

// byText adds the facilities up by a column of text. Spellings that have one key go under the first of them.
func (a *Assessment) byText(c *schema.Column, key func(string) string, compare func(a, b string) int) []sums {
	bySpelling := make(map[string]string)
	byKey := make(map[string]string)
	nameOf := func(i int) string {
		text := a.Book.Row(i).Text(c)
		if _, met := bySpelling[text]; !met {
			byKey[key(text)] = cmp.Or(byKey[key(text)], text)
			bySpelling[text] = byKey[key(text)]
		}
		return bySpelling[text]
	}
	blankLast := func(a, b string) int {
		if a == "" || b == "" {
			return len(b) - len(a)
		}
		return cmp.Or(compare(a, b), strings.Compare(a, b))
	}
	return sumBy(a, nameOf, blankLast, func(name string) string { return cmp.Or(name, "No "+strings.ToLower(c.Name)) })
}

func sumsTable(by, about string, rows []sums) report.Table {
	return report.NewTable("ECL by "+strings.ToLower(by), about, len(rows),
		report.Text(by, func(i int) string { return rows[i].name }),
		report.Count("Facilities", func(i int) int { return rows[i].facilities }),
		report.Money("Gross amount", func(i int) float64 { return rows[i].gross }),
		report.Money("EAD", func(i int) float64 { return rows[i].ead }),
		report.Money("ECL", func(i int) float64 { return rows[i].ecl }),
		report.Money("Overlay", func(i int) float64 { return rows[i].overlay }),
		report.Money("Allowance", func(i int) float64 { return rows[i].allowance() }),
		report.Percent("Coverage", func(i int) float64 { return rows[i].coverage() }))
}

func (a *Assessment) summaryPage(r *analysis.Run, stages []sums) report.Page {
	about := fmt.Sprintf("The allowance under %s: ECL, weighted over the scenarios, and overlays. Gross amount is what is drawn. Coverage is the allowance over EAD.", a.standardName())
	page := report.Page{Name: "ECL summary", Tables: []report.Table{sumsTable("Stage", about, stages), a.reasonTable()}, Notes: a.methodNotes()}
	shown := stages[:len(stages)-1]
	chart := report.Chart{
		Title: "Allowance by stage", Kind: report.StackedColumns, OnSummary: true,
		X: report.Axis{Title: "Stage"}, Y: report.Axis{Title: r.InCurrency("Allowance"), Unit: report.InMoney},
		Categories: spelling.Each(shown, func(s sums) string { return s.name }),
		Series:     []report.Series{{Name: "ECL", Y: spelling.Each(shown, func(s sums) float64 { return s.ecl })}},
	}
	if a.byScenario != nil {
		table, byScenario := a.scenarioResults(r)
		page.Tables = append(page.Tables, table)
		page.Charts = append(page.Charts, byScenario)
	}
	if a.overlays != nil {
		page.Tables = append(page.Tables, a.overlayTable())
		chart.Series = append(chart.Series, report.Series{Name: "Overlay", Y: spelling.Each(shown, func(s sums) float64 { return s.overlay })})
	}
	page.Charts = slices.Insert(page.Charts, 0, chart)
	return page
}

func (a *Assessment) reasonTable() report.Table {
	type staged struct {
		stage  impairment.Stage
		reason impairment.Reason
	}
	rows := sumBy(a, func(i int) staged { return staged{a.Results[i].Stage, a.Results[i].Reason} },
		func(a, b staged) int { return cmp.Or(cmp.Compare(a.stage, b.stage), cmp.Compare(a.reason, b.reason)) },
		func(s staged) string { return s.stage.String() + ": " + string(s.reason) })
	return sumsTable("Reason", "Why the facilities are in their stages. Each counts under the first rule that holds for it.", rows)
}

func (a *Assessment) methodNotes() []string {
	m := a.Method
	staging := fmt.Sprintf("Stage 3 is default, or more than %g days past due. Stage 2 is more than %g days past due, forbearance, the watchlist, or a PD at least %g times that expected at origination",
		m.Staging.Stage3Days, m.Staging.Stage2Days, m.Staging.PDRatio)
	if m.Staging.PDIncrease > 0 {
		staging += " and at least " + report.Level(m.Staging.PDIncrease) + " above it"
	}
	staging += "."
	if m.Staging.LowRiskPD > 0 {
		staging += " A rise in PD does not count while the one-year PD is at most " + report.Level(m.Staging.LowRiskPD) + "."
	}
	measure := "Stage 1 takes the loss from defaults in the next twelve months, and the other stages that from defaults over the whole life."
	if m.CECL {
		measure = "Under CECL every facility takes the loss from defaults over its whole life. Stages 1 and 2 are shown for information."
	}
	if m.Undiscounted {
		return []string{staging, measure + " Losses are not discounted. All PDs are real-world."}
	}
	return []string{staging, measure + " Losses are discounted at each facility's EIR. All PDs are real-world."}
}

func (a *Assessment) overlayTable() report.Table {
	return report.NewTable("Overlay results", "What each overlay adds to the modelled ECL.", len(a.overlays),
		report.Text("Overlay", func(i int) string { return a.overlays[i].name }),
		report.Count("Facilities", func(i int) int { return a.overlays[i].facilities }),
		report.Money("Amount", func(i int) float64 { return a.overlays[i].amount }))
}

func (a *Assessment) breakdownPages() []report.Page {
	page := report.Page{Name: "ECL breakdown", About: "The allowance by segment, sector and rating, as far as the book has them."}
	for _, by := range []struct {
		column  *schema.Column
		key     func(string) string
		compare func(a, b string) int
	}{
		{book.Segment, spelling.CodeKey, strings.Compare},
		{book.Sector, spelling.Fold, strings.Compare},
		{book.Rating, spelling.CodeKey, a.compareRatings},
	} {
		if a.Book.Has(by.column) {
			about := "The allowance by " + strings.ToLower(by.column.Name) + ", over all stages."
			page.Tables = append(page.Tables, sumsTable(by.column.Name, about, a.byText(by.column, by.key, by.compare)))
		}
	}
	if page.Tables == nil {
		return nil
	}
	return []report.Page{page}
}

// compareRatings puts ratings in the order of the matrix, and those that it lacks after them.
func (a *Assessment) compareRatings(x, y string) int {
	place := func(label string) int {
		if rating := a.Model.rating(label); rating != nil && rating.State != impairment.OffMatrix {
			return rating.State
		}
		return len(a.Method.Chain.Scale)
	}
	return cmp.Or(place(x)-place(y), grade.Compare(x, y))
}

func (a *Assessment) facilityTable() report.Table {
	results := a.Results
	return report.NewTable("ECL",
		"Each facility's stage and allowance. PDs are real-world, and weighted over the scenarios. PD ratio is today's PD over that expected at origination. Undrawn ECL is part of ECL.",
		len(results),
		report.Text("ID", func(i int) string { return a.Book.Facilities[i].ID }),
		report.Text("Stage", func(i int) string { return results[i].Stage.String() }),
		report.Text("Stage reason", func(i int) string { return string(results[i].Reason) }),
		report.Money("Gross amount", func(i int) float64 { return results[i].Gross }),
		report.Money("EAD", func(i int) float64 { return results[i].EAD }),
		report.Percent("One-year PD", func(i int) float64 { return report.BlankIfNaN(results[i].OneYearPD) }),
		report.Percent("Lifetime PD", func(i int) float64 { return report.BlankIfNaN(results[i].LifetimePD) }),
		report.Number("PD ratio", func(i int) float64 {
			return report.BlankUnless(results[i].PDThen > 0, results[i].PDNow/results[i].PDThen)
		}),
		report.Money("12-month ECL", func(i int) float64 { return results[i].TwelveMonth }),
		report.Money("Lifetime ECL", func(i int) float64 { return results[i].Lifetime }),
		report.Money("ECL", func(i int) float64 { return results[i].ECL }),
		report.Money("Undrawn ECL", func(i int) float64 { return results[i].UndrawnECL }),
		report.Money("Overlay", func(i int) float64 { return results[i].Overlay }),
		report.Money("Allowance", func(i int) float64 { return results[i].Allowance() }))
}
