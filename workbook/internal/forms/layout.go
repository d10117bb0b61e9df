package forms

import (
	"math"
	"slices"
	"strings"

	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/xlsx"
)

// Tab is a worksheet: a sheet of COREP, or all classes of CR6 under one approach.
type Tab struct {
	Name, About string
	sheets      []*Sheet
	blank       bool
}

// Tabs sorts sheets into worksheets.
func Tabs(sheets []*Sheet) []Tab {
	var tabs []Tab
	for _, s := range sheets {
		switch {
		case !s.Form.isCR6():
			tabs = append(tabs, Tab{Name: s.Form.Code + " " + classNames[s.Class][1] + " " + s.Approach(), About: s.Name() + ".", sheets: []*Sheet{s}})
		case s.Class == Total: // it comes first, and is shown last
			tabs = append(tabs, Tab{Name: s.Form.Code + " " + s.Approach(), About: "Each " + s.Approach() + " class by PD range, and their total.", sheets: []*Sheet{s}})
		default:
			t := &tabs[len(tabs)-1]
			t.sheets = slices.Insert(t.sheets, len(t.sheets)-1, s)
		}
	}
	return tabs
}

var (
	formats     = [...]string{Amount: "#,##0", Negative: "#,##0", Fraction: "0.00%", Count: "#,##0", Days: "#,##0", Years: "0.00"}
	codeStyle   = xlsx.Style{Format: "@", Bold: true, Color: report.Navy, Fill: report.SectionStyle.Fill, Align: "center"}
	closedStyle = xlsx.Style{Fill: "D9D9D9"}
)

func words(text string, style xlsx.Style) report.Span {
	return report.Span{Value: report.Words(text), Style: style}
}

// Sheet lays the worksheet out. heading says whose return it is, for which day and in which currency.
func (t Tab) Sheet(heading string) xlsx.Sheet {
	first := t.sheets[0]
	labelWidth := 22.0
	if first.Form == c0801 {
		labelWidth = 56
	}
	widths := []float64{10, labelWidth}
	if first.Form.isCR6() {
		widths[0] = 11
	}
	page := report.NewCanvas(append(widths, t.widths()...)...)
	page.Sheet.Name = t.Name
	const textCols = 9
	page.Paragraph(26, first.Form.Code+" - "+first.Form.Title, report.TitleStyle, textCols)
	page.Paragraph(18, heading, report.AboutStyle, textCols)
	if t.blank {
		page.Line(20, report.Span{Value: report.Words("Class and approach:"), Style: report.HeadingStyle, Cols: labelCols}, report.Span{Style: report.HeadingStyle, Cols: 3})
	} else if !first.Form.isCR6() {
		page.Paragraph(20, first.Name(), report.HeadingStyle, textCols) // from the first column, which every printed page has
	}
	t.header(page)
	page.Sheet.Frozen = xlsx.Ref{Row: page.Row, Col: labelCols}
	page.Sheet.Print.TitleRow = page.Row
	page.Sheet.Print.Portrait = first.Form.isCR6() && !t.blank
	if wide := pagesWide(page.Sheet.Columns); wide > 1 {
		page.Sheet.Print.PagesWide = wide
		page.Sheet.Print.TitleCols = labelCols
	}
	for _, s := range t.sheets {
		if s.Form.isCR6() && !t.blank {
			page.Paragraph(18, s.Name(), report.SectionStyle, len(page.Sheet.Columns))
		}
		for i := range s.Rows {
			page.Line(0, s.spans(&s.Rows[i])...)
		}
		if s.Form.isCR6() {
			page.Gap()
		}
	}
	return page.Finish()
}

// labelCols are those of a row's code and its label.
const labelCols = 2

// pagesWide gives the landscape pages that a form needs across, with its labels
// on each, to be printed at no less than about half its size.
func pagesWide(columns []xlsx.ColumnLook) int {
	room, figures := 250.0, 0.0 // in characters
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
					widths[j] = max(widths[j], math.Log10(x)*4/3+6)
				}
			}
		}
	}
	return widths
}

func (t Tab) header(page *report.Canvas) {
	first := t.sheets[0]
	style := report.HeaderStyle
	style.Align = "center"
	style.Indent = 0
	label := map[*Form]string{c0801: "Exposures", c0802: "Grade"}[first.Form]
	labelCode := ""
	if label == "" {
		label = "PD range (%)"
	}
	if first.Form == euCR6 {
		labelCode = "a"
	}
	labels := []report.Span{words("Row", style), words(label, report.HeaderStyle)}
	codes := []report.Span{{Style: codeStyle}, words(labelCode, codeStyle)}
	for _, c := range first.Columns {
		labels = append(labels, words(c.Label, style))
		codes = append(codes, words(c.Code, codeStyle))
	}
	page.Line(0, labels...)
	page.Line(0, codes...)
}

func (s *Sheet) spans(row *Row) []report.Span {
	label := report.BodyStyle
	code := row.Code
	label.Bold = row.Bold
	label.Italic = row.Indented
	if row.Indented {
		label.Indent = 2
	}
	if code == row.Label {
		code = ""
	}
	spans := []report.Span{words(code, codeStyle), words(row.Label, label)}
	for j, x := range row.Values {
		span := report.Span{Style: report.FigureStyle(formats[s.Columns[j].Unit])}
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

// CoverLine is an item of a return's cover.
type CoverLine struct {
	Item  string
	Value report.Value
}

// CoverItems are what a return says of itself.
var CoverItems = []string{"Entity", "LEI", "Reference date", "Currency", "Accounting standard", "Consolidation scope", "Regime"}

// Cover lays out the first sheet of a return.
func Cover(title string, lines []CoverLine, notes ...string) xlsx.Sheet {
	page := report.NewCanvas(26, 70)
	page.Sheet.Name = "Cover"
	page.Sheet.Print.Portrait = true
	page.Paragraph(30, title, report.TitleStyle, 2)
	for _, line := range lines {
		style := report.BodyStyle
		if line.Value.Unit == report.InDates {
			style.Format = "yyyy-mm-dd"
		}
		page.Line(20, words(line.Item, report.SectionStyle), report.Span{Value: line.Value, Style: style})
	}
	page.Gap()
	for _, note := range append([]string{
		"This workbook prepares a return; it is not itself a filing, which takes the supervisor's own format.",
		"Amounts are in units of the currency, unrounded. Percentages are held as fractions. Columns marked (-) hold negative numbers. Grey cells take no figure. PDs are real-world.",
	}, notes...) {
		page.Paragraph(20, note, report.AboutStyle, 2)
	}
	return page.Finish()
}

// Blank gives a return's forms with no figures, each standing for any class.
func Blank(kind Kind) []xlsx.Sheet {
	var lines []CoverLine
	for _, item := range CoverItems {
		lines = append(lines, CoverLine{Item: item})
	}
	sheets := []xlsx.Sheet{Cover(kind.Title()+" return", lines, "This is the blank layout. To have it filled, add the setting Returns to a book, or run creditsheet submit.")}
	l := Layout{CRR3: true}
	for k, d := range NewBuilder(l, kind).draftsOf(Key{Class: otherCorporate}) {
		f := formsOf[kind][k]
		s := d.sheet(f, Key{}, l)
		const blankGrades = 25
		for range blankGrades {
			if f == c0802 {
				s.Rows = append(s.Rows, rowSpec{}.row(&tally{}, f.columns(l)))
			}
		}
		if f.isCR6() {
			s.Rows = append(s.Rows, sumRow(totalCode).row(&tally{}, f.columns(l)))
		}
		sheets = append(sheets, Tab{Name: f.Code, sheets: []*Sheet{s}, blank: true}.Sheet("Amounts in units of the reporting currency."))
	}
	return sheets
}
