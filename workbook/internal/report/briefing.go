package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
)

// The tables at the top of the Summary.
const (
	FindingsName   = "Findings"
	KeyFiguresName = "Key figures"
)

// Briefing is what a credit committee reads first.
type Briefing struct {
	Findings   []Finding
	KeyFigures []KeyFigure
}

// Topic ranks what the Summary says. The first matters most.
type Topic uint8

// The topics.
const (
	OnCapitalRatio Topic = iota
	OnRWA
	OnAllowance
	OnEconomicCapital
	OnStress
	OnChange
	OnBreaches
	OnLargestNames
	OnOtherRisks
	OnMakeUp  // of the book: its sectors, its defaults
	OnCaveats // what the figures rest on
)

// Finding is a plain sentence that is made from the figures.
type Finding struct {
	Topic  Topic
	Text   string
	Table  string // that holds the figures
	Urgent bool   // it tells of a breach, and so stands first
}

// KeyFigure is a figure for the committee's page.
type KeyFigure struct {
	Topic  Topic
	Label  string // unique in a report
	Value  Value
	Remark string // what to hold it against
	Table  string // where it comes from
}

const mostFindings = 7

// shownFindings takes the first finding of each topic before any second one, and gives them in the order of their topics.
func (b Briefing) shownFindings() []Finding {
	byRank := func(x, y Finding) int {
		if x.Urgent != y.Urgent && x.Urgent {
			return -1
		}
		if x.Urgent != y.Urgent {
			return 1
		}
		return cmp.Compare(x.Topic, y.Topic)
	}
	var first, further []Finding
	for _, f := range slices.SortedStableFunc(slices.Values(b.Findings), byRank) {
		if f.Urgent || !slices.ContainsFunc(first, func(other Finding) bool { return other.Topic == f.Topic }) {
			first = append(first, f)
		} else {
			further = append(further, f)
		}
	}
	shown := slices.Concat(first, further)
	shown = shown[:min(len(shown), mostFindings)]
	slices.SortStableFunc(shown, byRank)
	return shown
}

// shownKeyFigures gives none where the headlines are of one subject, and so serve as they stand.
func (r *Report) shownKeyFigures() []KeyFigure {
	if !slices.ContainsFunc(r.Headlines, func(h Headline) bool { return h.Section != r.Headlines[0].Section }) {
		return nil
	}
	return slices.SortedStableFunc(slices.Values(r.KeyFigures), func(x, y KeyFigure) int { return cmp.Compare(x.Topic, y.Topic) })
}

// sheetOf gives the name of the page that holds a table, or "".
func (r *Report) sheetOf(table string) string {
	if table == RecordName {
		return RecordName
	}
	for _, p := range r.Pages {
		if slices.ContainsFunc(p.Tables, func(t Table) bool { return t.Name == table }) {
			return p.name()
		}
	}
	return ""
}

func (r *Report) findingsTable() Table {
	findings := r.shownFindings()
	return NewTable(FindingsName, "What stands out in these results. Each finding links to the sheet that holds its figures.", len(findings),
		Text("Finding", func(i int) string { return findings[i].Text }),
		Text("Sheet", func(i int) string { return r.sheetOf(findings[i].Table) }))
}

func (r *Report) keyFiguresTable() Table {
	figures := r.shownKeyFigures()
	return NewTable(KeyFiguresName, "The sheet "+HeadlinesTitle+" has the main figures of every analysis.", len(figures),
		Text("Figure", func(i int) string { return figures[i].Label }),
		Mixed("Value", func(i int) Value { return figures[i].Value }),
		Text("Remark", func(i int) string { return figures[i].Remark }),
		Text("Sheet", func(i int) string { return r.sheetOf(figures[i].Table) }))
}

func (r *Report) briefingTables() []Table {
	return slices.DeleteFunc([]Table{r.findingsTable(), r.keyFiguresTable()}, func(t Table) bool { return t.Len == 0 })
}

// Check finds a number that is not finite.
func (k KeyFigure) Check() error { return Headline{Label: k.Label, Value: k.Value}.Check() }

// Amount spells an amount for a sentence, with three digits: 1.24bn, 56.0m, 812,000.
func Amount(x float64) string {
	size := math.Abs(x)
	scaled := func(unit float64, suffix string) string {
		return fmt.Sprintf("%.*f%s", decimalsFor(size/unit, 3, 0, 2), x/unit, suffix)
	}
	switch {
	case size >= 999.5e6:
		return scaled(1e9, "bn")
	case size >= 999.5e3:
		return scaled(1e6, "m")
	case size >= 1000:
		step := math.Pow(10, math.Floor(math.Log10(size))-2)
		return numberFormat{unit: InMoney}.show(step * math.Round(x/step))
	}
	return numberFormat{unit: InMoney, decimals: decimalsFor(size, 3, 0, 4)}.show(x)
}

// Share spells a fraction for a sentence: 43.1%, 0.52%.
func Share(x float64) string {
	return strings.Replace(fmt.Sprintf("%.*f%%", decimalsFor(100*math.Abs(x), 2, 1, 3), 100*x), "-0.000%", "0.0%", 1)
}
