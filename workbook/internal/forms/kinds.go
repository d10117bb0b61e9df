package forms

// Kind is a return, as the user names it.
type Kind string

// The returns.
const (
	COREP    Kind = "corep"
	EUCR6    Kind = "eu-cr6"
	BaselCR6 Kind = "basel-cr6"
)

// Kinds lists the returns.
var Kinds = []Kind{COREP, EUCR6, BaselCR6}

// formsOf gives the forms of each return. The first form leads the return: its totals are the return's.
var formsOf = map[Kind][]*Form{COREP: {c0801, c0802, c0803}, EUCR6: {euCR6}, BaselCR6: {baselCR6}}

const rangeHeading = "PD range (%)"

// The forms.
var (
	c0801 = &Form{
		Code:       "C 08.01",
		Title:      "IRB approach to own funds requirements",
		columns:    requirementColumns,
		rows:       requirementRows,
		rowOf:      rowsByType,
		labels:     labelColumn{heading: "Exposures", width: 56},
		pdsAndLGDs: []string{"0010", "0230", "0240"},
		totals:     totalCells{row: "0010", ead: "0110", rwa: "0260", el: "0280"},
	}
	c0802 = &Form{
		Code:       "C 08.02",
		Title:      "IRB approach to own funds requirements: breakdown by obligor grades or pools",
		columns:    gradeColumns,
		rowOf:      rowByGrade,
		labels:     labelColumn{heading: "Grade", width: 22},
		pdsAndLGDs: []string{"0010", "0230", "0240"},
	}
	c0803 = &Form{
		Code:       "C 08.03",
		Title:      "IRB approach to own funds requirements: breakdown by PD ranges",
		columns:    corepRangeColumns,
		rows:       corepRangeRows,
		rowOf:      rowByCOREPBand,
		labels:     labelColumn{heading: rangeHeading, width: 22},
		pdsAndLGDs: []string{"0050", "0070"},
	}
	euCR6 = &Form{
		Code:         "EU CR6",
		Title:        "IRB approach: credit risk exposures by exposure class and PD range",
		columns:      euColumns,
		rows:         euRows,
		rowOf:        rowByEUBand,
		isDisclosure: true,
		labels:       labelColumn{heading: rangeHeading, code: "a", width: 22},
		pdsAndLGDs:   []string{"f", "h"},
		totals:       totalCells{row: totalCode, ead: "e", rwa: "j", el: "l"},
	}
	baselCR6 = &Form{
		Code:         "Basel CR6",
		Title:        "IRB: credit risk exposures by portfolio and PD range",
		columns:      baselColumns,
		rows:         baselRows,
		rowOf:        rowByMainBand,
		isDisclosure: true,
		labels:       labelColumn{heading: rangeHeading, width: 22},
		pdsAndLGDs:   []string{"e", "g"},
		totals:       totalCells{row: totalCode, ead: "d", rwa: "i", el: "k"},
	}
)

func (k Kind) leadingForm() *Form { return formsOf[k][0] }

// Title gives the return's name in prose.
func (k Kind) Title() string {
	if k == COREP {
		return "COREP"
	}
	return k.leadingForm().Code
}

// Takes reports whether a return has a place for a position.
func (k Kind) Takes(p *Position) bool {
	return !p.IsStandardised() && (k == COREP || p.inRanges())
}

// Reported is what a return shows for the whole book.
type Reported struct{ EAD, RWA, EL float64 }

// Totals adds up the total sheets of a return.
func Totals(sheets []*Sheet, kind Kind) (sum Reported) {
	form := kind.leadingForm()
	cells := form.totals
	for _, s := range sheets {
		if s.Form != form || s.Class != Total {
			continue
		}
		ead, _ := s.at(cells.row, cells.ead)
		rwa, _ := s.at(cells.row, cells.rwa)
		el, _ := s.at(cells.row, cells.el)
		sum.EAD += ead
		sum.RWA += rwa
		sum.EL += el
	}
	return sum
}
