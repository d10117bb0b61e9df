package forms

import (
	"math"
	"slices"
	"strings"

	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/xlsx"
)

// Tab is a worksheet: one sheet of a form, or all classes of CR6 under one approach.
type Tab struct {
	Name, About string
	sheets      []*Sheet
	blank       bool
}

// Tabs sorts sheets into worksheets. It takes them in the order of Builder.Sheets.
func Tabs(sheets []*Sheet) []Tab {
	var tabs []Tab
	for _, s := range sheets {
		switch {
		case s.Form.keys == nil:
			tabs = append(tabs, Tab{Name: s.Form.Code, About: s.Form.Title + ".", sheets: []*Sheet{s}})
		case !s.Form.isStacked:
			tabs = append(tabs, Tab{Name: s.Form.Code + " " + s.ShortName(), About: s.Name() + ".", sheets: []*Sheet{s}})
		case s.class == total: // the total comes first, and is shown last
			about := "Each " + string(s.approach) + " class by PD range, and their total."
			tabs = append(tabs, Tab{Name: s.Form.Code + " " + string(s.approach), About: about, sheets: []*Sheet{s}})
		default:
			t := &tabs[len(tabs)-1]
			t.sheets = slices.Insert(t.sheets, len(t.sheets)-1, s)
		}
	}
	return tabs
}

var (
	codeStyle   = xlsx.Style{Format: "@", Bold: true, Color: report.Navy, Fill: report.SectionStyle.Fill, Align: "center"}
	closedStyle = xlsx.Style{Fill: "D9D9D9"}
)

func words(text string, style xlsx.Style) report.Span {
	return report.Span{Value: report.Words(text), Style: style}
}

// Sheet lays the worksheet out. heading says whose return it is, for which day and in which currency.
func (t Tab) Sheet(heading string) xlsx.Sheet {
	first := t.sheets[0]
	codeWidth := 10.0
	if first.Form.isStacked {
		codeWidth = 11
	}
	page := report.NewCanvas(append([]float64{codeWidth, first.Form.labels.width}, t.widths()...)...)
	page.Sheet.Name = t.Name
	textCols := min(9, len(page.Sheet.Columns))
	page.Paragraph(26, first.Form.Code+" - "+first.Form.Title, report.TitleStyle, textCols)
	page.Paragraph(18, heading, report.AboutStyle, textCols)
	switch {
	case first.Form.keys == nil:
	case t.blank:
		page.Line(20, report.Span{Value: report.Words(first.Form.prompt), Style: report.HeadingStyle, Cols: labelCols}, report.Span{Style: report.HeadingStyle, Cols: 3})
	case !first.Form.isStacked:
		page.Paragraph(20, first.Name(), report.HeadingStyle, textCols) // from the first column, which every printed page has
	}
	t.header(page)
	page.Sheet.Frozen = xlsx.Ref{Row: page.Row, Col: labelCols}
	page.Sheet.Print.TitleRow = page.Row
	page.Sheet.Print.Portrait = first.Form.isStacked && !t.blank || len(first.Columns) < 4
	if wide := pagesWide(page.Sheet.Columns); wide > 1 {
		page.Sheet.Print.PagesWide = wide
		page.Sheet.Print.TitleCols = labelCols
	}
	for _, s := range t.sheets {
		if s.Form.isStacked && !t.blank {
			page.Paragraph(18, s.Name(), report.SectionStyle, len(page.Sheet.Columns))
		}
		for i := range s.Rows {
			page.Line(0, s.spans(&s.Rows[i])...)
		}
		if s.Form.isStacked {
			page.Gap()
		}
	}
	return page.Finish()
}

// labelCols counts the columns before the figures: a row's code and its label.
const labelCols = 2

// pagesWide gives the landscape pages that a form needs across, with its labels
// on each, to be printed at no less than about half its size.
func pagesWide(columns []xlsx.ColumnLook) int {
	room := 250.0 // in characters
	figures := 0.0
	for j, c := range columns {
		if j < labelCols {
			room -= c.Width
		} else {
			figures += c.Width
		}
	}
	return int(math.Ceil(figures / room))
}

// widths leaves room for the largest figure of each column, and little for a column with none.
func (t Tab) widths() []float64 {
	widths := make([]float64, len(t.sheets[0].Columns))
	for j, c := range t.sheets[0].Columns {
		for word := range strings.FieldsSeq(c.Label) {
			widths[j] = max(widths[j], float64(len(word))+3, 11)
		}
		if t.blank {
			widths[j] = max(widths[j], 17)
		}
		for _, s := range t.sheets {
			for _, row := range s.Rows {
				if x := math.Abs(row.Values[j]); x >= 1 {
					widths[j] = max(widths[j], math.Log10(x)*4/3+6) // a separator to every three digits
				}
			}
		}
	}
	return widths
}

// header adds the two rows that give the labels and the codes of the columns.
func (t Tab) header(page *report.Canvas) {
	first := t.sheets[0]
	style := report.HeaderStyle
	style.Align = "center"
	style.Indent = 0
	labels := []report.Span{words("Row", style), words(first.Form.labels.heading, report.HeaderStyle)}
	codes := []report.Span{{Style: codeStyle}, words(first.Form.labels.code, codeStyle)}
	for _, c := range first.Columns {
		labels = append(labels, words(c.Label, style))
		codes = append(codes, words(c.Code, codeStyle))
	}
	page.Line(0, labels...)
	page.Line(0, codes...)
}

// spans gives the cells of a row: its code, its label and its figures.
func (s *Sheet) spans(row *Row) []report.Span {
	label := report.BodyStyle
	label.Bold = row.Bold
	label.Italic = row.Indented
	if row.Indented {
		label.Indent = 2
	}
	code := row.Code
	if code == row.Label {
		code = ""
	}
	spans := []report.Span{words(code, codeStyle), words(row.Label, label)}
	for j, x := range row.Values {
		span := report.Span{Style: report.FigureStyle(row.unit(&s.Columns[j]).Format())}
		span.Style.Bold = row.Bold
		span.Style.Italic = row.Indented
		if row.Closed[j] {
			span.Style = closedStyle
		} else if !math.IsNaN(x) {
			span.Value = report.InNumbers.Of(x)
		}
		spans = append(spans, span)
	}
	return spans
}
