package portfolio

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/stat/distuv"

	"creditsheet/calc/portfolio"
	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/analysis/ratings"
	"creditsheet/workbook/internal/grade"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/parse"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/schema/spelling"
)

var (
	forwardRating = &schema.Column{Name: "Rating", Also: []string{"Grade", "Category"}, Required: true, Unique: true, Help: "A grade of the transition matrix."}
	forwardRates  = &schema.Column{
		Name: "1Y, 2Y, 3Y …", Kind: schema.Rate, Range: schema.Between(-0.2, 1), Family: tenorInYears,
		Help: "One column per tenor: the zero rate, compounded annually, from the horizon to that time after it.",
	}
	forwardSheet = &schema.Sheet{
		Name: "Forward curves", Also: []string{"Forward curve", "Forward rates", "Forward zero curves", "Rating curves"},
		Help:    "Each rating's zero rates as they stand at the horizon. They are used when the setting Loss mode is migration.",
		Columns: []*schema.Column{forwardRating, forwardRates},
	}
	plainYears = regexp.MustCompile(`(?i)^(?:year\s*)?(\d+(?:\.\d+)?)$`)
)

// tenorInYears labels a header such as 6M or Year 2 with its number of years.
func tenorInYears(header string) (string, bool) {
	tenor, ok := parse.Tenor(header)
	if m := plainYears.FindStringSubmatch(header); m != nil {
		tenor.Years, _ = strconv.ParseFloat(m[1], 64) // the pattern is that of a number
		ok = true
	}
	return strconv.FormatFloat(tenor.Years, 'g', -1, 64), ok
}

// migration is the book's ratings and its values at the horizon.
type migration struct {
	ratings.Graded
	rows   [][]float64 // by rating, the probabilities over the horizon; the last is that of default
	values [][]float64 // by facility and state
	means  []float64   // by facility
}

// readMigration gives each facility its Migration. It returns nil after an error, or if the book is not fit to use.
func (in *input) readMigration(fit bool) *migration {
	errors := in.Log.Errors()
	g, ok := ratings.Grades.Get(in.Run)
	if ok && len(g.Scale) == 0 {
		in.Settings.Errorf(lossMode, "Migration mode needs a Transition matrix sheet. Add it, or set Loss mode to default.")
	}
	curves := in.readForwardCurves(g.Chain)
	if !ok || len(g.Scale) == 0 {
		return nil
	}
	matrix, ok := g.Over(in.Run, in.horizon)
	maturities := in.readBonds(g)
	if !ok || !fit || curves == nil || in.Log.Errors() > errors {
		return nil
	}
	m, states := &migration{Graded: g}, matrix.States()
	for from := range states {
		m.rows = append(m.rows, make([]float64, states))
		for to := range states {
			m.rows[from][to] = matrix.At(from, to)
		}
	}
	var ownPDs []int
	for i := range in.model.Facilities {
		f, coupon := &in.model.Facilities[i], in.book.Row(i).NumberOr(book.Coupon, 0)
		values := make([]float64, states)
		for k, curve := range curves {
			values[k] = f.EAD * curve.Value(coupon, maturities[i], in.horizon)
		}
		values[states-1] = f.EAD * (1 - f.LGD)
		probabilities, mean := m.row(g.State[i], f.PD), 0.0
		for k, p := range probabilities {
			mean += p * values[k]
		}
		if math.Abs(f.PD-matrix.PD(g.State[i])) > 1e-9 {
			ownPDs = append(ownPDs, i)
		}
		m.values, m.means = append(m.values, values), append(m.means, mean)
		m.set(i, f, probabilities)
	}
	if len(ownPDs) > 0 {
		in.book.Row(ownPDs[0]).Notef(book.PD, "Facilities whose PD is not that of their Rating (%d, this one first) keep it in migration mode. The rest of their row of the matrix is scaled to fit.", len(ownPDs))
	}
	return m
}

// row gives the probabilities from a state, scaled so that the one of default is pd.
func (m *migration) row(state int, pd float64) []float64 {
	row, last := m.rows[state], len(m.rows)-1
	if row[last] == pd {
		return row
	}
	scaled, survival := make([]float64, len(row)), 0.0
	for _, p := range row[:last] {
		survival += p
	}
	if scaled[last] = pd; survival == 0 {
		scaled[min(state, last-1)] = 1 - pd
		return scaled
	}
	for k, p := range row[:last] {
		scaled[k] = p / survival * (1 - pd)
	}
	return scaled
}

// set gives a facility, stressed or not, its losses against the expected value of the base case.
func (m *migration) set(i int, f *portfolio.Facility, probabilities []float64) {
	losses := make([]float64, len(probabilities))
	for k, value := range m.values[i] {
		losses[k] = m.means[i] - value
	}
	losses[len(losses)-1] = m.means[i] - f.EAD*(1-f.LGD)
	f.Migration = &portfolio.Migration{Probabilities: probabilities, Losses: losses}
}

// readBonds checks each facility's rating and coupon, and gives its maturity.
func (in *input) readBonds(g ratings.Graded) []float64 {
	b := in.book
	if !b.Has(book.Rating) {
		in.Log.Errorf(b.Header(nil), "Migration mode needs a column Rating. Add it, or set Loss mode to default.")
		return nil
	}
	if !b.Has(book.Coupon) {
		in.Log.Warnf(b.Header(nil), "There is no column Coupon, so migration mode values each facility as if it paid no interest. Add the column.")
	}
	maturities := make([]float64, b.Len())
	for i, row := range b.Rows() {
		if g.State[i] < 0 {
			in.Log.Errorf(row.Place(book.Rating), "Migration mode needs a Rating that the transition matrix has: %s. Enter one.", spelling.SomeWords(g.Scale))
		}
		if maturities[i] = max(in.Years(row, book.Maturity), 0); maturities[i] > 100 {
			in.Log.Errorf(row.Place(book.Maturity), "The Maturity is more than 100 years away. Correct it.")
		}
		if b.Has(book.Coupon) && row.Blank(book.Coupon) && !b.Facilities[i].Terms.Defaulted {
			row.Warnf(book.Coupon, "The facility has no Coupon, so it is valued as if it paid no interest. Enter it, as 0 if that is so.")
		}
	}
	return maturities
}

// readForwardCurves gives the curve of each grade, or nil after an error.
func (in *input) readForwardCurves(chain ratings.Chain) []portfolio.ForwardCurve {
	t := in.Table(forwardSheet)
	if t == nil {
		in.Settings.Errorf(lossMode, "Migration mode needs a Forward curves sheet. Add it, or set Loss mode to default.")
		return nil
	}
	years := func(m sheets.Member) float64 { x, _ := strconv.ParseFloat(m.Label, 64); return x } // see tenorInYears
	tenors := slices.SortedFunc(slices.Values(t.Members(forwardRates)), func(a, b sheets.Member) int { return cmp.Compare(years(a), years(b)) })
	if len(tenors) == 0 && t.Len() > 0 {
		t.Errorf(nil, "There is no column of rates. Add one for each tenor, headed 1Y, 2Y and so on.")
		return nil
	}
	var labels grade.Scale
	var given []portfolio.ForwardCurve
	for _, row := range t.Rows() {
		var c portfolio.ForwardCurve
		for _, m := range tenors {
			if row.Has(m.Column) {
				c.Tenors, c.Rates = append(c.Tenors, years(m)), append(c.Rates, row.Number(m.Column))
			}
		}
		label := row.Text(forwardRating)
		if chain.IsDefault(label) {
			continue
		}
		labels = append(labels, label)
		given = append(given, c)
		if len(c.Rates) == 0 && row.OK() {
			row.Errorf(tenors[0].Column, "The rating %s has no rates. Enter at least one.", label)
		}
	}
	if !t.OK() {
		return nil
	}
	var curves []portfolio.ForwardCurve
	var borrowed, missing []string
	for _, label := range chain.Scale {
		k, exact, ok := labels.Find(label)
		if !ok {
			missing = append(missing, label)
			continue
		}
		if curves = append(curves, given[k]); !exact {
			borrowed = append(borrowed, label+" takes "+labels[k])
		}
	}
	if len(missing) > 0 {
		t.Errorf(forwardRating, "There is no curve for %s. Add a row for each grade of the transition matrix.", spelling.SomeWords(missing))
	}
	if len(borrowed) > 0 {
		in.Log.Warnf(t.Header(forwardRating), "Some grades have no curve of their own, so a move between them changes no value: %s. Add their rows.", strings.Join(borrowed, ", "))
	}
	if !t.OK() {
		return nil
	}
	return curves
}

// sd is that of a facility's value on its own.
func (m *migration) sd(f *portfolio.Facility) float64 {
	drawdown := f.Undrawn * f.CCFSD
	variance := f.PD * (f.LGDSD*f.LGDSD*(f.EAD*f.EAD+drawdown*drawdown) + f.LGD*f.LGD*drawdown*drawdown)
	for k, p := range f.Migration.Probabilities {
		variance += p * f.Migration.Losses[k] * f.Migration.Losses[k]
	}
	return math.Sqrt(variance)
}

func (m *migration) pages(in *input) []report.Page {
	states := m.States()
	values := report.NewTable("Horizon values",
		"Each facility's value at the horizon in every rating: the payments up to then, and the later ones discounted on that rating's forward curve. In default it is the mean recovery. Mean and SD are of the facility on its own.",
		len(m.values), report.Text("ID", func(i int) string { return in.book.Facilities[i].ID }))
	for k, label := range states {
		values.Columns = append(values.Columns, report.Money(label, func(i int) float64 { return m.values[i][k] }))
	}
	values.Columns = append(values.Columns,
		report.Money("Mean", func(i int) float64 { return m.means[i] }),
		report.Money("SD", func(i int) float64 { return m.sd(&in.model.Facilities[i]) }))

	thresholds := report.NewTable("Migration thresholds",
		"The standard normal asset return below which an obligor ends in that rating or a worse one, from the real-world matrix over the horizon. It is blank where that is certain or impossible.",
		len(m.Scale), report.Text("From", func(i int) string { return states[i] }))
	thresholds.Uniform = true
	for k := 1; k < len(states); k++ {
		thresholds.Columns = append(thresholds.Columns, report.Number(states[k], func(i int) float64 {
			if p := tailSum(m.rows[i], k); p > 0 && p < 1-1e-12 {
				return distuv.UnitNormal.Quantile(p)
			}
			return report.Blank
		}))
	}
	return []report.Page{{Tables: []report.Table{values}}, {Tables: []report.Table{thresholds}}}
}

// tailSum is the probability of a state or a worse one.
func tailSum(probabilities []float64, state int) float64 {
	sum := 0.0
	for _, p := range slices.Backward(probabilities[state:]) {
		sum += p
	}
	return min(sum, 1)
}
