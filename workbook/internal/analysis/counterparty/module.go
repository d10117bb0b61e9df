// Package counterparty values counterparty risk.
package counterparty

import "creditsheet/workbook/internal/analysis"

// Module is the subject's part of the catalogue.
var Module = analysis.Module{}
