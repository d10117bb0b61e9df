package sheets

import (
	"slices"

	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/issue"
)

// finish takes from the shared file what the workbook lacks, and then makes each
// table whole. The order for a cell is: its own value, a look-up, the setting
// Column defaults.
func (in *finder) finish() error {
	for _, sheet := range in.format.Sheets {
		if sheet == schema.ValueMap {
			continue
		}
		if err := in.readShared(sheet); err != nil {
			return err
		}
		if sheet.Auxiliary {
			in.addAnsweredRows(sheet)
		}
		if s := in.sheets[sheet]; s != nil && s.table != nil {
			in.checkRows(sheet, s.table)
		}
	}
	lookups, err := in.readLookups()
	if err != nil {
		return err
	}
	if book := in.sheets[in.format.Book]; book != nil {
		in.join(in.format.Book, book, slices.Clone(lookups))
		in.joinLikeBook(lookups)
	}
	for _, sheet := range in.format.Sheets {
		if t := in.PeekTable(sheet); t != nil {
			in.applyDefaults(sheet, t)
			t.failed = t.failed || in.mapFailed && !sheet.Auxiliary
		}
	}
	in.offerOthers()
	if t := in.PeekTable(in.format.Book); t != nil && len(t.Unused()) == 0 {
		t.ForgetUnused()
	}
	return nil
}

// readShared reads a sheet from the shared file, if the workbook has none.
func (in *finder) readShared(sheet *schema.Sheet) error {
	if in.Has(sheet) {
		return nil
	}
	for _, src := range in.claim(sheet).shared {
		s, err := in.readSheet(sheet, src)
		if err != nil {
			return err
		}
		naming, _ := in.instructionFor(src)
		switch {
		case s == nil:
		case s.likeness >= alike || naming != nil:
			s.shared = true
			in.add(sheet, s)
		case sheet.Auxiliary:
			in.leaveAuxiliary(sheet, s)
		}
	}
	return nil
}

// checkRows makes the checks that span all of a table's sheets.
func (in *finder) checkRows(sheet *schema.Sheet, t *Table) {
	if t.Len() == 0 && t.OK() {
		t.Errorf(nil, "The Row filter leaves none of the %d rows. Correct the filter, or check the Valuation date.", t.tally.Filtered.Rows)
	}
	for _, c := range sheet.Columns {
		if c.Numbered {
			t.numberRows(sheet, c)
		}
		if c.Unique {
			t.checkUnique(sheet, c)
		}
	}
}

// readLookups lists the book's look-ups: the declared ones that take any column,
// then those of the setting Lookup sheets, then the other declared ones.
func (in *finder) readLookups() ([]lookup, error) {
	if !in.Has(in.format.Book) {
		return nil, nil
	}
	var open, closed []lookup
	for _, sheet := range in.format.Sheets {
		if s := in.sheets[sheet]; s != nil && sheet.Open {
			open = append(open, newLookup(sheet, s))
		} else if s != nil && sheet.Fills != nil {
			closed = append(closed, newLookup(sheet, s))
		}
	}
	order := func(src Source) int {
		return slices.IndexFunc(in.lookups, func(e *entry) bool { return src.isCalled(e.text) })
	}
	slices.SortStableFunc(in.lookupSources, func(a, b Source) int { return order(a) - order(b) })
	for _, src := range in.lookupSources {
		l, found, err := in.readLookup(src)
		if err != nil {
			return nil, err
		}
		if found && len(l.gives) > 0 {
			open = append(open, l)
		} else {
			in.Log.Warnf(issue.Place{Sheet: src.Name}, "This sheet is among the Lookup sheets, but has nothing to look up. Its "+
				"first column must have a header of the book, such as Obligor. Put columns such as LGD after it, and the rows below.")
		}
	}
	return append(open, closed...), nil
}

func (in *finder) readLookup(src Source) (l lookup, found bool, err error) {
	top, err := src.top()
	if err != nil {
		return lookup{}, false, err
	}
	sheet := in.declareLookup(src, top)
	if sheet == nil {
		return lookup{}, false, nil
	}
	s, err := in.readSheet(sheet, src)
	if s == nil {
		return lookup{}, false, err
	}
	in.checkRows(sheet, s.table)
	return newLookup(sheet, s), true, nil
}
