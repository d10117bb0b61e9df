package workbook

import (
	"fmt"
	"io"
	"io/fs"
	"strings"

	"creditsheet/samples"
	"creditsheet/templates"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/catalog"
	"creditsheet/workbook/internal/xlsx"
)

// Stock is a workbook that comes with the program, as Templates and Samples give it.
type Stock struct {
	Name  string // as typed on the command line
	About string // a sentence on what it holds

	files fs.FS
}

// Templates lists the blank input workbooks.
func Templates() []Stock { return stock(catalog.All.Templates, templates.Files) }

// Samples lists the filled input workbooks.
func Samples() []Stock { return stock(catalog.All.Samples, samples.Files) }

func stock(workbooks []analysis.Workbook, files fs.FS) []Stock {
	all := make([]Stock, len(workbooks))
	for i, w := range workbooks {
		all[i] = Stock{w.Name, w.About, files}
	}
	return all
}

// Save writes the workbook to a file, whole or not at all.
func (s Stock) Save(path string) error {
	if !strings.HasSuffix(strings.ToLower(path), ".xlsx") {
		return fmt.Errorf("the name %s must end in .xlsx, or it would not open", path)
	}
	data, err := fs.ReadFile(s.files, s.Name+".xlsx")
	if err != nil {
		return err
	}
	return xlsx.Save(path, 0o644, func(w io.Writer) error { _, err := w.Write(data); return err }, nil)
}
