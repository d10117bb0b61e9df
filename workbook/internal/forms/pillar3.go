package forms

import "creditsheet/calc/capital"

// The Pillar 3 forms beside CR6, with the rows that CRR3 gives them.
var (
	euOV1 = &Form{
		Code:     "EU OV1",
		Title:    "Overview of total risk exposure amounts",
		columns:  overviewColumns,
		rows:     overviewRows,
		labels:   labelColumn{heading: "Risk", width: 60},
		crr3Only: true,
		isTraced: true,
	}
	euCR4 = &Form{
		Code:     "EU CR4",
		Title:    "Standardised approach: credit risk exposure and the effects of mitigation",
		columns:  mitigationColumns,
		rows:     func(Layout, Key) []rowSpec { return disclosedClassRows(false, "12") },
		labels:   labelColumn{heading: "Exposure class", width: 56},
		crr3Only: true,
		isTraced: true,
	}
	euCR5 = &Form{
		Code:     "EU CR5",
		Title:    "Standardised approach: exposure values by risk weight",
		columns:  weightColumns,
		rows:     func(Layout, Key) []rowSpec { return disclosedClassRows(true, cr5Total) },
		labels:   labelColumn{heading: "Exposure class", width: 56},
		crr3Only: true,
		isTraced: true,
	}
)

const cr5Total = "EU 11c"

func overviewColumns(Layout) []column {
	return []column{
		always("a", "Total risk exposure amount", rwa),
		notCovered("b", "Total risk exposure amount, previous period"),
		newColumn("c", "Total own funds requirements", Amount, func(t *tally) float64 { return capital.Ratio * t.amounts[rwa] }),
	}
}

// overviewRows takes slotting out of the foundation approach, and netting sets out of credit risk.
func overviewRows(Layout, Key) []rowSpec {
	credit := (*profile).isCreditRisk
	part := func(code, label string, takes ...rule) rowSpec {
		return partRow(code, "Of which: "+label, allOf(takes...))
	}
	return []rowSpec{
		totalRow("1", "Credit risk, without counterparty credit risk", credit),
		part("2", "the standardised approach", credit, (*profile).isSA),
		part("3", "the foundation IRB approach", credit, under(foundation), (*profile).isGraded),
		part("4", "the slotting approach", credit, (*profile).isSlotted),
		ofWhichRow("EU 4a", "equities under the simple risk weight approach", nil),
		part("5", "the advanced IRB approach", credit, under(advanced)),
		itemRow("6", "Counterparty credit risk", (*profile).isNettingSet).inBold(),
		bankRow("10", "Credit valuation adjustment risk", (*Bank).cva).inBold(),
		bankRow("15", "Settlement risk", (*Bank).settlement).inBold(),
		bankRow("16", "Securitisation exposures in the non-trading book", (*Bank).securitisation).inBold(),
		bankRow("20", "Market risk", (*Bank).market).inBold(),
		bankRow("24", "Operational risk", (*Bank).operational).inBold(),
		bankRow(otherRisksCode, "Other risk exposure amounts", (*Bank).other).inBold(),
		rateRow("26", "Output floor applied (%)", floorShare).closing(only("c")),
		bankRow("27", "Floor adjustment before the transitional cap", floorBeforeCap).closing(only("c")),
		bankRow("28", "Floor adjustment after the transitional cap", floorAddOn).closing(only("c")),
		bankRow("29", "Total", (*Bank).flooredRWA).inBold(),
	}
}

// otherRisksCode is a row that we add to EU OV1 for RWA whose type of risk is not known.
const otherRisksCode = "Other"

func mitigationColumns(Layout) []column {
	return []column{
		always("a", "On balance sheet, before conversion factors and CRM", netOn),
		always("b", "Off balance sheet, before conversion factors and CRM", netOff),
		always("c", "On balance sheet, after conversion factors and CRM", exposureOn),
		always("d", "Off balance sheet, after conversion factors and CRM", exposureOff),
		always("e", "Risk weighted exposure amount", rwa),
		ratio("f", "Density (%)", Fraction, rwa, exposure),
	}
}

func weightColumns(Layout) (columns []column) {
	for i, w := range weightRows {
		columns = append(columns, ifAny(w.letter, weightLabel(i), byWeight+measure(i)))
	}
	return append(columns, always("z", "Total", exposure), ifAny("aa", "Of which: unrated", exposureUnrated))
}

// disclosedClassRows gives the rows of EU CR4, or with the parts of split loans those of EU CR5.
func disclosedClassRows(withSplits bool, codeOfTotal string) []rowSpec {
	rows := []rowSpec{
		itemRow("1", "Central governments or central banks", inClass(saSovereigns)),
		groupRow("2", "Non-central government public sector entities", inClass(saRegional, saPublicSector)),
		partRow("EU 2a", "Regional governments or local authorities", inClass(saRegional)),
		partRow("EU 2b", "Public sector entities", inClass(saPublicSector)),
		itemRow("3", "Multilateral development banks", inClass(saDevelopmentBanks)),
		itemRow("EU 3a", "International organisations", inClass(saInternational)),
		itemRow("4", "Institutions", inClass(saInstitutions)),
		itemRow("5", "Covered bonds", inClass(saCoveredBonds)),
		itemRow("6", "Corporates", inClass(saOtherCorporate, saSpecialised)),
		ofWhichRow("6.1", "specialised lending", inClass(saSpecialised)),
		groupRow("7", "Subordinated debt and equity", inClass(saSubordinated, saEquity)),
		partRow("EU 7a", "Subordinated debt", inClass(saSubordinated)),
		partRow("EU 7b", "Equity", inClass(saEquity)),
		itemRow("8", "Retail", inClass(saRetail)),
		groupRow("9", "Secured by mortgages on immovable property, and ADC", inClass(propertyParts...)),
	}
	addNonIPRE := func(code, label string, other, secured, unsecured class) {
		rows = append(rows, partRow(code, label, inClass(other, secured, unsecured)))
		if withSplits {
			rows = append(rows,
				ofWhichRow(code+".1", "no loan splitting", inClass(other)),
				ofWhichRow(code+".2", "loan splitting, secured", inClass(secured)),
				ofWhichRow(code+".3", "loan splitting, unsecured", inClass(unsecured)))
		}
	}
	addNonIPRE("9.1", "Residential, non-IPRE", saResidentialOther, saResidentialSecured, saResidentialUnsecured)
	rows = append(rows, partRow("9.2", "Residential, IPRE", inClass(saResidentialIPRE, saResidentialOtherIPRE)))
	addNonIPRE("9.3", "Commercial, non-IPRE", saCommercialOther, saCommercialSecured, saCommercialUnsecured)
	return restricted(isDisclosedSA, append(rows,
		partRow("9.4", "Commercial, IPRE", inClass(saCommercialIPRE, saCommercialOtherIPRE)),
		partRow("9.5", "Acquisition, development and construction (ADC)", inClass(saDevelopment)),
		itemRow("10", "Exposures in default", inClass(saDefault)),
		itemRow("EU 10a", "Institutions and corporates with a short-term rating", inClass(saShortTerm)),
		itemRow("EU 10b", "Collective investment undertakings", inClass(saFunds)),
		itemRow("EU 10c", "Other items", inClass(saOtherItems)),
		totalRow(codeOfTotal, "Total", everything)))
}

// isDisclosedSA reports whether EU CR4 and EU CR5 take a position.
func isDisclosedSA(p *profile) bool { return p.isSA() && p.isCreditRisk() }
