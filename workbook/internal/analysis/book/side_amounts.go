package book

import (
	"cmp"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/parse"
	"creditsheet/workbook/internal/schema/sheets"
)

// sideConverter brings the amounts of a sheet beside the book into the reporting currency.
type sideConverter struct {
	Converter
	run      *analysis.Run
	currency *schema.Column
	codes    map[string]string // by spelling
	reported map[string]bool   // the currencies that have no rate
}

func newSideConverter(r *analysis.Run, currency *schema.Column) *sideConverter {
	converter, _ := Rates.Get(r) // the book has reported any error
	return &sideConverter{Converter: converter, run: r, currency: currency, codes: make(map[string]string), reported: make(map[string]bool)}
}

// code gives the code of a currency as it was typed. A blank is the reporting currency.
func (c *sideConverter) code(text string) string {
	code, met := c.codes[text]
	if !met {
		code = cmp.Or(parse.CurrencyCode(text), c.reporting)
		c.codes[text] = code
	}
	return code
}

// convert gives an amount at the rate of the currency that its header names, or else its row's.
func (c *sideConverter) convert(row sheets.Row, amount *schema.Column) float64 {
	code := c.code(row.Text(c.currency))
	if c.HasRates() && c.reporting != "" {
		if naming, _ := row.Naming(amount); naming.Currency != "" {
			code = c.code(naming.Currency)
		}
	}
	if code == c.reporting {
		return row.Number(amount)
	}
	rate, known := c.rates[code]
	if !known {
		c.reportMissing(row, code)
		rate = 1
	}
	return rate * row.Number(amount)
}

func (c *sideConverter) reportMissing(row sheets.Row, code string) {
	if c.reported[code] {
		return
	}
	c.reported[code] = true
	switch {
	case c.HasRates():
		row.Errorf(c.currency, "There is no exchange rate for %s. Add it to the Exchange rates sheet; if it is the currency that you report in, say so in the setting Currency.", code)
	case c.reporting == "":
		row.Warnf(c.currency, "This row is in %s, but the setting Currency is blank, so its amount is taken as it stands. Set Currency; if you report in another currency, add an Exchange rates sheet.", code)
		return
	default:
		row.Warnf(c.currency, "This row is in %s and the book is in %s, but its amount is taken as it stands. To convert it, add an Exchange rates sheet, or give the rate on Questions.", code, c.reporting)
	}
	c.run.Log.Ask(c.rateQuestion(row.Place(c.currency), code, 0))
}
