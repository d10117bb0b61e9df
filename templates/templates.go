// Package templates holds the blank workbooks that `make generate` writes.
package templates

import "embed"

// Files holds each workbook as NAME.xlsx.
//
//go:embed *.xlsx
var Files embed.FS
