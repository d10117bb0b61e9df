// Package portfolio gives the book's loss distribution.
package portfolio

import "creditsheet/workbook/internal/analysis"

// Module is the subject's part of the catalogue.
var Module = analysis.Module{}
