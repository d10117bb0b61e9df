package pipeline

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"creditsheet/workbook/internal/catalog"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/layout"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/xlsx"
)

// source is the user's sheets.
type source struct {
	sheets []sheets.Source
	host   *xlsx.Book // takes the results; if nil, they go in a new workbook with a copy of the sheets
	strict bool
}

// IsCSV reports whether a file's name says that it is delimited text.
func IsCSV(name string) bool {
	return slices.Contains([]string{".csv", ".tsv", ".txt"}, strings.ToLower(filepath.Ext(name)))
}

func stem(name string) string { return strings.TrimSuffix(filepath.Base(name), filepath.Ext(name)) }

func openSource(ctx context.Context, files []File) (*source, error) {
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
	src := &source{strict: book.Strict}
	if !book.Strict {
		src.host = book
	}
	for _, tab := range book.Tabs {
		if tab.Worksheet && !tab.Result {
			src.sheets = append(src.sheets, sheets.Source{Name: tab.Name, Read: func(rows int) (*xlsx.Grid, error) { return book.Head(ctx, tab, rows) }})
		}
	}
	return src, nil
}

// openCSV names each sheet as the format does, so that the result workbook runs again.
func openCSV(files []File) (*source, error) {
	format := catalog.All.Format
	src := &source{}
	var names []string
	for _, f := range files {
		g, err := xlsx.ReadCSV("", f.Data)
		if err != nil {
			return nil, fmt.Errorf("in %s, %w", f.Name, err)
		}
		sheet := format.SheetOfCSV(stem(f.Name), g)
		if slices.Contains(names, sheet.Name) {
			return nil, fmt.Errorf("two of the files are the %s sheet. Merge them, or run them one at a time", sheet.Name)
		}
		layout.KeepNames(sheet, g)
		g.Name = sheet.Name
		names = append(names, sheet.Name)
		src.sheets = append(src.sheets, sheets.Source{Name: g.Name, Read: func(int) (*xlsx.Grid, error) { return g, nil }})
	}
	return src, nil
}

// Group sorts file names into workbooks. Each stands alone, except that CSV
// files named after different sheets make one workbook, which one more of any
// name may join.
func Group(names []string) [][]string {
	var groups [][]string
	var texts []string
	sheets := make(map[*schema.Sheet]bool) // nil stands for any other name
	for _, name := range names {
		if IsCSV(name) {
			texts = append(texts, name)
			sheets[catalog.All.Format.SheetNamed(stem(name))] = true
		}
	}
	joined := len(texts) > 1 && len(sheets) == len(texts)
	for _, name := range names {
		switch {
		case !joined || !IsCSV(name):
			groups = append(groups, []string{name})
		case name == texts[0]:
			groups = append(groups, texts)
		}
	}
	return groups
}
