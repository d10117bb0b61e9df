package grade

import (
	"slices"
	"strings"

	"creditsheet/workbook/internal/schema/spelling"
)

// Defaults is the grades that mean default on one scale.
type Defaults struct {
	named     []string // by spelling.CodeKey
	onlyNamed bool
	dPerforms bool // the letter D is a grade like any other
}

// NamedDefaults makes just these grades mean default.
func NamedDefaults(labels []string) Defaults {
	return Defaults{named: spelling.Each(labels, spelling.CodeKey), onlyNamed: true}
}

// DefaultsOn takes the usual spellings of default for default, and the grades in
// known. The letter D is one of them unless the scale goes on to E, or has a
// grade named Default.
func DefaultsOn(scale, known []string) Defaults {
	goesOnPastD := func(label string) bool {
		key := spelling.Fold(label)
		return strings.TrimRight(key, "0123456789") == "e" || key == "default" || key == "defaulted"
	}
	return Defaults{named: spelling.Each(known, spelling.CodeKey), dPerforms: slices.ContainsFunc(scale, goesOnPastD)}
}

// Has reports whether a label means default.
func (d Defaults) Has(label string) bool {
	switch {
	case slices.Contains(d.named, spelling.CodeKey(label)):
		return true
	case d.onlyNamed, d.dPerforms && spelling.Fold(label) == "d":
		return false
	}
	return IsDefault(label)
}
