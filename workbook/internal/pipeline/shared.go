package pipeline

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/schema/spelling"
	"creditsheet/workbook/internal/xlsx"
)

// Items of the Run record on the shared file: the file that --with names, or a folder's settings.
const (
	withItem     = "With"
	withHashItem = "With SHA-256"
	// These stand before the name of a copy in the result, beside the name that the sheet has in the shared file.
	copyItem       = "Shared sheet: "
	editedCopyItem = "Shared sheet, edited: "
)

func withEntries(req Request) []report.Entry {
	if req.With == nil {
		return nil
	}
	return []report.Entry{{Item: withItem, Value: req.With.Name}, {Item: withHashItem, Value: req.With.Hash()}}
}

// sharedSheet is a sheet that applies where the workbook has none of its kind.
type sharedSheet struct {
	sheets.Source      // its Name is that of its copy in the result
	edited        bool // it is a copy that the user has changed, which then outranks the shared file's own
}

// sharedSheets lists the sheets of the shared file. With no such file, the copies in a result stand in for it.
func sharedSheets(ctx context.Context, own, with *source) ([]sharedSheet, error) {
	shared, err := own.copies(ctx)
	if err != nil || with == nil {
		return shared, err
	}
	shared = slices.DeleteFunc(shared, func(s sharedSheet) bool { return !s.edited })
	theirCopies, err := with.copies(ctx)
	if err != nil {
		return nil, err
	}
	taken := spelling.Each(own.sheets, sourceName)
	for _, s := range shared {
		taken = append(taken, s.Name)
	}
	for _, src := range slices.Concat(with.sheets, spelling.Each(theirCopies, sourceOf)) {
		called := cmp.Or(src.Called, src.Name)
		if slices.ContainsFunc(shared, func(s sharedSheet) bool { return strings.EqualFold(s.Called, called) }) {
			continue
		}
		const suffix = " (shared)"
		name := xlsx.FreeName(spelling.Shortened(called, xlsx.MaxNameLength-len(suffix)-1)+suffix, taken)
		taken = append(taken, name)
		shared = append(shared, sharedSheet{Source: sheets.Source{Name: name, Called: called, Read: readAs(name, src.Read), CSV: src.CSV}})
	}
	return shared, nil
}

func sourceName(s sheets.Source) string    { return s.Name }
func sourceOf(s sharedSheet) sheets.Source { return s.Source }

// readAs reads a sheet under the name of its copy, so that issues lead to the cells of the copy.
func readAs(name string, read func(int) (*xlsx.Grid, error)) func(int) (*xlsx.Grid, error) {
	return func(rows int) (*xlsx.Grid, error) {
		g, err := read(rows)
		if err == nil {
			g.Name = name
		}
		return g, err
	}
}

// copies lists the sheets that an earlier run copied into a result from its shared file.
func (s *source) copies(ctx context.Context) ([]sharedSheet, error) {
	if s.book == nil || !slices.ContainsFunc(s.book.Tabs, func(tab xlsx.Tab) bool { return tab.Result && strings.Contains(tab.Name, "(") }) {
		return nil, nil
	}
	record := storedRecord(ctx, s.book)
	var copies []sharedSheet
	for _, tab := range s.book.Tabs {
		wasEdited := Recorded(record, editedCopyItem+tab.Name)
		called := cmp.Or(wasEdited, Recorded(record, copyItem+tab.Name))
		if !tab.Result || called == "" {
			continue
		}
		g, err := s.book.Grid(ctx, tab)
		if err != nil {
			return nil, err
		}
		copies = append(copies, sharedSheet{
			Source: sheets.Source{Name: tab.Name, Called: called, Read: func(int) (*xlsx.Grid, error) { return g, nil }},
			edited: wasEdited != "" || roughDigest(digest(g)) != roughDigest(Recorded(record, DigestItem+tab.Name)),
		})
	}
	return copies, nil
}

// copyShared puts into a report each shared sheet that was read as input, so that the result verifies by itself.
func copyShared(rep *report.Report, shared []sharedSheet) error {
	for _, s := range shared {
		if Recorded(rep.Record, DigestItem+s.Name) == "" && !s.edited {
			continue
		}
		g, err := s.Read(xlsx.MaxRows + 1)
		if err != nil {
			return err
		}
		item := copyItem
		if s.edited {
			item = editedCopyItem
		}
		rep.Copies = append(rep.Copies, g.Copy())
		rep.Record = append(rep.Record, report.Entry{Item: item + s.Name, Value: s.Called})
	}
	return nil
}
