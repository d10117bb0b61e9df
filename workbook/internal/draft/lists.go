package draft

import (
	"strings"

	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/xlsx"
)

const readMeName = "Read me"

// longPrompts gives the prompts whose choices are too many to stand in the drop-down itself.
func longPrompts(sheets []xlsx.Sheet) (long []*xlsx.Prompt) {
	const maxListLength = 255 // the file format's limit
	for _, s := range sheets {
		for i := range s.Prompts {
			if p := &s.Prompts[i]; len(strings.Join(p.Choices, ",")) > maxListLength {
				long = append(long, p)
			}
		}
	}
	return long
}

// listChoices writes each long list once on the Read me sheet, and makes its drop-downs read from there.
func listChoices(page *report.Canvas, cols int, prompts []*xlsx.Prompt) {
	written := make(map[string]string)
	for _, p := range prompts {
		list := strings.Join(p.Choices, ",")
		if written[list] == "" {
			page.Gap()
			page.Paragraph(22, "The drop-down of "+p.Title, report.HeadingStyle, cols)
			written[list] = xlsx.Block(page.Row, 0, len(p.Choices), 1).On(readMeName)
			for _, choice := range p.Choices {
				page.Line(0, words(choice, report.BodyStyle))
			}
		}
		p.ChoicesFrom = written[list]
	}
}
