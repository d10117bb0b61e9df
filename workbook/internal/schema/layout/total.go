package layout

import (
	"math"
	"slices"
	"strings"

	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/spelling"
	"creditsheet/workbook/internal/xlsx"
)

// totalLabel is how plainly some text heads a total or an average.
type totalLabel uint8

const (
	noLabel    totalLabel = iota
	mayBeTotal            // Total SA, Total energy, Portfolio
	saysTotal             // Total, Grand total, Energy subtotal, Average
)

var (
	totalWords = spelling.WordSet("total totals totale totaal totaux totales subtotal subtotals grandtotal sum summe gesamt gesamtsumme gesamtergebnis " +
		"zwischensumme somme suma soma razem итого 合計 合计 σ average averages avg mean median minimum maximum count durchschnitt mittelwert moyenne")
	wholeWords = spelling.WordSet("grand sub sous overall general portfolio book all weighted of the ead exposure exposures loans facilities obligors amount")
)

func totalLabelOf(text string) totalLabel {
	if len(text) > 60 || spelling.HasDigit(text) && !strings.Contains(text, " ") { // a quick exit for most IDs
		return noLabel
	}
	w := spelling.Words(text)
	if len(w) == 0 {
		return noLabel
	}
	last := w[len(w)-1]
	general := !slices.ContainsFunc(w, func(word string) bool { return !totalWords[word] && !wholeWords[word] })
	switch {
	case general && slices.ContainsFunc(w, func(word string) bool { return totalWords[word] }), last == "total", last == "subtotal", w[0] == "subtotal":
		return saysTotal
	case general, totalWords[w[0]], totalWords[last]:
		return mayBeTotal
	}
	return noLabel
}

// sums is the figures of some rows, added up by bound column.
type sums struct {
	rows int
	of   []float64
}

// runningSums is what a total may be the sum of: all rows so far, those not
// filtered out, or those since a blank row, a heading or another total.
type runningSums struct {
	all, visible sums
	checkpoints  []sums // the latest values of all
}

func newRunningSums(columns int) runningSums {
	return runningSums{all: sums{of: make([]float64, columns)}, visible: sums{of: make([]float64, columns)}}
}

// add counts the values that the columns read last.
func (r *runningSums) add(columns []*BoundColumn, hidden bool) {
	r.all.rows++
	if !hidden {
		r.visible.rows++
	}
	for j, b := range columns {
		r.all.of[j] += b.Figure
		if !hidden {
			r.visible.of[j] += b.Figure
		}
	}
}

func (r *runningSums) checkpoint() {
	const maxCheckpoints = 32
	if n := len(r.checkpoints); n == 0 || r.checkpoints[n-1].rows < r.all.rows {
		r.checkpoints = append(r.checkpoints[max(0, n-maxCheckpoints):], sums{r.all.rows, slices.Clone(r.all.of)})
	}
}

// rowsAddingTo gives the number of rows whose sum in a column is x, or 0.
func (r *runningSums) rowsAddingTo(j int, x float64) int {
	rows := 0
	try := func(n int, sum float64) {
		if n > rows && near(x, sum) {
			rows = n
		}
	}
	try(r.all.rows, r.all.of[j])
	try(r.visible.rows, r.visible.of[j])
	for _, c := range r.checkpoints {
		try(r.all.rows-c.rows, r.all.of[j]-c.of[j])
	}
	return rows
}

// near reports whether a sum equals a total, allowing for a total that was rounded to whole units.
func near(total, sum float64) bool {
	return math.Abs(total-sum) <= max(1e-7*math.Abs(sum), min(0.5, 1e-4*math.Abs(sum)))
}

// totalEvidence is the evidence on whether a row is a total.
type totalEvidence struct {
	label     totalLabel
	ownKey    bool      // it has an ID or a name that is no such label
	described bool      // it has other text, such as a rating
	rated     bool      // it has figures that are no amounts
	amounts   []float64 // by bound column; nil if it has none
	summed    int       // the rows above that add up to it
	average   bool      // it is their mean
}

// bare reports whether the row is just a label and amounts.
func (t totalEvidence) bare() bool { return !t.described && !t.rated }

func (s *rowClassifier) totalEvidence(row xlsx.Row, k rowProfile) totalEvidence {
	key := s.keyCell(row)
	t := totalEvidence{label: k.label, ownKey: key.Kind != xlsx.Empty && totalLabelOf(key.Text) == noLabel}
	for _, c := range s.grid.Cells(row) {
		if c.Kind == xlsx.Text && (!t.ownKey || k.figures+2 >= k.filled) {
			t.label = max(t.label, totalLabelOf(c.Text))
		}
	}
	if t.label == noLabel && t.ownKey {
		return t
	}
	t.described = s.describes(row)
	summable := s.summable()
	others := math.MaxInt
	for j, b := range s.Columns {
		x, ok := b.Peek(s.grid.Cell(row, b.Col))
		switch {
		case b == s.key || !ok:
		case !b.Column.Summable():
			t.rated = true
			others = min(others, s.sums.rowsAddingTo(j, x))
		case x != 0:
			if t.amounts == nil {
				t.amounts = make([]float64, len(s.Columns))
			}
			t.amounts[j] = x
			t.summed = max(t.summed, s.sums.rowsAddingTo(j, x))
			t.average = t.average || t.label == saysTotal && s.sums.all.rows > 1 && near(x*float64(s.sums.all.rows), s.sums.all.of[j])
		}
	}
	if !summable && t.rated {
		t.summed = others // with no amounts, all of its figures must add up
	}
	return t
}

// summable reports whether the table has amounts, which a total would count twice.
func (s *rowClassifier) summable() bool {
	return slices.ContainsFunc(s.Columns, func(b *BoundColumn) bool { return b != s.key && b.Column.Summable() })
}

// verdict is what to do with a row that may be a total.
type verdict uint8

const (
	keep verdict = iota
	keepAndWarn
	leaveOut
	leaveOutAndWarn
	leaveOutIfItAddsUp // in the end, for a total may stand above its rows
	refuse
)

// judge decides whether a row is a total. A label is not enough, as a firm may be called Total. Nor is a sum, as one
// loan may be as large as two others.
func (s *rowClassifier) judge(t totalEvidence, k rowProfile, last bool) verdict {
	sparse := k.filled < s.usual.filled || k.lacksRequired
	addsUp := t.summed > 1 || t.summed == 1 && t.bare() && sparse
	switch {
	case t.ownKey:
		if t.label == saysTotal && t.summed > 1 && t.bare() && sparse {
			return leaveOut // with the number of rows where the ID would be
		}
		return keep
	case t.label == noLabel:
		if k.lacksRequired && addsUp && (last || t.summed > 1 && !t.rated) {
			return leaveOut
		}
		return keep
	case addsUp || t.average && !t.described && sparse:
		return judgeSum(t, k, sparse)
	case t.label == saysTotal && s.summable():
		return s.judgeLabel(t, k, sparse)
	}
	return keep
}

// judgeSum decides on a row that has a label, and that the rows above add up to.
func judgeSum(t totalEvidence, k rowProfile, sparse bool) verdict {
	switch plain := t.label == saysTotal; {
	case k.lacksRequired, sparse && (t.bare() || plain && (!t.described || !t.rated)):
		return leaveOut
	case plain && !t.described:
		return leaveOutAndWarn
	}
	return refuse
}

// judgeLabel decides on a row that says Total, though the rows above do not add up to it.
func (s *rowClassifier) judgeLabel(t totalEvidence, k rowProfile, sparse bool) verdict {
	switch {
	case t.bare() && sparse, k.lacksRequired && !t.described:
		return leaveOutIfItAddsUp
	case t.described:
		return keep
	case s.usual.described && sparse, t.average && sparse:
		return refuse
	}
	return keepAndWarn
}

// uncheckedTotal is a row that was left out as a total before it could be checked.
type uncheckedTotal struct {
	at      issue.Place
	amounts []float64
}

func (s *rowClassifier) isTotal(i int, k rowProfile) bool {
	row := s.body[i]
	t := s.totalEvidence(row, k)
	at := s.firstPlace(row, k)
	switch s.judge(t, k, i >= s.lastFull) {
	case keep:
		return false
	case keepAndWarn:
		s.log.Warnf(at, "This row is counted like the others, as the rows above do not add up to it. If it is a total or an average, delete it.")
		return false
	case leaveOut:
		s.log.Notef(at, leftOutAsTotal)
	case leaveOutAndWarn:
		s.log.Warnf(at, "This row is taken for a total and left out, as the rows above add up to it. If it is no total, rename it.")
	case leaveOutIfItAddsUp:
		s.doubtful = append(s.doubtful, uncheckedTotal{at, t.amounts})
	case refuse:
		s.errorAt(at, "It is not clear whether this row is a total or data. If it is a total or an average, delete it; if not, give it another name.")
	}
	return true
}

const leftOutAsTotal = "This row is a total, and is left out."

func (s *rowClassifier) reportUncheckedTotals() {
	for _, d := range s.doubtful {
		agrees := d.amounts == nil
		for j, x := range d.amounts {
			agrees = agrees || x != 0 && near(x, s.sums.all.of[j])
		}
		if agrees {
			s.log.Notef(d.at, leftOutAsTotal)
		} else {
			s.log.Warnf(d.at, "This row is taken for a total and left out, but the rows above do not add up to it. Check that none is missing; if it is no total, fill in the rest of it.")
		}
	}
}

// warnOfUnlabelledTotal catches a total under a name that is not known for one.
func (s *rowClassifier) warnOfUnlabelledTotal(row xlsx.Row) {
	k := s.profile(row)
	if s.sums.all.rows < 3 || k.filled >= s.usual.filled && !s.usual.unlikeKey(s.keyCell(row).String()) && s.sums.all.rows < 10 {
		return // in a short table of round amounts, it may well be chance
	}
	for j, b := range s.Columns {
		if b.Column.Kind == schema.Amount && b.Figure > 0 && near(b.Figure, s.sums.all.of[j]) {
			s.log.Warnf(issue.AtCell(s.Name, row.Index, b.Col), "%s in this last row is the sum of all rows above, and is counted like them. If the row is a total, delete it or label it Total.", b.Label)
			return
		}
	}
}
