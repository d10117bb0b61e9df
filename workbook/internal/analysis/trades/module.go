// Package trades prices the rows of the Trades sheet.
package trades

import (
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/schema"
)

// Module is the subject's part of the catalogue.
var Module = analysis.Module{
	Sheets:   []*schema.Sheet{Sheet},
	Settings: []*schema.Column{accrualOnDefault},
	Analyses: []*analysis.Analysis{{Keyword: "trades", Title: "prices", On: []*schema.Sheet{Sheet}, Prepare: prepare}},
}
