package sheets

import (
	"slices"

	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/issue"
)

// extended gives a sheet that is Like another with all the columns of that other too.
func extended(sheet *schema.Sheet) *schema.Sheet {
	whole := *sheet
	whole.Columns = slices.Clone(sheet.Columns)
	for _, c := range sheet.Like.Columns {
		if !slices.Contains(sheet.Columns, c) {
			whole.Columns = append(whole.Columns, c)
		}
	}
	return &whole
}

// joinLikeBook gives each sheet that is like the book the book's look-ups. A key that they lack is
// no issue there, as such a sheet is for customers who may be new.
func (in *finder) joinLikeBook(lookups []lookup) {
	for _, sheet := range in.format.Sheets {
		if t := in.PeekTable(sheet); t != nil && sheet.Like == in.format.Book {
			own := t.log
			unheard := &inputSheet{table: t}
			t.log = &unheard.log
			in.join(sheet, unheard, slices.Clone(lookups))
			t.log = own
		}
	}
}

// InPlaceOfBook gives the input with a sheet that is like the book in the book's place, and without some
// other sheets. Its issues go to a log of its own, but for those of the settings and those that reading has found.
func (in *Input) InPlaceOfBook(like *schema.Sheet, without ...*schema.Sheet) *Input {
	other := &Input{Log: new(issue.Log), Settings: in.Settings, confirmed: in.confirmed, format: in.format, sheets: make(map[*schema.Sheet]*inputSheet)}
	for sheet, s := range in.sheets {
		if !slices.Contains(without, sheet) {
			other.sheets[sheet] = s.detached()
		}
	}
	in.use(like)
	other.sheets[in.format.Book] = other.sheets[like]
	return other
}

// UseAs counts each sheet that another input has used as used here too, so that its issues are reported.
func (in *Input) UseAs(other *Input) {
	for _, sheet := range in.format.Sheets {
		if s := other.sheets[sheet]; s != nil && s.used {
			in.use(sheet)
		}
	}
}
