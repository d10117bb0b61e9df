package draft

import (
	"slices"
	"strings"
	"unicode/utf8"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/layout"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/xlsx"
)

// optionalHeader sets the columns that may be left out apart from the required ones.
var optionalHeader = func() xlsx.Style {
	s := report.HeaderStyle
	s.Color = report.Navy
	s.Fill = "D5E0F0"
	return s
}()

// entryFormat is the number format of a column's empty cells: typing 1.2 into a
// cell formatted in per cent gives 1.2%, and a text cell keeps the zeros of 007.
func entryFormat(c *schema.Column) string {
	switch {
	case c == nil:
		return ""
	case c.Kind == schema.Text || c.List:
		return "@"
	case c.Kind == schema.Rate && !c.InBasisPoints():
		return "0.00%"
	case c.Kind == schema.Date:
		return "yyyy-mm-dd"
	}
	return ""
}

// shownFormat shows all the digits that were typed, and keeps the cell's meaning.
func shownFormat(c *schema.Column, typed string, cell xlsx.Cell) string {
	_, fraction, _ := strings.Cut(strings.TrimSuffix(typed, "%"), ".")
	decimals := strings.Repeat("0", min(len(fraction), 8))
	switch {
	case cell.Kind == xlsx.Date:
		return "yyyy-mm-dd"
	case cell.Kind == xlsx.Text:
		return entryFormat(c)
	case cell.Shown == xlsx.Percent:
		return strings.TrimSuffix("0."+decimals, ".") + "%"
	case c != nil && c.Kind == schema.Amount:
		return strings.TrimSuffix("#,##0."+decimals, ".")
	}
	return ""
}

func helpText(c *schema.Column) string {
	text := c.Help
	if c.Kind != schema.Text && c.Kind != schema.Choice && c.Kind != schema.Flag {
		text += " Enter " + c.Accepts() + "."
	}
	if c.Default != "" {
		text += " If blank: " + c.Default + "."
	}
	return text
}

func prompt(c *schema.Column, at xlsx.Range) xlsx.Prompt {
	return xlsx.Prompt{At: at, Title: c.Name, Help: helpText(c), Choices: c.ChoiceNames()}
}

func inputSheet(s section) xlsx.Sheet {
	if len(s.rows) == 0 && s.sheet != nil {
		s.rows = [][]string{nil}
		for _, c := range s.sheet.Columns {
			if c.Family == nil {
				s.rows[0] = append(s.rows[0], c.Name)
			}
		}
	}
	out := xlsx.Sheet{Name: s.name, Gridlines: true, Frozen: xlsx.Ref{Row: 1}}
	var columns []*schema.Column
	for _, row := range s.rows {
		for j, text := range row {
			if j == len(columns) {
				columns = append(columns, nil)
				out.Columns = append(out.Columns, xlsx.ColumnLook{Width: 11})
			}
			out.Columns[j].Width = min(max(out.Columns[j].Width, float64(utf8.RuneCountInString(text))*1.15+4), 60)
		}
	}
	if len(columns) == 0 {
		return out
	}
	for j, header := range s.rows[0] {
		if s.sheet != nil {
			columns[j] = layout.ColumnHeaded(s.sheet, header)
		}
		if c := columns[j]; c != nil {
			// A list helps in every cell. Other help shows on the header, where it covers no data.
			rows := 1
			if len(c.ChoiceNames()) > 0 {
				rows = xlsx.MaxRows
			}
			out.Prompts = append(out.Prompts, prompt(c, xlsx.Block(0, j, rows, 1)))
			for _, choice := range c.ChoiceNames() {
				out.Columns[j].Width = max(out.Columns[j].Width, float64(len(choice)+3))
			}
			if header == c.Name {
				out.Columns[j].Style = &xlsx.Style{Format: entryFormat(c)}
			}
		}
	}
	out.Print = printOf(out.Columns)
	out.Used = xlsx.Block(0, 0, len(s.rows), len(columns))
	out.Rows = func(w *xlsx.RowWriter) { writeRows(w, s, columns) }
	return out
}

// printOf lays an input sheet out upright if it is narrow, and over several pages if it is wide.
func printOf(columns []xlsx.ColumnLook) xlsx.Print {
	const widestUpright = 100
	width := 0.0
	for _, c := range columns {
		width += c.Width
	}
	layout := xlsx.Print{Portrait: width <= widestUpright, TitleRow: 1, PagesWide: report.PrintAcross(width)}
	if layout.PagesWide > 1 {
		layout.TitleCols = 1
	}
	return layout
}

// startsWithFigure reports whether the first entry of a column is a number or a date, which stand to the right.
func startsWithFigure(body [][]string, col int) bool {
	for _, row := range body {
		if col < len(row) && row[col] != "" {
			return cellOf(row[col]).Kind != xlsx.Text
		}
	}
	return false
}

func writeRows(w *xlsx.RowWriter, s section, columns []*schema.Column) {
	matrix := s.sheet != nil && s.sheet.Matrix != nil
	for i, row := range s.rows {
		height := 0.0
		if i == 0 {
			height = 22
		}
		w.Row(i, height)
		for j, text := range row {
			cell := cellOf(text)
			style := xlsx.Style{Format: shownFormat(columns[j], text, cell)}
			switch {
			case text == "":
				continue
			case i == 0 && (matrix || columns[j] != nil && columns[j].Required):
				style = report.HeaderStyle
			case i == 0, matrix && j == 0:
				style = optionalHeader
			case cell.Kind == xlsx.Text: // under its header, and clear of a figure to its left
				style.Align = "left"
				style.Indent = 1
			}
			if i == 0 && startsWithFigure(s.rows[1:], j) {
				style.Align = "right"
				style.Indent = 0
			}
			if i == 0 && cell.Kind != xlsx.Text {
				style.Format = shownFormat(nil, text, cell)
			}
			w.Cell(j, cell, w.Style(style))
		}
	}
}

// settingsSheet lists the given settings, and then the others that are offered.
func settingsSheet(format sheets.Format, given [][]string, offered []*schema.Column) xlsx.Sheet {
	declared := &schema.Sheet{Columns: format.Settings}
	for _, c := range offered {
		if !slices.ContainsFunc(given, func(row []string) bool { return layout.ColumnHeaded(declared, row[0]) == c }) {
			given = append(given, []string{c.Name, ""})
		}
	}
	page := report.NewCanvas(30, 24, 18, 90)
	page.Sheet.Name = schema.SettingsSheet.Name
	page.Sheet.Frozen = xlsx.Ref{Row: 1}
	page.Line(22, words(schema.SettingName.Name, report.HeaderStyle), words(schema.SettingValue.Name, report.HeaderStyle),
		words("Default", optionalHeader), words("Meaning", optionalHeader))
	for _, row := range given {
		c := layout.ColumnHeaded(declared, row[0])
		cell := cellOf(row[1])
		entry := helpStyle
		entry.Fill = "FFFBE6"
		entry.Format = shownFormat(c, row[1], cell)
		value := report.Span{Value: report.Words(cell.Text), Style: entry}
		switch cell.Kind {
		case xlsx.Number:
			value.Value = report.InNumbers.Of(cell.Number)
		case xlsx.Date:
			value.Value = report.InDates.Of(cell.Number)
		}
		if c == nil {
			page.Line(0, words(row[0], report.BodyStyle), value)
			continue
		}
		page.Sheet.Prompts = append(page.Sheet.Prompts, prompt(c, xlsx.Block(page.Row, 1, 1, 1)))
		meaning := c.Help
		if c.Kind != schema.Text {
			meaning += " Enter " + c.Accepts() + "."
		}
		page.Line(0, words(row[0], report.BodyStyle), value, words(c.Default, helpStyle), words(meaning, helpStyle))
	}
	return page.Finish()
}

var helpStyle = func() xlsx.Style {
	s := report.BodyStyle
	s.Wrap = true
	return s
}()

func words(text string, style xlsx.Style) report.Span {
	return report.Span{Value: report.Words(text), Style: style}
}

const instructions = "Fill in the sheets that you need and leave the rest blank. Save the workbook into the watched folder, and open the file of the same name " +
	"ending in .results.xlsx when it appears. Dark headers are required; pale ones may be left blank or deleted. " +
	"Type rates with their sign, as 1.2% or 120bp, and times as years, a tenor such as 6M, or a date."

// readMe explains the workbook and each column that it has.
func readMe(w analysis.Workbook, sections []section, long []*xlsx.Prompt) xlsx.Sheet {
	const cols = 3
	page := report.NewCanvas(24, 11, 100)
	page.Sheet.Name = readMeName
	page.Paragraph(26, "creditsheet: "+w.Name, report.TitleStyle, cols)
	for _, text := range []string{w.About, w.Notes, instructions} {
		if text != "" {
			page.Paragraph(20, text, report.AboutStyle, cols)
		}
	}
	for _, s := range sections {
		if s.sheet == nil || s.sheet == schema.SettingsSheet {
			continue
		}
		page.Gap()
		heading := report.HeadingStyle
		heading.Underline = true
		page.Line(22, report.Span{Value: report.Words(s.name), Style: heading, Cols: cols, Link: &xlsx.Link{Sheet: s.name}})
		if s.isTwin {
			page.Paragraph(20, s.sheet.Name+" as it was in the previous period, with the same columns. If it has only its header, there was none then.", report.AboutStyle, cols)
			continue
		}
		page.Paragraph(20, s.sheet.Help, report.AboutStyle, cols)
		ownOnly := len(s.rows) > 1 || len(s.rows) == 1 && w.OwnColumnsOnly
		for _, c := range s.sheet.Columns {
			if (ownOnly || c.Dormant && len(s.rows) > 0) && !slices.ContainsFunc(s.rows[0], func(h string) bool { return layout.ColumnHeaded(s.sheet, h) == c }) {
				continue
			}
			need, help := "", helpText(c)
			if c.Required {
				need = "required"
			}
			if c.Kind == schema.Choice {
				help += " One of: " + c.Accepts() + "."
			}
			page.Line(0, words(c.Name, helpStyle), words(need, report.BodyStyle), words(help, helpStyle))
		}
	}
	listChoices(page, cols, long)
	return page.Finish()
}
