package capital

import (
	"creditsheet/calc/capital"
	"creditsheet/workbook/internal/report"
)

// IsStandardised reports whether every facility asks for the standardised approach. The sheets of
// such a book leave out all that belongs to IRB. JSON and CSV keep every column and measure.
func (a *Assessment) IsStandardised() bool { return a.standardised }

func (a *Assessment) asksForIRB() bool {
	for i := range a.Book.Facilities {
		if a.Book.Facilities[i].Terms.Approach != capital.Standardised {
			return true
		}
	}
	return false
}

var (
	irbColumns  = []string{"PD used", "LGD used", "Maturity used", "Correlation", "K", "EL", "Approach"}
	irbMeasures = []string{"EL", "Standardised RWA", "Floored RWA", "Floored capital", "Provisions", "Shortfall", "Tier 1 deduction", "Excess", "Tier 2 credit", "Total floored RWA"}
)

// standardisedAbout replaces what a table says of itself, where that speaks of IRB.
var standardisedAbout = map[string]string{
	"Capital":           "Each facility's capital. The risk weight is after protection and before supporting factors, and RWA after both. Rule names its line on Capital rules.",
	"Capital by class":  "Capital is 8% of RWA. A guaranteed part counts with its borrower.",
	"Regime comparison": "The book's RWA under each regime, by asset class, after supporting factors.",
	"Regime totals":     "The whole book under each regime.",
}

// shown gives a table as the book's sheets have it.
func (a *Assessment) shown(t report.Table) report.Table {
	if !a.standardised {
		return t
	}
	if about, differs := standardisedAbout[t.Name]; differs {
		t.About = about
	}
	if t.Columns[0].Name == "Measure" {
		return t.WithoutRows(irbMeasures...)
	}
	return t.Without(irbColumns...)
}

// show sets what a page's sheet has, for a standardised book.
func (a *Assessment) show(p report.Page) report.Page {
	if !a.standardised {
		return p
	}
	for _, t := range p.Tables {
		if t.Name != "Capital by approach" {
			p.Shown = append(p.Shown, a.shown(t))
		}
	}
	return p
}
