package returns

import "creditsheet/workbook/internal/analysis"

func references() []analysis.Reference { return nil }
