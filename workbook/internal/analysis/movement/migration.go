package movement

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/analysis/ratings"
	"creditsheet/workbook/internal/grade"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/schema/spelling"
)

// maxGrades bounds Observed migration. A column Rating with more values holds scores.
const maxGrades = 100

// outcome is what became of a facility: a grade by its spelling.CodeKey, or one of the fates.
type outcome struct {
	grade string
	fate  string
}

// The fates of a facility that has no performing grade now.
var (
	unrated   = outcome{fate: "Unrated"}
	defaulted = outcome{fate: "D"}
	exited    = outcome{fate: exitedStage}
)

// migration counts the facilities that were rated and performing at the opening.
type migration struct {
	labels map[string]string          // the spelling of each grade: the first in the order of the alphabet
	counts map[string]map[outcome]int // by the opening grade
}

// gradeOf gives the key of a facility's grade, or "".
func (g *migration) gradeOf(f *book.Facility) string {
	label := f.Source.Text(book.Rating)
	if label == "" || grade.IsWithdrawn(label) {
		return ""
	}
	key := spelling.CodeKey(label)
	g.labels[key] = min(cmp.Or(g.labels[key], label), label)
	return key
}

func (p *periods) migration() *migration {
	g := &migration{labels: make(map[string]string), counts: make(map[string]map[outcome]int)}
	for i, pair := range p.live(func(bool, int32) bool { return false }) {
		if pair.Opening == sheets.NoRow || p.opening.Book.Facilities[pair.Opening].Terms.Defaulted {
			continue
		}
		from := g.gradeOf(&p.opening.Book.Facilities[pair.Opening])
		if from == "" {
			continue
		}
		var to outcome
		switch isGone := pair.Closing == sheets.NoRow; {
		case isGone && p.writtenOff(i) > 0, !isGone && p.facility(i).Terms.Defaulted:
			to = defaulted
		case isGone:
			to = exited
		default:
			to = cmp.Or(outcome{grade: g.gradeOf(p.facility(i))}, unrated)
		}
		if g.counts[from] == nil {
			g.counts[from] = make(map[outcome]int)
		}
		g.counts[from][to]++
	}
	return g
}

// order gives the grades from best to worst: as the matrix or the PD scale has them, if one has them all.
func (p *periods) order(labels map[string]string) []string {
	keys := slices.SortedFunc(maps.Keys(labels), func(a, b string) int { return cmp.Or(grade.Compare(labels[a], labels[b]), cmp.Compare(a, b)) })
	onMatrix := make(map[string]float64)
	if matrix := p.run.PeekMatrix(ratings.MatrixSheet); matrix != nil {
		for place, label := range slices.Backward(matrix.Down) {
			onMatrix[spelling.CodeKey(label)] = float64(place)
		}
	}
	for _, ranks := range []map[string]float64{onMatrix, book.ScalePDs(p.run)} {
		lacks := func(key string) bool {
			_, has := ranks[key]
			return !has
		}
		if !slices.ContainsFunc(keys, lacks) {
			slices.SortStableFunc(keys, func(a, b string) int { return cmp.Compare(ranks[a], ranks[b]) })
			break
		}
	}
	return keys
}

func (p *periods) migrationPages() []report.Page {
	if p.opening.isEmpty() || !p.opening.Book.Has(book.Rating) {
		return nil
	}
	g := p.migration()
	if len(g.labels) > maxGrades {
		p.run.Log.Notef(p.closing.Book.Header(book.Rating), "Observed migration is left out, as there are more than %d ratings. Map them to fewer grades on a Value map.", maxGrades)
	}
	if len(g.labels) > maxGrades || len(g.counts) == 0 {
		return nil
	}
	return []report.Page{{Tables: []report.Table{g.table(p.order(g.labels), p.span())}}}
}

func (g *migration) table(grades []string, span string) report.Table {
	rows := slices.DeleteFunc(slices.Clone(grades), func(key string) bool { return g.counts[key] == nil })
	facilities := make([]int, len(rows))
	outcomes := spelling.Each(grades, func(key string) outcome { return outcome{grade: key} })
	for i, from := range rows {
		for to, count := range g.counts[from] {
			facilities[i] += count
			if to == unrated && !slices.Contains(outcomes, unrated) {
				outcomes = append(outcomes, unrated)
			}
		}
	}
	t := report.NewTable("Observed migration", "Where the rated, performing facilities went "+span+". Shares are by number, and not annualised. A facility that is gone with a write-off counts under D.", len(rows),
		report.Text("From", func(i int) string { return g.labels[rows[i]] }),
		report.Count("Facilities", func(i int) int { return facilities[i] }))
	for _, to := range append(outcomes, defaulted, exited) {
		t.Columns = append(t.Columns, report.Percent(g.header(to), func(i int) float64 { return float64(g.counts[rows[i]][to]) / float64(facilities[i]) }))
	}
	return t
}

// header tells a performing grade such as D from the table's own columns.
func (g *migration) header(to outcome) string {
	label := g.labels[to.grade]
	isTaken := func(name string) bool { return strings.EqualFold(name, label) }
	if slices.ContainsFunc([]string{"From", "Facilities", unrated.fate, defaulted.fate, exited.fate}, isTaken) {
		return "Grade " + label
	}
	return cmp.Or(to.fate, label)
}
