package report

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/spelling"
	"creditsheet/workbook/internal/xlsx"
)

// Sheets renders the report: the Summary first, then Issues, Questions, the results and
// the Run record. A sheet whose name is taken gets a suffix.
func (r *Report) Sheets(taken []string) []xlsx.Sheet { return r.Shown().sheets(taken, xlsx.MaxRows) }

func (r *Report) sheets(taken []string, sheetRows int) []xlsx.Sheet {
	claim := func(wish string) string {
		taken = append(slices.Clip(taken), xlsx.FreeName(wish, taken))
		return taken[len(taken)-1]
	}
	for _, s := range slices.Concat(r.Copies, r.PreviousCopies) {
		claim(s.Name)
	}
	summaryName := claim(SummaryName)
	issuesName := claim(IssuesName)
	recordName := claim(RecordName)
	data := newChartData(claim(ChartDataName))

	sheets := []xlsx.Sheet{{}, finish(r.issuesSheet(), issuesName, r.issuesColor())}
	contents := []contentsLine{{issuesName, r.issuesAbout()}}
	if len(r.Questions) > 0 {
		name := claim(QuestionsName)
		sheets = append(sheets, finish(r.questionsSheet(), name, r.questionsColor()))
		contents = append(contents, contentsLine{name, r.questionsAbout()})
	}
	if len(r.shownKeyFigures()) > 0 {
		name := claim(HeadlinesTitle)
		sheets = append(sheets, finish(r.headlinesSheet(), name, Navy))
		contents = append(contents, contentsLine{name, headlinesAbout})
	}
	firstPage := len(sheets)
	sheetNames := map[string]string{RecordName: recordName} // by the name of a page
	var pages []Page
	for _, p := range r.Pages {
		p.Charts = drawable(p.Charts)
		pages = append(pages, p.split(sheetRows)...)
	}
	sheets = append(sheets, pageSheets(pages, claim, data)...)
	for i, p := range pages {
		contents = append(contents, contentsLine{sheets[firstPage+i].Name, p.about()})
		sheetNames[p.name()] = sheets[firstPage+i].Name
	}

	for _, s := range r.Copies {
		sheets = append(sheets, finish(s, s.Name, grey))
		contents = append(contents, contentsLine{s.Name, "A copy of this input from the shared file, as it was used."})
	}
	for _, s := range r.PreviousCopies {
		sheets = append(sheets, finish(s, s.Name, grey))
		contents = append(contents, contentsLine{s.Name, "A copy of this input of the previous period, as it was used."})
	}

	record := recordTable(slices.Insert(slices.Clone(r.Record), min(2, len(r.Record)), Entry{Item: TimeItem, Value: r.Time.Format(time.RFC3339)}))
	var l pageLayout
	l.lay(Page{Tables: []Table{record}}, data)
	sheets = append(sheets, finish(l.Finish(), recordName, grey))
	contents = append(contents, contentsLine{recordName, record.About})

	summary := summaryPage{Report: r, contents: grouped(contents, firstPage-1, pages), sheetNames: sheetNames, data: data}
	sheets[0] = finish(summary.lay(summaryCharts(pages)), summaryName, Navy)
	if len(data.placed) > 0 {
		sheets = append(sheets, finish(data.Finish(), data.Sheet.Name, grey))
	}
	for i := range sheets[1:] {
		isCopy := i+1 >= firstPage+len(pages) && i+1 < len(contents) // which stays as its source has it
		if !isCopy {
			linkBack(&sheets[i+1], summaryName)
		}
	}
	return sheets
}

// pageSheets lays out the custom pages last, as they may refer to the others.
func pageSheets(pages []Page, claim func(string) string, data *chartData) []xlsx.Sheet {
	type location struct {
		sheet string
		rows  xlsx.Range
	}
	located := make(map[string]location)
	sheets := make([]xlsx.Sheet, len(pages))
	for i, p := range pages {
		sheets[i].Name = claim(p.name())
		if p.Custom != nil {
			continue
		}
		var l pageLayout
		l.lay(p, data)
		sheets[i] = finish(l.Finish(), sheets[i].Name, p.Subject.color())
		for table, rows := range l.bodies {
			located[table] = cmp.Or(located[table], location{sheets[i].Name, rows})
		}
	}
	locate := func(table string) (string, xlsx.Range) { return located[table].sheet, located[table].rows }
	for i, p := range pages {
		if p.Custom != nil {
			sheets[i] = finish(p.Custom(locate), sheets[i].Name, p.Subject.color())
		}
	}
	return sheets
}

// about is the page's line on the Summary: its own, or the first sentence of its first table's.
func (p Page) about() string {
	if p.About != "" || len(p.Tables) == 0 {
		return p.About
	}
	first, _, _ := strings.Cut(p.Tables[0].About, ". ")
	return strings.TrimSuffix(first, ".") + "."
}

func finish(s xlsx.Sheet, name, tabColor string) xlsx.Sheet {
	s.Name = name
	s.Result = true
	s.TabColor = tabColor
	return s
}

func (r *Report) issuesColor() string {
	if len(r.Issues) == 0 {
		return grey
	}
	return severityColors[r.Issues[0].Severity][0]
}

func (r *Report) issuesAbout() string {
	return spelling.JoinWords([]string{
		spelling.Counted(r.Count(issue.Error), "error"), spelling.Counted(r.Count(issue.Warning), "warning"), spelling.Counted(r.Count(issue.Note), "note"),
	}, "and") + ", each linked to its cell."
}

func (r *Report) issuesSheet() xlsx.Sheet {
	const severityCol, sheetCol, cellCol = 0, 1, 2
	linkCol := func(issue issue.Issue) int {
		if issue.AtCell {
			return cellCol
		}
		return sheetCol
	}
	l := pageLayout{restyle: func(row, col int, s xlsx.Style) xlsx.Style {
		switch issue := r.Issues[row]; {
		case col == severityCol:
			s.Bold = true
			s.Color = severityColors[issue.Severity][0]
			s.Fill = severityColors[issue.Severity][1]
		case col == linkCol(issue):
			return linkStyle
		}
		return s
	}}
	l.lay(Page{Tables: []Table{r.issuesTable()}}, nil)
	for i, issue := range r.Issues {
		if link := linkTo(issue); link != nil {
			link.At = xlsx.Ref{Row: l.bodies[IssuesName].From.Row + i, Col: linkCol(issue)}
			l.Sheet.Links = append(l.Sheet.Links, *link)
		}
	}
	return l.Finish()
}
