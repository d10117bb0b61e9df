package movement

import (
	"math"

	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/analysis/impairment"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/spelling"
)

// Names that several tables share.
const (
	openingLine  = "Opening"
	closingLine  = "Closing"
	exchangeLine = "Foreign exchange"
	total        = "Total"
)

// capitalHeadline is the label of RWA on the Summary.
const capitalHeadline = "Risk-weighted assets"

// ReportedLabels are the headline figures of a previous result that the opening figures are held against.
var ReportedLabels = append([]string{capitalHeadline}, impairment.Headlines...)

func (p *periods) section() string { return "Movement " + p.span() }

// isLevel gives the test of whether a row of a movement is its first or its last.
func isLevel(t report.Table) func(row int) bool {
	return func(row int) bool { return row == 0 || row == t.Len-1 }
}

// waterfall charts lines of which the first is the opening level and the last the closing one.
func waterfall(title, axis string, lines []report.Step) report.Chart {
	last := len(lines) - 1
	chart := report.Waterfall(title, axis, lines[0], lines[1:last], lines[last])
	chart.OnSummary = true
	return chart
}

// checkReported warns if an opening figure is not the one that the previous result shows.
func (p *periods) checkReported(label, what string, recalculated float64) {
	reported, has := p.previous.Reported[label]
	if has && !(math.Abs(reported-recalculated) <= 1e-6*math.Abs(reported)) {
		p.run.Log.Warnf(issue.Place{}, "The opening %s is calculated anew as %s, but %s shows %s. Its input was changed after that run, or this version has corrected a rule: verify that file to see which. Explain the gap beside the movement.",
			what, report.InMoney.Of(recalculated), p.name(), report.InMoney.Of(reported))
	}
}

// noteUnexplained names the facilities, by their places in the pairs, whose whole change went to one line.
func (p *periods) noteUnexplained(places []int, figure, line string) {
	if len(places) > 0 {
		p.facility(places[0]).Source.Notef(book.ID, "The whole change in the %s of %s stands under %s. The first is in this row. Their old and new inputs cannot be combined, as with a grade that one period's matrix lacks.",
			figure, spelling.Counted(len(places), "facility"), line)
	}
}
