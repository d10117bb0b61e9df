package schema

import (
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
	unit     unit // inPercent, inBasisPoints, inCurrency or none
}

var (
	currencySign = `[€$£¥₹]|us\$|` + strings.ReplaceAll(currencyCodes, " ", "|")
	numeralForm  = regexp.MustCompile(`^'?(\()? ?([-+]?) ?(` + currencySign + `)? ?([-+]?) ?` +
		`(\d{1,3}(?:[ ']\d{3})+(?:[.,]\d+)?|[.,]?\d[\d.,]*)(e[-+]?\d+)? ?(-?) ?(%|bps?|` + currencySign + `)? ?(\))?$`)
	numeralSigns = strings.NewReplacer("−", "-", "–", "-", "’", "'", "％", "%")
	// Groups of three, or the Indian 12,34,567.
	grouped = regexp.MustCompile(`^[1-9]\d{0,2}(?:_\d{3})+$|^[1-9]\d?(?:_\d\d)+_\d{3}$`)
)

// parseNumeral reads such text as "€ 1.250,50", "(12)", "1.2 %" and "120bp".
func parseNumeral(text string) (numeral, bool) {
	if text != "" && strings.Trim(text, "0123456789.,") == "" && strings.Trim(text, ".,") != "" {
		return numeral{digits: text}, true
	}
	m := numeralForm.FindStringSubmatch(numeralSigns.Replace(strings.ToLower(text)))
	if m == nil {
		return numeral{}, false
	}
	open, sign, currency, digits, suffix, closed := m[1], m[2]+m[4]+m[7], m[3], m[5], m[8], m[9]
	if len(open) != len(closed) || len(sign)+len(open) > 1 || currency != "" && suffix != "" {
		return numeral{}, false
	}
	n := numeral{digits: strings.NewReplacer(" ", "", "'", "").Replace(digits), exponent: m[6], negative: sign == "-" || open != ""}
	switch {
	case suffix == "%":
		n.unit = inPercent
	case strings.HasPrefix(suffix, "bp"):
		n.unit = inBasisPoints
	case suffix != "" || currency != "":
		n.unit = inCurrency
	}
	return n, true
}

// under gives the number if the decimal mark is the given one, and whether the
// text is well formed then.
func (n numeral) under(mark marks) (float64, bool) {
	decimal, thousands := ".", ","
	if mark == decimalComma {
		decimal, thousands = ",", "."
	}
	whole, fraction, _ := strings.Cut(n.digits, decimal)
	if strings.Contains(whole, thousands) {
		if !grouped.MatchString(strings.ReplaceAll(whole, thousands, "_")) {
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
