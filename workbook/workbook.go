// Package workbook calculates credit risk for a workbook on disk, and gives it
// back with result sheets and charts.
package workbook

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"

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
	With       string   // a workbook whose settings, answers and sheets apply where the input has none
	Previous   string   // the previous period's workbook, CSV file or result, for the movement since then
	Threads    int      // 0 is all cores; the results do not depend on it

	// Progress, if set, is told how far a long task has come.
	Progress func(task string, done, total int)
	// Waiting, if set, is told why an InPlace run waits: the workbook is open.
	Waiting func(why string)
}

// Run reads, checks, calculates and writes one workbook, or the CSV files that
// are its sheets. Bad content is not an error: it comes back in the Result and
// in the result workbook. If the file cannot be read as a workbook at all, the
// error comes with a Result whose one issue says the same.
//
// The answers in an earlier result carry over to the one that replaces it.
// A file that holds someone's work is not lost under the result. It is kept as
// book.results.kept-DATE-TIME.xlsx, and a warning says so.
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
	req, err := o.request(paths)
	if err != nil {
		return nil, err
	}
	handover, err := o.handover(ctx, req, paths[0], output)
	if err != nil {
		return nil, err
	}
	r, err := runRequest(ctx, handover.Request, paths[0])
	if err != nil {
		return r, err
	}
	if !o.NoWorkbook {
		if err := handover.FileReturn(ctx, r.result); err != nil {
			return nil, err
		}
	}
	handover.Complete(ctx, r.result)
	r = newResult(r.result)
	if o.CSVDir != "" {
		if err := r.saveCSV(ctx, o.CSVDir, paths); err != nil {
			return nil, err
		}
	}
	if o.NoWorkbook {
		return r, nil
	}
	if err := r.save(ctx, handover, output, o); err != nil {
		return nil, err
	}
	r.Output = output
	return r, nil
}

// Check is Run without the calculations, and writes nothing. It ignores the
// Options that concern output.
func Check(ctx context.Context, paths []string, o Options) (*Result, error) {
	if len(paths) == 0 {
		return nil, errNoFile
	}
	return calculate(ctx, paths, o, true)
}

var errNoFile = errors.New("no file was given")

func calculate(ctx context.Context, paths []string, o Options, checkOnly bool) (*Result, error) {
	req, err := o.request(paths)
	if err != nil {
		return nil, err
	}
	req.CheckOnly = checkOnly
	req.Answered = answeredBeside(ctx, paths[0])
	return runRequest(ctx, req, paths[0])
}

// request loads the files of a run.
func (o Options) request(paths []string) (pipeline.Request, error) {
	files, err := pipeline.Load(paths)
	if err != nil {
		return pipeline.Request{}, err
	}
	req := pipeline.Request{Files: files, Overrides: o.Settings, Threads: o.Threads, Progress: o.Progress, Folder: pipeline.Folder{Dir: filepath.Dir(paths[0])}}
	req.With, err = loadWith(o.With)
	if err == nil && o.Previous != "" {
		req.Previous, err = pipeline.LoadPrevious(o.Previous)
	}
	return req, err
}

func runRequest(ctx context.Context, req pipeline.Request, input string) (*Result, error) {
	result, err := pipeline.Run(ctx, req)
	if err != nil {
		return nil, err
	}
	if result.Unreadable != nil {
		err = fmt.Errorf("%s: %w", input, result.Unreadable)
	}
	return newResult(result), err
}

// loadWith loads the shared file. It gives nil for the path "".
func loadWith(path string) (*pipeline.File, error) {
	if path == "" {
		return nil, nil
	}
	files, err := pipeline.Load([]string{path})
	if err != nil {
		return nil, err
	}
	return &files[0], nil
}
