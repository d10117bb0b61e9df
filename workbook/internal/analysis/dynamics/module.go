// Package dynamics has firm-value and pool models that evolve in time.
package dynamics

import "creditsheet/workbook/internal/analysis"

// Module is the subject's part of the catalogue.
var Module = analysis.Module{}
