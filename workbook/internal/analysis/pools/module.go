// Package pools implies correlations from tranche quotes.
package pools

import "creditsheet/workbook/internal/analysis"

// Module is the subject's part of the catalogue.
var Module = analysis.Module{}
