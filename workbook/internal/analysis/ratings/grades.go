package book

import (
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/ratings"
	"creditsheet/workbook/internal/grade"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/spelling"
)

// States of a facility that the transition matrix has no row for.
const (
	Unrated  = -1 // its Rating is blank or withdrawn, or there is no matrix
	OffScale = -2 // its Rating is not a grade of the matrix
)

// Graded is the book placed on the transition matrix.
type Graded struct {
	ratings.Chain
	State []int // by facility: a state of the matrix (the last if defaulted), Unrated or OffScale
}

// Grades matches each Rating to the matrix. It is not fit to use if the matrix is in error.
var Grades = analysis.NewShared(func(r *analysis.Run) (Graded, bool) {
	b, _ := Facilities.Get(r)
	chain, ok := ratings.Transitions.Get(r)
	g := Graded{chain, make([]int, len(b.Facilities))}
	states := make(map[string]int)
	var coarsened []string
	var first issue.Place
	for i, f := range b.Facilities {
		label := b.Row(i).Text(Rating)
		state, seen := states[label]
		if !seen {
			var exact bool
			if state, exact = stateOf(chain.Scale, label); state >= 0 && !exact {
				if coarsened = append(coarsened, label+" as "+chain.Scale[state]); len(coarsened) == 1 {
					first = b.Row(i).Place(Rating)
				}
			}
			states[label] = state
		}
		if g.State[i] = state; f.Defaulted && len(chain.Scale) > 0 {
			g.State[i] = len(chain.Scale)
		}
	}
	if len(coarsened) > 0 {
		r.Log.Notef(first, "The matrix has fewer grades than the book, so ratings are read thus: %s.", spelling.SomeWords(coarsened))
	}
	return g, ok
})

func stateOf(scale grade.Scale, label string) (state int, exact bool) {
	if label == "" || len(scale) == 0 || grade.IsWithdrawn(label) {
		return Unrated, true
	}
	if state, exact, ok := scale.Find(label); ok {
		return state, exact
	}
	return OffScale, true
}
