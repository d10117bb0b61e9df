package ratings

import (
	"fmt"
	"math"
	"slices"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/layout"
	"creditsheet/workbook/internal/schema/parse"
	"creditsheet/workbook/internal/schema/spelling"
)

var matrixPeriod = &schema.Column{
	Name: "Matrix period", Also: []string{"Transition period", "Matrix horizon"}, Kind: schema.Time, Range: schema.Between(1.0/366, 30),
	Help: "The period of the Transition matrix, such as 1M, 3M or 5Y. If blank it is one year, and a title that names another is an error.",
}

var oneYear = parse.Term{Months: 12, Years: 1}

// largestQuietGap is how far a generator may miss an entry of its matrix without a warning.
const largestQuietGap = 0.005

// statedPeriod gives the setting Matrix period, if the user gave it.
func statedPeriod(r *analysis.Run) (parse.Term, bool) {
	if r.Settings.Given(matrixPeriod) && r.Settings.Has(matrixPeriod) {
		return r.Settings.Term(matrixPeriod), true
	}
	return oneYear, false
}

// samePeriod allows for a period typed in years, as 0.0833 for a month.
func samePeriod(a, b parse.Term) bool { return math.Abs(a.Years-b.Years) <= 1e-3*b.Years }

// chooseBlock gives the block of the Matrix period, else the one-year block, else the first.
func chooseBlock(r *analysis.Run, m *layout.Matrix) *layout.Block {
	wanted, _ := statedPeriod(r)
	i := slices.IndexFunc(m.Blocks, func(b *layout.Block) bool { return b.Period.IsStated() && samePeriod(b.Period.Term, wanted) })
	if i < 0 {
		i = slices.IndexFunc(m.Blocks, func(b *layout.Block) bool { return b.Period.IsOneYear() })
	}
	return m.Blocks[max(i, 0)]
}

// givenChain makes the run's one-year matrix of the Transition matrix sheet.
func givenChain(r *analysis.Run) (Chain, bool) {
	m := r.Matrix(MatrixSheet)
	block := chooseBlock(r, m)
	r.Log.Absorb(&block.Log)
	if !m.OK() || !block.OK() {
		return Chain{}, false
	}
	if block != m.Blocks[0] {
		correctedMatrix(r, "Versions before 1.1.0 took the first matrix on the sheet, though its title names another period.")
	}
	if len(m.Blocks) > 1 {
		which := "the first"
		if block.Period.IsStated() {
			which = "the one for " + block.Period.String()
		}
		r.Log.Notef(block.DownPlace(0), "The sheet holds %d matrices. Only %s is used, which starts here.", len(m.Blocks), which)
	}
	period, okPeriod := periodOf(r, block)
	chain, ok := cleanMatrix(r, block)
	if !ok || !okPeriod {
		return Chain{}, false
	}
	return chain.annualised(r, period)
}

// periodOf settles the period of a block, from the setting and the block's title.
func periodOf(r *analysis.Run, block *layout.Block) (parse.Term, bool) {
	period, stated := statedPeriod(r)
	if period.IsDate() {
		r.Settings.Errorf(matrixPeriod, "Matrix period is a date, but must be a length of time. Enter one such as 3M or 1Y.")
		return period, false
	}
	titled := block.Period
	if !titled.IsStated() || samePeriod(titled.Term, period) {
		return period, true
	}
	fact := func(p parse.Term) string {
		return "the matrix titled " + spelling.Fold(titled.Title) + " is for " + p.String()
	}
	if stated && r.Confirms(fact(period)) {
		return period, true
	}
	q := issue.AboutSetting(block.PeriodAt, fmt.Sprintf(`Over what period do the moves in the matrix "%s" happen?`, titled.Title), matrixPeriod.Name, nil, titled.String())
	if stated {
		r.Log.Warnf(block.PeriodAt, `"%s" speaks of a period of %s, but the matrix is read as one for %s, as Matrix period says. Correct the setting or the title, or confirm it on Questions.`, titled.Title, titled.Term, period)
		r.Log.Ask(issue.Question{
			Place: block.PeriodAt, Topic: fact(period), Text: fmt.Sprintf(`Is the matrix "%s" for a period of %s?`, titled.Title, period),
			Choices: []issue.Choice{issue.Saying("yes", issue.Confirming(fact(period)))},
		})
		return period, true
	}
	for _, p := range []parse.Term{titled.Term, oneYear} {
		q.Choices = append(q.Choices, issue.Saying(p.String(), q.Says[0], issue.Confirming(fact(p))))
	}
	r.Log.Errorf(block.PeriodAt, `"%s" speaks of a period of %s, so the matrix is not taken for one year's. Say its period on Questions, or in the setting Matrix period.`, titled.Title, titled.Term)
	r.Log.Ask(q)
	return period, false
}

// wholePeriods counts the periods in a horizon, if their number is whole. Both are in years.
func wholePeriods(horizon, period float64) (int, bool) {
	periods := math.Round(horizon / period)
	if period == 0 || periods < 1 || math.Abs(horizon/period-periods) > 1e-9*periods {
		return 0, false
	}
	return int(periods), true
}

// annualised turns a chain over the given period into one over a year: by a
// power if a year is a whole number of periods, and else by the generator.
func (c Chain) annualised(r *analysis.Run, period parse.Term) (Chain, bool) {
	c.given = c.Matrix
	c.period = period.Years
	if period.Years == 1 {
		return c, true
	}
	correctedMatrix(r, "Versions before 1.1.0 took the transition matrix for one year's, though it is for another period.")
	c.Origin += ", whose period is " + period.String()
	if periods, whole := wholePeriods(1, c.period); whole {
		c.Matrix = c.given.Power(periods)
		return c, true
	}
	g, fit, err := c.given.Generator(repairs[r.Settings.Text(GeneratorMethod)])
	if err != nil {
		r.Log.Errorf(c.Place, "A one-year matrix comes from one for %s only through a generator, but %v. Give a matrix for one year or a shorter period.", period, err)
		return Chain{}, false
	}
	if fit.LargestGap > largestQuietGap {
		r.Log.Warnf(c.Place, "The generator misses an entry of the %s matrix by %.2f points, so the one-year matrix is rough. Give a one-year matrix if you have one.", period, 100*fit.LargestGap)
	}
	c.Matrix = g.Matrix(1 / c.period) // the generator's rates are per period
	return c, true
}

// periodRemark says where figures do not come from the one-year matrix.
func (c Chain) periodRemark() string {
	if _, whole := wholePeriods(1, c.period); whole || c.period == 0 {
		return ""
	}
	return " A whole number of the given matrix's periods comes from its own powers."
}
