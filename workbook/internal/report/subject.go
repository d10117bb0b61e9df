package report

import (
	"cmp"
	"slices"

	"creditsheet/workbook/internal/xlsx"
)

// Subject is a group of result sheets, which stand together and share the colour of their tabs.
type Subject struct {
	Name  string
	Color string // RGB
	Rank  int    // the lowest stands first
}

// resultsColor is that of pages with no Subject.
const resultsColor = "6FA3D8"

func (s Subject) color() string { return cmp.Or(s.Color, resultsColor) }

// contentsLine is a sheet as the Summary lists it.
type contentsLine struct{ sheet, about string }

// contentsGroup is the sheets of one subject.
type contentsGroup struct {
	Subject
	lines []contentsLine
}

// The subjects of the sheets that every result has.
var (
	firstSubject = Subject{Name: "Start here", Color: Navy}
	// RecordSubject stands last.
	RecordSubject = Subject{Name: "What the results rest on", Color: grey, Rank: 1000}
)

// grouped parts the lines by subject. The pages' lines start at firstPage.
func grouped(lines []contentsLine, firstPage int, pages []Page) []contentsGroup {
	var groups []contentsGroup
	for i, line := range lines {
		subject := RecordSubject
		if i < firstPage {
			subject = firstSubject
		} else if i < firstPage+len(pages) {
			subject = pages[i-firstPage].Subject
		}
		if len(groups) == 0 || groups[len(groups)-1].Subject != subject {
			groups = append(groups, contentsGroup{Subject: subject})
		}
		last := &groups[len(groups)-1]
		last.lines = append(last.lines, line)
	}
	return groups
}

// index lists the sheets on the Summary, by subject.
func (c *Canvas) index(groups []contentsGroup) {
	c.Paragraph(22, "In this workbook", HeadingStyle, summaryCols)
	for _, group := range groups {
		bar := SectionStyle
		bar.Color = "FFFFFF"
		bar.Fill = group.color()
		c.Paragraph(0, cmp.Or(group.Name, "Results"), bar, summaryCols)
		for _, line := range group.lines {
			c.Line(0, Span{Value: Words(line.sheet), Style: linkStyle, Link: &xlsx.Link{Sheet: line.sheet}},
				Span{Value: Words(line.about), Style: wrapped(BodyStyle), Cols: summaryCols - 1})
		}
	}
}

// BackLink is the text of the link to the Summary, which stands beside the title of a result sheet.
const BackLink = "‹ Summary"

// Title adds the title of a result sheet over its first cols columns, and at their end the link to the Summary.
func (c *Canvas) Title(title string, cols int) {
	const linkWidth, widthOfLetter = 12.0, 1.7
	titleCols := cols
	for titleCols > 1 && c.width(titleCols, cols) < linkWidth {
		titleCols--
	}
	linkCols := cols - titleCols
	if linkCols == 0 || c.width(0, titleCols) < widthOfLetter*float64(len(title)) {
		c.Paragraph(26, title, TitleStyle, cols) // see linkBack
		return
	}
	style := xlsx.Style{Color: linkBlue, Underline: true, Align: "right"}
	c.Line(26, Span{Value: Words(title), Style: TitleStyle, Cols: titleCols}, Span{Value: Words(BackLink), Style: style, Cols: linkCols, Link: &xlsx.Link{}})
}

// linkBack points a sheet's link at the Summary. On a sheet with no room for one, such as a form, the title is the link.
func linkBack(s *xlsx.Sheet, summary string) {
	s.Links = slices.Clone(s.Links)
	i := slices.IndexFunc(s.Links, func(l xlsx.Link) bool { return l.Sheet == "" })
	if i < 0 {
		s.Links = append(s.Links, xlsx.Link{Sheet: summary})
		return
	}
	s.Links[i].Sheet = summary
}
