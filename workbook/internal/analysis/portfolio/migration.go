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
	"creditsheet/workbook/internal/schema/issue"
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
	rows      [][]float64 // by rating, the probabilities over the horizon; the last is that of default
	positions []position  // by facility of the model
}

// readMigration gives each facility its Migration. It returns nil after an error, or if the book is not fit to use.
func (in *input) readMigration(fit bool) *migration {
	errors := in.Log.Errors()
	g, ok := ratings.Grades.Get(in.Run)
	if ok && len(g.Scale) == 0 {
		in.Settings.Errorf(lossMode, "Migration mode needs a Transition matrix sheet. Add it, or set Loss mode to default.")
	}
	v := &valuer{input: in, curves: in.readForwardCurves(g.Chain)}
	if !ok || len(g.Scale) == 0 {
		return nil
	}
	matrix, ok := g.Over(in.Run, in.horizon)
	v.maturities = in.readBonds(g)
	if in.book.Has(book.Repayment) || in.Has(book.SchedulesSheet) {
		var okProfiles bool
		v.profiles, okProfiles = book.Repayments.Get(in.Run)
		ok = ok && okProfiles
	}
	if !ok || !fit || v.curves == nil || in.Log.Errors() > errors || !in.readYearlyPDs() {
		return nil
	}
	m := &migration{Graded: g}
	for from := range matrix.States() {
		m.rows = append(m.rows, make([]float64, matrix.States()))
		for to := range matrix.States() {
			m.rows[from][to] = matrix.At(from, to)
		}
	}
	if err := m.valueAll(v); err != nil {
		if in.Context.Err() == nil {
			in.Log.Errorf(issue.Place{}, "The facilities could not be valued: %v.", err)
		}
		return nil
	}
	m.review(v)
	return m
}

// valueAll gives each slice its position and its Migration.
func (m *migration) valueAll(v *valuer) error {
	var expected []float64 // in default mode
	if v.isLinked || v.model.Severity.NormalLGD {
		var err error
		expected, err = portfolio.ExpectedLosses(v.Context, v.model)
		if err != nil {
			return err
		}
	}
	m.positions = make([]position, len(v.model.Facilities))
	for k := range m.positions {
		f := &v.model.Facilities[k]
		p := &m.positions[k]
		*p = v.value(k)
		p.state = m.stateOf(v.slice(k))
		if expected != nil && f.PD > 0 {
			p.surprise = expected[k]/f.PD - f.EAD*f.LGD
		}
		probabilities := m.row(p.state, f.PD)
		for state, probability := range probabilities {
			p.mean += probability * p.valueIn(state, f)
		}
		m.set(k, f, probabilities)
	}
	return nil
}

// stateOf gives a slice the grade of its facility or, if that is better, the first grade whose PD is at least its guarantor's.
func (m *migration) stateOf(s slice) int {
	own := m.State[s.facility]
	for state := 0; s.isGuaranteed() && state < min(own, len(m.Scale)); state++ {
		if m.Matrix.PD(state) >= s.guarantorPD || state == len(m.Scale)-1 {
			return state
		}
	}
	return own
}

// valueIn is the mean value in a state, of which the last is default.
func (p *position) valueIn(state int, f *portfolio.Facility) float64 {
	if state < len(p.values) {
		return p.values[state]
	}
	return p.inDefault(f) - p.surprise
}

// expectedLoss is a slice's value with no change of rating, less its expected value.
func (m *migration) expectedLoss(k int, f *portfolio.Facility) float64 {
	p := &m.positions[k]
	return p.valueIn(p.state, f) - p.mean
}

// review notes where the facilities are not valued as their matrix and their LGD alone would have it.
func (m *migration) review(v *valuer) {
	v.correctedMigrationEL()
	var ownPDs, capped []int
	for i := range v.whole {
		if math.Abs(v.whole[i].PD-m.rows[m.State[i]][len(m.Scale)]) > 1e-9 {
			ownPDs = append(ownPDs, i)
		}
		row := v.book.Row(i)
		if row.Has(book.RateType) && row.Text(book.RateType) == book.Floating || v.profiles != nil && amortises(&v.profiles[i]) {
			v.corrected("valued every facility as a bullet with a fixed coupon")
		}
	}
	var hasPaid, hasSurprise bool
	for k := range m.positions {
		f := &v.model.Facilities[k]
		p := &m.positions[k]
		if p.paid+f.EAD*(1-f.LGD) > p.ceiling+1e-9*f.EAD {
			capped = append(capped, v.slice(k).facility)
		}
		hasPaid = hasPaid || p.paid != 0
		hasSurprise = hasSurprise || p.surprise != 0
	}
	if hasPaid {
		v.corrected("let a default take the coupons that were paid before it")
	}
	if hasSurprise {
		v.corrected("left out of the expected value how a random LGD moves the mean recovery")
	}
	if len(ownPDs) > 0 {
		v.book.Row(ownPDs[0]).Notef(book.PD, "%s a PD that differs from the PD of the Rating. The first is in this row. Migration mode keeps a facility's own PD, and scales the rest of its row of the matrix to fit.",
			facilitiesThat(len(ownPDs), "has", "have"))
	}
	if len(capped) > 0 {
		v.corrected("let a facility be worth more in default than in the worst grade")
		v.book.Row(capped[0]).Notef(book.LGD, "The recovery of %s is more than the value in the worst grade, so migration mode takes that value in default. The first is in this row. A default would otherwise be a gain.",
			spelling.Counted(len(slices.Compact(capped)), "facility"))
	}
}

// row gives the probabilities from a state, scaled so that the one of default is pd.
func (m *migration) row(state int, pd float64) []float64 {
	row := m.rows[state]
	last := len(m.rows) - 1
	if row[last] == pd {
		return row
	}
	scaled := make([]float64, len(row))
	survival := 0.0
	for _, p := range row[:last] {
		survival += p
	}
	scaled[last] = pd
	if survival == 0 {
		scaled[min(state, last-1)] = 1 - pd
		return scaled
	}
	for k, p := range row[:last] {
		scaled[k] = p / survival * (1 - pd)
	}
	return scaled
}

// set gives a slice, stressed or not, its losses against the expected value of the base case.
func (m *migration) set(k int, f *portfolio.Facility, probabilities []float64) {
	p := &m.positions[k]
	losses := make([]float64, len(probabilities))
	for state, value := range p.values {
		losses[state] = p.mean - value
	}
	losses[len(losses)-1] = p.mean - p.inDefault(f)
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
		maturities[i] = max(in.Years(row, book.Maturity), 0)
		if maturities[i] > 100 {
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
				c.Tenors = append(c.Tenors, years(m))
				c.Rates = append(c.Rates, row.Number(m.Column))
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
		curves = append(curves, given[k])
		if !exact {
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

// sd is that of a facility's value on its own. Its slices follow one latent variable.
func (m *migration) sd(in *input, facility int) float64 {
	from, to := in.slicesOf(facility)
	variance := 0.0
	for a := from; a < to; a++ {
		f := &in.model.Facilities[a]
		drawdown := f.Undrawn * f.CCFSD
		variance += f.PD * (f.LGDSD*f.LGDSD*(f.EAD*f.EAD+drawdown*drawdown) + f.LGD*f.LGD*drawdown*drawdown)
		for b := from; b < to; b++ {
			variance += m.covariance(in, a, b)
		}
	}
	return math.Sqrt(max(variance, 0))
}

// covariance is that of two slices' mean values by state. Each state is a stretch of the latent variable's probability, from default up.
func (m *migration) covariance(in *input, a, b int) float64 {
	f := &in.model.Facilities[a]
	g := &in.model.Facilities[b]
	p := &m.positions[a]
	q := &m.positions[b]
	j := len(m.Scale)
	k := len(m.Scale)
	leftOfJ := f.Migration.Probabilities[j]
	leftOfK := g.Migration.Probabilities[k]
	covariance := 0.0
	for {
		both := min(leftOfJ, leftOfK)
		covariance += both * (p.valueIn(j, f) - p.mean) * (q.valueIn(k, g) - q.mean)
		leftOfJ -= both
		leftOfK -= both
		switch {
		case leftOfJ == 0 && j > 0:
			j--
			leftOfJ = f.Migration.Probabilities[j]
		case leftOfK == 0 && k > 0:
			k--
			leftOfK = g.Migration.Probabilities[k]
		default:
			return covariance
		}
	}
}

func (m *migration) pages(in *input) []report.Page {
	states := m.States()
	overSlices := func(facility int, figure func(k int) float64) (sum float64) {
		for k, to := in.slicesOf(facility); k < to; k++ {
			sum += figure(k)
		}
		return sum
	}
	values := report.NewTable("Horizon values",
		"Each facility's value at the horizon in every rating: the payments up to then, and the later ones discounted on that rating's forward curve. In default it is the mean recovery with the payments before it. Mean and SD are of the facility on its own.",
		len(in.whole), report.Text("ID", func(i int) string { return in.book.Facilities[i].ID }))
	for state, label := range states {
		values.Columns = append(values.Columns, report.Money(label, func(i int) float64 {
			return overSlices(i, func(k int) float64 { return m.positions[k].valueIn(state, &in.model.Facilities[k]) })
		}))
	}
	values.Columns = append(values.Columns,
		report.Money("Mean", func(i int) float64 { return overSlices(i, func(k int) float64 { return m.positions[k].mean }) }),
		report.Money("SD", func(i int) float64 { return m.sd(in, i) }))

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
