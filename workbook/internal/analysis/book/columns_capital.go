package book

import "creditsheet/workbook/internal/schema"

// capitalColumns are the columns that only regulatory capital needs.
var capitalColumns = []*schema.Column{}
