package xlsx

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"path"
	"regexp"
	"slices"

	"github.com/xuri/excelize/v2"
)

// Create writes a new .xlsx workbook that opens on sheets[active].
func Create(ctx context.Context, w io.Writer, sheets []Sheet, active int) error {
	return CreateAs(ctx, w, ".xlsx", sheets, active)
}

// CreateAs is Create for a file with the given extension.
func CreateAs(ctx context.Context, w io.Writer, ext string, sheets []Sheet, active int) error {
	f := excelize.NewFile()
	defer f.Close()
	if err := f.SetDocProps(&excelize.DocProperties{Creator: "creditsheet"}); err != nil {
		return err
	}
	blank, err := f.WriteToBuffer()
	if err != nil {
		return err
	}
	b, err := Open(blank.Bytes())
	if err != nil {
		return err
	}
	b.WriteAs(ext)
	b.Tabs[0].Result = true // so that it is replaced
	return b.Attach(ctx, w, sheets, active)
}

// Attach writes a copy of the workbook in which the sheets of an earlier run
// are replaced by the given ones, after the user's own. It opens on
// sheets[active]. An earlier sheet that the user's work refers to and that has
// no successor is replaced by a stand-in, and so is any table on an earlier sheet.
func (b *Book) Attach(ctx context.Context, w io.Writer, sheets []Sheet, active int) error {
	if b.Strict {
		return errors.New("sheets cannot be attached to a Strict Open XML workbook")
	}
	r, err := b.rewrite(ctx, w)
	if err != nil {
		return err
	}
	r.drop(b.staleLinks())
	standIns, err := b.standIns(ctx, sheets)
	if err != nil {
		return err
	}
	sheets = slices.Concat(sheets, standIns)
	stylesDoc, err := b.styles()
	if err != nil {
		return err
	}
	styles := newStyleTable(stylesDoc)
	for _, tab := range b.Tabs {
		if !tab.Result {
			if err := r.deselect(tab); err != nil {
				return err
			}
		}
	}
	frames, err := framesOf(sheets)
	if err != nil {
		return err
	}
	linkIDs := make([]string, len(sheets))
	tallies := make([]sheetTally, len(sheets))
	for i := range sheets {
		part := r.newPart("worksheets/sheet%d.xml", "spreadsheetml.worksheet")
		linkIDs[i] = r.link("worksheet", part)
		tallies[i], err = r.putSheet(part, &sheets[i], frames[i], styles, i == active)
		if err != nil {
			return err
		}
	}
	if err := r.putWorkbook(sheets, linkIDs, tallies, active); err != nil {
		return err
	}
	if err := r.putStyles(styles); err != nil {
		return err
	}
	return r.finish()
}

// putWorkbook writes the workbook part. It comes after the sheets, as it holds their seals.
func (r *rewrite) putWorkbook(sheets []Sheet, linkIDs []string, tallies []sheetTally, active int) error {
	dst, err := r.create(r.book.part)
	if err != nil {
		return err
	}
	index, err := r.book.listSheets(sheets, linkIDs, r.seals(sheets, tallies), active)
	if err != nil {
		return err
	}
	_, err = dst.Write(index)
	return cmp.Or(err, r.ctx.Err())
}

// staleLinks lists the sheets of an earlier run and, with them, the calculation
// chain: it may name their cells, and spreadsheet programs rebuild it.
func (b *Book) staleLinks() []relation {
	var stale []relation
	for _, tab := range b.Tabs {
		if tab.Result {
			stale = append(stale, tab.link)
		}
	}
	if chain := firstOfKind(b.links, "calcChain"); len(stale) > 0 && chain.part != "" {
		stale = append(stale, chain)
	}
	return stale
}

var tabSelected = regexp.MustCompile(`(<(?:[\w.-]+:)?sheetView\s[^>]*?tabSelected\s*=\s*["'])(?:1|true)`)

// deselect clears the flag that marks a sheet's tab as selected. It is the one
// change made to a user's sheet: with two tabs selected, a spreadsheet program
// groups them, and what is typed on one overwrites the same cell of the other.
func (r *rewrite) deselect(tab Tab) error {
	src, err := r.book.archive.open(tab.link.part)
	if err != nil {
		return nil // a tab without a part has nothing selected
	}
	defer src.Close()
	head, err := io.ReadAll(io.LimitReader(src, 16<<10))
	if err != nil {
		return damaged("sheet "+tab.Name, err)
	}
	if !tabSelected.Match(head) || r.written[partKey(tab.link.part)] {
		return nil
	}
	w, err := r.create(r.book.archive.byName[partKey(tab.link.part)].Name)
	if err != nil {
		return err
	}
	piece := tabSelected.ReplaceAll(head, []byte("${1}0"))
	buf := make([]byte, 256<<10)
	for {
		if _, err := w.Write(piece); err != nil || r.ctx.Err() != nil {
			return cmp.Or(err, r.ctx.Err())
		}
		n, err := src.Read(buf)
		piece = buf[:n]
		switch {
		case errors.Is(err, io.EOF):
			_, err = w.Write(piece)
			return err
		case err != nil:
			return damaged("sheet "+tab.Name, err)
		}
	}
}

func (r *rewrite) putSheet(part string, s *Sheet, frame []byte, styles *styleTable, selected bool) (sheetTally, error) {
	head, tail, err := s.finishFrame(frame, styles, selected)
	if err != nil {
		return sheetTally{}, err
	}
	dst, err := r.create(part)
	if err != nil {
		return sheetTally{}, err
	}
	w := RowWriter{ctx: r.ctx, dst: dst, styles: styles, date1904: r.book.date1904, buf: slices.Clone(head), row: -1}
	w.highlights = slices.Clone(r.book.highlights)
	w.tally = newSheetTally(s.Name, s.Result, s.entryCells())
	w.tally.addMerges(s.Merges)
	w.tally.objects = uint64(len(s.Charts))
	if s.Rows != nil {
		s.Rows(&w)
	}
	w.endRow()
	w.buf = append(w.buf, tail...)
	w.flush()
	if w.err != nil {
		return sheetTally{}, fmt.Errorf("writing sheet %s: %w", s.Name, w.err)
	}
	if s.table != nil {
		w.tally.objects++
		return w.tally, r.putTable(part, s)
	}
	if len(s.Charts) == 0 {
		return w.tally, nil
	}
	return w.tally, r.putCharts(part, s)
}

func (r *rewrite) putCharts(sheetPart string, s *Sheet) error {
	parts := make([]string, len(s.Charts))
	for i, c := range s.Charts {
		parts[i] = r.newPart("charts/chart%d.xml", "drawingml.chart")
		text := bytes.NewBufferString(xmlHeader)
		if err := errors.Join(chartTemplates.ExecuteTemplate(text, "chart", c), r.put(parts[i], text.Bytes())); err != nil {
			return err
		}
	}
	drawing := r.newPart("drawings/drawing%d.xml", "drawing")
	text := bytes.NewBufferString(xmlHeader)
	return errors.Join(
		chartTemplates.ExecuteTemplate(text, "drawing", s.placedCharts()),
		r.put(drawing, text.Bytes()),
		r.putRelations(drawing, "chart", parts),
		r.putRelations(sheetPart, "drawing", []string{drawing}))
}

func (r *rewrite) putStyles(styles *styleTable) error {
	if styles.xfs.count > mostStyles && styles.xfs.added.Len() > 0 {
		return ErrTooManyStyles
	}
	part := firstOfKind(r.book.links, "styles").part
	if part == "" {
		part = path.Join(path.Dir(r.book.part), "styles.xml")
		if r.book.archive.has(part) {
			part = path.Join(path.Dir(r.book.part), "styles-creditsheet.xml")
		}
		r.link("styles", part)
	}
	declared := slices.ContainsFunc(r.types.root.all("Override"), func(e *element) bool {
		return partKey(e.attr("PartName")) == partKey(part)
	})
	if !declared {
		r.declare(part, "spreadsheetml.styles")
	}
	return r.put(part, styles.bytes())
}
