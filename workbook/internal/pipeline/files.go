package pipeline

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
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

// Save writes the result workbook atomically, readable by those who can read
// the file named by like. It does not write over a workbook that is open.
// ready, if not nil, may refuse at the last moment.
func (r *Result) Save(ctx context.Context, path, like string, ready func() error) error {
	return save(ctx, path, like, func(w io.Writer) error { return r.Write(ctx, w) }, ready)
}

func save(ctx context.Context, path, like string, write func(io.Writer) error, ready func() error) error {
	return notWritten(path, xlsx.SaveLike(path, like, write, func() error {
		if err := cmp.Or(ctx.Err(), MayReplace(path)); err != nil || ready == nil {
			return err
		}
		return ready()
	}))
}

// SaveCSV writes each table, and the issues, to a file of its name in dir,
// readable by those who can read the file named by like.
func (r *Result) SaveCSV(ctx context.Context, dir, like string) error {
	_, missing := os.Stat(dir)
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	if missing != nil {
		xlsx.Share(dir, like)
	}
	for _, t := range r.Report.CSVTables() {
		if err := save(ctx, csvPath(dir, t.Name), like, t.WriteCSV, nil); err != nil {
			return err
		}
	}
	return nil
}

// CSVPaths lists the files that SaveCSV writes.
func (r *Result) CSVPaths(dir string) []string {
	var paths []string
	for _, t := range r.Report.CSVTables() {
		paths = append(paths, csvPath(dir, t.Name))
	}
	return paths
}

func csvPath(dir, table string) string {
	return filepath.Join(dir, strings.Map(func(r rune) rune {
		if strings.ContainsRune(`/\:*?"<>|`, r) {
			return '-'
		}
		return r
	}, table)+".csv")
}

// ErrNotInPlace means that the input is of a kind that cannot take result sheets.
var ErrNotInPlace = errors.New("results can only be written into an ordinary .xlsx or .xlsm workbook. Run it without --in-place")

func replace(ctx context.Context, path string, loaded File, write func(io.Writer) error) error {
	return save(ctx, path, path, write, func() error {
		refused := mayWrite(path)
		return cmp.Or(Unchanged(path, loaded), refused) // the content is the last thing looked at
	})
}

// mayWrite asks the file itself. A rename asks only its folder, and so would replace a read-only file.
func mayWrite(path string) error {
	f, err := xlsx.OpenShared(path, os.O_WRONLY)
	if err != nil {
		return errors.Unwrap(err)
	}
	return f.Close()
}

// CanSave says, before long work is done, why its result could not be saved.
func CanSave(path string, inPlace bool) error {
	if err := MayReplace(path); err != nil {
		return notWritten(path, err)
	}
	err := xlsx.CanSave(path)
	if err == nil && inPlace {
		err = mayWrite(path)
	}
	return notWritten(path, err)
}

func notWritten(path string, err error) error {
	if err == nil || errors.Is(err, ErrInUse) || errors.Is(err, ErrChanged) {
		return err
	}
	return fmt.Errorf("%s could not be written: %w", path, err)
}
