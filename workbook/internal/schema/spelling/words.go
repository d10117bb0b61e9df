package spelling

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// JoinWords gives "a, b and c", with last as the last joining word.
func JoinWords(words []string, last string) string {
	if len(words) < 2 {
		return strings.Join(words, "")
	}
	return strings.Join(words[:len(words)-1], ", ") + " " + last + " " + words[len(words)-1]
}

// SomeWords is JoinWords with "and", cut short with a count of the rest.
func SomeWords(words []string) string {
	const maxWords = 12
	if len(words) > maxWords+1 {
		words = append(words[:maxWords:maxWords], fmt.Sprintf("%d more", len(words)-maxWords))
	}
	return JoinWords(words, "and")
}

// WordSet makes a set of the words in a list separated by spaces.
func WordSet(list string) map[string]bool {
	set := make(map[string]bool)
	for word := range strings.FieldsSeq(list) {
		set[word] = true
	}
	return set
}

// NameKey is the form in which the names of firms, pools and cases are compared:
// without regard to case or spacing. Unlike a header (see Fold), a name keeps
// its punctuation.
func NameKey(name string) string { return strings.ToLower(strings.Join(strings.Fields(name), " ")) }

// ShiftDecimal moves the decimal point, so that 1.1 per cent is the very number 0.011,
// which 1.1/100 is not.
func ShiftDecimal(x float64, places int) float64 {
	if places == 0 || x == 0 || math.IsInf(x, 0) || math.IsNaN(x) {
		return x
	}
	digits, exponent, _ := strings.Cut(strconv.FormatFloat(x, 'e', -1, 64), "e")
	e, _ := strconv.Atoi(exponent)
	y, _ := strconv.ParseFloat(digits+"e"+strconv.Itoa(e+places), 64) // overflow gives Inf, which the reader refuses
	return y
}

// HasDigit reports whether the text holds a digit.
func HasDigit(s string) bool {
	for i := range len(s) {
		if '0' <= s[i] && s[i] <= '9' {
			return true
		}
	}
	return false
}

// IsDigits reports whether the text holds nothing but digits.
func IsDigits(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return r < '0' || r > '9' })
}

// Each gives get of every element of a list.
func Each[E, T any](list []E, get func(E) T) []T {
	var all []T
	for _, v := range list {
		all = append(all, get(v))
	}
	return all
}

// CodeKey is the form in which codes and keys are compared: as NameKey, but a
// whole number is the same with or without decimals, so that 3.0 is the grade 3.
func CodeKey(code string) string {
	if isPlainCode(code) {
		return code
	}
	key := NameKey(Narrow(code))
	if i := strings.IndexAny(key, ".,"); i > 0 && IsDigits(key[:i]) && (key[i+1:] == "0" || key[i+1:] == "00") {
		return key[:i]
	}
	return key
}

// isPlainCode holds for a code that is its own key.
func isPlainCode(code string) bool {
	for i := range len(code) {
		if c := code[i]; (c < 'a' || c > 'z') && (c < '0' || c > '9') && c != '_' && c != '-' {
			return false
		}
	}
	return true
}

// Counted gives "1 row" or "2 rows".
func Counted(n int, noun string) string {
	switch {
	case n == 1:
		return "1 " + noun
	case strings.HasSuffix(noun, "y") && !strings.HasSuffix(noun, "ay") && !strings.HasSuffix(noun, "ey"):
		return fmt.Sprintf("%d %sies", n, strings.TrimSuffix(noun, "y"))
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
