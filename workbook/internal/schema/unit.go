package schema

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// unit is what a header says of the numbers under it.
type unit uint8

const (
	noUnit unit = iota
	inFraction
	inPercent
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

var unitWords = func() map[string]unit {
	all := make(map[string]unit)
	for u, spellings := range map[unit]string{
		inFraction: "decimal fraction", inPercent: "pct percent perc", inBasisPoints: "bp bps",
		inYears: "y yr yrs year years", inMonths: "month months mths", inDays: "days",
		inThousands: "k 000 000s thousand thousands teur keur kusd", inMillions: "mm mn mio mln million millions meur musd eurm usdm gbpm",
		inBillions: "bn billion billions", inM: "m", inCurrency: currencyCodes, filler: "in pa",
	} {
		for _, word := range strings.Fields(spellings) {
			all[word] = u
		}
	}
	return all
}()

const currencyCodes = "eur usd gbp chf jpy cad aud nzd sek nok dkk pln czk huf cny hkd sgd inr brl mxn zar"

// heading is a header cell, parted into a name and a unit.
type heading struct {
	text   string // as written
	whole  string // folded
	name   string // folded, without the unit; "" for a cell that is only a unit
	bare   string // folded, without the unit or anything in brackets
	remark string // folded, what stood in brackets other than the unit
	unit   unit
}

var (
	unitSigns = strings.NewReplacer("%", " pct ", "per cent", " pct ", "basis points", " bp ", "p.a.", " ", "€", " eur ", "$", " usd ", "£", " gbp ", "#", " no ")
	brackets  = regexp.MustCompile(`[(\[][^)\]]*[)\]]`)
)

func parseHeading(text string) heading {
	h := heading{text: strings.Join(strings.Fields(tidy(text)), " "), whole: Fold(text)}
	spelled := unitSigns.Replace(strings.ToLower(h.text))
	outside := brackets.ReplaceAllStringFunc(spelled, func(inside string) string {
		h.remark += h.withoutUnit(inside)
		return " "
	})
	h.bare = h.withoutUnit(outside)
	h.name = h.bare + h.remark
	return h
}

// withoutUnit takes the unit off the end of some words, or a per cent sign off their start.
func (h *heading) withoutUnit(s string) string {
	w := words(s)
	if len(w) > 1 && w[0] == "pct" {
		w = append(w[1:], "pct")
	}
	for ; len(w) > 0 && unitWords[w[len(w)-1]] != noUnit; w = w[:len(w)-1] {
		if len(w) > 1 && (w[len(w)-2] == "one" || len(w[len(w)-2]) < 3 && strings.Trim(w[len(w)-2], "0123456789") == "") {
			break // "5 years" is a tenor, not a unit
		}
		if u := unitWords[w[len(w)-1]]; u != filler && (h.unit == noUnit || h.unit == inCurrency) {
			h.unit = u
		}
	}
	return strings.Join(w, "")
}

// fits reports whether a header's unit makes sense for the kind of column.
func (u unit) fits(kind Kind) bool {
	switch kind {
	case Rate:
		return u <= inBasisPoints
	case Number:
		return u <= inYears || u == inCurrency
	case Time:
		return slices.Contains([]unit{noUnit, inYears, inMonths, inDays, inM}, u)
	case Amount:
		return u == noUnit || u >= inThousands
	}
	return u != inPercent && u != inBasisPoints
}

// exponent is the power of ten by which a bare rate or amount is scaled.
func (u unit) exponent() int {
	switch u {
	case inPercent:
		return -2
	case inBasisPoints:
		return -4
	case inThousands:
		return 3
	case inMillions, inM:
		return 6
	case inBillions:
		return 9
	}
	return 0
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
