package impairment

import (
	"fmt"
	"math"

	"creditsheet/calc/impairment"
	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/report"
)

// How a facility's loss is measured, in the column Basis.
const (
	overSteps  = "steps"
	asImpaired = "impaired"
	byLossRate = "loss rate"
	bySchedule = "schedule" // in the column Repayment
)

// traceInputs is what the trace reads beside the table ECL.
type traceInputs struct {
	a        *Assessment
	weighted []int // the indexes of the scenarios
	years    int   // of the longest life

	sources    []pdSource
	sourceOf   []int32 // by facility: an index into sources, or -1
	scheduleAt []int32 // by facility: the row of ECL schedules at which its own begins; nil if there is no schedule
	schedules  []scheduledBalance

	last   impairment.Facility // tables are written row by row, so one facility is remembered
	lastAt int
}

// pdSource is a term structure that facilities share: a curve, or a row of the matrix.
type pdSource struct {
	name     string
	isMatrix bool
	pds      [][]float64 // by weighted scenario and year
}

type scheduledBalance struct {
	id           string
	time, amount float64
}

func (a *Assessment) newTraceInputs() *traceInputs {
	t := &traceInputs{a: a, weighted: a.Economy.weighted(), years: 1, sourceOf: make([]int32, len(a.Results)), lastAt: -1}
	for i := range a.Results {
		if a.hasSteps(i) {
			t.years = max(t.years, int(math.Ceil(a.profiles[i].Life)))
		}
	}
	known := make(map[string]int32)
	for i := range a.Results {
		t.sourceOf[i] = -1
		if !a.hasSteps(i) {
			continue
		}
		t.addSchedule(i)
		source, credit := t.pdSourceOf(i)
		if source.name == "" {
			continue
		}
		if _, met := known[source.name]; !met {
			known[source.name] = int32(len(t.sources))
			for _, s := range t.weighted {
				source.pds = append(source.pds, a.Model.PDs(credit, s, t.years))
			}
			t.sources = append(t.sources, source)
		}
		t.sourceOf[i] = known[source.name]
	}
	return t
}

func (t *traceInputs) addSchedule(i int) {
	schedule := t.a.profiles[i].Schedule
	if schedule == nil {
		return
	}
	if t.scheduleAt == nil {
		t.scheduleAt = make([]int32, len(t.a.Results))
	}
	t.scheduleAt[i] = int32(len(t.schedules) + 1)
	for _, b := range schedule {
		t.schedules = append(t.schedules, scheduledBalance{id: t.a.Book.Facilities[i].ID, time: b.Time, amount: b.Amount})
	}
}

// pdSourceOf names a facility's term structure, and gives the credit that has that and nothing of the facility's own.
// The name is "" for a facility that has a one-year PD alone.
func (t *traceInputs) pdSourceOf(i int) (pdSource, impairment.Credit) {
	credit := t.facility(i).Credit
	rating := credit.Rating
	switch {
	case t.a.serves(credit.Curve):
		return pdSource{name: "curve of facility " + t.a.Book.Facilities[i].ID}, credit
	case rating != nil && t.a.serves(rating.Curve):
		return pdSource{name: "curve of rating " + t.a.Book.Row(i).Text(book.Rating)}, credit
	case rating != nil && rating.State != impairment.OffMatrix:
		bare := impairment.Credit{Rating: &impairment.Rating{State: rating.State, PD: math.NaN()}, PD: math.NaN()}
		return pdSource{name: "matrix row " + t.a.Method.Chain.Scale[rating.State], isMatrix: true}, bare
	}
	return pdSource{}, credit
}

// facility gives a facility's inputs, which hold until the next call.
func (t *traceInputs) facility(i int) *impairment.Facility {
	if i != t.lastAt {
		t.last = t.a.Facility(i)
		t.lastAt = i
	}
	return &t.last
}

// traceInput is a column of the table ECL inputs, and a line of the trace.
type traceInput struct {
	key, name, how string
	unit           report.Unit
	of             func(t *traceInputs, i int, f *impairment.Facility) report.Value // empty where the input does not apply
}

func figure(unit report.Unit, applies bool, x float64) report.Value {
	if !applies || math.IsNaN(x) {
		return report.Value{}
	}
	return unit.Of(x)
}

func numberInput(key, name, how string, unit report.Unit, of func(t *traceInputs, i int, f *impairment.Facility) (applies bool, x float64)) traceInput {
	return traceInput{key: key, name: name, how: how, unit: unit, of: func(t *traceInputs, i int, f *impairment.Facility) report.Value {
		applies, x := of(t, i, f)
		return figure(unit, applies, x)
	}}
}

func isSecured(f *impairment.Facility) bool { return !math.IsNaN(f.Recovery.UnsecuredLGD) }

func (t *traceInputs) basis(i int) string {
	switch {
	case t.a.Results[i].Impaired:
		return asImpaired
	case t.a.Results[i].Stage == impairment.Simplified:
		return byLossRate
	case t.a.Results[i].Reason == outOfScope:
		return string(outOfScope)
	}
	return overSteps
}

// isModelled reports whether a facility's loss comes from an LGD.
func (t *traceInputs) isModelled(i int, f *impairment.Facility) bool {
	return t.a.hasSteps(i) || t.a.Results[i].Impaired && math.IsNaN(f.Recovery.IndividualECL)
}

var traceColumns = func() []traceInput {
	type (
		inputs   = *traceInputs
		facility = *impairment.Facility
	)
	return []traceInput{
		{key: "basis", name: "Basis", how: "The loss is summed over steps, is that of a default today, or goes by a loss rate", of: func(t inputs, i int, _ facility) report.Value {
			return report.Words(t.basis(i))
		}},
		numberInput("now", "PD now", "For staging: the yearly mean over the remaining life, or else the one-year PD", report.InPercent, func(t inputs, i int, _ facility) (bool, float64) {
			return true, t.a.Results[i].PDNow
		}),
		numberInput("then", "PD at origination", "The same, as it was expected at origination", report.InPercent, func(t inputs, i int, _ facility) (bool, float64) {
			return true, t.a.Results[i].PDThen
		}),
		{key: "source", name: "PD terms", how: "Its rows on " + termsTable, of: func(t inputs, i int, _ facility) report.Value {
			if t.sourceOf[i] < 0 {
				return report.Value{}
			}
			return report.Words(t.sources[t.sourceOf[i]].name)
		}},
		numberInput("pd", "Own PD", "Long run. With PD terms it holds in the first year, and with none in every year", report.InPercent, func(t inputs, i int, f facility) (bool, float64) {
			pd := f.Credit.PD
			if math.IsNaN(pd) && f.Credit.Rating != nil {
				pd = f.Credit.Rating.PD
			}
			return t.a.hasSteps(i) && (t.sourceOf[i] < 0 || t.sources[t.sourceOf[i]].isMatrix), pd
		}),
		numberInput("life", "Life", "In years", report.InYears, func(t inputs, i int, f facility) (bool, float64) { return t.a.hasSteps(i), f.Exposure.Life }),
		numberInput("eir", "EIR", "", report.InPercent, func(t inputs, i int, f facility) (bool, float64) { return t.isModelled(i, f), f.Exposure.Rate }),
		{key: "repayment", name: "Repayment", of: func(t inputs, i int, f facility) report.Value {
			switch {
			case !t.a.hasSteps(i):
				return report.Value{}
			case f.Exposure.Schedule != nil:
				return report.Words(bySchedule)
			}
			return report.Words(book.RepaymentName(f.Exposure.Kind))
		}},
		numberInput("first", "First row of schedule", "On "+schedulesTable, report.InCounts, func(t inputs, i int, _ facility) (bool, float64) {
			if t.scheduleAt == nil {
				return false, 0
			}
			return t.scheduleAt[i] > 0, float64(t.scheduleAt[i])
		}),
		numberInput("rows", "Rows of schedule", "", report.InCounts, func(t inputs, i int, f facility) (bool, float64) {
			return t.a.hasSteps(i) && f.Exposure.Schedule != nil, float64(len(f.Exposure.Schedule))
		}),
		numberInput("prepayment", "Prepayment rate", "", report.InPercent, func(t inputs, i int, f facility) (bool, float64) {
			return t.a.hasSteps(i) && f.Exposure.Prepayment > 0, f.Exposure.Prepayment
		}),
		numberInput("lgd", "Fixed LGD", "", report.InPercent, func(t inputs, i int, f facility) (bool, float64) {
			lgd := f.Recovery.LGD
			if t.a.Results[i].Impaired && !math.IsNaN(f.Recovery.ImpairedLGD) {
				lgd = f.Recovery.ImpairedLGD
			}
			return t.isModelled(i, f) && !isSecured(f), lgd
		}),
		numberInput("unsecured", "Unsecured LGD", "Of what the collateral leaves uncovered", report.InPercent, func(t inputs, i int, f facility) (bool, float64) {
			return t.isModelled(i, f), f.Recovery.UnsecuredLGD
		}),
		numberInput("financial", "Financial collateral", "", report.InMoney, func(t inputs, i int, f facility) (bool, float64) {
			return t.isModelled(i, f) && isSecured(f) && f.Recovery.FinancialCollateral > 0, f.Recovery.FinancialCollateral
		}),
		numberInput("other", "Other collateral", "At today's value", report.InMoney, func(t inputs, i int, f facility) (bool, float64) {
			return t.isModelled(i, f) && isSecured(f) && f.Recovery.OtherCollateral > 0, f.Recovery.OtherCollateral
		}),
		numberInput("individual", "Individual ECL", "", report.InMoney, func(t inputs, i int, f facility) (bool, float64) {
			return t.a.Results[i].Impaired, f.Recovery.IndividualECL
		}),
		numberInput("rate", "Loss rate", "From the Provision matrix", report.InPercent, func(t inputs, i int, f facility) (bool, float64) {
			return t.basis(i) == byLossRate, f.Recovery.LossRate
		}),
		numberInput("priced", "Origination ECL", "Comes off the lifetime ECL of a POCI facility", report.InMoney, func(t inputs, i int, f facility) (bool, float64) {
			return t.a.Results[i].Stage == impairment.POCI && !t.a.Method.CECL, f.Origination.ECL
		}),
	}
}()

// The tables that the trace reads.
const (
	inputsTable    = "ECL inputs"
	termsTable     = "ECL PD terms"
	schedulesTable = "ECL schedules"
)

// table has the inputs that apply to any facility.
func (t *traceInputs) table() report.Table {
	applies := make([]bool, len(traceColumns))
	for i := range t.a.Results {
		for k := range traceColumns {
			applies[k] = applies[k] || traceColumns[k].of(t, i, t.facility(i)).Unit != report.Nothing
		}
	}
	table := report.NewTable(inputsTable, "What each facility's ECL starts from, once defaults, dates and currencies are resolved. ECL trace reads from here. A blank does not apply.", len(t.a.Results),
		report.Text("ID", func(i int) string { return t.a.Book.Facilities[i].ID }))
	for k, in := range traceColumns {
		if applies[k] {
			table.Columns = append(table.Columns, report.Mixed(in.name, func(i int) report.Value { return in.of(t, i, t.facility(i)) }))
		}
	}
	return table
}

func yearColumn(y int) string { return fmt.Sprint("Year ", y+1) }

func (t *traceInputs) terms() report.Table {
	scenarios := len(t.weighted)
	table := report.NewTable(termsTable, "The real-world PD in each year of an obligor that has survived to its start, from the curves or the shifted matrices, in each scenario that has a weight.", len(t.sources)*scenarios,
		report.Text("PD terms", func(i int) string { return t.sources[i/scenarios].name }),
		report.Text("Scenario", func(i int) string { return t.a.Economy.scenario(t.weighted[i%scenarios]).Name }))
	for y := range t.years {
		table.Columns = append(table.Columns, report.Percent(yearColumn(y), func(i int) float64 { return t.sources[i/scenarios].pds[i%scenarios][y] }))
	}
	return table
}

func (t *traceInputs) scheduleTable() report.Table {
	return report.NewTable(schedulesTable, "The repayment schedules in order of time, in years from the Valuation date and in the reporting currency. ECL trace reads from here.", len(t.schedules),
		report.Text("ID", func(i int) string { return t.schedules[i].id }),
		report.Years("Time", func(i int) float64 { return t.schedules[i].time }),
		report.Money("Balance", func(i int) float64 { return t.schedules[i].amount }))
}
