// Package selftest puts the modules' reference cases through the pipeline and
// compares the results with the expected figures.
package selftest

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"strconv"
	"strings"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/catalog"
	"creditsheet/workbook/internal/draft"
	"creditsheet/workbook/internal/pipeline"
	"creditsheet/workbook/internal/report"
)

// Outcome is an expected figure beside ours.
type Outcome struct {
	analysis.Figure
	Got     float64
	Allowed float64 // the tolerance, with the standard errors added
	Missing error   // why there is no Got
}

// Passed reports whether ours is within the tolerance.
func (o Outcome) Passed() bool { return o.Missing == nil && math.Abs(o.Got-o.Want) <= o.Allowed }

// RunDraft builds a workbook from text (see package draft) and runs it.
func RunDraft(ctx context.Context, text string, req pipeline.Request) (*pipeline.Result, error) {
	data, err := draft.Build(catalog.All, analysis.Workbook{Text: analysis.Fixed(text)})
	if err != nil {
		return nil, err
	}
	req.Files = []pipeline.File{{Name: "case.xlsx", Data: data}}
	return pipeline.Run(ctx, req)
}

// Check runs one case.
func Check(ctx context.Context, ref analysis.Reference) ([]Outcome, error) {
	result, err := RunDraft(ctx, ref.Input, pipeline.Request{})
	if err != nil {
		return nil, err
	}
	outcomes := make([]Outcome, len(ref.Figures))
	for i, f := range ref.Figures {
		o := Outcome{Figure: f, Allowed: f.Tolerance}
		o.Got, o.Missing = number(result.Report, f, f.Column)
		if f.StdErrors > 0 && o.Missing == nil {
			var stdError float64
			stdError, o.Missing = number(result.Report, f, cmp.Or(f.ErrorColumn, "Std error"))
			o.Allowed += f.StdErrors * stdError
		}
		if o.Missing != nil && result.HasErrors() {
			o.Missing = fmt.Errorf("%w: %s", o.Missing, result.Report.Issues[0].Message)
		}
		outcomes[i] = o
	}
	return outcomes, nil
}

func number(r *report.Report, f analysis.Figure, column string) (float64, error) {
	v, err := Lookup(r, f.Table, f.Where, column)
	if err == nil && v.Unit <= report.InWords {
		err = fmt.Errorf("%s of %s where %s is no number", column, f.Table, f.Where)
	}
	return v.Number, err
}

// Lookup gives a cell of the one row that where picks, as in "Measure=VaR; Level=0.999".
func Lookup(r *report.Report, table, where, column string) (report.Value, error) {
	t, ok := r.Table(table)
	if !ok {
		return report.Value{}, fmt.Errorf("there is no table %s", table)
	}
	c, ok := t.Column(column)
	if !ok {
		return report.Value{}, fmt.Errorf("table %s has no column %s", table, column)
	}
	var rows []int
	for i := range t.Len {
		if rowMatches(t, i, where) {
			rows = append(rows, i)
		}
	}
	if len(rows) != 1 {
		return report.Value{}, fmt.Errorf("table %s has %d rows where %s", table, len(rows), where)
	}
	return c.Value(rows[0]), nil
}

func rowMatches(t report.Table, row int, where string) bool {
	for condition := range strings.SplitSeq(where, ";") {
		name, want, ok := strings.Cut(strings.TrimSpace(condition), "=")
		if !ok {
			continue
		}
		c, ok := t.Column(name)
		if !ok {
			return false
		}
		v := c.Value(row)
		if v.Unit <= report.InWords || v.Unit == report.InDates {
			ok = v.String() == want
		} else {
			x, err := strconv.ParseFloat(want, 64)
			ok = err == nil && math.Abs(x-v.Number) <= 1e-9*math.Abs(x)
		}
		if !ok {
			return false
		}
	}
	return true
}
