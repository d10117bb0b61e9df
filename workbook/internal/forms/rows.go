package forms

import (
	"fmt"
	"slices"

	"creditsheet/calc/capital"
)

// side is the part of a position that a row takes.
type side uint8

const (
	neither side = iota
	onSide
	offSide
	bothSides
)

// rowSpec is a row of a form with its rule.
type rowSpec struct {
	code, label    string
	indented, bold bool
	takes          func(*Position) side // nil for a row that the book has no input for
	closed         func(column string) bool
}

func where(holds func(*Position) bool) func(*Position) side {
	return func(p *Position) side {
		if holds(p) {
			return bothSides
		}
		return neither
	}
}

// among gives the test for codes in any of the spans, which are pairs of first and last.
func among(spans ...string) func(string) bool {
	return func(code string) bool {
		for span := range slices.Chunk(spans, 2) {
			if span[0] <= code && code <= span[1] {
				return true
			}
		}
		return false
	}
}

func requirementRows(l Layout) []rowSpec {
	// An obligor may have exposures of several types, so these rows count none.
	byType := among("0030", "0030", "0101", "0107", "0140", "0140", "0240", "0240", "0270", "0270", "0300", "0300")
	nettingSet := func(code, label string, kinds ...capital.Transaction) rowSpec {
		return rowSpec{code: code, label: label, closed: byType, takes: where(func(p *Position) bool { return slices.Contains(kinds, p.Transaction) })}
	}
	secured := func(code, label string, kind capital.Property, income ...bool) rowSpec {
		return rowSpec{code: code, label: "Of which: " + label, indented: true, takes: where(func(p *Position) bool {
			return p.OnProperty && p.Property == kind && slices.Contains(income, p.IncomeProducing)
		})}
	}
	var property, funds []rowSpec
	if l.CRR3 {
		property = []rowSpec{
			secured("0017", "secured on residential property", capital.Residential, false),
			secured("0018", "on income-producing residential property", capital.Residential, true),
			secured("0019", "secured on commercial property", capital.Commercial, false),
			secured("0900", "on income-producing commercial property", capital.Commercial, true),
			secured("0910", "land acquisition, development and construction", capital.Development, false, true),
		}
		funds = []rowSpec{{code: "0190", label: "Funds: look-through"}, {code: "0200", label: "Funds: mandate-based"}, {code: "0210", label: "Funds: fall-back"}}
	}
	return slices.Concat([]rowSpec{
		{code: "0010", label: "Total exposures", bold: true, takes: func(*Position) side { return bothSides }},
		{code: "0015", label: "Of which: subject to the SME factor", indented: true, takes: where(func(p *Position) bool { return p.SMEFactor != 1 })},
		{code: "0016", label: "Of which: subject to the infrastructure factor", indented: true, takes: where(func(p *Position) bool { return p.InfrastructureFactor != 1 })},
	}, property, []rowSpec{
		{code: "0020", label: "On balance sheet items", closed: byType, takes: func(p *Position) side {
			if p.isNettingSet() || p.OnBalance == 0 && p.OffBalance > 0 {
				return neither
			}
			return onSide
		}},
		{code: "0030", label: "Off balance sheet items", closed: byType, takes: func(p *Position) side {
			if p.isNettingSet() || p.OffBalance == 0 {
				return neither
			}
			return offSide
		}},
		nettingSet("0040", "Securities financing netting sets", capital.Repo, capital.MarginLending),
		nettingSet("0050", "Derivatives netting sets", capital.Derivative),
		{code: "0060", label: "Cross-product netting sets", closed: byType},
		{code: "0070", label: "Assigned to obligor grades or pools", takes: where((*Position).graded)},
		{
			code: "0080", label: "Specialised lending slotting", takes: where(func(p *Position) bool { return !p.graded() }),
			closed: among("0010", "0010", "0030", "0080", "0140", "0257", "0270", "0270", "0310", "0310"),
		},
		{code: "0160", label: "Alternative treatment: secured by real estate"},
		{code: "0170", label: "Free deliveries and other fixed weights"},
		{code: "0180", label: "Dilution risk of purchased receivables"},
	}, funds)
}

// band is a range of PDs that holds its lower edge. The parts of a main band follow it.
type band struct {
	code     string
	from, to float64
	part     bool
}

const defaultCode = "0170"

var (
	euBands = []band{
		{"0010", 0, 0.0015, false}, {"0020", 0, 0.001, true}, {"0030", 0.001, 0.0015, true},
		{"0040", 0.0015, 0.0025, false}, {"0050", 0.0025, 0.005, false}, {"0060", 0.005, 0.0075, false},
		{"0070", 0.0075, 0.025, false}, {"0080", 0.0075, 0.0175, true}, {"0090", 0.0175, 0.025, true},
		{"0100", 0.025, 0.1, false}, {"0110", 0.025, 0.05, true}, {"0120", 0.05, 0.1, true},
		{"0130", 0.1, 1, false}, {"0140", 0.1, 0.2, true}, {"0150", 0.2, 0.3, true}, {"0160", 0.3, 1, true},
		{defaultCode, 1, 2, false},
	}
	ukBands   = slices.Concat(euBands[:1], []band{{"0015", 0, 0.0005, true}, {"0025", 0.0005, 0.001, true}}, euBands[2:])
	mainBands = slices.DeleteFunc(slices.Clone(euBands), func(b band) bool { return b.part })
)

func (l Layout) bands() []band {
	if l.UK {
		return ukBands
	}
	return euBands
}

// holds allows for a PD that a spreadsheet's arithmetic has left a hair below an edge.
func (b band) holds(pd float64) bool {
	if pd < 1 {
		pd = min(pd*(1+1e-12), 1-1e-15)
	}
	return b.from <= pd && pd < b.to
}

func (b band) label() string {
	if b.code == defaultCode {
		return "100.00 (Default)"
	}
	return fmt.Sprintf("%.2f to <%.2f", 100*b.from, 100*b.to)
}

// narrowest gives the index of the last band that holds a PD, or -1.
func narrowest(bands []band, pd float64) int {
	for i, b := range slices.Backward(bands) {
		if b.holds(pd) {
			return i
		}
	}
	return -1
}

// RangeOf gives the code of the narrowest PD range that holds a PD.
func (l Layout) RangeOf(pd float64) string { return l.bands()[narrowest(l.bands(), pd)].code }

// RangeGrades gives the function that pools PDs into the fixed ranges, for a book with no grades.
func RangeGrades() func(pd float64) Grade {
	grades := make([]Grade, len(euBands))
	for i, b := range euBands {
		grades[i].Name = "PD " + b.label() + "%"
	}
	return func(pd float64) Grade { return grades[narrowest(euBands, pd)] }
}

// inRanges reports whether the forms by PD range take the position.
func (p *Position) inRanges() bool { return p.graded() && !p.isNettingSet() }

func bandRows(bands []band, closed func(string) bool) []rowSpec {
	rows := make([]rowSpec, len(bands))
	for i, b := range bands {
		rows[i] = rowSpec{code: b.code, label: b.label(), indented: b.part, closed: closed, takes: where(func(p *Position) bool { return p.inRanges() && b.holds(p.BandPD) })}
	}
	return rows
}

// Rows of CR6 that have no code.
const (
	subtotalCode = "Subtotal"
	totalCode    = "Total"
)

func sumRow(code string) rowSpec {
	return rowSpec{code: code, label: code, bold: true, takes: where((*Position).inRanges)}
}

func rangeRows(l Layout) []rowSpec { return bandRows(l.bands(), nil) }

func euRows(Layout) []rowSpec { return append(bandRows(euBands, nil), sumRow(subtotalCode)) }

// baselRows shows provisions on the subtotal only.
func baselRows(Layout) []rowSpec {
	return append(bandRows(mainBands, among("l", "l")), sumRow(subtotalCode))
}
