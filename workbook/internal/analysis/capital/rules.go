package capital

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"creditsheet/calc/capital"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/sheets"
)

// UnconfirmedItem starts the Run record's line for a rule that was not checked against the legal text.
const UnconfirmedItem = "Unconfirmed rule: "

// UnconfirmedHeadline is the Summary's count of such rules.
const UnconfirmedHeadline = "Unconfirmed rules used: see Capital rules"

// unconfirmedNames lists the unconfirmed parameters that bore on a result, and that the user has not set.
func unconfirmedNames(rules *capital.Rules) (names []string) {
	for _, p := range rules.Used() {
		if p.Unconfirmed && !p.Overridden {
			names = append(names, p.Name)
		}
	}
	return names
}

func valueOf(p capital.Parameter) report.Value {
	switch p.Unit {
	case capital.Switch:
		return report.Words(book.Spell(p))
	case capital.Rate:
		return report.InPercent.Of(p.Value)
	}
	if len(strconv.FormatFloat(p.Value, 'f', -1, 64)) > 10 { // such as a day, in years
		return report.InNumbers.Of(p.Value)
	}
	return report.InFull.Of(p.Value)
}

// recordRules lists the unconfirmed parameters that bore on a result, and says
// so where a regime had not yet begun.
func (a *Assessment) recordRules(r *analysis.Run) {
	for _, p := range a.Rules.Used() {
		if p.Unconfirmed {
			c := book.RuleSettings[slices.IndexFunc(book.RuleSettings, func(c *schema.Column) bool { return c.Name == p.Name })]
			r.Record(UnconfirmedItem+p.Name, book.Spell(p), r.Settings.Source(c))
		}
		switch {
		case p.From == 0:
		case a.options.Year == nil:
			r.Record("Phase-ins", "taken as complete", "no Valuation date or Regime")
		case a.options.Year() < p.From:
			r.Log.Notef(r.Settings.Place(book.Regime), "%s begins in %d, after the valuation date, so the values of its first year are used.", a.Rules.Regime(), p.From)
		}
	}
}

// recordUnconfirmed does the same, in one line, for a regime that is only compared.
func recordUnconfirmed(r *analysis.Run, rules *capital.Rules) {
	var names []string
	for _, p := range rules.Used() {
		if p.Unconfirmed {
			names = append(names, p.Name+" = "+book.Spell(p))
		}
	}
	if len(names) > 0 {
		r.Record("Unconfirmed in the comparison: "+rules.Regime().String(), strings.Join(names, "; "), sheets.FromDefault)
	}
}

func (a *Assessment) rulesTable() report.Table {
	used := a.Rules.Used()
	return report.NewTable("Capital rules",
		fmt.Sprintf("The parameters of %s that were used for this book, each with its article. An unconfirmed parameter was not "+
			"checked against the legal text. A setting of the same name changes it.", a.Rules.Regime()),
		len(used),
		report.Text("Parameter", func(i int) string { return used[i].Name }),
		report.Mixed("Value", func(i int) report.Value { return valueOf(used[i]) }),
		report.Text("From", func(i int) string { return strings.TrimPrefix(strconv.Itoa(used[i].From), "0") }),
		report.Text("Article", func(i int) string { return used[i].Article }),
		report.Text("Status", func(i int) string {
			switch p := used[i]; {
			case p.Overridden:
				return "from Settings"
			case p.Unconfirmed:
				return "unconfirmed"
			case p.Help != "":
				return "default of a setting"
			}
			return ""
		}))
}
