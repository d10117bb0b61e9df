package schema

import (
	"regexp"
	"strings"
)

// heading is the text of a header cell, parted into a name and a unit.
type heading struct {
	text   string // as written
	whole  string // folded
	exact  string // folded, with signs such as % spelled out
	name   string // folded, without the unit
	bare   string // folded, without the unit or anything in brackets
	remark string // folded, what stood in brackets other than the unit
	unit   unit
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

func parseHeading(text string) heading {
	h := heading{text: shortened(strings.Join(strings.Fields(tidy(text)), " "), longestHeading)}
	spelled := unitSigns.Replace(strings.ToLower(h.text))
	h.whole, h.exact = Fold(h.text), Fold(spelled)
	outside := words(brackets.ReplaceAllStringFunc(spelled, func(inside string) string {
		h.remark += h.withoutUnit(words(inside))
		return " "
	}))
	if len(outside) > 0 && len(outside[0]) == 1 && onlyUnitWords(outside) {
		h.bare = outside[0] + h.withoutUnit(outside[1:]) // the M of "M (years)" is a name
	} else if h.bare = h.withoutUnit(outside); h.bare == "" && len(outside) > 0 {
		h.bare = outside[0] // "Years" is both a name and a unit
	}
	h.name = h.bare + h.remark
	return h
}

// withoutUnit takes the unit off the end of some words, or a per cent sign off their start.
func (h *heading) withoutUnit(w []string) string {
	if len(w) > 1 && w[0] == "pct" {
		w = append(w[1:], "pct")
	}
	for ; len(w) > 0 && unitWords[w[len(w)-1]] != noUnit; w = w[:len(w)-1] {
		if len(w) > 1 && isQuantity(w[len(w)-2]) {
			break // "5 years" is a tenor, not a unit
		}
		if u := unitWords[w[len(w)-1]]; u != filler && (h.unit == noUnit || h.unit == inCurrency) {
			h.unit = u
		}
	}
	return strings.Join(w, "")
}

func isQuantity(word string) bool {
	return word == "one" || word != "000" && isDigits(word)
}

func onlyUnitWords(w []string) bool {
	for _, word := range w {
		if unitWords[word] == noUnit {
			return false
		}
	}
	return true
}

// onlyUnit gives the unit of a cell that says nothing else, such as "EUR m", or noUnit.
func onlyUnit(text string) unit {
	var h heading
	if endsInInitial(text) || h.withoutUnit(words(unitSigns.Replace(strings.ToLower(tidy(text))))) != "" {
		return noUnit
	}
	return h.unit
}

// endsInInitial holds for "M" and "John K", which are no units as "m" and "EUR K" are.
func endsInInitial(text string) bool {
	f := strings.Fields(text)
	n := len(f)
	return n > 0 && len(f[n-1]) == 1 && 'A' <= f[n-1][0] && f[n-1][0] <= 'Z' && (n == 1 || onlyUnit(f[n-2]) == noUnit)
}

func withoutUnitBrackets(text string) string {
	return strings.TrimSpace(brackets.ReplaceAllStringFunc(text, func(s string) string {
		if onlyUnit(s) != noUnit {
			return ""
		}
		return s
	}))
}
