package report

import "creditsheet/workbook/internal/xlsx"

// The house colours.
const (
	Navy      = "1F3864"
	grey      = "595959"
	ruleGrey  = "D9DDE3"
	paleBlue  = "E8EEF7"
	linkBlue  = "0B57D0"
	red       = "B3261E"
	paleRed   = "FCE8E6"
	amber     = "8A5A00"
	paleAmber = "FFF4D6"
	green     = "1E6B34"
	paleGreen = "E6F4EA"
)

// The house styles, which templates and forms share.
var (
	TitleStyle   = xlsx.Style{Bold: true, Size: 15, Color: Navy}
	HeadingStyle = xlsx.Style{Bold: true, Size: 12, Color: Navy}
	AboutStyle   = xlsx.Style{Color: grey, Wrap: true}
	HeaderStyle  = xlsx.Style{Bold: true, Color: "FFFFFF", Fill: Navy, Wrap: true, Align: "left", Indent: 1}
	BodyStyle    = xlsx.Style{Rule: ruleGrey, Align: "left", Indent: 1}
	SectionStyle = xlsx.Style{Bold: true, Color: Navy, Fill: paleBlue, Align: "left", Indent: 1}
	linkStyle    = xlsx.Style{Rule: ruleGrey, Color: linkBlue, Underline: true, Align: "left", Indent: 1}
)

// severityColors gives text and fill, by schema.Severity.
var severityColors = [...][2]string{{red, paleRed}, {amber, paleAmber}, {grey, ""}}

// palette colours a chart's series in turn. Neighbours differ in lightness too,
// so that they can be told apart in grey print.
var palette = []string{
	"1F4E9E", "E08A1E", "2E9688", "C23B32", "7E57B2", "8DB13B", "56B4E9", "8C5A3C", "D873B0", "5F6B7A", "0F2A4A", "D4B106",
}

// FigureStyle is BodyStyle for a number in the given format.
func FigureStyle(format string) xlsx.Style {
	s := BodyStyle
	s.Format = format
	s.Align = "right"
	return s
}

func wrapped(s xlsx.Style) xlsx.Style {
	s.Wrap = true
	return s
}
