package ratings

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"creditsheet/calc/rating"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/grade"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/layout"
	"creditsheet/workbook/internal/schema/spelling"
)

// MaxRatings bounds the size of a transition matrix.
const MaxRatings = 100

// MatrixSheet is the transition matrix.
var MatrixSheet = &schema.Sheet{
	Name: "Transition matrix", Also: []string{"Transitions", "Migration matrix", "Rating matrix", "Rating transitions", "Matrix", "Migration"},
	Help: "Rating transitions over one year, or the Matrix period: ratings down and across, best first, and a column for default (D). Each row adds up to 1 or to 100, or holds counts. " +
		"A default row and a column for withdrawn ratings (NR or WR) are optional. A list of From, To and Count will do too.",
	Matrix: &schema.Column{Kind: schema.Number, Range: schema.NonNegative}, Transitions: true,
	Recognise: func(headers []string) bool {
		rated := slices.DeleteFunc(slices.Clone(headers), func(h string) bool { _, _, ok := grade.Parse(h); return !ok })
		return len(rated) >= 3 && len(rated) >= len(headers)-4 && slices.ContainsFunc(headers, grade.IsDefault)
	},
}

// cleaner turns a matrix as published into one whose rows add up to 1.
type cleaner struct {
	*layout.Block
	run        *analysis.Run
	log        *issue.Log
	defaults   grade.Defaults
	cols, rows []int // of the sheet, for each rating
	defaultCol int
}

func cleanMatrix(r *analysis.Run, m *layout.Block) (Chain, bool) {
	log := r.Log
	errorsBefore := log.Errors()
	c := cleaner{Block: m, run: r, log: log, defaultCol: -1}
	for _, row := range m.Values {
		for j, x := range row {
			if math.IsNaN(x) {
				row[j] = 0 // a blank that is not meant shows in the row's sum
			}
		}
	}
	for _, step := range []func(){c.dropSizes, c.findDefaults, c.findColumns, c.findRows, c.dropUnused, c.checkSums} {
		step()
		if log.Errors() > errorsBefore {
			return Chain{}, false
		}
	}
	chain := Chain{defaults: c.defaults, Scale: c.scale(), DefaultLabel: m.Across[c.defaultCol], Place: m.AcrossPlace(0), Origin: "the " + MatrixSheet.Name + " sheet"}
	rows := make([][]float64, len(c.rows))
	for k, i := range c.rows {
		for _, j := range append(slices.Clip(c.cols), c.defaultCol) {
			rows[k] = append(rows[k], m.Values[i][j])
		}
		if floats.Sum(rows[k]) == 0 {
			log.Errorf(m.DownPlace(i), "All of the %s row is withdrawn, which says nothing of its migration. Fill it in, or remove the rating.", m.Down[i])
		} else if floats.Sum(rows[k]) == m.Values[i][c.defaultCol] {
			log.Warnf(m.DownPlace(i), "Every %s name defaults within the period. If this is the default row, check that the rows line up with the ratings across.", m.Down[i])
		}
	}
	var err error
	chain.Matrix, err = rating.NewMatrix(rows)
	if err != nil && log.Errors() == errorsBefore {
		log.Errorf(chain.Place, "This is no transition matrix: %v. Correct it.", err)
	}
	return chain, err == nil
}

func (c *cleaner) findColumns() {
	for j, label := range c.Across {
		switch {
		case sizeHeaders[spelling.Fold(label)]:
		case c.defaults.Has(label):
			c.addDefaultColumn(j)
		case grade.IsWithdrawn(label):
			if slices.ContainsFunc(c.Values, func(row []float64) bool { return row[j] > 0 }) {
				c.log.Notef(c.AcrossPlace(j), "Withdrawn ratings (%s) are left out, and the rest of each row is scaled up in proportion.", label)
			}
		default:
			c.cols = append(c.cols, j)
		}
	}
	switch {
	case c.defaultCol < 0:
		at := c.AcrossPlace(len(c.Across) - 1)
		c.log.Errorf(at, "The matrix has no column for default. Add one, name it D or Default, or say which it is on Questions or in the setting Default grade.")
		askDefaultGrade(c.log, at, c.scale())
	case len(c.cols) == 0 || len(c.cols) > MaxRatings:
		c.log.Errorf(c.AcrossPlace(0), "The matrix has %d ratings, but must have from 1 to %d. Add or merge grades.", len(c.cols), MaxRatings)
	}
	// Agency grades have an order of their own; the bank's are taken as they stand.
	if c.scale().IsAgency() {
		slices.SortStableFunc(c.cols, func(a, b int) int { return grade.Compare(c.Across[a], c.Across[b]) })
	}
}

func (c *cleaner) scale() grade.Scale {
	var scale grade.Scale
	for _, j := range c.cols {
		scale = append(scale, c.Across[j])
	}
	return scale
}

func (c *cleaner) findRows() {
	scale := c.scale()
	c.rows = slices.Repeat([]int{-1}, len(scale))
	for i, label := range c.Down {
		switch k, exact, _ := scale.Find(label); {
		case grade.IsWithdrawn(label) && !c.defaults.Has(label):
		case c.defaults.Has(label), grade.IsDefault(label) && !exact:
			if floats.Sum(c.Values[i]) > c.Values[i][c.defaultCol] {
				c.log.Warnf(c.DownPlace(i), "The default row lets names leave default. It is not used: here a default is final. Delete the row to confirm that.")
			}
		case !exact || c.rows[k] >= 0:
			c.log.Errorf(c.DownPlace(i), "The row %s has no column of its own. Use the same ratings down and across.", label)
		default:
			c.rows[k] = i
		}
	}
	for k, i := range c.rows {
		if i < 0 {
			c.log.Errorf(c.AcrossPlace(c.cols[k]), "The rating %s has a column but no row. Use the same ratings down and across.", scale[k])
		}
	}
}

// dropUnused removes the grades that nobody is in or moves to.
func (c *cleaner) dropUnused() {
	for k := len(c.rows) - 1; k >= 0; k-- {
		i, j := c.rows[k], c.cols[k]
		switch {
		case floats.Sum(c.Values[i]) > 0:
		case slices.ContainsFunc(c.rows, func(from int) bool { return c.Values[from][j] > 0 }):
			c.log.Errorf(c.DownPlace(i), "The %s row is empty, though other ratings move to it. Fill it in, or merge its column into a neighbour's.", c.Down[i])
		case len(c.rows) == 1:
			c.log.Errorf(c.DownPlace(i), "The matrix holds only zeros. Fill it in, or delete the sheet.")
		default:
			c.log.Notef(c.DownPlace(i), "The grade %s is not used, as its row and column are all zeros. It is left out.", c.Down[i])
			c.rows = slices.Delete(c.rows, k, k+1)
			c.cols = slices.Delete(c.cols, k, k+1)
		}
	}
}

// checkSums refuses a row whose sum is off by more than rounding explains.
func (c *cleaner) checkSums() {
	var sums []float64
	for _, i := range c.rows {
		sums = append(sums, floats.Sum(c.Values[i]))
	}
	toPercent := 1.0
	if slices.Sorted(slices.Values(sums))[len(sums)/2] < 10 {
		toPercent = 100
	}
	// In points. Entries printed to one decimal or none can leave a wider gap.
	allowed := 0.3
	for _, i := range c.rows {
		if slices.ContainsFunc(c.Values[i], func(x float64) bool { return math.Abs(math.Remainder(x*toPercent, 0.1)) > 1e-9 }) {
			allowed = 0.1
		}
	}
	if c.isTransposed(toPercent, allowed) {
		c.log.Errorf(c.AcrossPlace(0), "The columns of the matrix add up to 100%%, and its rows do not. Transpose it, so that each row is the rating at the start of the year.")
		return
	}
	if c.holdsCounts(sums) {
		c.log.Notef(c.AcrossPlace(0), "The entries are read as counts, and each row is divided by its total.")
		return
	}
	var rescaled []string
	for k, i := range c.rows {
		percent := sums[k] * toPercent
		shown := strings.TrimSuffix(strings.TrimRight(fmt.Sprintf("%.4f", percent), "0"), ".")
		switch gap := math.Abs(percent - 100); {
		case gap > allowed+1e-9:
			c.log.Errorf(c.DownPlace(i), "The %s row adds up to %s%%, which is too far from 100%% to be rounding. Check its entries; withdrawn ratings need a column named NR or WR.", c.Down[i], shown)
			c.askIfCounts(sums)
		case gap > 1e-4:
			rescaled = append(rescaled, c.Down[i]+" ("+shown+"%)")
		}
	}
	if len(rescaled) > 0 {
		c.log.Notef(c.AcrossPlace(0), "Rows that miss 100%% by rounding were rescaled: %s.", spelling.SomeWords(rescaled))
	}
}

// isTransposed holds if every rating's column adds up, and some row does not.
func (c *cleaner) isTransposed(toPercent, allowed float64) bool {
	off := func(sum float64) bool { return math.Abs(sum*toPercent-100) > allowed+1e-9 }
	for _, j := range c.cols {
		sum := 0.0
		for _, row := range c.Values {
			sum += row[j]
		}
		if off(sum) {
			return false
		}
	}
	return slices.ContainsFunc(c.rows, func(i int) bool { return off(floats.Sum(c.Values[i])) })
}
