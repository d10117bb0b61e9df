package xlsx

import (
	"bytes"
	"context"
	"errors"
	"io"
	"path"
	"slices"
	"strings"
)

// StandInText is the first cell of a sheet that stands in for results that are gone.
const StandInText = "No current results: the latest run did not produce this sheet. It is kept, with #N/A for its figures, because your formulas, names or charts refer to it."

// standIns gives a sheet for each result sheet of an earlier run that is not
// among the new ones, but that the user's own work refers to. Without it, their
// formulas would break for good; left as it was, it would feed them old figures.
func (b *Book) standIns(ctx context.Context, sheets []Sheet, dropped map[string]bool) ([]Sheet, error) {
	var gone []Tab
	for _, tab := range b.Tabs {
		if tab.Result && indexOfSheet(sheets, tab.Name) < 0 {
			gone = append(gone, tab)
		}
	}
	if len(gone) == 0 {
		return nil, nil
	}
	mentioned, err := b.mentions(ctx, gone, dropped)
	if err != nil {
		return nil, err
	}
	var standIns []Sheet
	for _, tab := range gone {
		if !mentioned[tab.Name] {
			continue
		}
		g, err := b.Grid(ctx, tab)
		if err != nil {
			return nil, err
		}
		standIns = append(standIns, g.standIn())
	}
	return standIns, nil
}

func indexOfSheet(sheets []Sheet, name string) int {
	return slices.IndexFunc(sheets, func(s Sheet) bool { return strings.EqualFold(s.Name, name) })
}

// standIn keeps the labels that lead each row and turns the rest into #N/A.
// With its keys gone too, a SUMIF over the sheet would give 0, not an error.
func (g *Grid) standIn() Sheet {
	s := g.Copy()
	s.Result, s.TabColor, s.Merges, s.Used.From = true, "C00000", nil, Ref{}
	s.Rows = func(w *RowWriter) {
		w.Row(0, 0)
		w.Text(0, StandInText, w.Style(Style{Bold: true, Color: "C00000"}))
		for _, row := range g.Rows {
			if row.Index > 0 && !w.Row(row.Index, 0) {
				return
			}
			label := true
			for col, c := range g.Cells(row) {
				if label = label && c.Kind == Text; !label {
					c = Cell{Kind: Error, Text: "#N/A"}
				}
				if row.Index > 0 || col > 0 {
					w.Cell(col, c, 0)
				}
			}
		}
	}
	return s
}

// mentions finds which of the tabs the user's defined names and XML parts refer
// to. It looks for the spelling of a reference wherever it stands, and so needs
// to know nothing of charts, pivot tables, validations or whatever comes next.
func (b *Book) mentions(ctx context.Context, tabs []Tab, dropped map[string]bool) (map[string]bool, error) {
	found := make(map[string]bool)
	search := func(text []byte) {
		text = bytes.ToLower(appendUnescaped(nil, text))
		for _, tab := range tabs {
			found[tab.Name] = found[tab.Name] || refersTo(text, strings.ToLower(tab.Name))
		}
	}
	index, err := b.archive.document(b.part)
	if err != nil {
		return nil, err
	}
	for _, e := range index.root.child("definedNames").all("definedName") {
		if !b.isOurName(e) {
			search(index.data[e.body:e.tail])
		}
	}
	unsearched := []string{partKey(b.part), partKey(firstOfKind(b.links, "sharedStrings").part), "docprops/app.xml"}
	for _, f := range b.archive.files {
		key := partKey(f.Name)
		if dropped[key] || slices.Contains(unsearched, key) || path.Ext(key) != ".xml" && path.Ext(key) != ".vml" {
			continue
		}
		if err := b.archive.scanText(ctx, f.Name, search); err != nil {
			return nil, err
		}
	}
	return found, nil
}

// refersTo looks in XML for a sheet's name as a formula or a pivot table spells it.
func refersTo(text []byte, name string) bool {
	quoted := quoteSheet(name)
	for _, spelling := range []string{quoted + "!", quoted[:len(quoted)-1] + ":", ":" + quoted[1:] + "!", `sheet="` + name + `"`} {
		if bytes.Contains(text, []byte(spelling)) {
			return true
		}
	}
	for bare := []byte(name + "!"); ; {
		i := bytes.Index(text, bare)
		if i < 0 {
			return false
		}
		// Not the end of a longer name, nor a sheet of another workbook.
		if i == 0 || !strings.ContainsRune("abcdefghijklmnopqrstuvwxyz0123456789_.]", rune(text[i-1])) {
			return true
		}
		text = text[i+1:]
	}
}

// scanText gives a part to see in pieces, which overlap by more than a reference to a sheet is long.
func (a *archive) scanText(ctx context.Context, part string, see func([]byte)) error {
	const overlap = 512
	src, err := a.open(part)
	if err != nil {
		return damaged(part, err)
	}
	defer src.Close()
	buf := make([]byte, 128<<10)
	for kept := 0; ctx.Err() == nil; kept = copy(buf, buf[len(buf)-overlap:]) {
		n, err := io.ReadFull(src, buf[kept:])
		see(buf[:kept+n])
		if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
			return nil
		} else if err != nil {
			return damaged(part, err)
		}
	}
	return ctx.Err()
}
