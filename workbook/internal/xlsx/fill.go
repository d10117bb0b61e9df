package xlsx

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
)

// Filling is values to enter on one of a workbook's sheets, or on a copy of it.
type Filling struct {
	Tab      Tab
	CopyName string // if set, the sheet stays as it is and a copy of this name is added
	Entries  []Entry
}

// Entry is a number or text for a cell, which keeps its style. A cell that the
// sheet does not hold yet takes the style of the entry above it, or else that of
// its row or column.
type Entry struct {
	At   Ref
	Cell Cell
}

// Fill writes a copy of the workbook with values entered. Copied sheets go last.
func (b *Book) Fill(ctx context.Context, w io.Writer, fillings []Filling) error {
	r, err := b.rewrite(ctx, w)
	if err != nil {
		return err
	}
	index, err := b.archive.document(b.part)
	if err != nil {
		return err
	}
	copies := 0
	for _, f := range fillings {
		d, err := b.archive.document(f.Tab.link.part)
		if err != nil {
			return err
		}
		if err := enter(d, f.Entries); err != nil {
			return damaged("sheet "+f.Tab.Name, err)
		}
		part := b.archive.byName[partKey(f.Tab.link.part)].Name
		if f.CopyName != "" {
			detach(d)
			part = r.newPart("worksheets/sheet%d.xml", "spreadsheetml.worksheet")
			b.listCopy(index, f, r.link("worksheet", part), copies)
			copies++
		}
		if err := r.put(part, d.bytes()); err != nil {
			return err
		}
	}
	recalculateOnLoad(index) // the blank's formulas hold values from when it was empty
	return errors.Join(r.put(b.part, index.bytes()), r.finish())
}

// Formulas gives the cells of a sheet that hold one.
func (b *Book) Formulas(tab Tab) (map[Ref]bool, error) {
	d, err := b.archive.document(tab.link.part)
	if err != nil {
		return nil, err
	}
	found := make(map[Ref]bool)
	for row, r := range placed(d.root.child("sheetData"), "row") {
		for col, c := range placed(r, "c") {
			if c.child("f") != nil {
				found[Ref{row, col}] = true
			}
		}
	}
	return found, nil
}

// listCopy adds the nth copy to the workbook part, with the print area and
// other names that are local to its original.
func (b *Book) listCopy(index *document, f Filling, linkID string, n int) {
	lastID := 0
	for _, tab := range b.Tabs {
		lastID = max(lastID, tab.sheetID)
	}
	index.appendTo(index.root.child("sheets"), fmt.Sprintf(`<sheet xmlns:r="%s" name="%s" sheetId="%d" r:id="%s"/>`,
		relationNamespace, escape(f.CopyName), lastID+1+n, linkID))
	names := index.root.child("definedNames")
	rename := strings.NewReplacer(quoteSheet(f.Tab.Name)+"!", quoteSheet(f.CopyName)+"!", f.Tab.Name+"!", quoteSheet(f.CopyName)+"!")
	for _, e := range names.all("definedName") {
		if i, local := b.localTab(e); local && b.Tabs[i].Name == f.Tab.Name {
			index.appendTo(names, fmt.Sprintf(`<definedName name="%s" localSheetId="%d" hidden="%s">%s</definedName>`,
				escape(e.attr("name")), len(b.Tabs)+n, boolAttr(isTrue(e.attr("hidden"))), escape(rename.Replace(index.text(e)))))
		}
	}
}

// detach takes from a copied sheet what only one sheet can have: its links to
// other parts (drawings, comments, tables, printer settings), its identity for
// macros, and its being selected.
func detach(d *document) {
	var linked func(*element) bool
	linked = func(e *element) bool { return e.attr(":id") != "" || slices.ContainsFunc(e.children, linked) }
	for _, e := range d.root.children {
		switch {
		case e.name == "pageSetup":
			d.dropAttr(e, ":id")
		case e.name != "sheetData" && linked(e):
			d.remove(e)
		}
	}
	d.dropAttr(d.root, ":uid")
	d.dropAttr(d.root.child("sheetPr"), "codeName")
	for _, view := range d.root.child("sheetViews").all("sheetView") {
		d.dropAttr(view, "tabSelected")
	}
}

// dropAttr removes the attribute whose name ends as given. e may be nil.
func (d *document) dropAttr(e *element, ending string) {
	if e == nil {
		return
	}
	for name, _, rest := nextAttr(e.attrs); name != nil; name, _, rest = nextAttr(rest) {
		if strings.HasSuffix(string(name), ending) {
			d.replace(cap(d.data)-cap(name), cap(d.data)-cap(rest), "")
		}
	}
}
