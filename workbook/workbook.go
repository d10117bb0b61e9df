// Package workbook calculates credit risk for a workbook on disk, and gives it
// back with result sheets and charts.
package workbook

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"creditsheet/workbook/internal/pipeline"
	"creditsheet/workbook/internal/xlsx"
)

// Version gives the program's version.
func Version() string { return pipeline.Version }

// Options says how to run a workbook. The zero value writes book.results.xlsx
// beside book.xlsx.
type Options struct {
	Output     string   // a file, or a folder that exists
	InPlace    bool     // write the results into the input itself
	NoWorkbook bool     // write no result workbook
	CSVDir     string   // also write each table there
	Settings   []string // "Name=Value", which override the Settings sheet
	Threads    int      // 0 is all cores; the results do not depend on it

	// Progress, if set, is told how far a long task has come.
	Progress func(task string, done, total int)
	// Waiting, if set, is told why an InPlace run waits: the workbook is open.
	Waiting func(why string)
}

// Result is the outcome of a run that could read the file.
type Result struct {
	Output    string // the path of the result workbook, if one was written
	Status    string // a sentence or two
	Headlines []Headline
	Issues    []Issue // errors first

	result *pipeline.Result
}

// Headline is a figure of the Summary sheet, formatted as it is there.
type Headline struct{ Section, Label, Value, StdError string }

// Issue is something wrong with the input, or worth knowing about it.
type Issue struct {
	Severity    string // "error", "warning" or "note"
	Sheet, Cell string // either may be empty
	Message     string
}

// HasErrors reports whether errors kept anything from being calculated.
func (r *Result) HasErrors() bool { return r.result.HasErrors() }

// WriteJSON writes all tables and issues.
func (r *Result) WriteJSON(w io.Writer) error { return r.result.Report.WriteJSON(w) }

// Group sorts paths into workbooks, for Run and Check. Each stands alone, except
// that CSV files named after different sheets make one workbook.
func Group(paths []string) [][]string { return pipeline.Group(paths) }

// Run reads, checks, calculates and writes one workbook, or the CSV files that
// are its sheets. Bad content is not an error: it comes back in the Result and
// in the result workbook. If the file cannot be read as a workbook at all, the
// error comes with a Result whose one issue says the same.
//
// A workbook that is open in Excel or LibreOffice is not written over. With
// InPlace, Run waits until it is closed or the context ends.
func Run(ctx context.Context, paths []string, o Options) (*Result, error) {
	if len(paths) == 0 {
		return nil, errNoFile
	}
	output, err := o.outputPath(paths)
	if err != nil {
		return nil, err
	}
	if err := o.awaitOutput(ctx, output); err != nil {
		return nil, err
	}
	// An input that is missing is reported as such when it is loaded.
	if _, missing := os.Stat(paths[0]); missing == nil && !o.NoWorkbook {
		if err := pipeline.CanSave(xlsx.FollowLink(output), o.InPlace); err != nil {
			return nil, err
		}
	}
	r, files, err := calculate(ctx, paths, o, false)
	if err != nil {
		return r, err
	}
	if o.CSVDir != "" {
		if err := r.saveCSV(ctx, o.CSVDir, paths); err != nil {
			return nil, err
		}
	}
	if o.NoWorkbook {
		return r, nil
	}
	if err := r.save(ctx, output, paths[0], files[0], o); err != nil {
		return nil, err
	}
	r.Output = output
	return r, nil
}

// Check is Run without the calculations, and writes nothing.
func Check(ctx context.Context, paths []string, o Options) (*Result, error) {
	if len(paths) == 0 {
		return nil, errNoFile
	}
	r, _, err := calculate(ctx, paths, o, true)
	return r, err
}

var errNoFile = errors.New("no file was given")

func calculate(ctx context.Context, paths []string, o Options, checkOnly bool) (*Result, []pipeline.File, error) {
	files, err := pipeline.Load(paths)
	if err != nil {
		return nil, nil, err
	}
	result, err := pipeline.Run(ctx, pipeline.Request{Files: files, Overrides: o.Settings, CheckOnly: checkOnly, Threads: o.Threads, Progress: o.Progress})
	if err != nil {
		return nil, nil, err
	}
	if result.Unreadable != nil {
		err = fmt.Errorf("%s: %w", paths[0], result.Unreadable)
	}
	return newResult(result), files, err
}

func newResult(result *pipeline.Result) *Result {
	r := &Result{Status: result.Report.Status(), result: result}
	for _, h := range result.Report.Headlines {
		r.Headlines = append(r.Headlines, Headline{h.Section, h.Label, h.Value.String(), h.StdError.String()})
	}
	for _, issue := range result.Report.Issues {
		r.Issues = append(r.Issues, Issue{issue.Severity.String(), issue.Sheet, issue.Cell(), issue.Message})
	}
	return r
}
