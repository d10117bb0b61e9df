package book

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/parse"
	"creditsheet/workbook/internal/schema/spelling"
)

// The Exchange rates sheet.
var (
	rateCurrency = &schema.Column{
		Name: Currency.Name, Also: []string{"Ccy", "Currency code", "Code", "Währung", "Devise", "Divisa", "Valuta"}, Required: true, Unique: true, References: Currency,
		Help: "A currency, such as USD.",
	}
	rateValue = &schema.Column{
		Name: "Rate", Also: []string{"Exchange rate", "FX rate", "Spot rate", "Spot", "Kurs", "Wechselkurs", "Taux de change", "Cours", "Tipo de cambio", "Cambio", "Koers"},
		Like: isRateHeader, Kind: schema.Number, Range: schema.Positive, Required: true,
		Help: "Units of the setting Currency for one unit of this currency.",
	}
	RatesSheet = &schema.Sheet{
		Name: "Exchange rates", Also: []string{"FX rates", "FX", "Currency rates", "Wechselkurse"}, Auxiliary: true,
		Help:    "Converts every amount of a row that has a Currency. Its EUR and GBP rows stand in for a blank Euro exchange rate and Sterling exchange rate.",
		Columns: []*schema.Column{rateCurrency, rateValue},
	}
)

// rateHeader is what a header such as "EUR per unit" or "Units per EUR" says of its rates.
type rateHeader struct {
	currency string // the one that it names, or ""
	inverse  bool   // the rates are units of each currency for one unit of the named one
}

var perWords = spelling.WordSet("per je pro par pour por for")

func readRateHeader(header string) rateHeader {
	words := spelling.Words(strings.NewReplacer("/", " per ", "€", " eur ", "£", " gbp ", "$", " usd ").Replace(header))
	for i, word := range words {
		if !parse.IsCurrency(word) {
			continue
		}
		isOne := i > 0 && (words[i-1] == "1" || words[i-1] == "one")
		return rateHeader{
			currency: parse.CurrencyCode(word),
			inverse:  isOne || slices.ContainsFunc(words[:i], func(w string) bool { return perWords[w] }) && words[i-1] != "in",
		}
	}
	return rateHeader{}
}

func isRateHeader(header string) bool {
	return readRateHeader(header).currency != "" && len(spelling.Words(header)) > 1
}

// Converter gives the rates of the Exchange rates sheet.
type Converter struct {
	reporting string             // the code of the currency that amounts are converted to, or "" if nothing says
	rates     map[string]float64 // by code; nil if there is no such sheet
}

// HasRates reports whether the workbook has exchange rates. If it has none, nothing is converted.
func (c Converter) HasRates() bool { return c.rates != nil }

// Rate gives the units of the reporting currency for one unit of a currency. A blank is the reporting currency.
func (c Converter) Rate(currency string) (rate float64, known bool) {
	code := parse.CurrencyCode(currency)
	if code == "" || code == c.reporting {
		return 1, true
	}
	rate, known = c.rates[code]
	return rate, known
}

const ratesAreInverse = "the exchange rates are the other way round"

// Rates is the exchange rates.
var Rates = analysis.NewShared(func(r *analysis.Run) (Converter, bool) {
	c := Converter{reporting: parse.CurrencyCode(r.Settings.Text(analysis.Currency))}
	t := r.Table(RatesSheet)
	if t == nil {
		return c, true
	}
	c.rates = make(map[string]float64)
	if t.Len() == 0 {
		return c, false
	}
	naming, _ := t.Row(0).Naming(rateValue)
	header := readRateHeader(naming.Text)
	c.reporting = cmp.Or(c.reporting, header.currency)
	switch {
	case header.currency != "" && header.currency != c.reporting:
		t.Errorf(rateValue, `"%s" gives rates against %s, but the setting Currency is %s. Give units of %[3]s for one unit of each currency, or correct the setting.`, naming.Text, header.currency, c.reporting)
	case header.inverse && !r.Confirms(ratesAreInverse):
		t.Errorf(rateValue, `"%s" says that the rates are the other way round: we need units of %s for one unit of each currency. Enter 1 divided by each rate under the header Rate, or agree to that on Questions.`, naming.Text, c.reporting)
		r.Log.Ask(issue.Question{
			Place: t.Header(rateValue), Topic: "direction of the rates", Suggestion: "yes",
			Text:    fmt.Sprintf(`Does "%s" give the units of each currency that one %s buys? We will then divide by the rates.`, naming.Text, c.reporting),
			Choices: []issue.Choice{issue.Saying("yes", issue.Confirming(ratesAreInverse))},
		})
	}
	for _, row := range t.Rows() {
		code := parse.CurrencyCode(row.Text(rateCurrency))
		rate := row.NumberOr(rateValue, 1)
		if _, underHeader := row.Naming(rateValue); underHeader && header.inverse {
			rate = 1 / rate
		}
		if code == c.reporting && rate != 1 {
			row.Errorf(rateValue, "%s is the currency that amounts are converted to, so its rate must be 1. Correct the rates, or the setting Currency.", code)
		}
		c.rates[code] = rate
	}
	return c, t.OK()
})

// rateQuestion asks for the rate of a currency.
func (c Converter) rateQuestion(at issue.Place, code string, rows int) issue.Question {
	text := fmt.Sprintf("How many %s is one %s worth? Type the rate.", c.reporting, code)
	if c.reporting == "" {
		text = fmt.Sprintf("What is one %s worth in the currency that you report in? Type the rate; 1 if you report in %[1]s.", code)
	}
	return issue.Question{
		Place: at, Topic: "rate of " + code, Text: text, Rows: rows, Dated: true,
		Says: []issue.Statement{{Kind: issue.AddsRow, Header: RatesSheet.Name, Code: code, Column: rateValue.Name, Value: issue.TheAnswer}},
	}
}
