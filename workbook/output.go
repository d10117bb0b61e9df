package workbook

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"creditsheet/workbook/internal/pipeline"
	"creditsheet/workbook/internal/xlsx"
)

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

func (r *Result) save(ctx context.Context, output, input string, loaded pipeline.File, o Options) error {
	target := xlsx.FollowLink(output)
	sweep(filepath.Dir(target))
	for {
		if err := o.awaitOutput(ctx, output); err != nil {
			return err
		}
		if !o.InPlace {
			return r.result.Save(ctx, target, input, nil)
		}
		// It may have been opened while the results were being written.
		if err := r.result.SaveInPlace(ctx, target, loaded); !errors.Is(err, pipeline.ErrInUse) {
			return err
		}
	}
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
