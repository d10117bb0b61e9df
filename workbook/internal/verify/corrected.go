package verify

import "slices"

// correction is a column that a release got wrong. A workbook of that release
// which differs only there was not edited, and the rest of it holds.
type correction struct {
	program, column string
	tables          []string
	what            string
}

var corrections = []correction{{
	program: "creditsheet 1.0.0", column: "ES std error",
	tables: []string{"Top names", "Contributions", "Contributions by obligor", "Contributions by sector", "Contributions by rating"},
	what:   "Version 1.0.0 misjudged the standard errors of ES contributions in a book with facilities in default. The contributions themselves were right.",
}}

// setCorrectionsApart takes the differences that a correction explains out of the others.
func (f *finding) setCorrectionsApart() {
	for _, c := range corrections {
		if c.program != f.was || len(f.edited) > 0 {
			continue
		}
		before := len(f.corrected)
		f.differences = slices.DeleteFunc(f.differences, func(d difference) bool {
			explained := d.column == c.column && d.row != "" && slices.Contains(c.tables, d.table)
			if explained {
				f.corrected = append(f.corrected, d)
			}
			return explained
		})
		if len(f.corrected) > before {
			f.explanations = append(f.explanations, c.what)
		}
	}
}
