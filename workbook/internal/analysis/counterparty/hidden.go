package counterparty

import (
	"cmp"
	"errors"
	"slices"
	"strconv"

	"creditsheet/calc/counterparty"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/schema/spelling"
)

var (
	hiddenID    = &schema.Column{Name: "ID", Also: []string{"Case"}, Required: true, Help: "Identifies the case."}
	hiddenState = &schema.Column{Name: "State", Help: "The state's label. If blank, a Name's rows are the states 1, 2, 3 and so on."}

	hiddenProbability = &schema.Column{
		Name: "Probability", Also: []string{"Prior", "State probability"}, Kind: schema.Rate, Range: schema.Fraction,
		Help: "The risk-neutral probability of the state at the start; one row of a state is enough. The probabilities of an ID add up to 1.",
	}
	hiddenHazard = &schema.Column{
		Name: "Hazard rate", Also: []string{"Hazard", "Intensity"}, Kind: schema.Rate, Range: schema.Between(0, 10), Required: true,
		Help: "The hazard rate of each of the names in this state.",
	}
	hiddenName  = &schema.Column{Name: "Name", Also: []string{"Group"}, Help: "For names that differ: the name or group that the row is about. Each needs a row for every state."}
	hiddenCount = &schema.Column{
		Name: "Count", Also: []string{"Names", "Number of names"}, Kind: schema.Count, Range: schema.Between(1, 1e6), Default: "1",
		Help: "How many such names there are at the start. One row of a Name is enough.",
	}
	hiddenHorizon = &schema.Column{
		Name: "Horizon", Kind: schema.Time, Range: schema.Between(0, 100).ExceptMin(),
		Help: "The end of the history. If blank, a year after the last observation.",
	}
	hiddenDrift = &schema.Column{
		Name: "Signal drift", Kind: schema.Number, Range: schema.Between(-100, 100),
		Help: "How much a noisy Signal, with a yearly standard deviation of 1, rises a year in this state; 0 if blank.",
	}
	hiddenTheta = &schema.Column{
		Name: "Clayton theta", Also: []string{"Theta"}, Kind: schema.Number, Range: schema.Between(1e-6, 100),
		Help: "For an ID of one row, in place of states: the names have that flat Hazard rate under a Clayton copula.",
	}
	hiddenSheet = &schema.Sheet{
		Name: "Hidden states", Also: []string{"Hidden state"},
		Help:    "States of the economy that nobody sees, one row per state. They give the probabilities and intensities that follow from Observed defaults.",
		Columns: []*schema.Column{hiddenID, hiddenState, hiddenProbability, hiddenHazard, hiddenName, hiddenCount, hiddenHorizon, hiddenDrift, hiddenTheta},
	}

	seenID   = &schema.Column{Name: "ID", Also: []string{"Case"}, Required: true, Help: "An ID on Hidden states, or one with several states on Counterparty."}
	seenTime = &schema.Column{
		Name: "Time", Also: []string{"Date", "Default time", "Default date"}, Kind: schema.Time, Range: schema.Between(0, 100), Required: true,
		Help: "When the default or the signal was seen, counted from the valuation date.",
	}
	seenName = &schema.Column{
		Name: "Name", Also: []string{"Group"}, Help: "The Name that defaulted, if there are several. For an ID on Counterparty: Buyer, Reference or Seller.",
	}
	seenDefaults = &schema.Column{
		Name: "Defaults", Also: []string{"Count"}, Kind: schema.Count, Range: schema.Between(0, 1e6), Help: "How many defaulted. If blank, 1; or none, in a row with a Signal.",
	}
	seenSignal = &schema.Column{Name: "Signal", Kind: schema.Number, Range: schema.Between(-1e5, 1e5), Help: "The level of the noisy signal, which starts at 0: see Signal drift."}
	seenSheet  = &schema.Sheet{
		Name: "Observed defaults", Also: []string{"Default events", "Default times"},
		Help:    "A history of defaults, one row per event, from which the market learns of a hidden state.",
		Columns: []*schema.Column{seenID, seenTime, seenName, seenDefaults, seenSignal},
	}
)

// filterCase is a case of a hidden state, with its history.
type filterCase struct {
	*rows
	states, names []string // their labels
	filter        func([]counterparty.Observation, []float64) ([]counterparty.Belief, error)
	signals       bool // some state moves the signal
	horizon       float64
	history       *rows
	beliefs       []counterparty.Belief
}

// groupByLabel gives the rows that have each label, in order of first appearance.
func groupByLabel(all []sheets.Row, label func(sheets.Row) string) (groups []*rows, labels []string) {
	for _, g := range sheets.GroupRows(all, label) {
		groups = append(groups, &rows{g.Name, g.Rows})
		labels = append(labels, g.Name)
	}
	return groups, labels
}

const maxHiddenRows = 1000

func readHidden(r *analysis.Run, c *rows) *filterCase {
	f := &filterCase{rows: c}
	first := c.all[0]
	horizon := c.giving(hiddenHorizon)
	if horizon.Has(hiddenHorizon) {
		f.horizon = r.Years(horizon, hiddenHorizon)
		if f.horizon <= 0 || f.horizon > 100 {
			horizon.Errorf(hiddenHorizon, "The Horizon is not within 100 years after the valuation date. Correct one of the two dates.")
		}
	}
	switch theta := c.giving(hiddenTheta); {
	case len(c.all) > maxHiddenRows:
		first.Errorf(hiddenID, "%s has %d rows, and at most %d are allowed. Merge similar names or similar states.", c.id, len(c.all), maxHiddenRows)
	case theta.Blank(hiddenTheta):
		f.readStates(r)
	case len(c.all) > 1:
		theta.Errorf(hiddenTheta, "A Clayton theta takes the place of states. Give %s one row, or clear this cell.", c.id)
	default:
		f.readMoves(r, nil) // to refuse any
		f.names = []string{first.Text(hiddenName)}
		f.filter = counterparty.Frailty{Count: first.Int(hiddenCount), Hazard: first.Number(hiddenHazard), Theta: first.Number(hiddenTheta)}.Filter
	}
	return f
}

func (f *filterCase) readStates(r *analysis.Run) {
	var model counterparty.HiddenStates
	var names, states []*rows
	names, f.names = groupByLabel(f.all, func(row sheets.Row) string { return row.Text(hiddenName) })
	numbers := make(map[sheets.Row]int)
	for _, n := range names {
		n.id = cmp.Or(n.id, f.id)
		model.Counts = append(model.Counts, int(n.number(hiddenCount, 1)))
		for i, row := range n.all {
			numbers[row] = i + 1
		}
	}
	states, f.states = groupByLabel(f.all, func(row sheets.Row) string { return cmp.Or(row.Text(hiddenState), "State "+strconv.Itoa(numbers[row])) })
	var priors []sheets.Row
	for _, s := range states {
		prior := s.giving(hiddenProbability)
		priors = append(priors, prior)
		if prior.Blank(hiddenProbability) {
			prior.Errorf(hiddenProbability, "The state has no Probability. Enter it.")
		}
		state := counterparty.HiddenState{Probability: prior.Number(hiddenProbability), Drift: s.number(hiddenDrift, 0)}
		for _, n := range names {
			both := slices.DeleteFunc(slices.Clone(s.all), func(row sheets.Row) bool { return !slices.Contains(n.all, row) })
			if len(both) != 1 {
				s.all[0].Errorf(hiddenState, "%s has %d rows for %s, and needs just one. Add or delete rows, or correct the State or the Name.", n.id, len(both), s.id)
				continue
			}
			state.Hazards = append(state.Hazards, both[0].Number(hiddenHazard))
		}
		model.States = append(model.States, state)
		f.signals = f.signals || state.Drift != 0
	}
	total := f.total(priors, hiddenProbability)
	for k := range model.States {
		model.States[k].Probability /= total
	}
	model.Moves = f.readMoves(r, f.states)
	if drifting := slices.IndexFunc(f.all, func(row sheets.Row) bool { return row.NumberOr(hiddenDrift, 0) != 0 }); drifting >= 0 && len(model.Moves) > 0 {
		f.all[drifting].Errorf(hiddenDrift, "A Signal is followed only for a state that does not move. Clear the Signal drift, or delete the rows of %s on State moves.", f.id)
	}
	f.filter = model.Filter
}

// filterCase follows the three parties of a CDS.
func (s *swapCase) filterCase() *filterCase {
	f := &filterCase{rows: s.rows, names: []string{"Buyer", "Reference", "Seller"}, horizon: s.swap.Years, states: numberedStates(len(s.states))}
	model := counterparty.HiddenStates{Counts: []int{1, 1, 1}, Moves: s.moves}
	for _, state := range s.states {
		h := state.Hazards
		model.States = append(model.States, counterparty.HiddenState{Probability: state.Probability, Hazards: []float64{h.Buyer, h.Reference, h.Seller}})
	}
	f.filter = model.Filter
	return f
}

func (f *filterCase) observation(r *analysis.Run, row sheets.Row) counterparty.Observation {
	o := counterparty.Observation{Time: r.Years(row, seenTime), Defaults: int(row.NumberOr(seenDefaults, 1))}
	if row.Has(seenSignal) {
		o.Signal = new(row.Number(seenSignal))
		o.Defaults = row.Int(seenDefaults)
		if !f.signals {
			row.Warnf(seenSignal, "No state of %s has a Signal drift, so the Signal says nothing. Enter the drifts, or clear it.", f.id)
		}
	}
	if o.Time < 0 || o.Time > cmp.Or(f.horizon, 100) {
		row.Errorf(seenTime, "The time must lie between the valuation date and the horizon of %s. Correct the time or the horizon.", f.id)
	}
	if name := row.Text(seenName); o.Defaults > 0 && (len(f.names) > 1 || name != "" && f.names[0] != "") {
		o.Group = slices.IndexFunc(f.names, func(n string) bool { return spelling.NameKey(n) == spelling.NameKey(name) })
		if o.Group < 0 {
			row.Errorf(seenName, "The Name must be one of those of %s: %s. Correct it.", f.id, spelling.SomeWords(f.names))
		}
	}
	return o
}

// applyFilter filters along the history, which is quick, and reports whether that could be done.
func (f *filterCase) applyFilter(r *analysis.Run) bool {
	if !f.ok() {
		return false
	}
	var history []counterparty.Observation
	last := 0.0
	for _, row := range f.history.all {
		o := f.observation(r, row)
		history = append(history, o)
		last = max(last, o.Time)
	}
	if !f.history.ok() {
		return false
	}
	horizon := cmp.Or(f.horizon, last+1)
	perYear := 12.0
	if horizon <= 2 {
		perYear = 48
	}
	times := []float64{horizon}
	for i := 0.0; i/perYear < horizon; i++ {
		times = append(times, i/perYear)
	}
	var err error
	var at *counterparty.ObservationError
	f.beliefs, err = f.filter(history, times)
	if errors.As(err, &at) {
		f.history.all[at.Index].Errorf(seenTime, "This cannot have happened to %s: %v. Correct the row, or the Count and the hazard rates of its names.", f.id, at.Err)
	} else if err != nil {
		f.all[0].Errorf(nil, "%s cannot be filtered: %v. Check its rows.", f.id, err)
	}
	return err == nil
}

func prepareFilter(r *analysis.Run) analysis.Calculation {
	cases, whole := byID(r.Table(hiddenSheet), hiddenID)
	var all []*filterCase
	for _, c := range cases {
		f := readHidden(r, c)
		all = append(all, f)
		f.history = &rows{}
	}
	histories, allSeen := byID(r.Table(seenSheet), seenID)
	for _, h := range histories {
		if at := slices.IndexFunc(all, func(f *filterCase) bool { return spelling.NameKey(f.id) == spelling.NameKey(h.id) }); at >= 0 {
			all[at].history = h
			continue
		}
		swaps, ok := swapCases.Get(r)
		if at := slices.IndexFunc(swaps, func(s *swapCase) bool { return spelling.NameKey(s.id) == spelling.NameKey(h.id) && len(s.states) > 1 }); at >= 0 && ok {
			f := swaps[at].filterCase()
			all = append(all, f)
			f.history = h
		} else if whole && ok {
			h.all[0].Errorf(seenID, "%s is not an ID on Hidden states, or one with several states on Counterparty. Correct it, or add it there.", h.id)
		}
	}
	all = slices.DeleteFunc(all, func(f *filterCase) bool { return !f.applyFilter(r) })
	if !whole || !allSeen || len(all) == 0 {
		return nil
	}
	return func() error {
		addFiltered(r, all)
		return nil
	}
}
