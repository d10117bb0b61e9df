package returns

import (
	"cmp"
	"math"
	"strings"

	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/analysis/capital"
	"creditsheet/workbook/internal/forms"
	"creditsheet/workbook/internal/grade"
	"creditsheet/workbook/internal/schema/issue"
)

// maxGrades bounds the rows of C 08.02 that a book without ratings gets.
const maxGrades = 200

// grader chooses each position's row of C 08.02.
type grader struct {
	assessment *capital.Assessment
	unrated    func(pd float64) forms.Grade // the grade of a facility with no Rating
	spellings  map[string]string            // from any spelling of a rating to the book's first
	ratingOfPD map[float64]string           // puts a guarantor in the grade that has its PD
}

func newGrader(a *capital.Assessment) *grader {
	return &grader{
		assessment: a,
		unrated:    func(float64) forms.Grade { return forms.Grade{} },
		spellings:  make(map[string]string),
		ratingOfPD: make(map[float64]string),
	}
}

// survey makes each PD of an unrated facility a grade, unless there are too many.
// Only a return with rows by grade needs the survey.
func (g *grader) survey(log *issue.Log) {
	unratedPDs := make(map[float64]bool)
	for i := range g.assessment.Legs {
		pd := g.assessment.Legs[i].Own.PD
		switch rating := g.rating(i); {
		case math.IsNaN(pd):
		case rating == "" && len(unratedPDs) <= maxGrades:
			unratedPDs[pd] = true
		case rating != "" && len(g.ratingOfPD) <= maxGrades:
			g.ratingOfPD[pd] = cmp.Or(g.ratingOfPD[pd], rating)
		}
	}
	if len(unratedPDs) <= maxGrades {
		g.unrated = func(pd float64) forms.Grade { return forms.Grade{PD: pd} }
		return
	}
	g.unrated = forms.RangeGrades()
	log.Notef(g.assessment.Book.Header(book.PD),
		"The facilities with no Rating have over %d different PDs, so C 08.02 pools them by the PD ranges of C 08.03. Give each a Rating to report your own grades.", maxGrades)
}

// rating gives a facility's Rating as the book first spelled it, or "" for none.
func (g *grader) rating(i int) string {
	label := g.assessment.Book.Row(i).Text(book.Rating)
	if name, seen := g.spellings[label]; seen {
		return name
	}
	upper := strings.ToUpper(label)
	name, seen := g.spellings[upper]
	if !seen && !grade.IsWithdrawn(label) {
		name = label
	}
	g.spellings[label] = name
	g.spellings[upper] = name
	return name
}

// ofBorrower gives the grade of a facility that has a PD and is not in default.
func (g *grader) ofBorrower(i int) forms.Grade {
	if rating := g.rating(i); rating != "" {
		return forms.Grade{Name: rating}
	}
	return g.unrated(g.assessment.Legs[i].Own.PD)
}

func (g *grader) ofGuarantor(pd float64) forms.Grade {
	if rating := g.ratingOfPD[pd]; rating != "" {
		return forms.Grade{Name: rating}
	}
	return g.unrated(pd)
}
