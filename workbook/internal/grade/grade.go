// Package grade reads credit ratings as S&P, Moody's and Fitch spell them, and
// matches one scale to another.
package grade

import (
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/width"

	"creditsheet/workbook/internal/schema/spelling"
)

// Notch is a step of the agencies' common scale, from 1 for AAA down to 21 for C.
type Notch int

// notches gives the S&P and Fitch spelling, and then Moody's.
var notches = strings.Fields(`aaa/aaa aa+/aa1 aa/aa2 aa-/aa3 a+/a1 a/a2 a-/a3 bbb+/baa1 bbb/baa2 bbb-/baa3
	bb+/ba1 bb/ba2 bb-/ba3 b+/b1 b/b2 b-/b3 ccc+/caa1 ccc/caa2 ccc-/caa3 cc/ca c/c`)

var notchOf = func() map[string]Notch {
	all := map[string]Notch{"baa": 9, "ba": 12, "caa": 18}
	for i, pair := range notches {
		for spelling := range strings.SplitSeq(pair, "/") {
			all[spelling] = Notch(i + 1)
		}
	}
	return all
}()

// LastNotch is C.
const LastNotch Notch = 21

// Label spells a notch as S&P and Fitch do.
func (n Notch) Label() string {
	label, _, _ := strings.Cut(notches[n-1], "/")
	return strings.ToUpper(label)
}

// Letter numbers the letter grades: 0 for AAA, 1 for AA, 2 for A, 3 for BBB, 4
// for BB, 5 for B, 6 for CCC, and 7 for CC and C.
func (n Notch) Letter() int { return (int(n) + 1) / 3 }

var (
	spellings = strings.NewReplacer("−", "-", "–", "-", "—", "-", "‑", "-", "‐", "-", " to ", "/", " and below", "/c", " or below", "/c",
		"(high)", "+", "(low)", "-", "plus", "+", "minus", "-")
	// Watch marks, outlooks and suffixes such as "(sf)" do not change the grade.
	decoration = regexp.MustCompile(`\([^)]*\)|/?\*[-+]?|[/,]? ?\b(?:stable|neg(?:ative)?|pos(?:itive)?|developing|watch|outlook)\b|(?:sf|u|pi)$|\s`)
)

func normalise(label string) string {
	return decoration.ReplaceAllString(spellings.Replace(strings.ToLower(width.Fold.String(label))), "")
}

// Parse gives the best and the worst notch that a label names: the same for
// BBB- or Baa3, and different for a range such as Caa-C or CCC/C.
func Parse(label string) (best, worst Notch, ok bool) {
	s := normalise(label)
	if n, ok := notchOf[s]; ok {
		return n, n, true
	}
	for i := range min(len(s), len("baa1/")) {
		if from, to := notchOf[s[:i]], notchOf[s[i+1:]]; (s[i] == '-' || s[i] == '/') && from > 0 && to >= from {
			return from, to, true
		}
	}
	return 0, 0, false
}

var (
	defaults  = strings.Fields("d dd ddd def dflt default defaults defaulted indefault sd rd dsd sdd defaultd ddefault")
	withdrawn = strings.Fields("nr wr wd withdrawn withdrawal withdrawals notrated unrated norating wrnr nrwr ratingwithdrawn withdrawnrating repaid matured paidoff closed")
)

// IsDefault reports whether a label means default. D+ and D- are grades of a bank's own scale.
func IsDefault(label string) bool {
	return slices.Contains(defaults, spelling.Fold(label)) && strings.TrimRight(label, "+-−–") == label
}

// IsWithdrawn reports whether a label means that there is no rating.
func IsWithdrawn(label string) bool { return slices.Contains(withdrawn, spelling.Fold(label)) }

// Scale is the ratings of a matrix or of a set of curves, best first, without default.
type Scale []string

// Find gives the index of the grade for a label. exact is false where the label
// is finer than the scale, as BBB+ is for a scale of letters, or lies below its
// last grade of CCC.
func (s Scale) Find(label string) (index int, exact, ok bool) {
	if i := slices.IndexFunc(s, func(g string) bool { return isSameLabel(g, label) }); i >= 0 {
		return i, true, true
	}
	best, worst, ok := Parse(label)
	if !ok || !s.IsAgency() {
		return 0, false, false // on a bank's own scale, A may mean anything
	}
	index, exact, ok = s.findNotch(best)
	if other, alsoExact, _ := s.findNotch(worst); other != index || !alsoExact {
		// A split rating such as BBB/Ba1 is for the user to settle, but CCC/C is a grade.
		exact = false
		ok = ok && (other == index || best.Letter() >= ccc)
	}
	return index, exact, ok
}

// isSameLabel compares labels as codes, so that 3.0 is the grade 3.
func isSameLabel(a, b string) bool {
	return strings.EqualFold(a, b) || strings.ContainsAny(a+b, "., ") && spelling.CodeKey(a) == spelling.CodeKey(b)
}

// ccc is the Letter of CCC, where scales differ most.
const ccc = 6

// IsAgency reports whether every grade is one of the agencies'.
func (s Scale) IsAgency() bool {
	return !slices.ContainsFunc(s, func(g string) bool { _, _, ok := Parse(g); return !ok })
}

func (s Scale) findNotch(n Notch) (index int, exact, ok bool) {
	var sameLetter []int
	lowest := Notch(0)
	for i, g := range s {
		from, to, _ := Parse(g)
		if from <= n && n <= to {
			return i, true, true
		}
		if from.Letter() <= n.Letter() && n.Letter() <= to.Letter() {
			sameLetter = append(sameLetter, i)
		}
		if to > lowest {
			lowest, index = to, i
		}
	}
	if len(sameLetter) == 1 {
		return sameLetter[0], false, true
	}
	return index, false, lowest.Letter() >= ccc && n > lowest
}

// Compare orders labels for a report: agency grades best first, then the others
// with shorter ones first, so that 2 precedes 10, then default, then blanks.
func Compare(a, b string) int {
	rank := func(label string) int {
		switch best, _, ok := Parse(label); {
		case ok:
			return int(best)
		case IsDefault(label):
			return 1000
		case label == "" || IsWithdrawn(label):
			return 1001
		}
		return 100 + min(len(label), 100)
	}
	if d := rank(a) - rank(b); d != 0 {
		return d
	}
	return strings.Compare(a, b)
}
