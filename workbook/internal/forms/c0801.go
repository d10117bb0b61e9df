package forms

import (
	"fmt"
	"slices"

	"creditsheet/calc/capital"
)

const classPrompt = "Class and approach:"

var c0801 = &Form{
	Code:       "C 08.01",
	Title:      "IRB approach to own funds requirements",
	keys:       irbKeys((*profile).isIRB),
	prompt:     classPrompt,
	columns:    requirementColumns,
	rows:       requirementRows,
	labels:     labelColumn{heading: "Exposures", width: 56},
	isTraced:   true,
	pdsAndLGDs: []string{"0010", "0230", "0240"},
}

var c0802 = &Form{
	Code:       "C 08.02",
	Title:      "IRB approach to own funds requirements: breakdown by obligor grades or pools",
	keys:       irbKeys((*profile).isGraded),
	prompt:     classPrompt,
	columns:    gradeColumns,
	labels:     labelColumn{heading: "Grade", width: 22},
	isTraced:   true,
	pdsAndLGDs: []string{"0010", "0230", "0240"},
}

// irbKeys gives the sheets of a COREP form that takes some IRB positions: the class, the total, and any memo class.
func irbKeys(takes rule) func(Layout, *profile) []Key {
	return func(l Layout, p *profile) []Key {
		if !takes(p) {
			return nil
		}
		keys := []Key{{class: p.class, approach: p.approach}, {class: total, approach: p.approach}}
		if l.Memo && p.memo != noClass {
			keys = append(keys, Key{class: p.memo, approach: p.approach})
		}
		return keys
	}
}

// requirementColumns gives the columns of C 08.01 and C 08.02.
func requirementColumns(l Layout) []column {
	const lfe = "Of which: large and unregulated financials"
	var byCCF, doubleDefault []column
	if l.CRR3 {
		byCCF = []column{ifAny("0101", "Off balance sheet, at a modelled conversion factor", offAtModelledCCF)}
		for _, c := range ccfColumns {
			byCCF = append(byCCF, ifAny(c.c0801, ccfLabel(c.ccf), c.measure))
		}
	} else {
		doubleDefault = []column{notCovered("0220", "Subject to double default")}
	}
	return slices.Concat([]column{
		ratio(gradePD, "PD of the grade or pool (%)", Fraction, pdSum, gradedWeight),
		always("0020", originalLabel, original),
		ifAny("0030", lfe, originalLFE),
		negative(ifAny("0040", "Substitution: guarantees", guarantees)),
		negative(ifAny("0050", "Substitution: credit derivatives", derivatives)),
		negative(notCovered("0060", "Substitution: other funded protection")),
		negative(ifAny("0070", "Total outflows", outflows)),
		ifAny("0080", "Total inflows", inflows),
		always("0090", substitutedLabel, substituted),
		ifAny("0100", offBalanceLabel, substitutedOff),
	}, byCCF, []column{
		always("0110", "Exposure value", exposure),
		ifAny("0120", offBalanceLabel, exposureOff),
		ifAny("0130", counterpartyLabel, exposureCCR),
		ifAny("0140", lfe, exposureLFE),
		ifAny("0150", "In own LGDs: guarantees", guaranteesInLGD),
		ifAny("0160", "In own LGDs: credit derivatives", derivativesInLGD),
		ifAny("0170", "In own LGDs: other funded protection", otherFunded),
		ifAny("0171", "Cash on deposit", thirdPartyDeposits),
		ifAny("0172", "Life insurance policies", lifePolicies),
		ifAny("0173", "Instruments held by a third party", thirdPartyInstruments),
		ifAny("0180", "Eligible financial collateral", financialCollateral),
		ifAny("0190", "Real estate collateral", realEstateCollateral),
		ifAny("0200", "Other physical collateral", physicalCollateral),
		ifAny("0210", "Receivables", receivablesCollateral),
	}, doubleDefault, []column{
		ratio("0230", "Exposure weighted average LGD (%)", Fraction, nonLFELGDSum, nonLFEWeight),
		ratio("0240", "Average LGD (%) of large and unregulated financials", Fraction, lfeLGDSum, exposureLFE),
		inDays(ratio("0250", "Exposure weighted average maturity (days)", Years, maturitySum, maturityWeight), l.DaysInYear),
		always("0255", "Risk weighted exposure amount pre supporting factors", rwaBeforeFactors),
		negative(ifAny("0256", smeLabel, smeRelief)),
		negative(ifAny("0257", infrastructureLabel, infrastructureRelief)),
		always("0260", rwaAfterFactors, rwa),
		ifAny("0270", lfe, rwaLFE),
		always("0280", "Expected loss amount", expectedLoss),
		negative(provisionsColumn("0290")),
		obligors("0300"),
		always("0310", "Risk weighted exposure amount pre credit derivatives", rwaBeforeDerivatives),
	})
}

func ccfLabel(ccf float64) string { return fmt.Sprintf("Off balance sheet, at %.0f%%", 100*ccf) }

// The columns of C 08.02 that number a grade and give its PD.
const (
	gradeNumber = "0005"
	gradePD     = "0010"
)

var closedOnGrades = among(only("0310"))

func gradeColumns(l Layout) []column {
	return append([]column{newColumn(gradeNumber, "Obligor grade (row number)", Count, nil)}, requirementColumns(l)...)
}

// slottedNettingSets is a working row of C 08.01.
const slottedNettingSets = "slotted netting sets"

// requirementRows gives the rows of C 08.01.
func requirementRows(l Layout, _ Key) []rowSpec {
	lfeAndCCFs := []span{only("0030"), {"0101", "0107"}, only("0140"), only("0240"), only("0270")}
	closedByType := append([]span{only("0100"), only("0120")}, lfeAndCCFs...)
	if l.CRR3 {
		closedByType = append(closedByType, only("0130"))
	}
	byBalance := closingAll([]rowSpec{
		itemRow("0020", "On balance sheet items", ofType(onBalanceItem)),
		itemRow("0030", "Off balance sheet items", ofType(offBalanceItem)),
	}, only("0310"))
	nettingSets := closingAll([]rowSpec{
		itemRow("0040", "Securities financing netting sets", ofType(securitiesFinancing)),
		itemRow("0050", "Derivatives netting sets", ofType(derivativeNettingSet)),
		openRow("0060", "Cross-product netting sets"),
	}, span{"0020", "0090"})
	ofWhich := []rowSpec{
		ofWhichRow("0015", "subject to the SME factor", (*profile).takesSMEFactor),
		ofWhichRow("0016", "subject to the infrastructure factor", (*profile).takesInfrastructureFactor),
	}
	noParameters := []span{only("0010"), only("0030"), {"0140", "0257"}, only("0270")}
	byMethod := []rowSpec{
		itemRow("0070", "Assigned to obligor grades or pools", (*profile).isGraded),
		itemRow("0080", "Specialised lending slotting", (*profile).isSlotted).closing(noParameters...).closing(span{"0040", "0080"}),
		openRow("0160", "Alternative treatment: secured by real estate").closing(noParameters...).closing(span{"0040", "0080"}, only("0280")),
		openRow("0170", "Free deliveries and other fixed weights").closing(noParameters...).closing(only("0280")),
		openRow("0180", "Dilution risk of purchased receivables").closing(lfeAndCCFs...).closing(only("0100"), only("0120")),
	}
	if l.CRR3 {
		ofWhich = append(ofWhich, propertyRows()...)
		byMethod = append(byMethod,
			openRow("0190", "Funds: look-through"),
			openRow("0200", "Funds: mandate-based"),
			openRow("0210", "Funds: fall-back").closing(only("0010"), span{"0256", "0257"}))
	}
	return slices.Concat(
		[]rowSpec{totalRow("0010", "Total exposures", everything)},
		closingAll(ofWhich, only("0310")),
		closingAll(slices.Concat(byBalance, nettingSets), closedByType...),
		closingAll(byMethod, only("0310")),
		[]rowSpec{{code: slottedNettingSets, isWorking: true, takes: allOf((*profile).isSlotted, (*profile).isNettingSet)}})
}

// propertyRows gives the rows that CRR3 adds to C 08.01 for exposures secured on property.
func propertyRows() []rowSpec {
	isLet := func(p *profile) bool { return p.incomeProducing }
	return []rowSpec{
		ofWhichRow("0017", "secured on residential property", allOf(securedOn(capital.Residential), not(isLet))),
		ofWhichRow("0018", "on income-producing residential property", allOf(securedOn(capital.Residential), isLet)),
		ofWhichRow("0019", "secured on commercial property", allOf(securedOn(capital.Commercial), not(isLet))),
		ofWhichRow("0900", "on income-producing commercial property", allOf(securedOn(capital.Commercial), isLet)),
		ofWhichRow("0910", "land acquisition, development and construction", securedOn(capital.Development)),
	}
}
