package parse

import (
	"cmp"
	"regexp"
	"strconv"
	"strings"

	"creditsheet/workbook/internal/schema/spelling"
)

// Marks records which decimal marks some text gives proof of.
type Marks uint8

// The decimal marks.
const (
	DecimalPoint Marks = 1 << iota
	DecimalComma
)

// Numeral is a number written as text, with its decimal mark not yet decided.
type Numeral struct {
	digits   string // with its points and commas, but no spaces or apostrophes
	exponent string // such as "e-05"
	negative bool
	currency string // as a code
	unit     Unit   // InPercent, InBasisPoints, inCurrency or none
}

var (
	currencySign = `[€$£¥₹]|us\$|` + strings.ReplaceAll(currencyCodes, " ", "|")
	numeralForm  = regexp.MustCompile(`^'?(\()? ?([-+]?) ?(` + currencySign + `)? ?([-+]?) ?` +
		`(\d{1,3}(?:[ ']\d{3})+(?:[.,]\d+)?|[.,]?\d[\d.,]*)(e[-+]?\d+)? ?(-?) ?(%|bps?|` + currencySign + `)? ?(\))?$`)
	numeralSigns = strings.NewReplacer("−", "-", "–", "-", "‐", "-", "’", "'")
	groupMarks   = strings.NewReplacer(" ", "", "'", "")
	currencyOf   = map[string]string{"€": "eur", "$": "usd", "us$": "usd", "£": "gbp", "¥": "jpy", "₹": "inr"}
)

// ReadNumeral reads such text as "€ 1.250,50", "(12)", "1.2 %" and "120bp".
func ReadNumeral(text string) (Numeral, bool) {
	if n, ok := commonNumeral(text); ok {
		return n, true
	}
	text = spelling.Narrow(text)
	if len(text) > longestNumeral || !spelling.HasDigit(text) {
		return Numeral{}, false
	}
	m := numeralForm.FindStringSubmatch(numeralSigns.Replace(strings.ToLower(text)))
	if m == nil {
		return Numeral{}, false
	}
	open := m[1]
	sign := m[2] + m[4] + m[7]
	currency := m[3]
	digits := m[5]
	suffix := m[8]
	closed := m[9]
	if len(open) != len(closed) || len(sign)+len(open) > 1 || currency != "" && suffix != "" {
		return Numeral{}, false
	}
	n := Numeral{digits: groupMarks.Replace(digits), exponent: m[6], negative: sign == "-" || open != ""}
	switch {
	case suffix == "%":
		n.unit = InPercent
	case strings.HasPrefix(suffix, "bp"):
		n.unit = InBasisPoints
	case suffix != "" || currency != "":
		n.unit = InCurrency
		n.currency = cmp.Or(currencyOf[currency+suffix], currency+suffix)
	}
	return n, true
}

const longestNumeral = 64

// commonNumeral is the short way for digits with at most a sign for per cent or
// a currency, which may fill a million rows of CSV.
func commonNumeral(text string) (Numeral, bool) {
	from := strings.IndexAny(text, "0123456789")
	to := strings.LastIndexAny(text, "0123456789") + 1
	if from < 0 || !onlyDigitsAndMarks(text[from:to]) || from > 0 && to < len(text) {
		return Numeral{}, false
	}
	n := Numeral{digits: text[from:to]}
	switch sign := strings.TrimSpace(text[:from] + text[to:]); {
	case sign == "":
	case sign == "%" && from == 0:
		n.unit = InPercent
	case currencyOf[sign] != "":
		n.unit = InCurrency
		n.currency = currencyOf[sign]
	default:
		return Numeral{}, false
	}
	return n, true
}

func onlyDigitsAndMarks(text string) bool {
	for i := range len(text) {
		if c := text[i]; (c < '0' || c > '9') && c != '.' && c != ',' {
			return false
		}
	}
	return true
}

// under gives the number as read with a given decimal mark, and whether the text is well formed with that mark.
func (n Numeral) under(mark Marks) (float64, bool) {
	decimal := "."
	thousands := ","
	if mark == DecimalComma {
		decimal = ","
		thousands = "."
	}
	whole, fraction, _ := strings.Cut(n.digits, decimal)
	if strings.ContainsAny(fraction, ".,") {
		return 0, false
	}
	if strings.Contains(whole, thousands) {
		if !isGrouped(whole, thousands) {
			return 0, false
		}
		whole = strings.ReplaceAll(whole, thousands, "")
	}
	x, err := strconv.ParseFloat(whole+"."+fraction+n.exponent, 64)
	if n.negative && x != 0 {
		x = -x
	}
	return x, err == nil
}

// isGrouped accepts groups of three digits, and the Indian 12,34,567.
func isGrouped(whole, mark string) bool {
	lead, rest, _ := strings.Cut(whole, mark)
	if lead == "" || len(lead) > 3 || lead[0] == '0' {
		return false
	}
	for size := 0; ; {
		group, after, more := strings.Cut(rest, mark)
		if !more {
			return len(group) == 3
		}
		size = cmp.Or(size, len(group))
		if len(group) != size || size != 3 && (size != 2 || len(lead) == 3) {
			return false
		}
		rest = after
	}
}

func (n Numeral) wellFormed() bool {
	_, point := n.under(DecimalPoint)
	_, comma := n.under(DecimalComma)
	return point || comma
}

// proves gives the one decimal mark under which the text is a number, or 0.
func (n Numeral) proves() Marks {
	_, point := n.under(DecimalPoint)
	_, comma := n.under(DecimalComma)
	switch {
	case point && !comma:
		return DecimalPoint
	case comma && !point:
		return DecimalComma
	}
	return 0
}
