package forms

import (
	"fmt"
	"slices"
)

// band is a range of PDs that holds its lower edge. The parts of a main band follow it.
type band struct {
	code     string
	from, to float64
	isPart   bool
}

// defaultCode is the band of defaulted exposures, whose PD is 1.
const defaultCode = "0170"

var (
	euBands = []band{
		{code: "0010", from: 0, to: 0.0015},
		{code: "0020", from: 0, to: 0.001, isPart: true},
		{code: "0030", from: 0.001, to: 0.0015, isPart: true},
		{code: "0040", from: 0.0015, to: 0.0025},
		{code: "0050", from: 0.0025, to: 0.005},
		{code: "0060", from: 0.005, to: 0.0075},
		{code: "0070", from: 0.0075, to: 0.025},
		{code: "0080", from: 0.0075, to: 0.0175, isPart: true},
		{code: "0090", from: 0.0175, to: 0.025, isPart: true},
		{code: "0100", from: 0.025, to: 0.1},
		{code: "0110", from: 0.025, to: 0.05, isPart: true},
		{code: "0120", from: 0.05, to: 0.1, isPart: true},
		{code: "0130", from: 0.1, to: 1},
		{code: "0140", from: 0.1, to: 0.2, isPart: true},
		{code: "0150", from: 0.2, to: 0.3, isPart: true},
		{code: "0160", from: 0.3, to: 1, isPart: true},
		{code: defaultCode, from: 1, to: 2},
	}
	// The UK splits the first part of the first band in two.
	ukBands = slices.Concat(euBands[:1], []band{
		{code: "0015", from: 0, to: 0.0005, isPart: true},
		{code: "0025", from: 0.0005, to: 0.001, isPart: true},
	}, euBands[2:])
	mainBands = slices.DeleteFunc(slices.Clone(euBands), func(b band) bool { return b.isPart })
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

// noBand stands for the index of a band where there is none.
const noBand = -1

// narrowest gives the index of the last band that holds a PD, or noBand.
func narrowest(bands []band, pd float64) int {
	for i, b := range slices.Backward(bands) {
		if b.holds(pd) {
			return i
		}
	}
	return noBand
}

func codesOf(bands []band) (codes []string) {
	for _, b := range bands {
		codes = append(codes, b.code)
	}
	return codes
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

// bandEdge gives the lower edge of the narrowest PD range that holds a PD.
func (l Layout) bandEdge(pd float64) float64 { return l.bands()[narrowest(l.bands(), pd)].from }
