package parse

import (
	"cmp"
	"slices"
	"strings"

	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/spelling"
)

// Unit is what a header says of the numbers under it.
type Unit uint8

// The units.
const (
	NoUnit Unit = iota
	InFraction
	InPercent
	InPerMille
	InBasisPoints
	InYears
	InMonths
	InDays
	InThousands
	InMillions
	InBillions
	InM        // months of a time, millions of an amount
	InCurrency // whole units of it
	filler     // a word that may stand with a unit
)

const currencyCodes = "eur usd gbp chf jpy cad aud nzd sek nok dkk pln czk huf cny hkd sgd inr brl mxn zar"

var unitWords = func() map[string]Unit {
	all := make(map[string]Unit)
	for u, spellings := range map[Unit]string{
		InFraction: "decimal decimals fraction", InPercent: "pct percent percentage perc", InPerMille: "permille", InBasisPoints: "bp bps",
		InYears: "y yr yrs year years jahre jahren ans annees anos anni jaren", InMonths: "month months mths mos monate monaten mois meses mesi maanden", InDays: "days tage tagen jours dias giorni dagen",
		InThousands: "k 000 000s thousand thousands tsd ths tys tausend milliers migliaia duizend", InMillions: "mm mn mio mln mil million millions millionen millones milioni miljoen",
		InBillions: "bn bln mrd mld billion billions", InM: "m", InCurrency: currencyCodes + " euro euros dollars units", filler: "in of pa",
	} {
		for _, word := range strings.Fields(spellings) {
			all[word] = u
		}
	}
	for _, code := range strings.Fields(currencyCodes) {
		all["t"+code] = InThousands
		all[code+"000"] = InThousands
		for scale, u := range map[string]Unit{"k": InThousands, "m": InMillions, "mn": InMillions, "mm": InMillions, "bn": InBillions} {
			all[scale+code] = u
			all[code+scale] = u
		}
	}
	return all
}()

// ScaleIn gives the thousands, millions or billions that a sentence speaks of, as in "Amounts in thousands unless stated".
func ScaleIn(sentence string) Unit {
	words := spelling.Words(unitSigns.Replace(strings.ToLower(sentence)))
	for i, word := range words {
		u := unitWords[word]
		followsNumber := i > 0 && spelling.IsDigits(words[i-1]) // "over 5 million" is a bound
		if InThousands <= u && u <= InBillions && len(word) > 2 && !followsNumber {
			return u
		}
	}
	return NoUnit
}

// currencyIn gives the code of the currency in a word of a unit, such as keur, or "".
func currencyIn(word string) string {
	for code := range strings.FieldsSeq(currencyCodes) {
		if strings.Contains(word, code) {
			return strings.ToUpper(code)
		}
	}
	return ""
}

// CurrencyCode gives the usual code for a currency as a user spelled it, such as EUR for €.
func CurrencyCode(spelled string) string {
	key := strings.ToLower(strings.TrimSpace(spelled))
	return strings.ToUpper(cmp.Or(currencyOf[key], currencyNames[key], key))
}

// IsCurrency reports whether a word, in small letters, is a currency that we know.
func IsCurrency(word string) bool {
	return currencyNames[word] != "" || slices.Contains(strings.Fields(currencyCodes), word)
}

var currencyNames = map[string]string{"euro": "eur", "euros": "eur", "sterling": "gbp", "us dollar": "usd", "us dollars": "usd", "yen": "jpy"}

// OfRate reports whether the unit is a fraction, per cent, per mille or basis points.
func (u Unit) OfRate() bool { return InFraction <= u && u <= InBasisPoints }

// Fits reports whether a unit makes sense for the kind of column.
func (u Unit) Fits(kind schema.Kind) bool {
	switch kind {
	case schema.Rate:
		return u <= InBasisPoints
	case schema.Number:
		return u <= InYears || u == InCurrency
	case schema.Count, schema.Date:
		return u == NoUnit || u == InYears
	case schema.Time:
		return u == NoUnit || u == InM || InYears <= u && u <= InDays
	case schema.Amount:
		return u == NoUnit || u >= InThousands
	}
	return !u.OfRate() // "Sector %" is a share, not the sector
}

// Exponent is the power of ten by which a bare rate or amount is scaled.
func (u Unit) Exponent() int {
	return [filler + 1]int{InPercent: -2, InPerMille: -3, InBasisPoints: -4, InThousands: 3, InMillions: 6, InM: 6, InBillions: 9}[u]
}

func (u Unit) String() string {
	return [filler + 1]string{
		InFraction: "fractions", InPercent: "per cent", InPerMille: "per mille", InBasisPoints: "basis points",
		InYears: "years", InMonths: "months", InDays: "days",
		InThousands: "thousands", InMillions: "millions", InM: "millions", InBillions: "billions", InCurrency: "whole units",
	}[u]
}
