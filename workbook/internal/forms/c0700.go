package forms

import (
	"fmt"
	"math"
	"slices"
)

var c0700 = &Form{
	Code:     "C 07.00",
	Title:    "Standardised approach to own funds requirements",
	keys:     standardisedKeys,
	prompt:   "Exposure class:",
	columns:  standardisedColumns,
	rows:     standardisedRows,
	labels:   labelColumn{heading: "Exposures", width: 60},
	crr3Only: true,
	isTraced: true,
}

// memoSheets are the classes whose sheets have the memorandum rows.
var memoSheets = []class{total, saSovereigns, saRegional, saPublicSector, saInstitutions, saCorporates, saRetail, saShortTerm}

// standardisedKeys gives the sheet of the class, the total, and the sheet of all property.
// A loan on property or in default is also a memorandum item on the sheet of its obligor's class.
func standardisedKeys(_ Layout, p *profile) []Key {
	if !p.isSA() {
		return nil
	}
	keys := []Key{{class: p.class, approach: standardised}, saTotal}
	if p.class.isWithin(saProperty) {
		keys = append(keys, Key{class: saProperty, approach: standardised})
	}
	if p.class.isWithin(saProperty) || p.class == saDefault {
		for _, c := range memoSheets {
			if c != total && p.counterparty.isWithin(c) {
				keys = append(keys, Key{class: c, approach: standardised})
			}
		}
	}
	return keys
}

func standardisedColumns(Layout) []column {
	var byCCF []column
	for _, c := range ccfColumns {
		byCCF = append(byCCF, ifAny(c.c0700, ccfLabel(c.ccf), c.measure))
	}
	return slices.Concat([]column{
		always("0010", originalLabel, original),
		negative(ifAny("0030", "Value adjustments and provisions", provisions)),
		always("0040", "Exposure net of value adjustments and provisions", netOfProvisions),
		negative(ifAny("0050", "Substitution: guarantees", guarantees)),
		negative(ifAny("0060", "Substitution: credit derivatives", derivatives)),
		negative(ifAny("0070", "Substitution: financial collateral, simple method", simpleCollateral)),
		negative(notCovered("0080", "Substitution: other funded protection")),
		negative(ifAny("0090", "Total outflows", outflows)),
		ifAny("0100", "Total inflows", inflows),
		always("0110", "Net exposure after substitution, pre conversion factors", substituted),
		ifAny("0120", "Volatility adjustment to the exposure", exposureHaircut),
		negative(ifAny("0130", "Financial collateral: adjusted value", adjustedCollateral)),
		negative(ifAny("0140", "Of which: volatility and maturity adjustments", collateralHaircuts)),
		always("0150", "Fully adjusted exposure value (E*)", adjusted),
	}, byCCF, []column{
		ifAny("0195", "Off balance sheet, cancellable and in transition", offInTransition),
		always("0200", "Exposure value", exposure),
		ifAny("0210", counterpartyLabel, exposureCCR),
		ifAny("0211", "Of which: not cleared through a CCP", exposureUncleared),
		always("0215", rwaBeforeMismatch, rwaBeforeFactors),
		negative(ifAny("0216", smeLabel, smeRelief)),
		negative(ifAny("0217", infrastructureLabel, infrastructureRelief)),
		always("0220", rwaAfterMismatch, rwa),
		ifAny("0230", "Of which: with a rating by a nominated ECAI", rwaRated),
		ifAny("0241", "RWA spared by the transition for cancellable commitments", transitionalRelief),
	})
}

// weightRows are the weights that C 07.00 has a row for, and EU CR5 a column. Other weights come last.
var weightRows = [...]struct {
	weight       float64
	code, letter string
}{
	{0, "0140", "a"}, {0.02, "0150", "b"}, {0.04, "0160", "c"}, {0.1, "0170", "d"}, {0.2, "0180", "e"},
	{0.3, "0185", "f"}, {0.35, "0190", "g"}, {0.4, "0195", "h"}, {0.45, "0196", "i"}, {0.5, "0200", "j"},
	{0.6, "0205", "k"}, {0.7, "0210", "l"}, {0.75, "0220", "m"}, {0.8, "0225", "n"}, {0.9, "0226", "o"},
	{1, "0230", "p"}, {1.05, "0231", "q"}, {1.1, "0232", "r"}, {1.3, "0235", "s"}, {1.5, "0240", "t"},
	{2.5, "0250", "u"}, {3.7, "0260", "v"}, {4, "0265", "w"}, {12.5, "0270", "x"}, {-1, "0280", "y"},
}

const (
	otherWeights = int8(len(weightRows) - 1)

	// rowWithoutOriginal is the row of 70%, which the EBA's layout closes to columns 0010 to 0040.
	rowWithoutOriginal = "0210"
)

func weightRowOf(weight float64) int8 {
	for i := range weightRows {
		if math.Abs(weightRows[i].weight-weight) < 1e-12 {
			return int8(i)
		}
	}
	return otherWeights
}

func weightLabel(i int) string {
	if i == int(otherWeights) {
		return "Other risk weights"
	}
	return fmt.Sprintf("%.0f%%", 100*weightRows[i].weight)
}

func atWeight(row int8) rule { return func(p *profile) bool { return p.weightRow == row } }

func standardisedRows(l Layout, key Key) (rows []rowSpec) {
	if key.class != saCorporates {
		rows = restricted(func(p *profile) bool { return p.class.isWithin(key.class) }, slices.Concat(
			[]rowSpec{totalRow("0010", "Total exposures", everything).closing(only("0211"))},
			closingAll(standardisedOfWhichRows(l), only("0211"), span{"0230", "0241"}),
			closingAll(standardisedTypeRows(), span{"0230", "0241"}),
			closingAll(rowsByWeight(), span{"0050", "0140"}, only("0241")),
			closingAll(fundRows("0281", "0282", "0283"), only("0211"), only("0241"))))
	}
	if key.class.isAmong(memoSheets...) {
		ofObligor := func(p *profile) bool { return p.counterparty.isWithin(key.class) }
		rows = append(rows, restricted(ofObligor, memorandumRows())...)
	}
	return rows
}

func standardisedOfWhichRows(l Layout) []rowSpec {
	return []rowSpec{
		ofWhichRow("0011", "central banks", nil),
		ofWhichRow("0015", "defaulted funds and equity", allOf((*profile).isDefaulted, inClass(saFunds, saEquity))),
		ofWhichRow("0020", "SME", (*profile).isSME),
		ofWhichRow("0030", "subject to the SME factor", (*profile).takesSMEFactor),
		ofWhichRow("0035", "subject to the infrastructure factor", (*profile).takesInfrastructureFactor),
		ofWhichRow("0050", "under permanent partial use", func(p *profile) bool { return l.IRB && !p.rollOut }),
		ofWhichRow("0060", "under a roll-out plan", func(p *profile) bool { return l.IRB && p.rollOut }),
		ofWhichRow("0061", "IPRE that counts as a home", func(p *profile) bool { return p.treatedAsHome }),
		ofWhichRow("0062", "residential IPRE where losses are low", func(p *profile) bool { return p.lowLosses && p.class == saResidentialIPRE }),
		ofWhichRow("0063", "commercial IPRE where losses are low", func(p *profile) bool { return p.lowLosses && p.class == saCommercialIPRE }),
		ofWhichRow("0064", "equity under the IRB approach", nil),
	}
}

func standardisedTypeRows() []rowSpec {
	cleared := func(code string, t exposureType) rowSpec {
		return ofWhichRow(code, "cleared through a qualifying CCP", allOf(ofType(t), (*profile).isCleared)).closing(only("0211"))
	}
	return slices.Concat(closingAll([]rowSpec{
		itemRow("0070", "On balance sheet exposures", ofType(onBalanceItem)).closing(span{"0160", "0195"}),
		itemRow("0080", "Off balance sheet exposures", ofType(offBalanceItem)),
	}, span{"0210", "0211"}), closingAll([]rowSpec{
		itemRow("0090", "Securities financing netting sets", ofType(securitiesFinancing)),
		cleared("0100", securitiesFinancing),
		itemRow("0110", "Derivatives netting sets", ofType(derivativeNettingSet)),
		cleared("0120", derivativeNettingSet),
		openRow("0130", "Cross-product netting sets"),
	}, span{"0010", "0195"}))
}

func rowsByWeight() (rows []rowSpec) {
	for i, w := range weightRows {
		row := itemRow(w.code, weightLabel(i), atWeight(int8(i)))
		if w.code == rowWithoutOriginal {
			row = row.closing(span{"0010", "0040"})
		}
		rows = append(rows, row)
	}
	return rows
}

// fundRows counts a fund whose assets or whose RWA are given as looked through. The book cannot mark one as mandate-based.
func fundRows(lookThrough, mandate, fallBack string) []rowSpec {
	isFallBack := func(p *profile) bool { return p.fallBack }
	return []rowSpec{
		groupRow(lookThrough, "Funds: look-through", allOf(inClass(saFunds), not(isFallBack))).indent(),
		openRow(mandate, "Funds: mandate-based").indent(),
		groupRow(fallBack, "Funds: fall-back", allOf(inClass(saFunds), isFallBack)).indent(),
	}
}

// memorandumRows are those of tables c and d, which add to no total.
func memorandumRows() []rowSpec {
	inDefaultAt := func(weight float64) rule { return allOf(inClass(saDefault), atWeight(weightRowOf(weight))) }
	return closingAll([]rowSpec{
		groupRow("0290", "Memo: secured on commercial property", inClass(commercialParts...)),
		groupRow("0300", "Memo: in default, at 100%", inDefaultAt(1)).closing(only("0220")),
		groupRow("0310", "Memo: secured on residential property", inClass(residentialParts...)),
		groupRow("0320", "Memo: in default, at 150%", inDefaultAt(1.5)).closing(only("0220")),
		groupRow("0330", "Memo: land acquisition, development and construction", inClass(saDevelopment)),
	}, span{"0050", "0140"}, only("0211"), span{"0230", "0241"})
}

// saClassRow is a standardised class with its rows in the forms that list the classes.
type saClassRow struct {
	class        class
	label        string
	c0200, c0901 string // "" where the form has no such row
}

var saClassRows = []saClassRow{
	{class: saSovereigns, c0200: "0070", c0901: "0010", label: "Central governments or central banks"},
	{class: saRegional, c0200: "0080", c0901: "0020", label: "Regional governments or local authorities"},
	{class: saPublicSector, c0200: "0090", c0901: "0030", label: "Public sector entities"},
	{class: saDevelopmentBanks, c0200: "0100", c0901: "0040", label: "Multilateral development banks"},
	{class: saInternational, c0200: "0110", c0901: "0050", label: "International organisations"},
	{class: saInstitutions, c0200: "0120", c0901: "0060", label: "Institutions"},
	{class: saCorporates, c0901: "0070", label: "Corporates"},
	{class: saOtherCorporate, c0200: "0125", label: "Corporates: other"},
	{class: saSpecialised, c0200: "0131", label: "Corporates: specialised lending"},
	{class: saRetail, c0200: "0140", c0901: "0080", label: "Retail"},
	{class: saProperty, c0200: "0150", c0901: "0090", label: "Secured by mortgages on immovable property, and ADC"},
	{class: saResidentialSecured, c0200: "0151", c0901: "0091", label: "Residential, non-IPRE: secured"},
	{class: saResidentialUnsecured, c0200: "0152", c0901: "0092", label: "Residential, non-IPRE: unsecured"},
	{class: saResidentialOther, c0200: "0153", c0901: "0093", label: "Residential, non-IPRE: other"},
	{class: saResidentialIPRE, c0200: "0154", c0901: "0094", label: "Residential, IPRE"},
	{class: saResidentialOtherIPRE, c0200: "0155", c0901: "0900", label: "Residential, IPRE: other"},
	{class: saCommercialSecured, c0200: "0156", c0901: "0901", label: "Commercial, non-IPRE: secured"},
	{class: saCommercialUnsecured, c0200: "0157", c0901: "0902", label: "Commercial, non-IPRE: unsecured"},
	{class: saCommercialOther, c0200: "0158", c0901: "0903", label: "Commercial, non-IPRE: other"},
	{class: saCommercialIPRE, c0200: "0159", c0901: "0904", label: "Commercial, IPRE"},
	{class: saCommercialOtherIPRE, c0200: "0900", c0901: "0905", label: "Commercial, IPRE: other"},
	{class: saDevelopment, c0200: "0910", c0901: "0906", label: "Acquisition, development and construction (ADC)"},
	{class: saDefault, c0200: "0160", c0901: "0100", label: "Exposures in default"},
	{class: saSubordinated, c0200: "0171", c0901: "0115", label: "Subordinated debt"},
	{class: saCoveredBonds, c0200: "0180", c0901: "0120", label: "Covered bonds"},
	{class: saShortTerm, c0200: "0190", c0901: "0130", label: "Institutions and corporates with a short-term rating"},
	{class: saFunds, c0200: "0200", c0901: "0140", label: "Collective investment undertakings"},
	{class: saEquity, c0200: "0210", c0901: "0150", label: "Equity"},
	{class: saOtherItems, c0200: "0211", c0901: "0160", label: "Other items"},
}

func (c saClassRow) row(code string) rowSpec {
	takes := func(p *profile) bool { return p.isSA() && p.class.isWithin(c.class) }
	switch {
	case c.class == saProperty:
		return groupRow(code, c.label, takes)
	case c.class.isWithin(saProperty):
		return partRow(code, c.label, takes)
	}
	return itemRow(code, c.label, takes)
}
