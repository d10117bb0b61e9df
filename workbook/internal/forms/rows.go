package forms

import (
	"slices"

	"creditsheet/calc/capital"
)

// side is the part of a position that a row takes.
type side uint8

const (
	neither   side = 0
	onSide    side = 1 // on the balance sheet
	offSide   side = 2 // off the balance sheet
	bothSides      = onSide | offSide
)

// rowSpec is a row of a form with its rule.
type rowSpec struct {
	code, label    string
	indented, bold bool
	takes          func(*Position) side // nil for a row that the book has no input for
	closed         func(column string) bool
}

// where gives the rule of a row that takes the whole of each position for which a condition holds.
func where(holds func(*Position) bool) func(*Position) side {
	return func(p *Position) side {
		if holds(p) {
			return bothSides
		}
		return neither
	}
}

// span is the column codes from first to last.
type span struct{ first, last string }

func only(code string) span { return span{code, code} }

// among gives the test for a column code that lies in any of the spans.
func among(spans ...span) func(string) bool {
	return func(code string) bool {
		return slices.ContainsFunc(spans, func(s span) bool { return s.first <= code && code <= s.last })
	}
}

func onBalanceSide(p *Position) side {
	if p.isNettingSet() || p.OnBalance == 0 && p.OffBalance > 0 {
		return neither
	}
	return onSide
}

func offBalanceSide(p *Position) side {
	if p.isNettingSet() || p.OffBalance == 0 {
		return neither
	}
	return offSide
}

func ofTransaction(kinds ...capital.Transaction) func(*Position) side {
	return where(func(p *Position) bool { return slices.Contains(kinds, p.Transaction) })
}

// ofWhichRow is a row that shows a part of the total.
func ofWhichRow(code, label string, holds func(*Position) bool) rowSpec {
	return rowSpec{code: code, label: "Of which: " + label, indented: true, takes: where(holds)}
}

// propertyRows gives the rows that CRR3 adds to C 08.01 for exposures secured on property.
func propertyRows() []rowSpec {
	return []rowSpec{
		ofWhichRow("0017", "secured on residential property", func(p *Position) bool { return p.isSecuredOn(capital.Residential) && !p.IncomeProducing }),
		ofWhichRow("0018", "on income-producing residential property", func(p *Position) bool { return p.isSecuredOn(capital.Residential) && p.IncomeProducing }),
		ofWhichRow("0019", "secured on commercial property", func(p *Position) bool { return p.isSecuredOn(capital.Commercial) && !p.IncomeProducing }),
		ofWhichRow("0900", "on income-producing commercial property", func(p *Position) bool { return p.isSecuredOn(capital.Commercial) && p.IncomeProducing }),
		ofWhichRow("0910", "land acquisition, development and construction", func(p *Position) bool { return p.isSecuredOn(capital.Development) }),
	}
}

// requirementRows gives the rows of C 08.01.
func requirementRows(l Layout) []rowSpec {
	// An obligor may have exposures of several types, so the rows by type count no obligors.
	byType := among(only("0030"), span{"0101", "0107"}, only("0140"), only("0240"), only("0270"), only("0300"))
	var property, funds []rowSpec
	if l.CRR3 {
		property = propertyRows()
		funds = []rowSpec{{code: "0190", label: "Funds: look-through"}, {code: "0200", label: "Funds: mandate-based"}, {code: "0210", label: "Funds: fall-back"}}
	}
	return slices.Concat([]rowSpec{
		{code: "0010", label: "Total exposures", bold: true, takes: func(*Position) side { return bothSides }},
		ofWhichRow("0015", "subject to the SME factor", func(p *Position) bool { return p.SMEFactor != 1 }),
		ofWhichRow("0016", "subject to the infrastructure factor", func(p *Position) bool { return p.InfrastructureFactor != 1 }),
	}, property, []rowSpec{
		{code: "0020", label: "On balance sheet items", closed: byType, takes: onBalanceSide},
		{code: "0030", label: "Off balance sheet items", closed: byType, takes: offBalanceSide},
		{code: "0040", label: "Securities financing netting sets", closed: byType, takes: ofTransaction(capital.Repo, capital.MarginLending, capital.SecuredLending)},
		{code: "0050", label: "Derivatives netting sets", closed: byType, takes: ofTransaction(capital.Derivative)},
		{code: "0060", label: "Cross-product netting sets", closed: byType},
		{code: "0070", label: "Assigned to obligor grades or pools", takes: where((*Position).graded)},
		{
			code: "0080", label: "Specialised lending slotting", takes: where(func(p *Position) bool { return !p.graded() }),
			closed: among(only("0010"), span{"0030", "0080"}, span{"0140", "0257"}, only("0270"), only("0310")),
		},
		{code: "0160", label: "Alternative treatment: secured by real estate"},
		{code: "0170", label: "Free deliveries and other fixed weights"},
		{code: "0180", label: "Dilution risk of purchased receivables"},
	}, funds)
}

func bandRows(bands []band, closed func(string) bool) []rowSpec {
	rows := make([]rowSpec, len(bands))
	for i, b := range bands {
		inBand := func(p *Position) bool { return p.inRanges() && b.holds(p.BandPD) }
		rows[i] = rowSpec{code: b.code, label: b.label(), indented: b.isPart, closed: closed, takes: where(inBand)}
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

func corepRangeRows(l Layout) []rowSpec { return bandRows(l.bands(), nil) }

func euRows(Layout) []rowSpec { return append(bandRows(euBands, nil), sumRow(subtotalCode)) }

// baselRows shows provisions on the subtotal only.
func baselRows(Layout) []rowSpec {
	return append(bandRows(mainBands, among(only("l"))), sumRow(subtotalCode))
}
