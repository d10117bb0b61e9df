package xlsx

import (
	_ "embed"
	"math"
	"strings"
	"text/template"
)

// Chart is a native chart. Its XML is ours, not excelize's, whose charts hold
// no saved values, give a scatter chart's x values as text, and have no
// logarithmic x axis.
type Chart struct {
	Title      string
	At         Frame
	Scatter    bool // two number axes; otherwise bars by category
	Horizontal bool // bars run to the right
	Stacked    bool
	Legend     bool
	X, Y       Axis // X is the category axis of bars
	Labels     []string
	LabelsRef  string // see Range.On
	Series     []Series
}

// Frame is where a chart lies: down in rows, and across in character widths
// from the sheet's left edge, which Sheet.Columns must span.
type Frame struct {
	Row, Rows   int
	Left, Width float64
}

// anchor is a corner of a chart: a cell, and an offset into it in EMU.
type anchor struct{ Row, Col, Offset int }

func (s *Sheet) anchorAt(row int, x float64) anchor {
	const emuPerCharacter = 7 * 9525 // seven pixels
	col := 0
	for ; col < len(s.Columns) && x >= s.Columns[col].Width-0.01; col++ {
		x -= s.Columns[col].Width
	}
	return anchor{row, col, int(max(x, 0) * emuPerCharacter)}
}

// placedChart is what the drawing template needs of a chart.
type placedChart struct {
	Title    string
	From, To anchor
}

func (s *Sheet) placedCharts() []placedChart {
	var all []placedChart
	for _, c := range s.Charts {
		all = append(all, placedChart{c.Title, s.anchorAt(c.At.Row, c.At.Left), s.anchorAt(c.At.Row+c.At.Rows, c.At.Left+c.At.Width)})
	}
	return all
}

// Axis is one axis of a chart. Limits that are nil are left to the viewer.
type Axis struct {
	Title    string
	Format   string
	Log      bool
	Min, Max *float64
	Step     float64 // between ticks; 0 is left to the viewer
}

// Series is one line or one set of bars: its values, with NaN for a gap, and
// the cells that hold them.
type Series struct {
	Name, NameRef string
	X, Y          []float64
	XRef, YRef    string
	Color         string // "" leaves bars unseen
	Line, Dashed  bool
	Markers       bool
}

//go:embed chart.tmpl
var chartTemplateText string

// chartTemplates holds "chart", for a Chart, and "drawing", for a sheet's charts.
var chartTemplates = template.Must(template.New("").Funcs(template.FuncMap{
	"xml":    escape,
	"inc":    func(i int) int { return i + 1 },
	"points": pointsXML,
}).Parse(strings.NewReplacer("\r", "", "\n", "", "\t", "").Replace(chartTemplateText)))

func pointsXML(values []float64) string {
	b := append(appendNumber([]byte(`<c:formatCode>General</c:formatCode><c:ptCount val="`), float64(len(values))), `"/>`...)
	for i, x := range values {
		if !math.IsNaN(x) {
			b = appendNumber(append(b, `<c:pt idx="`...), float64(i))
			b = append(appendNumber(append(b, `"><c:v>`...), x), "</c:v></c:pt>"...)
		}
	}
	return string(b)
}
