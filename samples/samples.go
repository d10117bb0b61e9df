// Package samples holds the filled workbooks that `make generate` writes.
package samples

import "embed"

// Files holds each workbook as NAME.xlsx.
//
//go:embed *.xlsx
var Files embed.FS
