package book

import "creditsheet/workbook/internal/schema"

// Correlation is an obligor's own asset correlation.
var Correlation = &schema.Column{
	Name: "Correlation", Also: []string{"Asset correlation", "Rho", "R-squared", "R2"}, Kind: schema.Rate, Range: schema.Fraction,
	Help: "The asset correlation (not the loading) for the portfolio model. If blank, the setting Asset correlation gives it. Regulatory capital keeps to its own formula.",
}

// portfolioColumns are the columns that only the portfolio models need.
var portfolioColumns = []*schema.Column{Correlation}
