// Package capital works out regulatory capital.
package capital

import "creditsheet/workbook/internal/analysis"

// Module is the subject's part of the catalogue.
var Module = analysis.Module{}
