package ratings

import (
	"slices"
	"strings"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/grade"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/layout"
	"creditsheet/workbook/internal/schema/spelling"
)

// namesDefaults reports whether the setting Default grade has a value.
func namesDefaults(r *analysis.Run) bool {
	return r.Settings.Given(analysis.DefaultGrade) && r.Settings.Has(analysis.DefaultGrade)
}

// outflow is what a grade's row says of leaving the grade.
type outflow uint8

const (
	noRow     outflow = iota // or a row of zeros
	absorbing                // all stay
	leaving
)

func outflowOf(m *layout.Matrix, col int) outflow {
	i := slices.IndexFunc(m.Down, func(label string) bool { return spelling.CodeKey(label) == spelling.CodeKey(m.Across[col]) })
	if i < 0 {
		return noRow
	}
	found := noRow
	for j, x := range m.Values[i] {
		switch {
		case !(x > 0) || !isState(m.Across[j]):
		case j != col:
			return leaving
		default:
			found = absorbing
		}
	}
	return found
}

// isState holds for the header of a rating or of default.
func isState(label string) bool {
	return !grade.IsWithdrawn(label) && !sizeHeaders[spelling.Fold(label)]
}

// unnamedDefault gives the column of a last grade that is default though its name
// does not say so, or -1. It must be the only grade that names enter and never leave.
func unnamedDefault(m *layout.Matrix) int {
	var final []int
	last := -1
	named := grade.DefaultsOn(m.Across, nil)
	for j, label := range m.Across {
		if !isState(label) {
			continue
		}
		last = j
		flow := outflowOf(m, j)
		if flow == absorbing || flow == noRow && (named.Has(label) || slices.ContainsFunc(m.Values, func(row []float64) bool { return row[j] > 0 })) {
			final = append(final, j)
		}
	}
	if len(final) != 1 || final[0] != last || named.Has(m.Across[last]) {
		return -1
	}
	// An agency's grade with no row is a row that is missing, or that of a matrix without default.
	if outflowOf(m, last) == noRow && (grade.Scale{m.Across[last]}.IsAgency() || slices.ContainsFunc(m.Across, named.Has)) {
		return -1
	}
	return last
}

// matrixDefaults gives the grades of a matrix that mean default, and the column of one that was told by its row, or -1.
func matrixDefaults(r *analysis.Run, m *layout.Matrix) (defaults grade.Defaults, inferred int) {
	if namesDefaults(r) {
		defaults = r.DefaultsOn(m.Across, nil)
		// The setting may speak of the book's own scale, beside an agency's matrix.
		labels := slices.DeleteFunc(slices.Clone(m.Across), func(label string) bool {
			return !defaults.Has(label) && (!grade.IsDefault(label) || spelling.Fold(label) == "d" && !isAgencyMatrix(m))
		})
		return grade.NamedDefaults(labels), -1
	}
	inferred = unnamedDefault(m)
	if inferred < 0 {
		return grade.DefaultsOn(m.Across, nil), -1
	}
	return grade.DefaultsOn(m.Across, m.Across[inferred:inferred+1]), inferred
}

// isAgencyMatrix holds for a matrix with a grade that only the agencies use, such as BBB, and none of a bank's own.
func isAgencyMatrix(m *layout.Matrix) bool {
	ratings := slices.DeleteFunc(slices.Clone(m.Across), func(label string) bool { return !isState(label) || grade.IsDefault(label) })
	return grade.Scale(ratings).IsAgency() && slices.ContainsFunc(ratings, func(label string) bool { return len(label) > 1 })
}

// matrixScale tells the book what the matrix shows of its scale. See analysis.Module.Scale.
func matrixScale(r *analysis.Run) (grades, defaults []string) {
	sheet := r.PeekMatrix(MatrixSheet)
	if sheet == nil {
		return nil, nil
	}
	m := chooseBlock(r, sheet).Matrix
	inMatrix, inferred := matrixDefaults(r, m)
	if inferred >= 0 {
		defaults = []string{m.Across[inferred]}
	}
	// A column named Default says that D performs only if the matrix has a grade D too.
	if slices.ContainsFunc(m.Across, func(label string) bool { return spelling.Fold(label) == "d" }) {
		return m.Across, defaults
	}
	return slices.DeleteFunc(slices.Clone(m.Across), inMatrix.Has), defaults
}

// historyDefaults gives the grades that mean default in a rating history with these labels.
func historyDefaults(r *analysis.Run, labels []string) grade.Defaults {
	grades, known := matrixScale(r)
	return r.DefaultsOn(slices.Concat(labels, grades), known)
}

func (c *cleaner) findDefaults() {
	var inferred int
	c.defaults, inferred = matrixDefaults(c.run, c.Matrix)
	if inferred < 0 {
		return
	}
	at := c.AcrossPlace(inferred)
	label := c.Across[inferred]
	if outflowOf(c.Matrix, inferred) == absorbing {
		c.log.Notef(at, "The last grade, %s, is taken for default, as no name leaves it.", label)
		return
	}
	c.log.Warnf(at, "The last grade, %s, is taken for default, as the matrix has no moves from it. Confirm that on Questions or in the setting Default grade, or add its row.", label)
	askDefaultGrade(c.log, at, []string{label})
}

// addDefaultColumn takes a column for default. Several are added up, if the user has named them.
func (c *cleaner) addDefaultColumn(col int) {
	if c.defaultCol < 0 {
		c.defaultCol = col
		return
	}
	first := c.Across[c.defaultCol]
	if named := c.run.DefaultsOn(nil, nil); !namesDefaults(c.run) || !named.Has(c.Across[col]) || !named.Has(first) {
		c.log.Errorf(c.AcrossPlace(col), "Both %s and %s mean default. Merge the columns, rename the one that is a rating, or name the default grades on Questions or in the setting Default grade.", first, c.Across[col])
		askDefaultGrade(c.log, c.AcrossPlace(col), []string{first + "; " + c.Across[col], c.Across[col]})
		return
	}
	for _, row := range c.Values {
		row[c.defaultCol] += row[col]
		row[col] = 0
	}
}

// askDefaultGrade offers the grades, the last of them as the suggestion.
func askDefaultGrade(log *issue.Log, at issue.Place, grades []string) {
	if len(grades) > 0 {
		log.Ask(issue.AboutSetting(at, "Which grade means default?", analysis.DefaultGrade.Name, grades, grades[len(grades)-1]))
	}
}

// compareGrades orders the performing grades of a history. Where D performs, it comes before E.
func compareGrades(a, b string) int {
	performing := func(label string) string {
		if strings.EqualFold(label, "d") {
			return "1" // any label of one character that sorts before E
		}
		return spelling.CodeKey(label)
	}
	if order := grade.Compare(performing(a), performing(b)); order != 0 {
		return order
	}
	return grade.Compare(a, b)
}
