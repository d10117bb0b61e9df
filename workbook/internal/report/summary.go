package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/spelling"
	"creditsheet/workbook/internal/xlsx"
)

// The Summary has three columns for figures, a gap, and two that hold a chart, of which the last is for links.
var summaryWidths = []float64{41, 19, 14, chartGap, 50, 24, 1}

const (
	summaryCols       = 6
	chartsFrom        = 4 // the column at which a chart stands beside the figures
	summaryChartWidth = 74.0
	maxSummaryIssues  = 10
)

// Status says in a sentence or two how the run went.
func (r *Report) Status() string {
	errors := r.Count(issue.Error)
	warnings := r.Count(issue.Warning)
	switch {
	case r.Verdict != "":
		return r.Verdict
	case errors > 0 && len(r.Stopped) > 0:
		return fmt.Sprintf("%s to correct. Not calculated: %s.", spelling.Counted(errors, "error"), strings.Join(r.Stopped, ", "))
	case errors > 0 && len(r.Pages) > 0:
		return spelling.Counted(errors, "error") + " to correct. Rows with errors have no results; the rest were calculated."
	case errors > 0:
		return spelling.Counted(errors, "error") + " to correct. Nothing was calculated."
	case warnings > 0:
		return "Calculated, with " + spelling.Counted(warnings, "warning") + " to look at."
	}
	return "Calculated, with no errors or warnings."
}

// summaryPage is the Summary being laid out: one printed page, and below it the index.
type summaryPage struct {
	*Report
	contents   []contentsGroup
	sheetNames map[string]string // by the name of a page
	data       *chartData
}

func (s summaryPage) lay(charts []Chart) xlsx.Sheet {
	c := NewCanvas(summaryWidths...)
	c.Sheet.Print.Portrait = true
	c.Sheet.Print.PagesTall = 1
	c.Paragraph(30, cmp.Or(s.Title, "Credit risk summary"), xlsx.Style{Bold: true, Size: 20, Color: Navy}, summaryCols)
	c.Paragraph(20, s.Subtitle, AboutStyle, summaryCols)
	s.summaryStatus(c, s.contents[0].lines)
	c.Gap()
	s.table(c, s.findingsTable(), summaryCols-1, 1)

	if figures := s.keyFiguresTable(); figures.Len > 0 {
		s.table(c, figures, 1, 1, summaryCols-3, 1)
	} else if len(s.Headlines) > 0 {
		charts = s.headlinesBesideCharts(c, charts)
	}
	for pair := range slices.Chunk(charts, 2) {
		if c.hasRoomFor(chartRows) {
			c.chartsBelow(pair, summaryChartWidth, s.data)
		}
	}
	c.Sheet.Print.Areas = []xlsx.Range{xlsx.Block(0, 0, c.Row-1, len(c.Sheet.Columns))}
	c.index(s.contents)
	return c.Finish()
}

// table adds a table whose columns each span some of the sheet's. Its last column links to sheets.
func (s summaryPage) table(c *Canvas, t Table, spans ...int) {
	if t.Len == 0 {
		return
	}
	c.Paragraph(22, t.Name, HeadingStyle, summaryCols)
	c.Paragraph(0, t.About, AboutStyle, summaryCols)
	cells := make([]Span, len(t.Columns))
	for j, column := range t.Columns {
		cells[j] = Span{Value: Words(column.Name), Style: HeaderStyle, Cols: spans[j]}
		if column.Name == "Value" {
			cells[j].Style.Align = "right"
		}
	}
	c.Line(18, cells...)
	for i := range t.Len {
		cells = make([]Span, len(t.Columns))
		for j, column := range t.Columns {
			v := column.Value(i)
			cells[j] = Span{Value: v, Style: wrapped(BodyStyle)}
			if column.Name == "Value" {
				cells[j] = headlineSpan(v, true)
			}
			cells[j].Cols = spans[j]
		}
		if link := &cells[len(cells)-1]; link.Value.Text != "" {
			link.Style = wrapped(linkStyle)
			link.Link = &xlsx.Link{Sheet: s.sheetNames[link.Value.Text]}
		}
		c.Line(0, cells...)
	}
	c.Gap()
}

// headlinesBesideCharts gives the charts that found no room beside the figures.
func (s summaryPage) headlinesBesideCharts(c *Canvas, charts []Chart) []Chart {
	top := c.Row
	s.headlineRows(c)
	for row := top; len(charts) > 0 && (row == top || row+chartRows/3 < c.Row); row += chartRows + 1 {
		at := xlsx.Frame{Row: row, Rows: chartRows, Left: c.width(0, chartsFrom), Width: summaryChartWidth}
		c.Sheet.Charts = append(c.Sheet.Charts, s.data.place(charts[0], at))
		charts = charts[1:]
		c.Row = max(c.Row, row+chartRows)
	}
	c.Gap()
	return charts
}

// summaryStatus adds the banner, and under it the first errors and warnings.
func (r *Report) summaryStatus(c *Canvas, contents []contentsLine) {
	issuesSheet := contents[0].sheet
	colors := [2]string{green, paleGreen}
	serious := r.Issues[:r.Count(issue.Error)+r.Count(issue.Warning)]
	if len(serious) > 0 {
		colors = severityColors[serious[0].Severity]
	}
	c.Paragraph(26, r.Status(), xlsx.Style{Bold: true, Size: 12, Color: colors[0], Fill: colors[1], Wrap: true, Align: "left", Indent: 1}, summaryCols)
	if open := r.OpenQuestions(); open > 0 {
		questionsSheet := contents[1].sheet
		style := linkStyle
		style.Bold = true
		text := fmt.Sprintf("Start with the sheet %s: pick an answer to its %s, and save.", questionsSheet, spelling.Counted(open, "open question"))
		c.Line(20, Span{Value: Words(text), Style: style, Cols: summaryCols, Link: &xlsx.Link{Sheet: questionsSheet}})
	}
	shown := firstOfEachColumn(serious)
	for _, issue := range shown {
		where := Span{Value: Words(strings.ToUpper(issue.Severity.String()[:1]) + issue.Severity.String()[1:]), Style: wrapped(BodyStyle)}
		where.Link = linkTo(issue)
		if where.Link != nil {
			where.Value.Text += " in " + strings.TrimSpace(issue.Sheet+" "+issue.Cell())
			where.Style = wrapped(linkStyle)
		}
		where.Style.Color = severityColors[issue.Severity][0]
		c.Line(0, where, Span{Value: Words(issue.Message), Style: wrapped(BodyStyle), Cols: summaryCols - 1})
	}
	if rest := len(serious) - len(shown); rest > 0 {
		c.Line(0, Span{Value: Words(fmt.Sprintf("%d more on %s", rest, issuesSheet)), Style: linkStyle, Cols: summaryCols, Link: &xlsx.Link{Sheet: issuesSheet}})
	}
}

// firstOfEachColumn picks the issues for the Summary, so that a fault that runs down one column does not hide the others.
func firstOfEachColumn(serious []issue.Issue) []issue.Issue {
	if len(serious) <= maxSummaryIssues {
		return serious
	}
	const maxPerColumn = 3
	var shown []issue.Issue
	counts := make(map[issue.Issue]int)
	for _, found := range serious {
		column := issue.Issue{Severity: found.Severity, Place: issue.AtCell(found.Sheet, 0, found.Ref.Col)}
		counts[column]++
		if counts[column] <= maxPerColumn && len(shown) < maxSummaryIssues {
			shown = append(shown, found)
		}
	}
	return shown
}

func linkTo(issue issue.Issue) *xlsx.Link {
	if issue.Sheet == "" {
		return nil
	}
	return &xlsx.Link{Sheet: issue.Sheet, To: issue.Ref}
}

// summaryCharts lists the charts that are offered for the Summary: those that lead, then one of each further subject, then the others.
func summaryCharts(pages []Page) []Chart {
	var leading, firsts, others []Chart
	shown := make(map[Subject]bool)
	for _, p := range pages {
		for _, c := range p.Charts {
			if c.OnSummary && c.Leads {
				leading = append(leading, c)
				shown[p.Subject] = true
			}
		}
	}
	for _, p := range pages {
		for _, c := range p.Charts {
			switch {
			case !c.OnSummary || c.Leads:
			case shown[p.Subject]:
				others = append(others, c)
			default:
				firsts = append(firsts, c)
				shown[p.Subject] = true
			}
		}
	}
	return slices.Concat(leading, firsts, others)
}
