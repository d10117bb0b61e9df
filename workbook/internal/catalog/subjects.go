package catalog

import "creditsheet/workbook/internal/analysis"

func init() { All.Subjects = subjects }

// subjects group the result sheets. The colours are dark enough for white text.
var subjects = []analysis.Subject{
	{Name: "Capital", Color: "1F4E9E", Keywords: []string{"capital"}},
	{Name: "Allowance and projection", Color: "1E7A6E", Keywords: []string{"impairment", "projection"}, Titles: []string{"expected credit loss"}},
	{Name: "Change since last period", Color: "B5650D", Keywords: []string{"movement"}},
	{Name: "Proposals and limits", Color: "2F6F9F", Keywords: []string{"decisions"}},
	{Name: "Portfolio risk and stress", Color: "A8322A", Keywords: []string{"portfolio"}, Titles: []string{"ASRF risk measures"}},
	{Name: "Returns", Color: "5F6B7A", Keywords: []string{"returns"}, Titles: []string{"regulatory returns"}, AllMain: true},
	{Name: "Other risks", Color: "7A4E2D", Keywords: []string{"market", "operational", "icaap"}},
	{Name: "Ratings and estimates", Color: "6A45A0", Keywords: []string{"ratings", "estimation"}},
	{Name: "Curves and prices", Color: "5B7A1E", Keywords: []string{"cds", "trades", "tranches", "counterparty"}},
	{Name: "Models of firms and pools", Color: "A3467F", Keywords: []string{"firms", "bubbles", "contagion", "jump diffusion", "large pools"}},
}
