package marketrisk

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"time"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/parse"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/schema/spelling"
)

// factor is a column of Market history, with what Market factors says of it.
type factor struct {
	place  int // among all factors
	label  string
	column *schema.Column
	header issue.Place

	kind   string
	name   string      // of its curve
	tenor  float64     // in years; NaN if it has none
	listed *sheets.Row // on Market factors, or nil
}

// day is a row of Market history.
type day struct {
	sheets.Row
	date     time.Time // zero if the days are numbered
	position float64   // the date's serial number, or the day's own number
}

func (d day) String() string {
	if d.date.IsZero() {
		return "day " + strconv.FormatFloat(d.position, 'f', -1, 64)
	}
	return d.date.Format(time.DateOnly)
}

// history is the Market history and Market factors sheets.
type history struct {
	table   *sheets.Table
	days    []day // from the oldest
	factors []*factor
	byLabel map[string]*factor
}

func labelKey(label string) string { return spelling.NameKey(parse.WithoutUnitBrackets(label)) }

// sharedHistory is nil only if the sheet is missing or has no factors. After other
// errors it still knows the factors, so that positions can be checked.
var sharedHistory = analysis.NewShared(func(r *analysis.Run) (*history, bool) {
	t := r.Table(HistorySheet)
	if t == nil {
		at := cmp.Or(r.Table(positionsSheet), r.Table(factorsSheet))
		if at == nil {
			r.Log.Errorf(issue.Place{}, "Market risk needs a Market history sheet. Add it, with a Date and a column of levels for each factor.")
			return nil, false
		}
		at.Errorf(nil, "This sheet needs a Market history sheet beside it. Add that, with a Date and a column of levels for each factor.")
		return nil, false
	}
	if t.Len() == 0 {
		return nil, false // the reader has said why
	}
	h := &history{table: t, byLabel: make(map[string]*factor)}
	for _, m := range t.Members(historyLevels) {
		f := &factor{place: len(h.factors), label: m.Label, column: m.Column, header: t.Header(m.Column), kind: priceKind, tenor: math.NaN()}
		if h.byLabel[labelKey(f.label)] != nil {
			t.Errorf(m.Column, "Two columns are headed %s. Rename or delete one.", f.label)
		}
		h.byLabel[labelKey(f.label)] = f
		h.factors = append(h.factors, f)
	}
	if len(h.factors) == 0 {
		t.Errorf(nil, "The sheet has no factor. Beside Date, add a column of levels for each one.")
		return nil, false
	}
	h.readDays()
	factorsOK := h.readFactors(r.Table(factorsSheet))
	return h, factorsOK && t.OK()
})

func (h *history) readDays() {
	for _, row := range h.table.Rows() {
		if !row.Has(historyDate) {
			continue
		}
		term := row.Term(historyDate)
		d := day{Row: row, date: term.Date, position: term.Years}
		if term.IsDate() {
			d.position = report.Day(term.Date).Number
		}
		if len(h.days) > 0 && d.date.IsZero() != h.days[0].date.IsZero() {
			row.Errorf(historyDate, "The column mixes dates with numbers: compare this cell with %s. Use one of the two.", h.days[0].Place(historyDate).Cell())
			return
		}
		h.days = append(h.days, d)
	}
	slices.SortStableFunc(h.days, func(a, b day) int { return cmp.Compare(a.position, b.position) })
	for i := 1; i < len(h.days); i++ {
		if h.days[i].position == h.days[i-1].position {
			h.days[i].Errorf(historyDate, "This day stands in %s too. Delete one of the rows.", h.days[i-1].Place(historyDate).Cell())
		}
	}
}

func (h *history) readFactors(t *sheets.Table) (ok bool) {
	if t == nil {
		return true
	}
	for _, row := range t.Rows() {
		f := h.find(row, factorLabel)
		if f == nil {
			continue
		}
		if f.listed != nil && row.OK() {
			row.Errorf(factorLabel, "%s is listed in %s too. Delete one of the rows.", f.label, f.listed.Place(factorLabel).Cell())
		}
		f.listed = &row
		f.kind = row.Text(factorKind)
		f.name = row.Text(factorName)
		f.tenor = row.Term(factorTenor).Years
		if f.kind == spreadKind {
			f.name = cmp.Or(f.name, f.label)
		}
		switch {
		case row.Term(factorTenor).IsDate():
			row.Errorf(factorTenor, "The Tenor is a date, but a factor keeps its maturity as the days pass. Enter a tenor such as 5Y.")
		case row.Has(factorTenor) && row.Valid(factorKind) && !f.isOnCurve():
			row.Errorf(factorKind, "%s has a Tenor, but its Kind is %s. Make it a rate or a spread, or clear the Tenor.", f.label, f.kind)
		}
	}
	return t.OK()
}

func (f *factor) isOnCurve() bool { return f.kind == rateKind || f.kind == spreadKind }

// find gives the factor that a cell names, or nil after an error.
func (h *history) find(row sheets.Row, c *schema.Column) *factor {
	label := row.Text(c)
	f := h.byLabel[labelKey(label)]
	if f != nil || label == "" {
		return f
	}
	if near, ok := spelling.Nearest(label, spelling.Each(h.factors, func(f *factor) string { return f.label })); ok {
		row.Errorf(c, "%s is not a column of Market history. If you mean %s, correct it; otherwise add the column.", label, near)
	} else {
		row.Errorf(c, "%s is not a column of Market history. Correct it, or add the column.", label)
	}
	return nil
}

// axis is that of a chart over some days.
func axis(days []day) report.Axis {
	a := report.Axis{Title: "Date", Unit: report.InDates}
	if len(days) > 1 {
		a.Min = &days[0].position
		a.Max = &days[len(days)-1].position
	}
	if days[0].date.IsZero() {
		a.Title = "Day"
		a.Unit = report.InCounts
	}
	return a
}
