package pipeline

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"creditsheet/workbook/internal/xlsx"
)

// ResultsSuffix stands before the extension of a result workbook.
const ResultsSuffix = ".results"

// ResultsPath gives the name of the result workbook beside an input.
func ResultsPath(input string) string {
	return strings.TrimSuffix(input, filepath.Ext(input)) + ResultsSuffix + ResultsExt(input)
}

// ResultsExt gives the extension that the result workbook must have: a workbook
// keeps its own, as macros and templates are tied to it.
func ResultsExt(input string) string {
	switch ext := filepath.Ext(input); strings.ToLower(ext) {
	case ".xlsx", ".xlsm", ".xltx", ".xltm":
		return ext
	}
	return ".xlsx"
}

// Load reads files whole, so that none stays open while a user may want to save it.
func Load(paths []string) ([]File, error) {
	var files []File
	for _, path := range paths {
		data, err := os.ReadFile(path)
		if err != nil {
			return nil, err
		}
		files = append(files, File{Name: filepath.Base(path), Data: data})
	}
	return files, nil
}

// ErrChanged means that the input was saved again during the run, so that the
// results are out of date and were not written.
var ErrChanged = errors.New("the workbook was changed during the run, so nothing was written. Run it again")

// Unchanged returns ErrChanged unless the file still holds what was loaded.
func Unchanged(path string, loaded File) error {
	now, err := os.ReadFile(path)
	if err != nil || !bytes.Equal(now, loaded.Data) {
		return ErrChanged
	}
	return nil
}

// Save writes the result workbook atomically, readable by those who can read
// the file named by like. ready, if not nil, may refuse at the last moment.
func (r *Result) Save(ctx context.Context, path, like string, ready func() error) error {
	perm := fs.FileMode(0o644)
	if info, err := os.Stat(like); err == nil {
		perm = info.Mode().Perm()&0o666 | 0o600
	}
	if err := xlsx.Save(path, perm, func(w io.Writer) error { return r.Write(ctx, w) }, ready); err != nil {
		return fmt.Errorf("writing %s: %w", path, err)
	}
	return nil
}

// SaveCSV writes each table, and the issues, to a file of its name in dir.
func (r *Result) SaveCSV(ctx context.Context, dir string) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	for _, t := range r.Report.CSVTables() {
		name := strings.Map(func(r rune) rune {
			if strings.ContainsRune(`/\:*?"<>|`, r) {
				return '-'
			}
			return r
		}, t.Name)
		if err := xlsx.Save(filepath.Join(dir, name+".csv"), 0o644, t.WriteCSV, ctx.Err); err != nil {
			return fmt.Errorf("writing the table %s: %w", t.Name, err)
		}
	}
	return nil
}

// SaveInPlace writes the results into the input, unless it has changed since it was loaded.
func (r *Result) SaveInPlace(ctx context.Context, path string, loaded File) error {
	if !r.KeepsInput() {
		return errors.New("results can only be written into an ordinary .xlsx or .xlsm workbook. Run it without --in-place")
	}
	return r.Save(ctx, path, path, func() error { return cmp.Or(ctx.Err(), Unchanged(path, loaded)) })
}
