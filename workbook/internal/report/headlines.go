package report

import (
	"slices"

	"creditsheet/workbook/internal/xlsx"
)

// HeadlinesTitle heads the headline figures, and names their sheet where the Summary has key figures in their place.
const HeadlinesTitle = "Headline figures"

const headlinesAbout = "The main figures of every analysis."

func (r *Report) headlinesSheet() xlsx.Sheet {
	c := NewCanvas(64, 19, 14)
	c.Sheet.Print.Portrait = true
	c.Title(HeadlinesTitle, 3)
	c.Paragraph(20, headlinesAbout, AboutStyle, 3)
	r.headlineRows(c)
	return c.Finish()
}

func (r *Report) headlineRows(c *Canvas) {
	right := HeaderStyle
	right.Align = "right"
	right.Wrap = false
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
		label.Wrap = Lines(h.Label, c.width(0, 1)+4) > 1
		c.Line(0, Span{Value: Words(h.Label), Style: label}, headlineSpan(h.Value, true), headlineSpan(h.StdError, false))
	}
}

func headlineSpan(v Value, bold bool) Span {
	code := v.format().code()
	if v.Unit == InBasisPoints {
		code += `" bp"`
	}
	s := Span{Value: v, Style: FigureStyle(code)}
	s.Style.Bold = bold
	s.Style.Wrap = len(v.Text) > 14
	return s
}
