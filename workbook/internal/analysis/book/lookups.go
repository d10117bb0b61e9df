package book

import (
	"fmt"
	"math"

	"creditsheet/calc/capital"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/grade"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/schema/spelling"
)

// The keys of the look-ups.
var (
	customerKey = &schema.Column{
		Name: Obligor.Name, Also: Obligor.Also, Required: true, Unique: true, References: Obligor,
		Help: "The customer, as the book names it under Obligor.",
	}
	gradeKey = &schema.Column{
		Name: Rating.Name, Also: Rating.Also, Required: true, Unique: true, References: Rating,
		Help: "A grade, as the book has it under Rating.",
	}
)

// The sheets from which the book takes what it lacks.
var (
	Customers = &schema.Sheet{
		Name: "Customers", Also: []string{"Borrowers", "Counterparties", "Issuers", "Clients", "Kunden"}, Auxiliary: true, Fills: Sheet, Open: true,
		Help:    "One row per obligor, with any columns of Obligors but its amounts. They fill the blanks of that obligor's facilities.",
		Columns: []*schema.Column{customerKey},
	}
	PDScale = &schema.Sheet{
		Name: "PD scale", Also: []string{"Master scale", "PD master scale", "Rating scale", "Masterskala"}, Auxiliary: true, Fills: Sheet,
		Help:    "The one-year PD of each grade. It comes after a facility's own PD, and before the transition matrix.",
		Columns: []*schema.Column{gradeKey, PD},
	}
)

// scaleGrades gives the grades of the PD scale, of which those with a PD of 100% are default.
func scaleGrades(r *analysis.Run) (grades, defaults []string) {
	scale := r.PeekTable(PDScale)
	if scale == nil {
		return nil, nil
	}
	for _, row := range scale.Rows() {
		grades = append(grades, row.Text(gradeKey))
		if row.Number(PD) == 1 {
			defaults = append(defaults, row.Text(gradeKey))
		}
	}
	return grades, defaults
}

func takesPDFromScale(row sheets.Row) bool {
	sheet, _ := row.LookedUp(PD)
	return sheet == PDScale
}

// scalePDs gives a facility the PD that its Rating has on the PD scale.
var scalePDs = analysis.PDSource{Keyword: "rating", Rank: 2, Label: "the PD scale", Open: openScalePDs}

func openScalePDs(r *analysis.Run, horizon float64) (analysis.PDFinder, bool) {
	b, _ := Facilities.Get(r)
	scale := r.PeekTable(PDScale)
	if scale == nil {
		return analysis.NoPDs, true
	}
	byGrade := make(map[string]float64)
	for _, row := range scale.Rows() {
		if row.Has(PD) {
			byGrade[spelling.CodeKey(row.Text(gradeKey))] = analysis.OverHorizon(row.Number(PD), horizon)
		}
	}
	return func(i int) float64 {
		if pd, found := byGrade[spelling.CodeKey(b.Facilities[i].Source.Text(Rating))]; found {
			return pd
		}
		return math.NaN()
	}, true
}

// reviewScale warns of the grades that the PD scale lacks, where a facility needs a PD and has none of its own.
func (b *Book) reviewScale(r *analysis.Run) {
	if !r.Has(PDScale) {
		return
	}
	lacking := b.groupBy(Rating, func(f *Facility) bool {
		hasNoPD := f.Source.Blank(PD) || f.Source.ByDefault(PD)
		return hasNoPD && !f.Terms.Defaulted && f.Terms.Approach != capital.Standardised && !grade.IsWithdrawn(f.Source.Text(Rating))
	})
	for _, g := range lacking {
		g.first.Warnf(Rating, `The PD scale has no PD for the Rating "%s" (%s). Add it there, or correct the Rating.`, g.code, spelling.Counted(g.rows, "facility"))
		r.Log.Ask(GradeQuestion(g.first.Place(Rating), g.code, g.rows))
	}
}

// GradeQuestion asks for the PD of a grade. also is what else the answer says.
func GradeQuestion(at issue.Place, label string, rows int, also ...issue.Statement) issue.Question {
	return issue.Question{
		Place: at, Topic: "PD of grade " + spelling.CodeKey(label), Rows: rows,
		Text: fmt.Sprintf(`What is the one-year PD of the grade "%s"? Type it, such as 1.5%%.`, label),
		Says: append(also, issue.Statement{Kind: issue.AddsRow, Header: PDScale.Name, Code: label, Column: PD.Name, Value: issue.TheAnswer}),
	}
}

// codeGroup is the facilities that have one code in a column.
type codeGroup struct {
	code  string
	first sheets.Row
	rows  int
}

// groupBy gathers the chosen facilities by their text in a column, in order of first appearance. It leaves out blanks.
func (b *Book) groupBy(c *schema.Column, chosen func(*Facility) bool) []codeGroup {
	var groups []codeGroup
	index := make(map[string]int) // by spelling, and by key
	for i := range b.Facilities {
		f := &b.Facilities[i]
		code := f.Source.Text(c)
		if code == "" || !chosen(f) {
			continue
		}
		k, met := index[code]
		if !met {
			k, met = index[spelling.CodeKey(code)]
			if !met {
				k = len(groups)
				groups = append(groups, codeGroup{code: code, first: f.Source})
			}
			index[code] = k
			index[spelling.CodeKey(code)] = k
		}
		groups[k].rows++
	}
	return groups
}
