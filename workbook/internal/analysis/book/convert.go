package book

import (
	"cmp"
	"fmt"
	"slices"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/parse"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/schema/spelling"
)

// currencyUse is the amounts of the book that are in one currency.
type currencyUse struct {
	code  string
	first issue.Place
	rows  int
	rate  float64
	known bool // there is a rate
}

func (use *currencyUse) count(row sheets.Row) {
	if use.rows == 0 {
		use.first = row.Place(Currency)
	}
	use.rows++
}

// conversion brings the book's amounts into the reporting currency.
type conversion struct {
	Converter
	uses       []*currencyUse // in order of first appearance
	bySpelling map[string]*currencyUse
}

func (c *conversion) use(currency string) *currencyUse {
	if use, met := c.bySpelling[currency]; met {
		return use
	}
	code := parse.CurrencyCode(currency)
	i := slices.IndexFunc(c.uses, func(use *currencyUse) bool { return use.code == code })
	if i < 0 {
		i = len(c.uses)
		use := &currencyUse{code: code}
		use.rate, use.known = c.Rate(code)
		c.uses = append(c.uses, use)
	}
	c.bySpelling[currency] = c.uses[i]
	return c.uses[i]
}

// convert multiplies every amount by the rate of its currency: the one that its header names, or else its row's.
func (b *Book) convert(r *analysis.Run) {
	if !b.Has(Currency) && !r.Has(RatesSheet) {
		return
	}
	converter, ok := Rates.Get(r)
	if !ok {
		b.Errorf(Currency, "The amounts cannot be converted, as the exchange rates have an error. Correct that first.")
		return
	}
	c := &conversion{Converter: converter, bySpelling: make(map[string]*currencyUse)}
	amounts := slices.DeleteFunc(slices.Clone(Sheet.Columns), func(c *schema.Column) bool { return c.Kind != schema.Amount || !b.Has(c) })
	for _, span := range b.Sheets() {
		headerCurrencies := spelling.Each(amounts, func(column *schema.Column) string {
			naming, _ := span.Naming(column)
			if naming.Currency != "" && (!c.HasRates() || c.reporting == "") {
				return inReportingCurrency
			}
			return naming.Currency
		})
		for i := span.From; i < span.To; i++ {
			b.convertRow(c, b.Row(i), amounts, headerCurrencies)
		}
	}
	if c.HasRates() {
		b.reportMissingRates(r, c)
	} else {
		b.reportSeveralCurrencies(r, c)
	}
}

// inReportingCurrency stands for the currency in a header where nothing could convert it.
const inReportingCurrency = " "

func (b *Book) convertRow(c *conversion, row sheets.Row, amounts []*schema.Column, headerCurrencies []string) {
	before := reconciledAmount(row)
	rowCurrency := row.Text(Currency)
	var counted *currencyUse
	for k, column := range amounts {
		if !row.Has(column) || row.ByDefault(column) {
			continue
		}
		currency := cmp.Or(headerCurrencies[k], rowCurrency)
		if sheet, source := row.LookedUp(column); sheet != nil {
			currency = source.Text(Currency)
		}
		b.convertsByHeader = b.convertsByHeader || currency != rowCurrency
		use := c.use(currency)
		if use != counted {
			use.count(row)
			counted = use
		}
		if use.known && use.rate != 1 {
			row.SetNumber(column, use.rate*row.Number(column))
		}
	}
	if counted == nil && !b.hasAmounts() {
		c.use(rowCurrency).count(row) // so that the rates are asked for together with the amounts
	}
	if change := reconciledAmount(row) - before; change != 0 {
		b.reconciled.converted.Add(change)
	}
}

func (b *Book) reportMissingRates(r *analysis.Run, c *conversion) {
	for _, use := range c.uses {
		if !use.known {
			b.ErrorAt(use.first, "There is no exchange rate for %s, which is the currency of %s. Add it to the Exchange rates sheet; if it is the currency that you report in, say so in the setting Currency.",
				use.code, spelling.Counted(use.rows, "facility"))
			r.Log.Ask(c.rateQuestion(use.first, use.code, use.rows))
		}
	}
}

// reportSeveralCurrencies warns of amounts that are added up across currencies, in a workbook with no rates.
func (b *Book) reportSeveralCurrencies(r *analysis.Run, c *conversion) {
	named := slices.DeleteFunc(slices.Clone(c.uses), func(use *currencyUse) bool { return use.code == "" })
	if len(named) == 0 {
		return
	}
	usual := cmp.Or(c.reporting, named[0].code)
	foreign := slices.IndexFunc(named, func(use *currencyUse) bool { return use.code != usual })
	if foreign < 0 {
		return
	}
	at := named[foreign].first
	r.Log.Warnf(at, "This row is in %s and the book is in %s, but amounts are added up as they stand. To convert them, add an Exchange rates sheet, or give the rates on Questions.", named[foreign].code, usual)
	if naming, has := b.Row(0).Naming(Currency); has {
		r.Log.Ask(issue.Question{
			Place: at, Topic: "amounts are converted",
			Text:    fmt.Sprintf(`Are all amounts in one currency already, whatever "%s" says? If not, give the rates below.`, naming.Text),
			Choices: []issue.Choice{issue.Saying("yes", ignoring(naming.Text)), issue.Saying("no", issue.Confirming("amounts are in their own currencies"))},
		})
	}
	if c.reporting == "" {
		codes := spelling.Each(named, func(use *currencyUse) string { return use.code })
		largest := slices.MaxFunc(named, func(a, b *currencyUse) int { return a.rows - b.rows })
		r.Log.Ask(issue.AboutSetting(at, "In which currency do you report?", analysis.Currency.Name, codes, largest.code))
	}
	for _, use := range named {
		if !use.known {
			r.Log.Ask(c.rateQuestion(use.first, use.code, use.rows))
		}
	}
}
