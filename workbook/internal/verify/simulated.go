package verify

import (
	"math"
	"slices"
	"strings"

	"creditsheet/workbook/internal/report"
)

// Version 1.1.0 draws some portfolio books by better methods, and estimates the contributions
// of the largest names otherwise. The earlier methods are gone, so a simulated figure of an earlier
// version that differs is held to the standard errors of the stored run and of the recalculation.

const (
	measuresTable     = "Risk measures"
	distributionTable = "Loss distribution"
	stressTable       = "Stress results"
	topNamesTable     = "Top names"
	yearsTable        = "Loss by year"
	cumulativeTable   = "Cumulative loss"

	heldToErrors = "Version 1.1.0 simulates by better methods than the version that wrote this workbook. " +
		"Simulated figures that differ were therefore held to their standard errors, and agree within those. " +
		"An edit as small as that cannot be told from noise, and bands of loss that the two runs do not share were not compared."
)

var simulatedTables = slices.Concat(contributionTables, []string{measuresTable, distributionTable, "Model risk", stressTable, yearsTable, cumulativeTable})

// errorColumns gives the column of each simulated figure's standard error.
var errorColumns = map[string]string{
	"Value": "Std error", "Probability": "Std error", "Probability above": "Std error above",
	"EL": "EL std error", "VaR": "VaR std error", "ES": "ES std error",
	"SD contribution": "SD std error", "ES contribution": "ES std error",
}

// ratioColumns gives, for a figure that is a multiple of a simulated one, the column of that one.
var ratioColumns = map[string]string{"Share of ES": "ES contribution", "ES against simulation": "ES"}

func isSimulated(d difference) bool {
	return slices.Contains(simulatedTables, d.table) || d.table == report.SummaryName && strings.HasPrefix(d.row, "Portfolio loss, simulated")
}

// holdToStandardErrors takes the simulated figures that agree within their standard errors out of the differences.
func (f *finding) holdToStandardErrors(ours *report.Report) {
	if !f.isBefore110() || len(f.edited) > 0 {
		return
	}
	// The simulated SD takes in every scenario, so it is the same only if they all are.
	redrawn := slices.ContainsFunc(f.differences, func(d difference) bool { return d.table == measuresTable && d.row == "Simulation, SD" })
	tables := make(map[string]*simulatedTable)
	all := slices.Clone(f.differences)
	f.differences = slices.DeleteFunc(f.differences, func(d difference) bool {
		if !isSimulated(d) || !redrawn && !changesOnTheSameScenarios(d) {
			return false
		}
		if tables[d.table] == nil {
			t, _ := ours.Table(d.table)
			tables[d.table] = newSimulatedTable(t, all)
		}
		holds := tables[d.table].holds(d)
		if holds {
			f.withinErrors = append(f.withinErrors, d)
		}
		return holds
	})
}

// changesOnTheSameScenarios reports whether 1.1.0 may give another figure even where it draws the book's scenarios as before.
func changesOnTheSameScenarios(d difference) bool {
	if d.column == "VaR std error" || d.column == "Std error" && strings.Contains(d.row, "VaR") {
		return true // it is larger where VaR is an atom
	}
	switch d.table {
	case stressTable:
		return d.row != "Base" || strings.HasPrefix(d.column, "EL")
	case distributionTable:
		return false
	case yearsTable, cumulativeTable:
		return strings.HasPrefix(d.column, "EL")
	}
	if slices.Contains(contributionTables, d.table) {
		return strings.Contains(d.column, "ES") || strings.HasPrefix(d.column, "EL")
	}
	// EL is now exact, and economic capital and the mixtures rest on it. Another copula has scenarios of its own.
	return slices.ContainsFunc([]string{", EL", "Expected loss", "Economic capital", "mixture", "Simulation ("}, func(s string) bool { return strings.Contains(d.row, s) })
}

// simulatedTable is a recalculated table, with what its differences say of the stored one.
type simulatedTable struct {
	report.Table
	unshared   map[int]bool       // our rows that were held against the stored row of another band of loss
	perDefault map[string]float64 // by column of contributions: what one scenario's default adds, for each unit of EAD
	largest    map[string]float64 // by column of standard errors: our largest
}

func newSimulatedTable(t report.Table, differences []difference) *simulatedTable {
	s := &simulatedTable{Table: t, unshared: make(map[int]bool), perDefault: make(map[string]float64), largest: make(map[string]float64)}
	units := make(map[string][]float64)
	for _, d := range differences {
		if d.table != t.Name || d.storedRow == nil {
			continue
		}
		isKey := t.Name == distributionTable && strings.HasPrefix(d.column, "Loss ")
		s.unshared[d.index] = s.unshared[d.index] || isKey
		// A count of defaults has a variance of its mean times the size of one.
		stdError := d.storedNumber(errorColumns[d.column])
		if size := math.Abs(d.stored.Number) * s.number("EAD", d.index); size > 0 && stdError > 0 {
			units[d.column] = append(units[d.column], stdError*stdError/size)
		}
	}
	for column, all := range units {
		slices.Sort(all)
		s.perDefault[column] = all[(len(all)-1)*9/10]
	}
	for _, column := range errorColumns {
		for i := range t.Len {
			s.largest[column] = max(s.largest[column], s.number(column, i))
		}
	}
	return s
}

// number gives 0 for a cell that is missing or blank.
func (s *simulatedTable) number(column string, row int) float64 {
	c, has := s.Column(column)
	if !has || c.Value(row).Unit <= report.InWords {
		return 0
	}
	return c.Value(row).Number
}

func (d difference) storedNumber(column string) float64 {
	if _, has := d.storedRow.columns[column]; !has {
		return 0
	}
	return d.storedRow.cell(column).Number
}

func (s *simulatedTable) holds(d difference) bool {
	if d.storedRow == nil || s.unshared[d.index] {
		return s.Name == distributionTable
	}
	gap := math.Abs(d.stored.Number - d.recalculated.Number)
	if d.column == "Assumes" {
		return strings.Contains(d.row, "mixture") // its parameters follow from the simulated SD
	}
	if d.stored.Unit <= report.InWords || d.recalculated.Unit <= report.InWords {
		return false
	}
	if _, isFigure := errorColumns[d.column]; isFigure {
		return gap <= s.tolerance(d, d.column)
	}
	if figure, isRatio := ratioColumns[d.column]; isRatio {
		// The whole, by which the figure is divided, is no less precise than the table's least precise row.
		largest := 0
		for i := range min(s.Len, 100) {
			if math.Abs(s.number(figure, i)) > math.Abs(s.number(figure, largest)) {
				largest = i
			}
		}
		perUnit := s.number(d.column, largest) / s.number(figure, largest)
		return gap <= perUnit*(s.tolerance(d, figure)+s.reach()*math.Sqrt2*s.largest[errorColumns[figure]]*math.Abs(d.recalculated.Number))
	}
	// An ES contribution that was counted from a few defaults has an error of about its own size. Such an error excuses no edit: see tolerance.
	if d.column == errorColumns["ES contribution"] && s.has("ES contribution") && d.stored.Number <= math.Abs(s.number("ES contribution", d.index)) {
		return true
	}
	for figure, column := range errorColumns {
		if column == d.column && s.has(figure) && d.stored.Number <= s.plausibleError(d, figure) {
			return true
		}
	}
	return false
}

func (s *simulatedTable) has(column string) bool {
	_, has := s.Column(column)
	return has
}

// reach is the number of standard errors that are allowed. The more rows there are, the further the worst strays.
func (s *simulatedTable) reach() float64 { return max(4, 2+math.Sqrt(2*math.Log(float64(s.Len)+1))) }

// countingError is the standard error of a contribution that comes from counting a few defaults.
// A run that saw none of them states an error of 0.
func (s *simulatedTable) countingError(d difference, figure string) float64 {
	one := s.perDefault[figure] * s.number("EAD", d.index)
	return math.Sqrt(one * (math.Abs(s.number(figure, d.index)) + one))
}

// plausibleError bounds a stored standard error, so that an edit to it cannot excuse an edit to its figure.
func (s *simulatedTable) plausibleError(d difference, figure string) float64 {
	const leeway = 10
	column := errorColumns[figure]
	ours := s.number(column, d.index)
	if ours == 0 { // it is exact now, or lies on an atom
		ours = max(s.largest[column], math.Abs(s.number(figure, d.index))/100)
	}
	return leeway * max(ours, s.countingError(d, figure))
}

func (s *simulatedTable) tolerance(d difference, figure string) float64 {
	column := errorColumns[figure]
	stored := min(d.storedNumber(column), s.plausibleError(d, figure))
	return s.reach() * math.Hypot(max(stored, s.countingError(d, figure)), s.number(column, d.index))
}
