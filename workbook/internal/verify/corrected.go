package verify

import (
	"math"
	"slices"
	"strings"
	"sync"

	"creditsheet/workbook/internal/report"
)

// correction is what some releases got wrong. A workbook of such a release
// which differs only there was not edited, and the rest of it holds.
type correction struct {
	programs []string
	explains func(difference) bool
	what     string
}

const (
	version100 = "creditsheet 1.0.0"
	version101 = "creditsheet 1.0.1"
)

func (f *finding) isBefore110() bool { return f.was == version100 || f.was == version101 }

var contributionTables = []string{"Top names", "Contributions", "Contributions by obligor", "Contributions by sector", "Contributions by rating"}

func (f *finding) corrections(ours *report.Report) []correction {
	all := []correction{{
		programs: []string{version100},
		explains: func(d difference) bool {
			return d.column == "ES std error" && d.row != "" && slices.Contains(contributionTables, d.table)
		},
		what: "Version 1.0.0 misjudged the standard errors of ES contributions in a book with facilities in default. The contributions themselves were right.",
	}, {
		programs: []string{version100, version101},
		explains: f.capitalCorrection(ours),
		what:     "Version 1.1.0 corrected capital rules that bear on this book, under its Regime or under one that it is compared with. The manual's page on assurance lists them.",
	}, {
		programs: []string{version100, version101},
		explains: func(d difference) bool { return restsOnTrades(d, ours.RevisedTrades) },
		what:     "Versions before 1.1.0 passed over the column Correlation of Pool, and gave every name the correlation of the trade.",
	}, {
		programs: []string{version100, version101},
		explains: corepCorrection(ours),
		what:     "Version 1.1.0 added forms and rules to COREP, and corrected some cells of C 08.01 to C 08.03. The manual's page on assurance lists them.",
	}}
	for _, c := range ours.Corrections {
		all = append(all, correction{
			programs: []string{version100, version101},
			explains: func(d difference) bool { return mayChange(c, ours.Origins, d) },
			what:     c.What,
		})
	}
	return all
}

// mayChange reports whether a correction that an analysis has noted bears on a figure.
func mayChange(c report.Correction, origins report.Origins, d difference) bool {
	if c.Only != nil && !c.Only(d.row, d.column) {
		return false
	}
	keyword := origins.Tables[d.table]
	for section, origin := range origins.Sections {
		if d.table == report.SummaryName && strings.HasPrefix(d.row, section+", ") {
			keyword = origin
		}
	}
	if slices.Contains(c.Analyses, keyword) || slices.Contains(c.Tables, d.table) {
		return true
	}
	if slices.Contains(origins.PDSources, c.PDSource) {
		return restsOnBook(d) || restsOnCapital(d) || strings.HasPrefix(d.table, "Regime ")
	}
	return c.Portfolio && restsOnBook(d) && (d.column != "Regulatory capital" || d.table == topNamesTable) && !strings.Contains(d.column, "RWA")
}

// setCorrectionsApart takes the differences that a correction explains out of the others.
func (f *finding) setCorrectionsApart(ours *report.Report) {
	if f.isBefore110() {
		f.dropAdditions()
	}
	for _, c := range f.corrections(ours) {
		if !slices.Contains(c.programs, f.was) || len(f.edited) > 0 {
			continue
		}
		before := len(f.corrected)
		f.differences = slices.DeleteFunc(f.differences, func(d difference) bool {
			explained := c.explains(d)
			if explained {
				f.corrected = append(f.corrected, d)
			}
			return explained
		})
		if len(f.corrected) > before {
			f.explanations = append(f.explanations, c.what)
		}
	}
}

const (
	capitalTable = "Capital"
	inputsTable  = "Capital inputs"
	rulesTable   = "Capital rules"
)

// dropAdditions forgets what 1.1.0 merely says in more rows or other words: that is no figure of the stored result.
func (f *finding) dropAdditions() {
	otherRule := make(map[string]bool) // rows that were held against the stored row of another parameter
	for _, d := range f.differences {
		if d.table == rulesTable && d.column == "Parameter" {
			otherRule[d.row] = true
		}
	}
	f.differences = slices.DeleteFunc(f.differences, func(d difference) bool {
		switch d.table {
		case rulesTable:
			return d.column != "Value" || otherRule[d.row]
		case inputsTable:
			return d.stored == missing
		case "Backtest results":
			return d.stored == missing && (strings.HasPrefix(d.row, "Traffic light") || strings.HasPrefix(d.row, "Duration"))
		case report.SummaryName:
			if strings.HasPrefix(d.row, "Copula fit to returns, ") || strings.HasSuffix(d.row, ", Traffic light") || strings.HasSuffix(d.row, ", Expected loss from changes of rating") {
				return d.stored == missing
			}
			return d.stored == missing && (strings.Contains(d.row, "Unconfirmed rules") || strings.HasSuffix(d.row, "Capital, 8% of RWA"))
		case capitalTable:
			return d.column == "Notes"
		}
		return false
	})
}

// capitalCorrection explains a difference only where a corrected rule bears on it: in
// a facility's own row, or in a figure that takes that facility in.
func (f *finding) capitalCorrection(ours *report.Report) func(difference) bool {
	if ours.Revised == nil || !f.isBefore110() {
		return func(difference) bool { return false }
	}
	revision := sync.OnceValue(ours.Revised)
	totalAddsUp := f.totalMovesWithItsRows(ours)
	return func(d difference) bool {
		switch r := revision(); {
		case d.table == capitalTable && d.column == "RWA" && !totalAddsUp:
			return false
		case d.table == capitalTable || d.table == inputsTable:
			return r.Facilities[d.row]
		case isTotalRWA(d) && !totalAddsUp:
			return false
		case strings.HasPrefix(d.table, "Regime "):
			return r.Capital || r.Comparison
		case restsOnCapital(d):
			return r.Capital
		default:
			return r.Book && restsOnBook(d)
		}
	}
}

func isTotalRWA(d difference) bool {
	return d.table == "Capital summary" && d.row == "RWA" && d.column == "Value"
}

// totalMovesWithItsRows reports whether the stored RWA of the book and of its facilities differ from ours by the same amount.
func (f *finding) totalMovesWithItsRows(ours *report.Report) bool {
	gap := 0.0
	for _, d := range f.differences {
		switch change := d.stored.Number - d.recalculated.Number; {
		case isTotalRWA(d):
			gap += change
		case d.table == capitalTable && d.column == "RWA":
			gap -= change
		}
	}
	total := 0.0
	if t, has := ours.Table(capitalTable); has {
		rwa, _ := t.Column("RWA")
		for i := range t.Len {
			total += rwa.Value(i).Number
		}
	}
	return math.Abs(gap) <= 2*f.tolerance*total+f.floor
}

var returnTables = []string{"Validation", "Return mapping"}

// corepCorrection explains the differences in what a run says of its COREP return.
func corepCorrection(ours *report.Report) func(difference) bool {
	hasCOREP := slices.ContainsFunc(ours.FormFigures(), func(f report.FormFigure) bool { return strings.HasPrefix(f.Form, "C ") })
	return func(d difference) bool {
		return hasCOREP && (slices.Contains(returnTables, d.table) || d.table == report.SummaryName && strings.HasPrefix(d.row, "Returns "))
	}
}

func restsOnCapital(d difference) bool {
	switch {
	case strings.HasPrefix(d.table, capitalTable), slices.Contains(returnTables, d.table):
		return true
	case d.table == report.SummaryName:
		return strings.HasPrefix(d.row, "Regulatory ") || strings.HasPrefix(d.row, "Returns ")
	case d.table == "Stress results":
		return strings.Contains(d.column, "RWA")
	}
	return d.column == "Regulatory capital"
}

var bookTables = []string{"Risk measures", "Loss distribution", "Loss by year", "Cumulative loss", "Model risk", "Concentration", "Stress results", "Horizon values", "Rating outlook"}

// restsOnBook reports whether a figure takes in the supervisory LGD or CCF of facilities that give none.
func restsOnBook(d difference) bool {
	return slices.Contains(bookTables, d.table) || slices.Contains(contributionTables, d.table) || d.table == report.SummaryName && strings.HasPrefix(d.row, "Portfolio")
}

var poolTradeTables = []string{"Prices", "Pool trades", "Expected loss by date", "Pool pairs"}

// restsOnTrades reports whether a figure is that of one of the trades, or takes them in.
func restsOnTrades(d difference, ids []string) bool {
	if d.table == report.SummaryName {
		return len(ids) > 0 && strings.HasPrefix(d.row, "Trades ")
	}
	return slices.Contains(poolTradeTables, d.table) && slices.ContainsFunc(ids, func(id string) bool { return d.row == id || strings.HasPrefix(d.row, id+", ") })
}
