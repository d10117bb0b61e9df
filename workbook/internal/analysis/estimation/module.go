// Package estimation fits ratings, PDs and correlations to history.
package estimation

import "creditsheet/workbook/internal/analysis"

// Module is the subject's part of the catalogue.
var Module = analysis.Module{}
