package pipeline

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/schema/spelling"
	"creditsheet/workbook/internal/xlsx"
)

// source is the user's sheets.
type source struct {
	sheets []sheets.Source
	host   *xlsx.Book // takes the results; if nil, they go in a new workbook with a copy of the sheets
	book   *xlsx.Book // nil for CSV files
	strict bool
	ext    string // of the result workbook; "" is .xlsx
}

// IsCSV reports whether a file's name says that it is delimited text.
func IsCSV(name string) bool {
	return slices.Contains([]string{".csv", ".tsv", ".txt"}, strings.ToLower(filepath.Ext(name)))
}

func stem(name string) string { return strings.TrimSuffix(filepath.Base(name), filepath.Ext(name)) }

func openSource(ctx context.Context, files []File) (*source, error) {
	if err := checkLoaded(files); err != nil {
		return nil, err
	}
	if len(files[0].Data) == 0 {
		return nil, fmt.Errorf("%w: it is empty. Save or copy it again", xlsx.ErrDamaged)
	}
	if IsCSV(files[0].Name) {
		return openCSV(files)
	}
	if len(files) > 1 {
		return nil, errors.New("only CSV files can be joined into one workbook")
	}
	book, err := xlsx.Open(files[0].Data)
	if err != nil {
		return nil, err
	}
	src := &source{book: book, strict: book.Strict, ext: ResultsExt(files[0].Name)}
	if !book.Strict && book.WriteAs(src.ext) {
		src.host = book
	}
	for _, tab := range book.Tabs {
		if tab.Worksheet && !tab.Result {
			src.sheets = append(src.sheets, sheets.Source{Name: tab.Name, Read: func(rows int) (*xlsx.Grid, error) { return book.Head(ctx, tab, rows) }})
		}
	}
	return src, nil
}

func (s *source) names() []string { return spelling.Each(s.sheets, sourceName) }

// openCSV makes a sheet of each file. Reading the input gives the sheets their final names.
func openCSV(files []File) (*source, error) {
	src := &source{}
	for _, f := range files {
		g, err := xlsx.ReadCSV(xlsx.FreeName(stem(f.Name), src.names()), f.Data)
		if err != nil {
			return nil, fmt.Errorf("in %s, %w", f.Name, err)
		}
		src.sheets = append(src.sheets, sheets.Source{Name: g.Name, CSV: g, Read: func(int) (*xlsx.Grid, error) { return g, nil }})
	}
	return src, nil
}
