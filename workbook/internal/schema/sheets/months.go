package sheets

import (
	"slices"
	"strings"
	"time"
	"unicode"

	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/layout"
	"creditsheet/workbook/internal/schema/parse"
	"creditsheet/workbook/internal/schema/spelling"
	"creditsheet/workbook/internal/xlsx"
)

// What changes from one month's export to the next, and must not need a new answer: its date, and dates in the names of its sheets.

// dateByTitle makes the date above a book's header the Valuation date, if an answer says so and no setting gives one.
func (in *finder) dateByTitle(t *Table, located *layout.Table) {
	serial := located.TitleDate(in.conv.Orders)
	if serial == 0 || in.format.ValuationDate == nil {
		return
	}
	t.TitleDate = xlsx.DayOf(serial)
	for answer := range in.statements(issue.DatesByTitle) {
		if !in.Settings.Given(in.format.ValuationDate) {
			in.Settings.readText(in.format.ValuationDate, t.TitleDate.Format(time.DateOnly), answer.At, in.conv)
		}
	}
}

// sheetNow gives this export's name for a sheet that an answer speaks of: "Cards nov26" for "Cards oct26".
// The name stays if several sheets, or several answers, differ by their dates alone.
func (in *finder) sheetNow(name string) string {
	key := undated(name)
	for _, s := range in.statements(issue.NamesSheet) {
		if undated(s.Header) == key && s.Header != name {
			return name
		}
	}
	alike := slices.DeleteFunc(slices.Clone(in.request.Sources), func(src Source) bool { return undated(src.called()) != key })
	if key == "" || isStockName(key) || len(alike) != 1 {
		return name
	}
	return alike[0].called()
}

// undated folds a name, and leaves out its digits and the names of months.
func undated(name string) string {
	words := strings.FieldsFunc(spelling.PartWords(name), func(r rune) bool { return !unicode.IsLetter(r) })
	return spelling.Fold(strings.Join(slices.DeleteFunc(words, parse.IsMonth), ""))
}
