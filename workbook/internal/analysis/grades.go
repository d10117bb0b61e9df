package analysis

import (
	"slices"
	"strings"

	"creditsheet/workbook/internal/grade"
	"creditsheet/workbook/internal/schema"
)

// DefaultGrade names the grades that mean default.
var DefaultGrade = &schema.Column{
	Name: "Default grade", Also: []string{"Default grades", "Default rating"}, List: true,
	Help: "The grades that mean default, or none. If blank: D, unless the scale goes on to E or has a grade named Default; in a matrix, a last grade that is absorbing.",
}

// NoDefaultGrade is the value of the setting Default grade that makes no grade mean default.
const NoDefaultGrade = "none"

// DefaultsOn gives the grades that mean default: those of the setting, or else
// those that the scale implies, together with the ones in known.
func (r *Run) DefaultsOn(scale, known []string) grade.Defaults {
	if !r.Settings.Given(DefaultGrade) {
		return grade.DefaultsOn(scale, known)
	}
	return grade.NamedDefaults(slices.DeleteFunc(r.Settings.Texts(DefaultGrade), func(label string) bool { return strings.EqualFold(label, NoDefaultGrade) }))
}

// BookDefaults is DefaultsOn for the ratings of the book, whose scale other sheets may show more of.
func (r *Run) BookDefaults(ratings []string) grade.Defaults {
	var known []string
	for _, scaleOf := range r.scales {
		grades, defaults := scaleOf(r)
		ratings = slices.Concat(ratings, grades)
		known = append(known, defaults...)
	}
	return r.DefaultsOn(ratings, known)
}
