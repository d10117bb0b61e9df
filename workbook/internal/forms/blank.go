package forms

import "creditsheet/workbook/internal/xlsx"

// blankGrades is the number of empty rows that a blank form leaves for grades.
const blankGrades = 25

// Blank gives a return's forms with no figures, each standing for any class.
func Blank(kind Kind) []xlsx.Sheet {
	const note = "This is the blank layout. To have it filled, add the setting Returns to a book, or run creditsheet submit."
	sheets := []xlsx.Sheet{Cover(kind.Title()+" return", Filer{}, note)}
	for _, form := range formsOf[kind] {
		tab := Tab{Name: form.Code, sheets: []*Sheet{blankSheet(form)}, blank: true}
		sheets = append(sheets, tab.Sheet("Amounts in units of the reporting currency."))
	}
	return sheets
}

func blankSheet(form *Form) *Sheet {
	layout := Layout{CRR3: true}
	var specs []rowSpec
	if form.hasGradeRows() {
		specs = make([]rowSpec, blankGrades)
	} else {
		specs = form.rows(layout)
	}
	if form.isDisclosure {
		specs = append(specs, sumRow(totalCode))
	}
	empty := draft{form: form, specs: specs, tallies: make([]tally, len(specs))}
	return empty.sheet(layout, Key{})
}
