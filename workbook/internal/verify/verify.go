// Package verify recalculates a result workbook from its own inputs and recorded
// settings, and says which stored figures no longer hold and why.
package verify

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"creditsheet/workbook/internal/pipeline"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/xlsx"
)

// Relative tolerances.
const (
	// sameDigits allows for a program that saves fifteen digits of each result.
	sameDigits = 1e-13
	// sameModel is for a run that cannot be repeated bit for bit: on another
	// version or platform, or from inputs that were saved with fewer digits.
	sameModel = 1e-6
)

// differencesTable lists what differs.
const differencesTable = "Differences"

// Run verifies the workbook in req. In the report that it gives, every edited
// input sheet and every figure that differs is an error, unless it was corrected since.
func Run(ctx context.Context, req pipeline.Request) (*report.Report, error) {
	theirs, err := readStored(ctx, req.Files[0].Data)
	if err != nil {
		return nil, err
	}
	record := theirs.record()
	req.Now, err = time.Parse(time.RFC3339, pipeline.Recorded(record, report.TimeItem))
	if err != nil {
		return nil, errors.New("it has no Run record, so it is no result workbook, or that sheet was renamed or changed. Verify a file that run or watch wrote")
	}
	for _, e := range record {
		if strings.HasPrefix(e.Source, sheets.FromOverride) && e.Item != pipeline.OverridesItem {
			req.Overrides = append(req.Overrides, e.Item+"="+e.Value)
		}
	}
	result, err := pipeline.Run(ctx, req)
	if err != nil {
		return nil, fmt.Errorf("its recorded settings cannot be used: %w", err)
	} else if result.Unreadable != nil {
		return nil, result.Unreadable
	}

	f := finding{was: pipeline.Recorded(record, pipeline.ProgramItem), is: pipeline.Recorded(result.Report.Record, pipeline.ProgramItem)}
	exact := f.compareInputs(record, result.Report.Record) && f.was == f.is && pipeline.Recorded(record, pipeline.PlatformItem) == pipeline.Platform
	f.comparer = comparer{tolerance: sameModel, floor: 1e-9, rounded: !exact, lenient: f.was != f.is}
	if exact {
		f.tolerance = sameDigits
		f.floor = 1e-300
	}
	if err := f.compareResults(ctx, result, theirs); err != nil {
		return nil, err
	}
	f.setCorrectionsApart(result.Report)
	f.holdToStandardErrors(result.Report)
	return f.report(), nil
}

// finding is what a verification has found.
type finding struct {
	comparer
	was, is string   // the program that wrote the workbook, and this one
	edited  []string // input sheets

	corrected    []difference // not among the differences: a release since has corrected them
	explanations []string
	withinErrors []difference // not among the differences either: see holdToStandardErrors
}

// compareInputs notes the input sheets that changed, and reports whether all are
// the same to the last bit.
func (f *finding) compareInputs(was, is []report.Entry) (exact bool) {
	exact = true
	for _, e := range slices.Concat(was, is) {
		sheet, ok := strings.CutPrefix(e.Item, pipeline.DigestItem)
		if !ok || slices.Contains(f.edited, sheet) {
			continue
		}
		before := pipeline.Recorded(was, e.Item)
		now := pipeline.Recorded(is, e.Item)
		roughBefore, _, _ := strings.Cut(before, "-")
		if roughNow, _, _ := strings.Cut(now, "-"); roughBefore != roughNow && (before != "" || f.was == f.is) {
			f.edited = append(f.edited, sheet)
		}
		exact = exact && before == now
	}
	return exact
}

func (f *finding) compareResults(ctx context.Context, result *pipeline.Result, theirs stored) error {
	ours := result.Report
	if !f.isBefore110() {
		ours = ours.Shown()
	}
	custom := []string{report.QuestionsName} // tables that only JSON and CSV have, and the one that is for the user to change
	if f.lenient {
		custom = append(custom, report.FindingsName, report.KeyFiguresName) // another version may word them otherwise
	}
	for _, p := range ours.Pages {
		for _, t := range p.Tables {
			if p.Custom != nil {
				custom = append(custom, t.Name)
			}
		}
	}
	for _, t := range ours.Tables() {
		if t.Name != report.RecordName && !slices.Contains(custom, t.Name) {
			if f.isBefore110() && t.Ranked > t.Len { // other estimates of the contributions put other names on top
				t.TiedFrom = 0
				t.Unshown = t.Ranked - t.Len
			}
			f.table(t, theirs.table(t.Name))
		}
	}
	f.compareSettings(ours.Record, theirs.table(report.RecordName))
	if f.lenient {
		return nil // another version may lay its sheets out otherwise
	}
	return f.compareSheets(ctx, ours, theirs)
}

// compareSettings holds the settings that the Run record shows to those in force.
func (f *finding) compareSettings(ours []report.Entry, theirs storedTable) {
	for _, e := range ours {
		i := slices.IndexFunc(theirs.rows, func(r storedRow) bool { return r.cell("Item").Text == e.Item })
		if i >= 0 && pipeline.IsSetting(e.Item) && (!f.lenient || e.Source != sheets.FromDefault) {
			f.check(report.Words(theirs.rows[i].cell("Value").String()), report.Words(e.Value), func() difference {
				return difference{at: theirs.rows[i].place("Value"), table: report.RecordName, row: e.Item, column: "Value"}
			})
		}
	}
}

// compareSheets covers what is no plain table: forms, the numbers behind the
// charts, and result sheets that the recalculation does not have at all.
func (f *finding) compareSheets(ctx context.Context, ours *report.Report, theirs stored) error {
	var fresh bytes.Buffer
	var fixed []xlsx.Sheet
	var names []string
	for _, s := range ours.Sheets(nil) {
		names = append(names, s.Name)
		custom := slices.ContainsFunc(ours.Pages, func(p report.Page) bool { return p.Custom != nil && xlsx.FreeName(p.Name, nil) == s.Name })
		// A sheet with a drop-down is meant to be changed, and the charts follow from tables that differ.
		if custom && len(s.Prompts) == 0 || s.Name == report.ChartDataName && len(f.differences) == 0 {
			fixed = append(fixed, s)
		}
	}
	for _, g := range theirs {
		if !slices.ContainsFunc(names, func(name string) bool { return sameSheet(name, g.Name) }) && holdsNumbers(g) {
			f.differences = append(f.differences, difference{at: issue.Place{Sheet: g.Name}, table: g.Name, stored: present, recalculated: missing})
		}
	}
	if len(fixed) == 0 {
		return nil
	}
	if err := xlsx.Create(ctx, &fresh, fixed, 0); err != nil {
		return err
	}
	grids, err := readStored(ctx, fresh.Bytes())
	for _, g := range grids {
		f.sheet(g, theirs.sheet(g.Name))
	}
	return err
}

func holdsNumbers(g *xlsx.Grid) bool {
	for _, row := range g.Rows {
		for _, c := range g.Cells(row) {
			if c.Kind == xlsx.Number {
				return true
			}
		}
	}
	return false
}
