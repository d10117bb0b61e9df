package ratings

import (
	"slices"
	"strconv"
	"time"

	"creditsheet/calc/rating"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/panel"
	"creditsheet/workbook/internal/grade"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/parse"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/schema/spelling"
)

// maxHistoryYears bounds the window of observation.
const maxHistoryYears = 300

var (
	eventObligor = &schema.Column{
		Name: "Obligor", Also: []string{"ID", "Obligor ID", "Borrower", "Issuer", "Issuer ID", "Counterparty", "Customer", "Customer ID", "Firm", "Company", "Entity", "Name"}, Required: true,
		Help: "Identifies the obligor.",
	}
	eventDate = &schema.Column{
		Name: "Date", Also: []string{"Rating date", "Effective date", "Event date", "Action date", "Time", "Year"}, Kind: schema.Time, Required: true,
		Help: "The day from which the rating holds. A number of years from any origin will do too.",
	}
	eventRating = &schema.Column{
		Name: "Rating", Also: []string{"Grade", "New rating", "Rating grade", "State"}, Required: true,
		Help: "The new rating: D for default, and NR or WR for withdrawn.",
	}

	// HistorySheet is the rating events.
	HistorySheet = &schema.Sheet{
		Name: "Rating history", Also: []string{"Ratings history", "Rating events", "Rating actions", "Rating changes"},
		Help:    "Rating events, one row each, in any order; or one row per obligor, with years or dates across. They give a transition matrix, which stands in for a missing Transition matrix sheet.",
		Columns: []*schema.Column{eventObligor, eventDate, eventRating}, Reshape: reshapeYearsAcross,
	}

	historyStart = &schema.Column{
		Name: "History start", Also: []string{"Observation start"}, Kind: schema.Time,
		Help: "When observation of the Rating history starts; yearly cohorts count from it. If blank it is the first event, and cohorts count back from the end.",
	}
	historyEnd = &schema.Column{
		Name: "History end", Also: []string{"Observation end"}, Kind: schema.Time,
		Help: "When observation of the Rating history ends. If blank it is the last event, or a Valuation date up to a year after that.",
	}
	ratingScale = &schema.Column{
		Name: "Rating scale", Also: []string{"Rating order"}, List: true,
		Help: "The grades to estimate from the Rating history, best first, without default. Letter grades gather their notches. If blank, all that occur.",
	}
)

// history is the Rating history sheet, cleaned.
type history struct {
	*rating.History
	table         *sheets.Table
	scale         grade.Scale
	defaultLabel  string
	defaultGrades grade.Defaults
	obligors      int
	start, end    parse.Term
	cohorts       []float64 // the yearly dates
	isYearly      bool      // ratings are seen only once a year
	rows          []int     // by event, if withdrawals were added: its row, or the row after which it was added
}

func (h *history) states() []string { return append(slices.Clone(h.scale), h.defaultLabel) }

var cleanedHistory = analysis.NewShared(func(r *analysis.Run) (*history, bool) {
	h := &history{table: r.Table(HistorySheet), defaultLabel: "D"}
	if h.table.Len() == 0 {
		return nil, false
	}
	times, okTimes := panel.Times(h.table, eventDate)
	events, labels := h.readEvents(times)
	states, okScale := h.findScale(r, labels)
	if !okTimes || !h.table.OK() || !okScale || !h.findWindow(r, events) {
		return nil, false
	}
	for i := range events {
		events[i].State = states[events[i].State]
	}
	events = h.readSnapshots(r, events)
	r.Record("Rating history observed", "from "+moment(h.start)+" to "+moment(h.end), HistorySheet.Name)
	var err error
	h.History, err = rating.NewHistory(events, rating.HistoryOptions{Ratings: len(h.scale), Start: panel.Years(h.start), End: panel.Years(h.end)})
	if err != nil {
		h.table.Errorf(nil, "The history cannot be used: %v. Check its dates and ratings.", err)
		return nil, false
	}
	for _, rule := range cleaningRules {
		if tally := h.Tally(rule.Rule); tally.Count > 0 {
			h.rowOf(tally.First).Notef(eventRating, "%s: %d. The first is in this row. %s", rule.finding, tally.Count, rule.treatment)
		}
	}
	return h, true
})

// cleaningRules words the ways in which untidy events are read.
var cleaningRules = []struct {
	rating.Rule
	finding, treatment string
}{
	{rating.OutOfOrder, "Events out of date order", "Each obligor's events are sorted by date."},
	{rating.Superseded, "Events on the same day as another", "A default holds, or else the last row of the day; these others are dropped."},
	{rating.Repeated, "Events that repeat the rating", "They are no move."},
	{rating.Withdrawal, "Withdrawn ratings", "The time at risk ends, with no move. A cohort leaves out those unrated at its end."},
	{rating.AfterWithdrawal, "Re-entries after a withdrawal", "The time at risk starts again; the gap and any change over it count only within a cohort's year."},
	{rating.AfterDefault, "Ratings after a default", "The default stands, and the obligor enters again as a new one."},
	{rating.DefaultOfWithdrawn, "Defaults after a withdrawal", "They count only in a cohort that began while the obligor was rated."},
	{rating.NothingToEnd, "Defaults or withdrawals with no rating to end", "They come first or follow a default, and are dropped."},
	{rating.OutsideWindow, "Events outside the window", "Those before its start give the first rating; those after its end are dropped."},
}

// label is one spelling of a rating, and the first row that has it.
type label struct {
	text string
	row  sheets.Row
}

// readEvents gives an event for each row. Its State is as yet an index into the labels.
func (h *history) readEvents(times []float64) (events []rating.Event, labels []label) {
	events = make([]rating.Event, h.table.Len())
	obligors := newNumbering(h.table.Len() / 4)
	spellings := make(map[string]int)
	for i, row := range h.table.Rows() {
		text := row.Text(eventRating)
		index, seen := spellings[text]
		if !seen && text != "" {
			index = len(labels)
			labels = append(labels, label{text, row})
			spellings[text] = index
		}
		events[i] = rating.Event{Obligor: obligors.number(row.Text(eventObligor)), Time: times[i], State: index}
	}
	h.obligors = obligors.count()
	return events, labels
}

// findScale settles the grades, and gives the state of each label.
func (h *history) findScale(r *analysis.Run, labels []label) (states []int, ok bool) {
	given := r.Settings.Texts(ratingScale)
	defaults := historyDefaults(r, slices.Concat(given, spelling.Each(labels, func(l label) string { return l.text })))
	h.defaultGrades = defaults
	h.scale = given
	switch last := len(given) - 1; {
	case len(given) == 0:
		h.scale = h.scaleOf(r, labels, defaults)
	case namesDefaults(r):
		h.scale = slices.DeleteFunc(given, defaults.Has)
	case defaults.Has(given[last]):
		h.scale = given[:last]
	}
	if len(h.scale) == 0 || len(h.scale) > MaxRatings {
		h.table.Errorf(eventRating, "The history must have from 1 to %d ratings besides default and withdrawn. Check this column, or merge grades.", MaxRatings)
		return nil, false
	}
	var merged []string
	for _, l := range labels {
		switch state, _, found := h.scale.Find(l.text); {
		case found:
			states = append(states, state)
			if spelling.CodeKey(l.text) != spelling.CodeKey(h.scale[state]) {
				merged = append(merged, l.text+" as "+h.scale[state])
			}
		case defaults.Has(l.text):
			states = append(states, len(h.scale))
			if slices.ContainsFunc(h.scale, grade.IsDefault) || !grade.IsDefault(l.text) {
				h.defaultLabel = l.text
			}
		case grade.IsWithdrawn(l.text):
			states = append(states, rating.Withdrawn)
		default:
			l.row.Errorf(eventRating, `The Rating "%s", here and maybe further down, is not in the setting Rating scale. Correct it, or add it there.`, l.text)
		}
	}
	if slices.ContainsFunc(h.scale, grade.IsDefault) && len(given) == 0 {
		correctedHistory(r, "Versions before 1.1.0 took the grade D of the rating history for default, though it performs.")
	}
	if len(merged) > 0 {
		r.Log.Notef(h.table.Header(eventRating), "Ratings are read thus: %s.", spelling.SomeWords(merged))
	}
	return states, h.table.OK() && r.Settings.Valid(ratingScale)
}

// scaleOf lists each grade that occurs once, however it is spelled.
func (h *history) scaleOf(r *analysis.Run, labels []label, defaults grade.Defaults) (scale grade.Scale) {
	var own []label // not an agency's
	for _, l := range labels {
		if defaults.Has(l.text) || grade.IsWithdrawn(l.text) || len(scale) > MaxRatings {
			continue
		}
		if _, exact, _ := scale.Find(l.text); !exact {
			scale = append(scale, l.text)
		}
		if _, _, agency := grade.Parse(l.text); !agency {
			own = append(own, l)
		}
	}
	slices.SortFunc(scale, compareGrades)
	numbered := !slices.ContainsFunc(scale, func(g string) bool { _, err := strconv.Atoi(spelling.CodeKey(g)); return err != nil })
	if len(own) > 0 && len(scale) <= MaxRatings {
		severity := issue.Warning
		if numbered {
			severity = issue.Note
		}
		r.Log.Addf(severity, own[0].row.Place(eventRating), `"%s" is no agency's grade, so the order is a guess, best first: %s. Correct any slip, or give the setting Rating scale.`, own[0].text, spelling.SomeWords(scale))
	}
	return scale
}

// findWindow settles the start and end of observation, and the dates of the cohorts.
func (h *history) findWindow(r *analysis.Run, events []rating.Event) bool {
	first, last := 0, 0
	for i, e := range events {
		if e.Time < events[first].Time {
			first = i
		} else if e.Time > events[last].Time {
			last = i
		}
	}
	h.start = h.table.Row(first).Term(eventDate)
	h.end = h.table.Row(last).Term(eventDate)
	dated := h.start.IsDate()
	lastEvent := events[last].Time
	if dated && r.Settings.Blank(historyEnd) && r.Settings.Has(analysis.ValuationDate) {
		if day := r.ValuationDate(); day.After(h.end.Date) && !day.After(h.end.Date.AddDate(1, 0, 0)) {
			h.end = parse.Term{Date: day}
		}
	}
	for _, bound := range []struct {
		setting *schema.Column
		term    *parse.Term
	}{{historyStart, &h.start}, {historyEnd, &h.end}} {
		if r.Settings.Has(bound.setting) {
			*bound.term = r.Settings.Term(bound.setting)
			if bound.term.IsDate() != dated {
				r.Settings.Errorf(bound.setting, "%s must be a date if the history has dates, and a number of years if it has those. Correct it.", bound.setting.Name)
				return false
			}
		}
	}
	switch years := panel.Years(h.end) - panel.Years(h.start); {
	case years <= 0 || years > maxHistoryYears:
		h.table.Errorf(eventDate, "The history runs from %s to %s, but must cover some time, and at most %d years. Check the dates, History start and History end.", moment(h.start), moment(h.end), maxHistoryYears)
		return false
	case panel.Years(h.end) > lastEvent+2:
		r.Settings.Warnf(historyEnd, "History end is over two years after the last event. All that time counts as free of moves and defaults; if it was not observed, bring the end forward.")
	}
	h.cohorts = yearlyDates(h.start, h.end, r.Settings.Has(historyStart))
	if len(events) > 100 {
		h.questionStray(events, first, last)
	}
	return true
}

// questionStray warns of a last event that stands years after all others. As a
// typing error it would add those years, free of defaults, to every obligor.
func (h *history) questionStray(events []rating.Event, first, last int) {
	before := events[first].Time
	for i, e := range events {
		if i != last {
			before = max(before, e.Time)
		}
	}
	if min(events[last].Time, panel.Years(h.end)) > before+2 {
		h.table.Row(last).Warnf(eventDate, "This date is over two years after all others, and that time counts as free of defaults for every obligor. Correct it, or set History end.")
	}
}

func moment(t parse.Term) string {
	if t.IsDate() {
		return t.Date.Format(time.DateOnly)
	}
	return "year " + strconv.FormatFloat(t.Years, 'g', 6, 64)
}

// yearlyDates steps a year at a time through the window, from its start or back from its end.
func yearlyDates(start, end parse.Term, forward bool) (dates []float64) {
	anchor, step := end, -1
	if forward {
		anchor, step = start, 1
	}
	const rounding = 1e-9
	from := panel.Years(start)
	to := panel.Years(end)
	for k := 0; ; k += step {
		years := anchor.Years + float64(k)
		if anchor.IsDate() {
			day := anchor.Date.AddDate(k, 0, 0)
			if day.Month() != anchor.Date.Month() { // 29 February
				day = day.AddDate(0, 0, -1)
			}
			years = panel.Years(parse.Term{Date: day})
		}
		if years < from-rounding || years > to+rounding {
			slices.Sort(dates)
			return dates
		}
		dates = append(dates, min(max(years, from), to))
	}
}
