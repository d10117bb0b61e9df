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

// The Summary has the figures in three columns, a gap, and a column of charts.
var summaryWidths = []float64{41, 19, 14, chartGap, 74, 1}

const (
	summaryCols       = 5
	summaryChartWidth = 74.0
	maxSummaryIssues  = 10
	maxSummaryCharts  = 8
)

// HeadlinesTitle heads the figures on the Summary.
const HeadlinesTitle = "Headline figures"

// Status says in a sentence or two how the run went.
func (r *Report) Status() string {
	errors, warnings := r.Count(issue.Error), r.Count(issue.Warning)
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

// contentsLine is a sheet as the Summary lists it.
type contentsLine struct{ sheet, about string }

func (r *Report) summary(contents []contentsLine, charts []Chart, data *chartData) *Canvas {
	c := NewCanvas(summaryWidths...)
	c.Sheet.Print.Portrait = true
	c.Paragraph(30, cmp.Or(r.Title, "Credit risk summary"), xlsx.Style{Bold: true, Size: 20, Color: Navy}, summaryCols)
	c.Paragraph(20, r.Subtitle, AboutStyle, summaryCols)
	r.summaryStatus(c, contents)
	c.Gap()

	if i := slices.IndexFunc(charts, func(c Chart) bool { return c.Leads }); i > 0 {
		charts = slices.Concat(charts[i:i+1], charts[:i], charts[i+1:])
	}
	charts = charts[:min(len(charts), maxSummaryCharts)]
	if len(r.Headlines) > 0 {
		top := c.Row
		r.summaryFigures(c)
		for row := top; len(charts) > 0 && (row == top || row+chartRows/3 < c.Row); row += chartRows + 1 {
			at := xlsx.Frame{Row: row, Rows: chartRows, Left: c.width(0, summaryCols-1), Width: summaryChartWidth}
			c.Sheet.Charts, charts = append(c.Sheet.Charts, data.place(charts[0], at)), charts[1:]
			c.Row = max(c.Row, row+chartRows)
		}
		c.Gap()
	}
	c.chartsBelow(charts, summaryChartWidth, data)

	c.Paragraph(22, "In this workbook", HeadingStyle, summaryCols)
	for _, line := range contents {
		c.Line(0, Span{Value: Words(line.sheet), Style: linkStyle, Link: &xlsx.Link{Sheet: line.sheet}},
			Span{Value: Words(line.about), Style: wrapped(BodyStyle), Cols: summaryCols - 1})
	}
	return c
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
		if where.Link = linkTo(issue); where.Link != nil {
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

func (r *Report) summaryFigures(c *Canvas) {
	right := HeaderStyle
	right.Align, right.Wrap = "right", false
	stdError := Span{Style: right}
	if slices.ContainsFunc(r.Headlines, func(h Headline) bool { return h.StdError.Unit != Nothing }) {
		stdError.Value = Words("Std error")
	}
	c.Line(18, Span{Value: Words(HeadlinesTitle), Style: HeaderStyle}, Span{Value: Words("Value"), Style: right}, stdError)
	section := ""
	for _, h := range r.Headlines {
		if h.Section != section {
			section = h.Section
			c.Paragraph(0, section, SectionStyle, 3)
		}
		label := BodyStyle
		label.Wrap = Lines(h.Label, summaryWidths[0]+4) > 1
		c.Line(0, Span{Value: Words(h.Label), Style: label}, headlineSpan(h.Value, true), headlineSpan(h.StdError, false))
	}
}

func headlineSpan(v Value, bold bool) Span {
	code := v.format().code()
	if v.Unit == InBasisPoints {
		code += `" bp"`
	}
	s := Span{Value: v, Style: FigureStyle(code)}
	s.Style.Bold, s.Style.Wrap = bold, len(v.Text) > 14
	return s
}
