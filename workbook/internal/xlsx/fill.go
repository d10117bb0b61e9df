package xlsx

import (
	"context"
	"errors"
	"io"
	"slices"
	"strconv"
	"strings"
)

// Filling is values to enter on one of a workbook's sheets, or on a copy of it.
type Filling struct {
	Tab      Tab
	CopyName string // if set, the sheet stays as it is and a copy of this name is added
	Beside   bool   // the copy follows its original, and does not go last
	Entries  []Entry

	// PrintRows, if above 0, makes the print area reach down to at least so many rows.
	PrintRows int
}

// Entry is a number or text for a cell, which keeps its style. An empty Cell clears it. A cell
// that the sheet does not hold yet takes the style of the entry above it, or else that of
// its row or column.
type Entry struct {
	At     Ref
	Cell   Cell
	Format string // if set, the number format for a cell whose own is General
}

// Fill writes a copy of the workbook with values entered.
func (b *Book) Fill(ctx context.Context, w io.Writer, fillings []Filling) error {
	r, err := b.rewrite(ctx, w)
	if err != nil {
		return err
	}
	index, err := b.archive.document(b.part)
	if err != nil {
		return err
	}
	styles, err := b.styles()
	if err != nil {
		return err
	}
	formats := newFormatter(styles)
	linkIDs := make([]string, len(fillings)) // of the copies
	for i, f := range fillings {
		if err := ctx.Err(); err != nil {
			return err
		}
		linkIDs[i], err = r.fillSheet(f, formats)
		if err != nil {
			return err
		}
	}
	if formats.hasAdded {
		part := b.archive.byName[partKey(firstOfKind(b.links, "styles").part)].Name
		if err := r.put(part, formats.bytes()); err != nil {
			return err
		}
	}
	b.listFillings(index, fillings, linkIDs)
	recalculateOnLoad(index) // the blank's formulas hold values from when it was empty
	return errors.Join(r.put(b.part, index.bytes()), r.finish())
}

// fillSheet writes one sheet with its values. For a copy it gives the ID of the workbook's link to the copy.
func (r *rewrite) fillSheet(f Filling, formats *formatter) (linkID string, err error) {
	d, err := r.book.archive.document(f.Tab.link.part)
	if err != nil {
		return "", err
	}
	if err := enter(d, f.Entries, formats); err != nil {
		return "", damaged("sheet "+f.Tab.Name, err)
	}
	part := r.book.archive.byName[partKey(f.Tab.link.part)].Name
	if f.CopyName != "" {
		part = r.newPart("worksheets/sheet%d.xml", "spreadsheetml.worksheet")
		linkID = r.link("worksheet", part)
		hasComments, err := r.copyComments(f.Tab, d, part)
		if err != nil {
			return "", err
		}
		detach(d, hasComments)
	}
	return linkID, r.put(part, d.bytes())
}

// formatter adds to a workbook's styles those that differ from one of its own by the number format alone.
type formatter struct {
	*styleTable
	own      []*element // the workbook's cell formats
	derived  map[[2]string]string
	hasAdded bool
}

func newFormatter(styles *document) *formatter {
	return &formatter{styleTable: newStyleTable(styles), own: styles.root.child("cellXfs").all("xf"), derived: make(map[[2]string]string)}
}

// withFormat gives the index of a style with a number format, unless the style has one of its own.
func (f *formatter) withFormat(style, format string) string {
	i, ok := parseIndex([]byte(style))
	if format == "" || !ok || i >= len(f.own) || f.xfs.count >= mostStyles {
		return style
	}
	if id := f.own[i].attr("numFmtId"); id != "" && id != "0" && id != strconv.Itoa(f.formatIDs["General"]) {
		return style
	}
	key := [2]string{style, format}
	if f.derived[key] == "" {
		unqualify := strings.NewReplacer("</"+f.doc.prefix, "</", "<"+f.doc.prefix, "<")
		xf, err := parseDocument([]byte(unqualify.Replace(f.doc.source(f.own[i]))))
		if err != nil {
			return style
		}
		xf.setAttr(xf.root, "numFmtId", strconv.Itoa(f.formatID(format)))
		xf.setAttr(xf.root, "applyNumberFormat", "1")
		f.derived[key] = strconv.Itoa(f.intern(f.xfs, string(xf.bytes())))
		f.hasAdded = true
	}
	return f.derived[key]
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

// Shaded gives the cells of a sheet that are filled with any colour but white.
func (b *Book) Shaded(tab Tab) (map[Ref]bool, error) {
	if b.shadedStyles == nil {
		styles, err := b.styles()
		if err != nil {
			return nil, err
		}
		b.shadedStyles = shadedStyles(styles)
	}
	d, err := b.archive.document(tab.link.part)
	if err != nil {
		return nil, err
	}
	found := make(map[Ref]bool)
	for row, r := range placed(d.root.child("sheetData"), "row") {
		for col, c := range placed(r, "c") {
			if b.shadedStyles[c.attr("s")] {
				found[Ref{row, col}] = true
			}
		}
	}
	return found, nil
}

func shadedStyles(styles *document) map[string]bool {
	fills := styles.root.child("fills").all("fill")
	shaded := make(map[string]bool)
	for i, xf := range styles.root.child("cellXfs").all("xf") {
		if k, ok := parseIndex([]byte(xf.attr("fillId"))); ok && k < len(fills) {
			pattern := fills[k].child("patternFill")
			color := pattern.child("fgColor")
			isWhite := color.attr("theme") == "0" && color.attr("tint") == "" || strings.HasSuffix(color.attr("rgb"), "FFFFFF") || color.attr("indexed") == "9"
			shaded[strconv.Itoa(i)] = pattern.attr("patternType") == "solid" && !isWhite
		}
	}
	return shaded
}

// detach takes from a copied sheet what only one sheet can have: its links to
// other parts (drawings, tables, printer settings), its identity for macros, and
// its being selected. It keeps the link to the boxes of its comments, if those were copied.
func detach(d *document, hasComments bool) {
	var linked func(*element) bool
	linked = func(e *element) bool { return e.attr(":id") != "" || slices.ContainsFunc(e.children, linked) }
	for _, e := range d.root.children {
		switch {
		case e.name == "pageSetup":
			d.dropAttr(e, ":id")
		case e.name == "legacyDrawing" && hasComments:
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
