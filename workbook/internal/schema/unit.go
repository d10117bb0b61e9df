package schema

import (
	"math"
	"strconv"
	"strings"
)

// unit is what a header says of the numbers under it.
type unit uint8

const (
	noUnit unit = iota
	inFraction
	inPercent
	inPerMille
	inBasisPoints
	inYears
	inMonths
	inDays
	inThousands
	inMillions
	inBillions
	inM        // months of a time, millions of an amount
	inCurrency // whole units of it
	filler     // a word that may stand with a unit
)

const currencyCodes = "eur usd gbp chf jpy cad aud nzd sek nok dkk pln czk huf cny hkd sgd inr brl mxn zar"

var unitWords = func() map[string]unit {
	all := make(map[string]unit)
	for u, spellings := range map[unit]string{
		inFraction: "decimal decimals fraction", inPercent: "pct percent percentage perc", inPerMille: "permille", inBasisPoints: "bp bps",
		inYears: "y yr yrs year years", inMonths: "month months mths mos", inDays: "days",
		inThousands: "k 000 000s thousand thousands tsd ths", inMillions: "mm mn mio mln mil million millions",
		inBillions: "bn bln mrd billion billions", inM: "m", inCurrency: currencyCodes + " euro euros dollars", filler: "in of pa",
	} {
		for _, word := range strings.Fields(spellings) {
			all[word] = u
		}
	}
	for _, code := range strings.Fields(currencyCodes) {
		all["t"+code], all[code+"000"] = inThousands, inThousands
		for scale, u := range map[string]unit{"k": inThousands, "m": inMillions, "mn": inMillions, "mm": inMillions, "bn": inBillions} {
			all[scale+code], all[code+scale] = u, u
		}
	}
	return all
}()

func (u unit) ofRate() bool { return inFraction <= u && u <= inBasisPoints }

// fits reports whether a unit makes sense for the kind of column.
func (u unit) fits(kind Kind) bool {
	switch kind {
	case Rate:
		return u <= inBasisPoints
	case Number:
		return u <= inYears || u == inCurrency
	case Count, Date:
		return u == noUnit || u == inYears
	case Time:
		return u == noUnit || u == inM || inYears <= u && u <= inDays
	case Amount:
		return u == noUnit || u >= inThousands
	}
	return !u.ofRate() // "Sector %" is a share, not the sector
}

// exponent is the power of ten by which a bare rate or amount is scaled.
func (u unit) exponent() int {
	return [filler + 1]int{inPercent: -2, inPerMille: -3, inBasisPoints: -4, inThousands: 3, inMillions: 6, inM: 6, inBillions: 9}[u]
}

func (u unit) String() string {
	return [filler + 1]string{
		inFraction: "fractions", inPercent: "per cent", inPerMille: "per mille", inBasisPoints: "basis points",
		inYears: "years", inMonths: "months", inDays: "days",
		inThousands: "thousands", inMillions: "millions", inM: "millions", inBillions: "billions", inCurrency: "whole units",
	}[u]
}

// shift moves the decimal point, so that 1.1 per cent is the very number 0.011,
// which 1.1/100 is not.
func shift(x float64, places int) float64 {
	if places == 0 || x == 0 || math.IsInf(x, 0) || math.IsNaN(x) {
		return x
	}
	digits, exponent, _ := strings.Cut(strconv.FormatFloat(x, 'e', -1, 64), "e")
	e, _ := strconv.Atoi(exponent)
	y, _ := strconv.ParseFloat(digits+"e"+strconv.Itoa(e+places), 64) // overflow gives Inf, which the reader refuses
	return y
}
