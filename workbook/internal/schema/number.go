package schema

import (
	"cmp"
	"regexp"
	"strconv"
	"strings"
)

// marks records which decimal marks some text gives proof of.
type marks uint8

const (
	decimalPoint marks = 1 << iota
	decimalComma
)

// numeral is a number written as text, with its decimal mark not yet decided.
type numeral struct {
	digits   string // with its points and commas, but no spaces or apostrophes
	exponent string // such as "e-05"
	negative bool
	currency string // as a code
	unit     unit   // inPercent, inBasisPoints, inCurrency or none
}

var (
	currencySign = `[€$£¥₹]|us\$|` + strings.ReplaceAll(currencyCodes, " ", "|")
	numeralForm  = regexp.MustCompile(`^'?(\()? ?([-+]?) ?(` + currencySign + `)? ?([-+]?) ?` +
		`(\d{1,3}(?:[ ']\d{3})+(?:[.,]\d+)?|[.,]?\d[\d.,]*)(e[-+]?\d+)? ?(-?) ?(%|bps?|` + currencySign + `)? ?(\))?$`)
	numeralSigns = strings.NewReplacer("−", "-", "–", "-", "‐", "-", "’", "'")
	groupMarks   = strings.NewReplacer(" ", "", "'", "")
	currencyOf   = map[string]string{"€": "eur", "$": "usd", "us$": "usd", "£": "gbp", "¥": "jpy", "₹": "inr"}
)

// parseNumeral reads such text as "€ 1.250,50", "(12)", "1.2 %" and "120bp".
func parseNumeral(text string) (numeral, bool) {
	if n, ok := commonNumeral(text); ok {
		return n, true
	}
	if text = narrow(text); len(text) > longestNumeral || !hasDigit(text) {
		return numeral{}, false
	}
	m := numeralForm.FindStringSubmatch(numeralSigns.Replace(strings.ToLower(text)))
	if m == nil {
		return numeral{}, false
	}
	open, sign, currency, digits, suffix, closed := m[1], m[2]+m[4]+m[7], m[3], m[5], m[8], m[9]
	if len(open) != len(closed) || len(sign)+len(open) > 1 || currency != "" && suffix != "" {
		return numeral{}, false
	}
	n := numeral{digits: groupMarks.Replace(digits), exponent: m[6], negative: sign == "-" || open != ""}
	switch {
	case suffix == "%":
		n.unit = inPercent
	case strings.HasPrefix(suffix, "bp"):
		n.unit = inBasisPoints
	case suffix != "" || currency != "":
		n.unit, n.currency = inCurrency, cmp.Or(currencyOf[currency+suffix], currency+suffix)
	}
	return n, true
}

const longestNumeral = 64

// commonNumeral is the short way for digits with at most a sign for per cent or
// a currency, which may fill a million rows of CSV.
func commonNumeral(text string) (numeral, bool) {
	from, to := strings.IndexAny(text, "0123456789"), strings.LastIndexAny(text, "0123456789")+1
	if from < 0 || !onlyDigitsAndMarks(text[from:to]) || from > 0 && to < len(text) {
		return numeral{}, false
	}
	n := numeral{digits: text[from:to]}
	switch sign := strings.TrimSpace(text[:from] + text[to:]); {
	case sign == "":
	case sign == "%" && from == 0:
		n.unit = inPercent
	case currencyOf[sign] != "":
		n.unit, n.currency = inCurrency, currencyOf[sign]
	default:
		return numeral{}, false
	}
	return n, true
}

func isDigits(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return r < '0' || r > '9' })
}

func onlyDigitsAndMarks(text string) bool {
	for i := range len(text) {
		if c := text[i]; (c < '0' || c > '9') && c != '.' && c != ',' {
			return false
		}
	}
	return true
}

// under gives the number if the decimal mark is the given one, and whether the
// text is well formed then.
func (n numeral) under(mark marks) (float64, bool) {
	decimal, thousands := ".", ","
	if mark == decimalComma {
		decimal, thousands = ",", "."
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
		if size = cmp.Or(size, len(group)); len(group) != size || size != 3 && (size != 2 || len(lead) == 3) {
			return false
		}
		rest = after
	}
}

func (n numeral) wellFormed() bool {
	_, point := n.under(decimalPoint)
	_, comma := n.under(decimalComma)
	return point || comma
}

// proves gives the one decimal mark under which the text is a number, or 0.
func (n numeral) proves() marks {
	_, point := n.under(decimalPoint)
	_, comma := n.under(decimalComma)
	switch {
	case point && !comma:
		return decimalPoint
	case comma && !point:
		return decimalComma
	}
	return 0
}
