package forms

import (
	"math"
	"slices"
)

// Kind is a return, as the user names it.
type Kind string

// The returns.
const (
	COREP    Kind = "corep"
	EUCR6    Kind = "eu-cr6"
	BaselCR6 Kind = "basel-cr6"
	EUOV1    Kind = "eu-ov1"
	EUCR4    Kind = "eu-cr4"
	EUCR5    Kind = "eu-cr5"
	EUCR8    Kind = "eu-cr8"
)

// Kinds lists the returns.
var Kinds = []Kind{COREP, EUCR6, BaselCR6, EUOV1, EUCR4, EUCR5, EUCR8}

// returnSpec is a return: its forms, and how it agrees with the capital of the book.
type returnSpec struct {
	forms []*Form

	totals  []totalCells
	covers  rule   // the positions that the totals show
	outside string // names the other positions
}

// totalCells says where the total sheets of a form show the whole book. A form may lack a column.
type totalCells struct {
	form         *Form
	row          string
	ead, rwa, el []string
}

const outsideRanges = "standardised, slotted and netted exposures"

var returnsByKind = map[Kind]returnSpec{
	COREP: {
		forms: []*Form{c0100, c0200, c0300, c0400, c0700, c0801, c0802, c0803, c0804, c0806, c0807, c0901, c0902},
		totals: []totalCells{
			{form: c0700, row: "0010", ead: []string{"0200"}, rwa: []string{"0220"}},
			{form: c0801, row: "0010", ead: []string{"0110"}, rwa: []string{"0260"}, el: []string{"0280"}},
		},
		covers:  everything,
		outside: "what financial collateral takes off",
	},
	EUCR6: {
		forms:   []*Form{euCR6},
		totals:  []totalCells{{form: euCR6, row: totalCode, ead: []string{"e"}, rwa: []string{"j"}, el: []string{"l"}}},
		covers:  (*profile).inRanges,
		outside: outsideRanges,
	},
	BaselCR6: {
		forms:   []*Form{baselCR6},
		totals:  []totalCells{{form: baselCR6, row: totalCode, ead: []string{"d"}, rwa: []string{"i"}, el: []string{"k"}}},
		covers:  (*profile).inRanges,
		outside: outsideRanges,
	},
	EUCR8: {
		forms:   []*Form{euCR8},
		totals:  []totalCells{{form: euCR8, row: "9", rwa: []string{"a"}}},
		covers:  isInFlow,
		outside: "standardised and netted exposures",
	},
	EUOV1: {
		forms:  []*Form{euOV1},
		totals: []totalCells{{form: euOV1, row: "1", rwa: []string{"a"}}, {form: euOV1, row: "6", rwa: []string{"a"}}},
		covers: everything,
	},
	EUCR4: {
		forms:   []*Form{euCR4},
		totals:  []totalCells{{form: euCR4, row: "12", ead: []string{"c", "d"}, rwa: []string{"e"}}},
		covers:  isDisclosedSA,
		outside: "IRB, netted and collateralised exposures",
	},
	EUCR5: {
		forms:   []*Form{euCR5},
		totals:  []totalCells{{form: euCR5, row: cr5Total, ead: []string{"z"}}},
		covers:  isDisclosedSA,
		outside: "IRB, netted and collateralised exposures",
	},
}

// forms gives the return's forms in an edition.
func (k Kind) forms(l Layout) []*Form {
	return slices.DeleteFunc(slices.Clone(returnsByKind[k].forms), func(f *Form) bool { return f.crr3Only && !l.CRR3 })
}

// HasEdition reports whether any form of the return can be prepared in an edition.
func (k Kind) HasEdition(l Layout) bool { return len(k.forms(l)) > 0 }

// Title gives the return's name in prose.
func (k Kind) Title() string {
	if k == COREP {
		return "COREP"
	}
	return returnsByKind[k].forms[0].Code
}

// Reported is the whole book, as a return has it. A measure that the return does not show is NaN.
type Reported struct{ EAD, RWA, EL float64 }

// Reconciliation is what the total sheets of a return show, and what the return has no place for.
type Reconciliation struct {
	Shown, Outside Reported
	OutsideName    string // "" if nothing can be outside
}

// Reconcile adds up the total sheets of a return, and all else in the book.
func (b *Builder) Reconcile(sheets []*Sheet, kind Kind) Reconciliation {
	spec := returnsByKind[kind]
	if kind == COREP && !b.layout.CRR3 {
		spec.covers = (*profile).isIRB
		spec.outside = "standardised exposures"
	}
	r := Reconciliation{OutsideName: spec.outside}
	r.Shown.EAD = spec.shown(sheets, func(c totalCells) []string { return c.ead })
	r.Shown.RWA = spec.shown(sheets, func(c totalCells) []string { return c.rwa })
	r.Shown.EL = spec.shown(sheets, func(c totalCells) []string { return c.el })
	for _, each := range b.buckets {
		r.Outside.EAD += each.amounts[collateralEffect]
		if !spec.covers(&each.profile) {
			r.Outside.EAD += each.amounts[exposure]
			r.Outside.RWA += each.amounts[rwa]
			r.Outside.EL += each.amounts[expectedLoss]
		}
	}
	return r
}

// shown adds up the columns of one measure on all total sheets. It is NaN if no form has such a column.
func (spec returnSpec) shown(sheets []*Sheet, columnsOf func(totalCells) []string) float64 {
	if !slices.ContainsFunc(spec.totals, func(c totalCells) bool { return len(columnsOf(c)) > 0 }) {
		return math.NaN()
	}
	var t sum
	for _, cells := range spec.totals {
		for _, s := range sheets {
			if s.Form != cells.form || s.class != total {
				continue
			}
			for _, column := range columnsOf(cells) {
				t.add(s.at(cells.row, column))
			}
		}
	}
	return t.total
}

// TotalRWA gives the RWA for all risks that a return shows, after the output floor, and the cell that has it.
func TotalRWA(sheets []*Sheet, kind Kind) (rwa float64, cell string, shown bool) {
	for _, s := range sheets {
		switch {
		case kind == COREP && s.Form == c0200:
			rwa, _ = s.at("0010", "0010")
			return rwa, "C 02.00 row 0010", true
		case kind == EUOV1 && s.Form == euOV1:
			rwa, _ = s.at("29", "a")
			return rwa, "EU OV1 row 29", true
		}
	}
	return 0, "", false
}
