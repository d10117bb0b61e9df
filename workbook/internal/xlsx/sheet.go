package xlsx

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"unicode/utf16"

	"github.com/xuri/excelize/v2"
)

// Sheet describes a worksheet to write.
type Sheet struct {
	Name      string // valid and unused: see FreeName
	Result    bool   // mark it, so that the next Attach replaces it
	TabColor  string // RGB, such as "1F3864"
	Gridlines bool
	Columns   []ColumnLook
	Frozen    Ref // the first cell that scrolls
	Filter    *Range
	Merges    []Range
	Links     []Link
	Prompts   []Prompt
	Entries   *Range // the cells of a result sheet that are there to be filled in; nil is those of its only Prompt
	HeatMaps  []HeatMap
	Charts    []Chart
	Print     Print
	Used      Range            // the block that holds all cells
	Rows      func(*RowWriter) // writes the cells

	table   *userTable // that the sheet stands in for; such a sheet has no Charts
	tableAt Range
}

// ColumnLook is a column's width, in characters, and the style of its blank cells.
type ColumnLook struct {
	Width  float64
	Style  *Style
	Hidden bool
}

// Link makes a cell lead to another.
type Link struct {
	At    Ref
	Sheet string
	To    Ref
}

// Prompt shows help when a cell is selected, and may offer a drop-down. Other
// entries stay allowed, as the reader knows more spellings than a list holds.
type Prompt struct {
	At          Range
	Title, Help string
	Choices     []string
	ChoicesFrom string // or a reference to cells that hold them: see Range.On
}

// HeatMap colours cells from white at 0, through Mid, to the full colour at Max.
type HeatMap struct {
	At       Range
	Mid, Max float64
}

// Print lays a sheet out on A4.
type Print struct {
	Portrait bool
	Areas    []Range // each starts a page
	TitleRow int     // repeated on each page; counts from 1, and 0 is none

	PagesWide int // 0 is one
	PagesTall int // 0 is as many as it takes
	TitleCols int // how many of the first columns are repeated on each page
}

// framesOf has excelize write all of each worksheet but its cells and charts. They
// share one scratch file, as that takes longer to make and write than a sheet does.
func framesOf(sheets []Sheet) ([][]byte, error) {
	f := excelize.NewFile()
	defer f.Close()
	for i := range sheets {
		s := &sheets[i]
		name := fmt.Sprintf("Sheet%d", i+1)
		_, err := f.NewSheet(name)
		// The content comes first, as adding a filter resets the sheet's properties.
		if err := errors.Join(err, s.setContent(f, name), s.setView(f, name), s.setPrint(f, name)); err != nil {
			return nil, fmt.Errorf("sheet %s: %w", s.Name, err)
		}
	}
	parts := make(partCatcher)
	f.SetZipWriter(func(io.Writer) excelize.ZipWriter { return parts })
	if _, err := f.WriteToBuffer(); err != nil {
		return nil, err
	}
	frames := make([][]byte, len(sheets))
	for i := range frames {
		frames[i] = parts[fmt.Sprintf("xl/worksheets/sheet%d.xml", i+1)].Bytes()
	}
	return frames, nil
}

// finishFrame returns the XML before and after the place of the cells.
func (s *Sheet) finishFrame(frame []byte, styles *styleTable, selected bool) (head, tail []byte, err error) {
	d, err := parseDocument(frame)
	if err != nil {
		return nil, nil, err
	}
	const cut = "\x00"
	cells := d.root.child("sheetData")
	d.replace(cells.start, cells.end, s.columnsXML(styles)+"<sheetData>"+cut+"</sheetData>")
	d.setAttr(d.root.child("dimension"), "ref", s.Used.String())
	d.setAttr(d.root.child("sheetViews").child("sheetView"), "tabSelected", boolAttr(selected))
	if s.Filter != nil {
		d.setAttr(d.root.child("sheetPr"), "filterMode", "0")           // no row is filtered out
		d.setAttr(d.root.child("autoFilter"), "ref", s.Filter.String()) // without dollar signs, as Excel writes it
	}
	if len(s.Merges) > 0 {
		d.insertInOrder([]string{"sheetData", "autoFilter", "mergeCells"}, "mergeCells", mergesXML(s.Merges))
	}
	if len(s.Charts) > 0 {
		d.appendTo(d.root, `<drawing xmlns:r="`+relationNamespace+`" r:id="rId1"/>`)
	}
	if s.table != nil {
		d.appendTo(d.root, `<tableParts count="1"><tablePart xmlns:r="`+relationNamespace+`" r:id="rId1"/></tableParts>`)
	}
	head, tail, _ = bytes.Cut(d.bytes(), []byte(cut))
	return head, tail, nil
}

// partCatcher takes the place of the zip file that excelize writes.
type partCatcher map[string]*bytes.Buffer

func (c partCatcher) Create(part string) (io.Writer, error) {
	c[part] = new(bytes.Buffer)
	return c[part], nil
}

func (partCatcher) AddFS(fs.FS) error { return errors.ErrUnsupported }

func (partCatcher) Close() error { return nil }

func (s *Sheet) setView(f *excelize.File, name string) error {
	props := &excelize.SheetPropsOptions{FitToPage: new(true), DefaultRowHeight: new(RowHeight), CustomHeight: new(len(s.Charts) > 0)}
	if s.TabColor != "" {
		props.TabColorRGB = new("FF" + s.TabColor)
	}
	err := errors.Join(
		f.SetSheetProps(name, props),
		f.SetSheetView(name, 0, &excelize.ViewOptions{ShowGridLines: &s.Gridlines}))
	if s.Frozen == (Ref{}) {
		return err
	}
	pane := "bottomRight"
	if s.Frozen.Col == 0 {
		pane = "bottomLeft"
	} else if s.Frozen.Row == 0 {
		pane = "topRight"
	}
	return errors.Join(err, f.SetPanes(name, &excelize.Panes{
		Freeze: true, XSplit: s.Frozen.Col, YSplit: s.Frozen.Row, TopLeftCell: s.Frozen.String(), ActivePane: pane,
	}))
}

func (s *Sheet) setContent(f *excelize.File, name string) error {
	var errs []error
	if s.Filter != nil {
		errs = append(errs, f.AutoFilter(name, s.Filter.String(), nil))
	}
	for _, l := range s.Links {
		errs = append(errs, f.SetCellHyperLink(name, l.At.String(), quoteSheet(l.Sheet)+"!"+l.To.String(), "Location"))
	}
	for _, p := range s.Prompts {
		v := excelize.NewDataValidation(true)
		v.SetSqref(p.At.String())
		v.SetInput(shorten(p.Title, 32), shorten(p.Help, 255)) // the format's limits
		if p.ChoicesFrom != "" {
			v.SetSqrefDropList(escape(p.ChoicesFrom))
		} else if len(p.Choices) > 0 {
			errs = append(errs, v.SetDropList(p.Choices))
		}
		errs = append(errs, f.AddDataValidation(name, v))
	}
	for _, h := range s.HeatMaps {
		errs = append(errs, f.SetConditionalFormat(name, h.At.String(), []excelize.ConditionalFormatOptions{{
			Type: "3_color_scale", Criteria: "=", MinType: "num", MidType: "num", MaxType: "num",
			MinValue: "0", MidValue: fmt.Sprint(h.Mid), MaxValue: fmt.Sprint(h.Max),
			MinColor: "#FFFFFF", MidColor: "#C9DDF2", MaxColor: "#6FA3D8",
		}}))
	}
	return errors.Join(errs...)
}

func (s *Sheet) setPrint(f *excelize.File, name string) error {
	const a4 = 9
	orientation := "landscape"
	if s.Print.Portrait {
		orientation = "portrait"
	}
	return errors.Join(
		f.SetPageLayout(name, &excelize.PageLayoutOptions{Size: new(a4), Orientation: &orientation, FitToWidth: new(max(s.Print.PagesWide, 1)), FitToHeight: new(s.Print.PagesTall)}),
		f.SetPageMargins(name, &excelize.PageLayoutMarginsOptions{
			Left: new(0.5), Right: new(0.5), Top: new(0.5), Bottom: new(0.65), Header: new(0.3), Footer: new(0.3),
		}),
		f.SetHeaderFooter(name, &excelize.HeaderFooterOptions{OddFooter: "&L&8&F: &A&R&8Page &P of &N"}))
}

// columnsXML is written here because its style indexes are the host workbook's.
func (s *Sheet) columnsXML(styles *styleTable) string {
	if len(s.Columns) == 0 {
		return ""
	}
	out := []byte("<cols>")
	for i, c := range s.Columns {
		out = fmt.Appendf(out, `<col min="%d" max="%[1]d" width="%.2f" customWidth="1"`, i+1, c.Width)
		if c.Style != nil {
			out = fmt.Appendf(out, ` style="%d"`, styles.index(*c.Style))
		}
		if c.Hidden {
			out = append(out, ` hidden="1"`...)
		}
		out = append(out, "/>"...)
	}
	return string(out) + "</cols>"
}

// mergesXML is written here because excelize takes time in the square of their number.
func mergesXML(merges []Range) string {
	out := fmt.Appendf(nil, `<mergeCells count="%d">`, len(merges))
	for _, m := range merges {
		out = fmt.Appendf(out, `<mergeCell ref="%s"/>`, m)
	}
	return string(out) + "</mergeCells>"
}

func boolAttr(b bool) string {
	if b {
		return "1"
	}
	return "0"
}

// shorten cuts text to a length in UTF-16, as Excel counts it, and shows that it did.
func shorten(s string, limit int) string {
	if len(s) <= limit {
		return s
	}
	length := 0
	cut := 0
	for i, r := range s {
		if length < limit {
			cut = i
		}
		length += utf16.RuneLen(r)
		if length > limit {
			return s[:cut] + "…"
		}
	}
	return s
}
