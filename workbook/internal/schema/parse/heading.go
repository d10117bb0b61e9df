package parse

import (
	"cmp"
	"regexp"
	"strings"

	"creditsheet/workbook/internal/schema/spelling"
)

// Heading is the text of a header cell, split into a name and a unit.
type Heading struct {
	Text     string // as written
	Whole    string // folded
	Exact    string // folded, with signs such as % spelled out
	Name     string // folded, without the unit
	Bare     string // folded, without the unit or anything in brackets
	Remark   string // folded, what stood in brackets other than the unit
	Unit     Unit
	Currency string // the code of the currency that the unit names, in capitals, or ""
}

var (
	unitSigns = strings.NewReplacer(
		"%", " pct ", "per cent", " pct ", "‰", " permille ", "per mille", " permille ", "basis points", " bp ", "b.p.", " bp ",
		"p.a.", " ", "per annum", " ", "per year)", ")", "x1000", " 000 ", "x 1000", " 000 ", "1000s", " 000 ", "1,000s", " 000 ",
		"(1000", "( 000", "(1,000", "( 000", "(1.000", "( 000", "(t€", "(teur", " t€", " teur ",
		"us$", " usd ", "€", " eur ", "$", " usd ", "£", " gbp ", "¥", " jpy ", "#", " no ")
	brackets = regexp.MustCompile(`[(\[][^)\]]*[)\]]`)
)

// longestHeading cuts off paragraphs, which name no column.
const longestHeading = 200

// ReadHeading splits the text of a header cell into a name and a unit.
func ReadHeading(text string) Heading {
	h := Heading{Text: spelling.Shortened(strings.Join(strings.Fields(spelling.Tidy(text)), " "), longestHeading)}
	spelled := unitSigns.Replace(strings.ToLower(separateUnit(h.Text)))
	h.Whole = spelling.Fold(h.Text)
	h.Exact = spelling.Fold(spelled)
	outside := spelling.Words(brackets.ReplaceAllStringFunc(spelled, func(inside string) string {
		h.Remark += h.withoutUnit(spelling.Words(inside))
		return " "
	}))
	if len(outside) > 0 && len(outside[0]) == 1 && onlyUnitWords(outside) {
		h.Bare = outside[0] + h.withoutUnit(outside[1:]) // the M of "M (years)" is a name
	} else {
		h.Bare = h.withoutUnit(outside)
	}
	if h.Bare == "" && len(outside) > 0 {
		h.Bare = outside[0] // "Years" is both a name and a unit
	}
	h.Name = h.Bare + h.Remark
	return h
}

// separateUnit separates a unit of time or a currency from a name that runs into it, as in TermMonths.
func separateUnit(header string) string {
	parted := spelling.PartWords(header)
	last := parted[strings.LastIndexByte(parted, ' ')+1:]
	switch unitWords[strings.ToLower(last)] {
	case InYears, InMonths, InDays, InCurrency, InPercent:
		if len(last) > 2 && strings.HasSuffix(header, last) {
			return strings.TrimSuffix(header, last) + " " + last
		}
	}
	return header
}

// withoutUnit takes the unit off the end of some words, or a per cent sign off their start.
func (h *Heading) withoutUnit(w []string) string {
	if len(w) > 1 && w[0] == "pct" {
		w = append(w[1:], "pct")
	}
	for ; len(w) > 0 && unitWords[w[len(w)-1]] != NoUnit; w = w[:len(w)-1] {
		if len(w) > 1 && isQuantity(w[len(w)-2]) {
			break // "5 years" is a tenor, not a unit
		}
		if len(w) > 1 && w[len(w)-2] == "per" && unitWords[w[len(w)-1]] == InBasisPoints {
			break // "Gain per bp" is an amount, not a number of basis points
		}
		h.Currency = cmp.Or(h.Currency, currencyIn(w[len(w)-1]))
		if u := unitWords[w[len(w)-1]]; u != filler && (h.Unit == NoUnit || h.Unit == InCurrency) {
			h.Unit = u
		}
	}
	return strings.Join(w, "")
}

func isQuantity(word string) bool {
	return word == "one" || word != "000" && spelling.IsDigits(word)
}

func onlyUnitWords(w []string) bool {
	for _, word := range w {
		if unitWords[word] == NoUnit {
			return false
		}
	}
	return true
}

// OnlyUnit gives the unit of a cell that says nothing else, such as "EUR m", or noUnit.
func OnlyUnit(text string) Unit {
	var h Heading
	if EndsInInitial(text) || h.withoutUnit(spelling.Words(unitSigns.Replace(strings.ToLower(spelling.Tidy(text))))) != "" {
		return NoUnit
	}
	return h.Unit
}

// EndsInInitial holds for "M" and "John K", which are no units as "m" and "EUR K" are.
func EndsInInitial(text string) bool {
	f := strings.Fields(text)
	n := len(f)
	return n > 0 && len(f[n-1]) == 1 && 'A' <= f[n-1][0] && f[n-1][0] <= 'Z' && (n == 1 || OnlyUnit(f[n-2]) == NoUnit)
}

// WithoutUnitBrackets gives "Spread" for "Spread (bp)". Other brackets stay.
func WithoutUnitBrackets(text string) string {
	if !strings.ContainsAny(text, "([") {
		return strings.TrimSpace(text)
	}
	return strings.TrimSpace(brackets.ReplaceAllStringFunc(text, func(s string) string {
		if OnlyUnit(s) != NoUnit {
			return ""
		}
		return s
	}))
}
