package forms

import "creditsheet/workbook/internal/xlsx"

// blankGrades is the number of empty rows that a blank form leaves for grades.
const blankGrades = 25

// Blank gives a return's forms with no figures, each standing for any key.
func Blank(kind Kind) []xlsx.Sheet {
	const note = "This is the blank layout. To have it filled, add the setting Returns to a book, or run creditsheet submit."
	sheets := []xlsx.Sheet{CoverSheet(kind.Title()+" return", Filer{}, note)}
	layout := Layout{CRR3: true}
	for _, form := range kind.forms(layout) {
		tab := Tab{Name: form.Code, sheets: []*Sheet{blankSheet(form, layout)}, blank: true}
		sheets = append(sheets, tab.Sheet("Amounts in units of the reporting currency."))
	}
	return sheets
}

func blankSheet(form *Form, l Layout) *Sheet {
	empty := newDraft(form, l, Key{})
	if form.hasGradeRows() {
		empty.specs = closingAll(make([]rowSpec, blankGrades), only("0310"))
		empty.tallies = make([]tally, blankGrades)
	}
	return empty.sheet(nil)
}
