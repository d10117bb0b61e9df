package layout

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/parse"
	"creditsheet/workbook/internal/schema/spelling"
	"creditsheet/workbook/internal/xlsx"
)

// The headers of a list of moves, folded.
var (
	fromHeaders = spelling.WordSet("from fromrating ratingfrom fromgrade gradefrom fromstate statefrom start startrating ratingstart startgrade initialrating " +
		"previousrating priorrating oldrating oldgrade openingrating von")
	toHeaders = spelling.WordSet("to torating ratingto tograde gradeto tostate stateto end endrating ratingend endgrade finalrating " +
		"currentrating nextrating newrating newgrade closingrating nach")
	countHeaders = spelling.WordSet("count counts n number moves transitions migrations obligors issuers loans accounts freq frequency observations anzahl " +
		"numberofobligors numberofissuers numberofloans numberofmoves")
	shareHeaders = spelling.WordSet("probability prob p rate share percent value transitionprobability transitionrate")
)

// moveList is where the columns of a list of moves stand.
type moveList struct {
	g                *xlsx.Grid
	header           int // an index into the grid's rows
	from, to, figure int
	horizon          int // or -1
	counts           bool
}

func columnHeaded(g *xlsx.Grid, header xlsx.Row, names map[string]bool) (col int, found bool) {
	for col, c := range g.Cells(header) {
		if c.Kind == xlsx.Text && names[parse.ReadHeading(c.Text).Name] {
			return col, true
		}
	}
	return -1, false
}

// findList looks for a header of From, To and a count or a probability, with grades under both From and To.
func findList(g *xlsx.Grid) (moveList, bool) {
	for i, row := range g.Rows[:min(max(len(g.Rows)-1, 0), HeaderDepth)] {
		if row.Len() < 3 || countFigures(g, row) > 0 {
			continue
		}
		l := moveList{g: g, header: i}
		l.from, _ = columnHeaded(g, row, fromHeaders)
		l.to, _ = columnHeaded(g, row, toHeaders)
		if l.from < 0 || l.to < 0 {
			continue
		}
		l.horizon, _ = columnHeaded(g, row, horizonHeaders)
		l.figure, l.counts = columnHeaded(g, row, countHeaders)
		if !l.counts {
			l.figure, _ = columnHeaded(g, row, shareHeaders)
		}
		if last := firstColumn(g, row) + 2; l.figure < 0 && row.Len() == 3 && last > max(l.from, l.to) {
			l.figure = last
		}
		if l.figure >= 0 && IsFigure(g.Cell(g.Rows[i+1], l.figure)) {
			return l, true
		}
	}
	return moveList{}, false
}

// readList reads a list of moves into one block for each horizon. It gives nil if the sheet is no such list.
func readList(sheet *schema.Sheet, g *xlsx.Grid, conv Conventions) []*Block {
	l, found := findList(g)
	if !found {
		return nil
	}
	header := g.Rows[l.header]
	titles := titlesOf(g, g.Rows[:l.header])
	titles = append(titles, title{g.Cell(header, l.figure).Text, issue.AtCell(g.Name, header.Index, l.figure)})
	var horizons []title
	rows := make(map[string][]xlsx.Row)
	for _, row := range g.Rows[l.header+1:] {
		var horizon title
		if l.horizon >= 0 {
			horizon = title{horizonText(g.Cell(header, l.horizon).Text, g.Cell(row, l.horizon)), issue.AtCell(g.Name, row.Index, l.horizon)}
		}
		if !PeriodIn(horizon.text).IsStated() {
			horizon = title{} // a column Period may name the cohort, and cohorts are added up
		}
		if rows[horizon.text] == nil {
			horizons = append(horizons, horizon)
		}
		rows[horizon.text] = append(rows[horizon.text], row)
	}
	return spelling.Each(horizons, func(horizon title) *Block {
		b := &Block{Matrix: &Matrix{Name: g.Name}, SaysCounts: l.counts}
		b.readTitles(append(slices.Clip(titles), horizon))
		l.fill(b, l.readMoves(rows[horizon.text], &parse.Reader{Column: sheet.Matrix, Label: "The figure of this move", Log: &b.Log}, conv))
		b.Failed = b.Log.Errors() > 0
		return b
	})
}

// move is a row of a list.
type move struct {
	from, to string
	figure   float64
	row      int
}

func (l moveList) readMoves(rows []xlsx.Row, r *parse.Reader, conv Conventions) []move {
	g := l.g
	if l.counts {
		r.Column = &schema.Column{Kind: schema.Count, Range: schema.NonNegative}
	}
	for _, row := range rows {
		r.Observe(g.Cell(row, l.figure))
	}
	r.Marks = cmp.Or(conv.Marks, r.Marks)
	var moves []move
	for _, row := range rows {
		m := move{from: spelling.Tidy(g.Cell(row, l.from).String()), to: spelling.Tidy(g.Cell(row, l.to).String()), row: row.Index}
		r.At = issue.AtCell(g.Name, row.Index, l.figure)
		switch {
		case totalLabelOf(m.from) == saysTotal || totalLabelOf(m.to) == saysTotal:
			r.Log.Notef(r.At, leftOutAsTotal)
		case m.from != "" && m.to != "":
			m.figure = r.Read(g.Cell(row, l.figure)).Number
			moves = append(moves, m)
		case IsFigure(g.Cell(row, l.figure)):
			r.Log.Errorf(issue.AtCell(g.Name, row.Index, l.from), "This move has no starting grade or no ending grade. Enter both, with NR for no rating, or delete the row.")
		}
	}
	return moves
}

// grades lists the grades of the moves: numbered ones first and in order, then the others as they come.
func (l moveList) grades(moves []move) []title {
	var grades []title
	seen := make(map[string]bool)
	add := func(label string, row, col int) {
		if key := spelling.CodeKey(label); !seen[key] {
			seen[key] = true
			grades = append(grades, title{label, issue.AtCell(l.g.Name, row, col)})
		}
	}
	for _, m := range moves {
		add(m.from, m.row, l.from)
	}
	for _, m := range moves {
		add(m.to, m.row, l.to)
	}
	number := func(grade title) float64 {
		if x, err := strconv.ParseFloat(grade.text, 64); err == nil {
			return x
		}
		return math.Inf(1)
	}
	slices.SortStableFunc(grades, func(a, b title) int { return cmp.Compare(number(a), number(b)) })
	return grades
}

// fill makes the block's matrix of the moves. Counts of the same move add up.
func (l moveList) fill(b *Block, moves []move) {
	grades := l.grades(moves)
	if len(grades) == 0 || len(grades) > MaxMatrixSize {
		b.Matrix = b.refuseSize(l.g.Rows[l.header], &b.Log)
		return
	}
	across := make(map[string]int)
	for j, grade := range grades {
		across[spelling.CodeKey(grade.text)] = j
		b.Across = append(b.Across, grade.text)
		b.acrossPlaces = append(b.acrossPlaces, grade.at)
	}
	b.labelCol = l.from
	b.cols = slices.Repeat([]int{l.figure}, len(grades))
	down := make(map[string]int)
	listed := make(map[[2]int]bool)
	for _, m := range moves {
		i, known := down[spelling.CodeKey(m.from)]
		if !known {
			i = len(b.Down)
			down[spelling.CodeKey(m.from)] = i
			b.Down = append(b.Down, m.from)
			b.rows = append(b.rows, m.row)
			b.Values = append(b.Values, make([]float64, len(grades)))
		}
		j := across[spelling.CodeKey(m.to)]
		switch at := issue.AtCell(b.Name, m.row, l.from); {
		case !listed[[2]int{i, j}]:
		case l.counts:
			b.Log.Notef(b.acrossPlaces[0], "Some moves are listed more than once, as for several cohorts. Their counts are added up.")
		default:
			b.Log.Errorf(at, "The move from %s to %s is listed twice. Keep one row for each move, or name the column of figures Count to have them added up.", m.from, m.to)
		}
		listed[[2]int{i, j}] = true
		b.Values[i][j] += m.figure
	}
}

// transitionLabels gives the grades that the top of a sheet of transitions shows, in any of its layouts.
func transitionLabels(g *xlsx.Grid) []string {
	if l, found := findList(g); found {
		moves := l.readMoves(g.Rows[l.header+1:min(len(g.Rows), HeaderDepth)], &parse.Reader{Column: &schema.Column{Kind: schema.Number}, Log: new(issue.Log)}, Conventions{})
		return spelling.Each(l.grades(moves), func(grade title) string { return grade.text })
	}
	if row, found := findLabelRow(g); found {
		return textsOf(g, row)
	}
	return nil
}
