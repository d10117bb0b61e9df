package workbook

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"creditsheet/workbook/internal/pipeline"
)

// Group sorts paths into workbooks, for Run and Check. Each stands alone, except
// that CSV files named after different sheets make one workbook.
func Group(paths []string) [][]string { return pipeline.Group(paths) }

// GroupWith is Group, but also joins the CSV files that the settings Sheet names
// and Lookup sheets speak of: in o.Settings, in o.With, or in a file Settings.csv among the paths.
func GroupWith(ctx context.Context, paths []string, o Options) [][]string {
	with, _ := loadWith(o.With) // Run reports a file that is missing
	return pipeline.GroupWith(ctx, paths, o.Settings, with)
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
			written = append(written, output)
			if !o.InPlace && inputs[key(output)] && !isResultOf(output, paths[0]) {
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
