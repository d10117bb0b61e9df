package main

import (
	"path/filepath"
	"slices"
	"strings"
)

// isWorkbookName reports whether a name ends as that of a file that is calculated, or answered with what to do.
func isWorkbookName(name string) bool {
	endings := []string{".xlsx", ".xlsm", ".xltx", ".xltm", ".csv", ".tsv", ".xls", ".xlsb", ".ods"}
	return slices.Contains(endings, strings.ToLower(filepath.Ext(name)))
}
