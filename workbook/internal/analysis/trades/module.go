// Package trades prices trades.
package trades

import "creditsheet/workbook/internal/analysis"

// Module is the subject's part of the catalogue.
var Module = analysis.Module{}
