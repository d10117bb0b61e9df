package ratings

import (
	"strings"
	"unicode/utf8"
)

// numbering counts names from 0 in order of first appearance, whatever their case.
// Short ones are kept as arrays: a million look-ups then follow no pointers.
type numbering struct {
	short map[[16]byte]int32
	long  map[string]int32
}

func newNumbering(expected int) numbering {
	return numbering{make(map[[16]byte]int32, expected), make(map[string]int32)}
}

func (n numbering) count() int { return len(n.short) + len(n.long) }

func (n numbering) number(name string) int {
	var key [16]byte
	for i := range len(name) {
		c := name[i]
		if i == len(key) || c == 0 || c >= utf8.RuneSelf {
			return numberIn(n.long, strings.ToLower(name), n.count())
		}
		key[i] = c
		if 'A' <= c && c <= 'Z' {
			key[i] += 'a' - 'A'
		}
	}
	return numberIn(n.short, key, n.count())
}

func numberIn[K comparable](numbers map[K]int32, key K, next int) int {
	if number, seen := numbers[key]; seen {
		return int(number)
	}
	numbers[key] = int32(next)
	return next
}
