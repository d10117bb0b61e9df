package forms

import (
	"fmt"

	"creditsheet/calc/capital"
)

var c0806 = &Form{
	Code:     "C 08.06",
	Title:    "IRB approach to own funds requirements: specialised lending slotting approach",
	keys:     slottingKeys,
	prompt:   "Type of specialised lending:",
	columns:  slottingColumns,
	rows:     slottingRows,
	labels:   labelColumn{heading: "Category and remaining maturity", width: 40},
	crr3Only: true,
	isTraced: true,
}

func slottingKeys(_ Layout, p *profile) []Key {
	if !p.isSlotted() {
		return nil
	}
	return []Key{{class: p.lending}}
}

func slottingColumns(Layout) []column {
	return []column{
		always("0010", originalLabel, original),
		always("0020", substitutedLabel, substituted),
		ifAny("0030", offBalanceLabel, substitutedOff),
		always("0040", "Exposure value", exposure),
		ifAny("0050", offBalanceLabel, exposureOff),
		ifAny("0060", counterpartyLabel, exposureCCR),
		always("0080", rwaAfterFactors, rwa),
		always("0090", "Expected loss amount", expectedLoss),
		negative(provisionsColumn("0100")),
	}
}

// slotRows gives the codes of the two rows of each category.
var slotRows = []struct {
	category    int8
	short, long string
}{{1, "0010", "0020"}, {2, "0030", "0040"}, {3, "0050", "0060"}, {4, "0070", "0080"}, {defaultCategory, "0090", "0100"}}

func slottingRows(Layout, Key) (rows []rowSpec) {
	isShort := func(p *profile) bool { return p.shortSlot }
	for _, slot := range slotRows {
		inCategory := func(p *profile) bool { return p.category == slot.category }
		rows = append(rows,
			itemRow(slot.short, fmt.Sprintf("Category %d, less than 2.5 years", slot.category), allOf(inCategory, isShort)),
			itemRow(slot.long, fmt.Sprintf("Category %d, 2.5 years or more", slot.category), allOf(inCategory, not(isShort))))
	}
	return append(rows,
		totalRow("0110", "Total, less than 2.5 years", isShort),
		totalRow("0120", "Total, 2.5 years or more", not(isShort)))
}

var c0807 = &Form{
	Code:     "C 08.07",
	Title:    "Scope of use of the IRB and standardised approaches",
	columns:  scopeColumns,
	rows:     scopeRows,
	labels:   labelColumn{heading: "Exposure class", width: 60},
	crr3Only: true,
	isTraced: true,
}

func scopeColumns(Layout) []column {
	return []column{
		always("0010", "Exposure value under IRB, before credit risk mitigation", exposureBeforeCRM),
		always("0020", "Exposure value under both approaches, as for the leverage ratio", leverage),
		ratio("0030", "Share under permanent partial use (%)", Fraction, leveragePermanent, leverage),
		ratio("0040", "Share under a roll-out plan (%)", Fraction, leverageRollOut, leverage),
		ratio("0050", "Share under IRB (%)", Fraction, leverageIRB, leverage),
	}
}

// scopeRows puts each facility whole in its obligor's IRB class. A bank with no IRB facility does not file the form.
func scopeRows(l Layout, _ Key) []rowSpec {
	of := func(group ...class) rule { return func(p *profile) bool { return p.irbClass.isAmong(group...) } }
	sme := (*profile).isSME
	return restricted(func(p *profile) bool { return l.IRB && !p.inflow }, []rowSpec{
		itemRow("0010", "Central governments or central banks", of(sovereigns)),
		itemRow("0020", "Regional governments or local authorities", of(regional)),
		itemRow("0030", "Public sector entities", of(publicSector)),
		itemRow("0040", "Institutions", of(institutions)),
		itemRow("0050", "Corporates", of(corporateClasses...)),
		ofWhichRow("0060", "specialised lending, not slotted", allOf(of(specialised), not((*profile).isSlotted))),
		ofWhichRow("0070", "specialised lending, slotted", (*profile).isSlotted),
		ofWhichRow("0080", "SMEs", allOf(of(otherCorporate), sme)),
		ofWhichRow("0085", "purchased receivables", nil),
		itemRow("0090", "Retail", of(retailClasses...)),
		ofWhichRow("0100", "secured by residential property, SMEs", allOf(of(residential), sme)),
		ofWhichRow("0110", "secured by residential property, non-SMEs", allOf(of(residential), not(sme))),
		ofWhichRow("0120", "qualifying revolving", of(revolving)),
		ofWhichRow("0125", "purchased receivables", nil),
		ofWhichRow("0130", "other, SMEs", allOf(of(otherRetail), sme)),
		ofWhichRow("0131", "other, SMEs, secured by commercial property", allOf(of(otherRetail), sme, securedOn(capital.Commercial))),
		ofWhichRow("0140", "other, non-SMEs", allOf(of(otherRetail), not(sme))),
		ofWhichRow("0141", "other, non-SMEs, secured by commercial property", allOf(of(otherRetail), not(sme), securedOn(capital.Commercial))),
		itemRow("0150", "Equity", of(equity)),
		itemRow("0155", "Collective investment undertakings", of(funds)),
		itemRow("0160", "Other non-credit obligation assets", of(otherAssets)),
		totalRow("0170", "Total", everything),
	})
}
