// Package pools reads pools of names, and implies correlations from tranche quotes.
package pools

import (
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/schema"
)

// Module is the subject's part of the catalogue.
var Module = analysis.Module{Sheets: []*schema.Sheet{Sheet, QuotesSheet}}
