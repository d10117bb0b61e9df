package ratings

import (
	"math"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/book"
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
	Chain
	State []int // by facility: a state of the matrix (the last if defaulted), Unrated or OffScale
}

// Grades matches each Rating to the matrix. It is not fit to use if the matrix is in error.
var Grades = analysis.NewShared(func(r *analysis.Run) (Graded, bool) {
	b, _ := book.Facilities.Get(r)
	chain, ok := Transitions.Get(r)
	g := Graded{Chain: chain, State: make([]int, len(b.Facilities))}
	states := make(map[string]int)
	var coarsened []string
	var first issue.Place
	for i := range b.Facilities {
		f := &b.Facilities[i]
		label := f.Source.Text(book.Rating)
		state, seen := states[label]
		if !seen {
			var exact bool
			state, exact = stateOf(chain.Scale, label)
			if state >= 0 && !exact {
				coarsened = append(coarsened, label+" as "+chain.Scale[state])
				if len(coarsened) == 1 {
					first = f.Source.Place(book.Rating)
				}
			}
			states[label] = state
		}
		g.State[i] = state
		if f.Terms.Defaulted && len(chain.Scale) > 0 {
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

const matrixLabel = "the rating"

// matrixPDs gives a facility the PD of its Rating in the transition matrix.
var matrixPDs = analysis.PDSource{Keyword: "rating", Also: []string{"ratings", "matrix"}, Rank: 2, Label: matrixLabel, Open: openMatrixPDs}

func openMatrixPDs(r *analysis.Run, horizon float64) (analysis.PDFinder, bool) {
	b, _ := book.Facilities.Get(r)
	if !b.Has(book.Rating) {
		return analysis.NoPDs, true
	}
	graded, ok := Grades.Get(r)
	if !ok || len(graded.Scale) == 0 {
		return analysis.NoPDs, ok
	}
	matrix, ok := graded.Over(r, horizon)
	return func(i int) float64 {
		row := b.Facilities[i].Source
		if graded.State[i] == OffScale && row.Blank(book.PD) {
			row.Errorf(book.Rating, `The Rating "%s" is not in the transition matrix, which has %s. Correct it, or give the row a PD.`, row.Text(book.Rating), spelling.SomeWords(graded.Scale))
		}
		if graded.State[i] < 0 {
			return math.NaN()
		}
		return matrix.PD(graded.State[i])
	}, ok
}
