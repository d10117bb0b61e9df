// Command generate writes the files that are made from the catalogue: the
// templates, the samples and the workbook reference. Run it with `make generate`.
package main

import (
	"archive/zip"
	"bytes"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"strings"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/catalog"
	"creditsheet/workbook/internal/draft"
)

func main() {
	if err := write(); err != nil {
		log.Fatal(err)
	}
}

func write() error {
	all, err := generated()
	if err != nil {
		return err
	}
	for _, path := range workbooksUnder(".") {
		if all[path] == nil {
			if err := os.Remove(path); err != nil {
				return err
			}
		}
	}
	for path, data := range all {
		if old, _ := os.ReadFile(path); content(old) != content(data) {
			if err := os.WriteFile(path, data, 0o666); err != nil {
				return err
			}
		}
	}
	return nil
}

// content gives a file's text or, for a workbook, its parts' names and checksums,
// which do not depend on how they were packed.
func content(data []byte) string {
	z, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return string(data)
	}
	var parts strings.Builder
	for _, f := range z.File {
		fmt.Fprintln(&parts, f.Name, f.CRC32)
	}
	return parts.String()
}

// workbooksUnder lists the templates and samples that a checkout has.
func workbooksUnder(root string) []string {
	var paths []string
	for _, dir := range []string{"templates", "samples"} {
		names, _ := filepath.Glob(filepath.Join(root, dir, "*.xlsx")) // the pattern is valid
		for _, name := range names {
			paths = append(paths, dir+"/"+filepath.Base(name))
		}
	}
	return paths
}

// generated gives each file's content by its path from the top of the checkout.
func generated() (map[string][]byte, error) {
	all := map[string][]byte{"docs/workbook.md": reference(catalog.All)}
	for dir, workbooks := range map[string][]analysis.Workbook{"templates": catalog.All.Templates, "samples": catalog.All.Samples} {
		for _, w := range workbooks {
			data, err := draft.Build(catalog.All, w)
			if err != nil {
				return nil, err
			}
			all[dir+"/"+w.Name+".xlsx"] = data
		}
	}
	return all, nil
}
