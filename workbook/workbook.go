// Package workbook calculates credit risk for a workbook on disk, and gives it
// back with result sheets and charts.
package workbook

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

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
	target := xlsx.FollowLink(output)
	sweep(filepath.Dir(target))
	for saved := false; !saved; saved = !errors.Is(err, pipeline.ErrInUse) {
		if err := o.awaitOutput(ctx, output); err != nil {
			return nil, err
		}
		if o.InPlace {
			err = r.result.SaveInPlace(ctx, target, files[0])
		} else {
			err = r.result.Save(ctx, target, paths[0], nil)
		}
	}
	if err != nil {
		return nil, err
	}
	r.Output = output
	return r, nil
}

// awaitOutput waits while an input that is to take the results is open, and
// refuses any other output that is.
func (o Options) awaitOutput(ctx context.Context, output string) error {
	switch target := xlsx.FollowLink(output); {
	case o.NoWorkbook:
		return nil
	case o.InPlace:
		if err := pipeline.AwaitClosed(ctx, output, o.Waiting); err != nil {
			return err
		}
		return pipeline.AwaitClosed(ctx, target, o.Waiting)
	default:
		return cmp.Or(pipeline.InUse(output), pipeline.InUse(target))
	}
}

func (r *Result) saveCSV(ctx context.Context, dir string, inputs []string) error {
	for _, path := range r.result.CSVPaths(dir) {
		if isOneOf(path, inputs) {
			return fmt.Errorf("the input %s has the name of a result table. Choose another folder for --csv", path)
		}
	}
	sweep(dir)
	return r.result.SaveCSV(ctx, dir, inputs[0])
}

// sweep removes what runs that were killed have left in a folder.
func sweep(dir string) {
	entries, _ := os.ReadDir(dir) // saving reports what is wrong with the folder
	xlsx.Sweep(dir, entries)
}

// CheckOutputs refuses workbooks, as Group gives them, of which one's result
// would be written over another's result or over another's input.
func CheckOutputs(workbooks [][]string, o Options) error {
	// Names are compared in lower case, as many file systems ignore it.
	key := func(path string) string {
		dir, _ := filepath.Abs(filepath.Dir(path))
		if resolved, err := filepath.EvalSymlinks(dir); err == nil {
			dir = resolved
		}
		return filepath.Join(dir, strings.ToLower(filepath.Base(path)))
	}
	inputs := make(map[string]bool)
	for _, path := range slices.Concat(workbooks...) {
		inputs[key(path)] = true
	}
	writers := make(map[string]string) // the input, by what is written for it
	for _, paths := range workbooks {
		var written []string
		if output, err := o.outputPath(paths); err == nil && output != "" { // Run reports the error
			if written = append(written, output); !o.InPlace && inputs[key(output)] && !isResultOf(output, paths[0]) {
				return fmt.Errorf("the result of %s would be written over the input %s. Rename one, or leave it out", paths[0], output)
			}
		}
		if o.CSVDir != "" {
			written = append(written, filepath.Join(o.CSVDir, strings.TrimSuffix(filepath.Base(paths[0]), filepath.Ext(paths[0]))))
		}
		for _, output := range written {
			if other, ok := writers[key(output)]; ok && !isOneOf(other, paths) {
				return fmt.Errorf("%s and %s would both give %s. Rename one, or run them one at a time with -o", other, paths[0], output)
			}
			writers[key(output)] = paths[0]
		}
	}
	return nil
}

// isResultOf holds for the file that a pattern such as *.xlsx takes in on a second run.
func isResultOf(output, input string) bool {
	return pipeline.Answered(context.Background(), output, filepath.Base(input))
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

// outputPath refuses, before any work is done, a target that would damage the input or the result.
func (o Options) outputPath(inputs []string) (string, error) {
	output := pipeline.ResultsPath(inputs[0])
	switch info, err := os.Stat(o.Output); {
	case o.NoWorkbook:
		return "", nil
	case o.InPlace && o.Output != "":
		return "", errors.New("choose either --in-place or -o")
	case o.InPlace && pipeline.IsCSV(inputs[0]):
		return "", pipeline.ErrNotInPlace
	case o.InPlace:
		return inputs[0], nil
	case err == nil && info.IsDir():
		output = filepath.Join(o.Output, filepath.Base(output))
	case o.Output != "":
		output = o.Output
	}
	if ext := pipeline.ResultsExt(inputs[0]); !strings.EqualFold(filepath.Ext(output), ext) {
		return "", fmt.Errorf("the name of the result must end in %s, or it would not open", ext)
	}
	if isOneOf(output, inputs) {
		return "", fmt.Errorf("%s is the input. Use --in-place to write the results into it", output)
	}
	return output, nil
}

func isOneOf(path string, others []string) bool {
	target, err := os.Stat(path)
	return err == nil && slices.ContainsFunc(others, func(other string) bool {
		info, err := os.Stat(other)
		return err == nil && os.SameFile(info, target)
	})
}
