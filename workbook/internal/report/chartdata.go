package report

import (
	"math"
	"slices"

	"creditsheet/workbook/internal/xlsx"
)

// chartData is the sheet that holds the numbers of all charts.
type chartData struct {
	*Canvas
	placed map[string]xlsx.Chart // by title: the Summary repeats charts
}

func newChartData(name string) *chartData {
	d := &chartData{Canvas: NewCanvas(slices.Repeat([]float64{22}, 5)...), placed: make(map[string]xlsx.Chart)}
	d.Sheet.Name = name
	d.Title(ChartDataName, 5)
	d.Paragraph(20, "The numbers that the charts draw. They are left out when the workbook is printed.", AboutStyle, 5)
	d.Sheet.Print.Areas = []xlsx.Range{xlsx.Block(0, 0, 2, 5)}
	return d
}

// place gives the native chart, and adds its numbers to the sheet the first time.
func (d *chartData) place(c Chart, at xlsx.Frame) xlsx.Chart {
	out, ok := d.placed[c.Title]
	if !ok {
		out = d.add(c)
		d.placed[c.Title] = out
	}
	out.At = at
	return out
}

func (d *chartData) add(c Chart) xlsx.Chart {
	d.Gap()
	d.Paragraph(22, c.Title, HeadingStyle, 5)
	out := xlsx.Chart{
		Title: c.Title, Scatter: c.Kind == Curves, Labels: c.Categories,
		Horizontal: c.Kind == Bars || c.Kind == floatingBarsKind,
		Stacked:    c.Kind == StackedColumns || c.Kind == floatingBarsKind,
		Legend:     len(c.Series) > 1 && c.Kind != floatingBarsKind,
	}
	var columns []Column
	rows := 0
	// add returns references to a new column's header and to its values.
	add := func(name string, n int, value func(int) Value) (header, values string) {
		col := len(columns)
		columns = append(columns, Mixed(name, func(i int) Value {
			if i >= n {
				return Value{}
			}
			return value(i)
		}))
		rows = max(rows, n)
		return xlsx.Block(d.Row, col, 1, 1).On(d.Sheet.Name), xlsx.Block(d.Row+1, col, n, 1).On(d.Sheet.Name)
	}
	if !out.Scatter {
		_, out.LabelsRef = add(c.X.Title, len(c.Categories), func(i int) Value { return Words(c.Categories[i]) })
	}
	var allX, allY []float64
	var xRef string
	color := -1
	for k, s := range c.Series {
		if !s.SameColor || k == 0 {
			color++
		}
		x := c.X.plotted(s.X)
		y := c.Y.plotted(s.Y)
		if out.Scatter && (k == 0 || !slices.Equal(s.X, c.Series[k-1].X)) {
			_, xRef = add(c.X.Title, len(x), func(i int) Value { return c.X.datum(x[i]) })
		}
		nameRef, yRef := add(s.Name, len(y), func(i int) Value { return c.Y.datum(y[i]) })
		out.Series = append(out.Series, xlsx.Series{
			Name: s.Name, NameRef: nameRef, X: x, XRef: xRef, Y: y, YRef: yRef, Color: s.color(color),
			Line: s.Mark != Points, Dashed: s.Mark == Dashed, Markers: s.Mark >= Points || len(y) == 1,
		})
		allX = append(allX, x...)
		allY = append(allY, y...)
	}
	if !out.Scatter && !c.Y.Log {
		allY = barEnds(out) // bars that do not start at zero mislead
	}
	out.X = c.X.native(allX)
	out.Y = c.Y.native(allY)
	if c.Kind == floatingBarsKind {
		out.X.Title = "" // the labels say it all
	}
	d.write(columns, rows)
	return out
}

// color gives the series' own colour, or else the one at a place in the palette. It is "" for bars that are not seen.
func (s Series) color(place int) string {
	switch s.paint {
	case "":
		return palette[place%len(palette)]
	case unpainted:
		return ""
	}
	return string(s.paint)
}

// datum makes a cell of a plotted value, which is in the axis's unit already.
func (a Axis) datum(x float64) Value {
	if IsBlank(x) {
		return Value{}
	}
	return Value{Unit: max(a.Unit, InNumbers), Number: x}
}

func (d *chartData) write(columns []Column, rows int) {
	header := make([]Span, len(columns))
	for j, c := range columns {
		if j >= len(d.Sheet.Columns) {
			d.Sheet.Columns = append(d.Sheet.Columns, d.Sheet.Columns[0])
		}
		header[j] = Span{Value: Words(c.Name), Style: HeaderStyle}
	}
	d.Line(20, header...)
	top := d.Row
	d.Stream(rows, func(w *xlsx.RowWriter) {
		date := w.Style(xlsx.Style{Format: numberFormat{unit: InDates}.code()})
		tiny := w.Style(xlsx.Style{Format: "0.0000000000"}) // which a spreadsheet would show with an exponent
		for i := range rows {
			w.Row(top+i, 0)
			for j, c := range columns {
				if v := c.Value(i); v.Unit == InDates {
					w.Cell(j, v.cell(), date)
				} else if v.Number != 0 && math.Abs(v.Number) < 1e-4 {
					w.Cell(j, v.cell(), tiny)
				} else if v.Unit != Nothing {
					w.Cell(j, v.cell(), 0)
				}
			}
		}
	})
}
