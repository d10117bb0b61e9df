// Package spelling compares and tidies the words that people type.
package spelling

import (
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
	"golang.org/x/text/width"
)

// Fold gives the form in which names are compared: lower-case letters and
// digits only, without accents.
func Fold(s string) string { return strings.Join(Words(s), "") }

// Words splits a name into folded words.
func Words(s string) []string {
	return strings.Fields(strings.Map(func(r rune) rune {
		switch {
		case unicode.IsLetter(r) || unicode.IsDigit(r):
			return unicode.ToLower(r)
		case unicode.Is(unicode.Mn, r):
			return -1
		}
		return ' '
	}, norm.NFKD.String(s)))
}

// SpelledAs reports whether any of the spellings folds to key.
func SpelledAs(key string, spellings []string) bool {
	return slices.ContainsFunc(spellings, func(s string) bool { return Fold(s) == key })
}

// Nearest gives the name that s is most likely a misspelling of, if there is one.
func Nearest(s string, names []string) (string, bool) {
	typed := []rune(Fold(s))
	best := ""
	fewest := 3
	for _, name := range names {
		meant := []rune(Fold(name))
		allowed := min(len(meant)/8+1, 2)
		if min(len(typed), len(meant)) < 3 || max(len(typed)-len(meant), len(meant)-len(typed)) > allowed {
			continue
		}
		if d := editDistance(typed, meant); d <= allowed && d < fewest {
			best = name
			fewest = d
		}
	}
	return best, best != ""
}

// editDistance counts the letters added, dropped, changed or swapped between two
// words (optimal string alignment distance).
func editDistance(a, b []rune) int {
	d := make([][]int, len(a)+1)
	for i := range d {
		d[i] = make([]int, len(b)+1)
		for j := range d[i] {
			switch {
			case i == 0 || j == 0:
				d[i][j] = i + j
			case a[i-1] == b[j-1]:
				d[i][j] = d[i-1][j-1]
			default:
				d[i][j] = 1 + min(d[i-1][j], d[i][j-1], d[i-1][j-1])
				if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
					d[i][j] = min(d[i][j], d[i-2][j-2]+1)
				}
			}
		}
	}
	return d[len(a)][len(b)]
}

func isPlainASCII(s string) bool {
	for i := range len(s) {
		if s[i] < ' ' || s[i] > '~' {
			return false
		}
	}
	return true
}

// Narrow turns the full-width digits and signs of East Asian keyboards into ASCII.
func Narrow(s string) string {
	if isPlainASCII(s) {
		return s
	}
	return width.Fold.String(s)
}

// Shortened cuts text to a number of characters, and shows that it did.
func Shortened(s string, limit int) string {
	for i := range s {
		limit--
		if limit < 0 {
			return s[:i] + "…"
		}
	}
	return s
}

// Tidy trims a cell's text and evens out what cannot be seen: kinds of space,
// line breaks, zero-width marks and the two ways to write an accent.
func Tidy(s string) string {
	if !isPlainASCII(s) {
		s = strings.Map(func(r rune) rune {
			switch {
			case r == '\n' || r == '\u200C' || r == '\u200D': // the joiners shape letters
				return r
			case r == '\t' || unicode.Is(unicode.Zs, r):
				return ' '
			case unicode.In(r, unicode.Cc, unicode.Cf):
				return -1
			}
			return r
		}, norm.NFC.String(s))
	}
	s = strings.TrimSpace(s)
	if len(s) > 3 && strings.HasPrefix(s, `="`) && strings.Index(s[2:], `"`) == len(s)-3 {
		return strings.TrimSpace(s[2 : len(s)-1]) // how exporters keep the zeros of ="007"
	}
	return s
}

// HeaderWords splits a header into folded words, also where its case changes, as in TermMonths.
func HeaderWords(header string) []string { return Words(PartWords(header)) }

// PartWords puts a space between a small letter and a capital.
func PartWords(s string) string {
	var parted strings.Builder
	var previous rune
	for _, r := range s {
		if unicode.IsLower(previous) && unicode.IsUpper(r) {
			parted.WriteByte(' ')
		}
		parted.WriteRune(r)
		previous = r
	}
	return parted.String()
}

// IsMisspelling reports whether a header is a name with one wrong letter, and
// not another word. Words that both share count for nothing, so Borrower_Zip is
// no Borrower ID. In a short word only two letters swapped will do, so Ccy is no CCF.
func IsMisspelling(header, name string) bool {
	typedWords := HeaderWords(header)
	meantWords := Words(name)
	for len(typedWords) > 1 && len(meantWords) > 1 && typedWords[0] == meantWords[0] {
		typedWords = typedWords[1:]
		meantWords = meantWords[1:]
	}
	for len(typedWords) > 1 && len(meantWords) > 1 && typedWords[len(typedWords)-1] == meantWords[len(meantWords)-1] {
		typedWords = typedWords[:len(typedWords)-1]
		meantWords = meantWords[:len(meantWords)-1]
	}
	typed := []rune(strings.Join(typedWords, ""))
	meant := []rune(strings.Join(meantWords, ""))
	allowed := 1 + len(meant)/12
	if min(len(typed), len(meant)) < 3 || max(len(typed)-len(meant), len(meant)-len(typed)) > allowed || editDistance(typed, meant) > allowed {
		return false
	}
	if len(meant) > 4 {
		return typed[0] == meant[0]
	}
	slices.Sort(typed)
	slices.Sort(meant)
	return slices.Equal(typed, meant)
}
