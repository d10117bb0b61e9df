package forms

import "creditsheet/calc/capital"

// The forms by country. The original exposure is in the borrower's country, and the
// exposure value and RWA of a covered leg are in the guarantor's.
var (
	c0901 = &Form{
		Code:     "C 09.01",
		Title:    "Geographical breakdown by residence of the obligor: standardised exposures",
		keys:     countryKeys((*profile).isSA),
		prompt:   "Country:",
		columns:  saCountryColumns,
		rows:     saCountryRows,
		labels:   labelColumn{heading: "Exposure class", width: 56},
		crr3Only: true,
		isTraced: true,
	}
	c0902 = &Form{
		Code:       "C 09.02",
		Title:      "Geographical breakdown by residence of the obligor: IRB exposures",
		keys:       countryKeys((*profile).isIRB),
		prompt:     "Country:",
		columns:    irbCountryColumns,
		rows:       irbCountryRows,
		labels:     labelColumn{heading: "Exposure class", width: 56},
		crr3Only:   true,
		isTraced:   true,
		pdsAndLGDs: []string{"0080", "0090", "0100"},
	}
)

func countryKeys(takes rule) func(Layout, *profile) []Key {
	return func(l Layout, p *profile) []Key {
		switch {
		case !takes(p):
			return nil
		case !l.ByCountry:
			return []Key{{country: allCountries}}
		}
		return []Key{{country: p.country}, {country: allCountries}}
	}
}

const (
	newDefaultsLabel   = "Observed new defaults for the period"
	newProvisionsLabel = "Adjustments and write-offs for observed new defaults"
)

func saCountryColumns(Layout) []column {
	return []column{
		always("0010", originalLabel, original),
		ifAny("0020", "Defaulted exposures, by the class that they would otherwise have", originalByObligor),
		notCovered("0040", newDefaultsLabel),
		notCovered("0050", "General credit risk adjustments"),
		ifAny("0055", "Specific credit risk adjustments", specificProvisions),
		notCovered("0060", "Write-offs"),
		notCovered("0061", "Additional value adjustments and other own funds reductions"),
		notCovered("0070", newProvisionsLabel),
		always("0075", "Exposure value", exposure),
		always("0080", rwaBeforeMismatch, rwaBeforeFactors),
		negative(ifAny("0081", smeLabel, smeRelief)),
		negative(ifAny("0082", infrastructureLabel, infrastructureRelief)),
		always("0090", rwaAfterMismatch, rwa),
	}
}

func saCountryRows(Layout, Key) (rows []rowSpec) {
	within := func(c class) rule { return func(p *profile) bool { return p.class.isWithin(c) } }
	smes := func(code string, c class) rowSpec { return ofWhichRow(code, "SME", allOf(within(c), (*profile).isSME)) }
	following := map[class][]rowSpec{
		saCorporates:  {smes("0075", saCorporates), ofWhichRow("0076", "specialised lending", within(saSpecialised))},
		saRetail:      {smes("0085", saRetail)},
		saDevelopment: {ofWhichRow("0095", "SME, of all property", allOf(within(saProperty), (*profile).isSME))},
		saFunds:       fundRows("0141", "0142", "0143"),
	}
	for _, c := range saClassRows {
		if c.c0901 == "" {
			continue
		}
		row := c.row(c.c0901)
		if c.class == saDefault {
			row = row.closing(only("0020"), only("0040"), only("0070"))
		}
		rows = append(append(rows, row), following[c.class]...)
	}
	rows = append(rows, totalRow("0170", "Total exposures", everything))
	for i := range rows {
		rows[i].defaults = asIfPerforming(rows[i].takes)
	}
	return rows
}

// asIfPerforming applies a rule to the class that a position would have if it were not in default.
func asIfPerforming(takes rule) rule {
	if takes == nil {
		return nil
	}
	return func(p *profile) bool {
		performing := *p
		performing.class = p.performing
		return takes(&performing)
	}
}

func irbCountryColumns(Layout) []column {
	const defaulted = "Of which: defaulted"
	return []column{
		always("0010", originalLabel, original),
		ifAny("0030", defaulted, originalInDefault),
		notCovered("0040", newDefaultsLabel),
		ifAny("0050", "General credit risk adjustments", generalProvisions),
		ifAny("0055", "Specific credit risk adjustments", specificProvisions),
		notCovered("0060", "Write-offs"),
		notCovered("0070", newProvisionsLabel),
		ratio("0080", "PD of the grade or pool (%)", Fraction, pdSum, gradedWeight),
		ratio("0090", "Exposure weighted average LGD (%)", Fraction, lgdSum, gradedWeight),
		ratio("0100", defaulted, Fraction, defaultedLGDSum, defaultedWeight),
		always("0105", "Exposure value", exposure),
		always("0110", "Risk weighted exposure amount pre supporting factors", rwaBeforeFactors),
		ifAny("0120", defaulted, rwaInDefault),
		negative(ifAny("0121", smeLabel, smeRelief)),
		negative(ifAny("0122", infrastructureLabel, infrastructureRelief)),
		always("0125", rwaAfterFactors, rwa),
		always("0130", "Expected loss amount", expectedLoss),
	}
}

func irbCountryRows(Layout, Key) []rowSpec {
	lendingOf := func(c class) rule { return func(p *profile) bool { return p.lending == c } }
	onProperty := allOf(inClass(residential, otherRetail), not(securedOn(capital.PropertyOfClass)))
	noFactors := span{"0121", "0122"}
	return []rowSpec{
		itemRow("0010", "Central governments or central banks", inClass(sovereigns)),
		ofWhichRow("0011", "regional governments or local authorities", nil),
		itemRow("0012", "Regional governments or local authorities", inClass(regional)),
		itemRow("0013", "Public sector entities", inClass(publicSector)),
		itemRow("0020", "Institutions", inClass(institutions)),
		groupRow("0030", "Corporates", inClass(corporateClasses...)),
		ofWhichRow("0050", "SME", inMemoClass(memoSME)),
		ofWhichRow("0051", "large corporates", inMemoClass(memoLarge)),
		partRow("0052", "Specialised lending", inClass(specialised)),
		ofWhichRow("0053", "project finance", lendingOf(projectFinance)),
		ofWhichRow("0054", "object finance", lendingOf(objectFinance)),
		ofWhichRow("0055", "commodities finance", lendingOf(commodityFinance)),
		ofWhichRow("0056", "IPRE", lendingOf(incomeProducing)),
		openRow("0057", "Purchased receivables").indent(),
		partRow("0058", "Other", inClass(otherCorporate)),
		groupRow("0060", "Retail", inClass(retailClasses...)),
		ofWhichRow("0070", "secured by immovable property", onProperty),
		ofWhichRow("0080", "SME, secured by immovable property", inMemoClass(memoPropertySME)),
		ofWhichRow("0090", "non-SME, secured by immovable property", inMemoClass(memoPropertyOther)),
		partRow("0095", "Secured by residential real estate", inClass(residential)),
		partRow("0100", "Qualifying revolving", inClass(revolving)),
		openRow("0105", "Purchased receivables").indent(),
		partRow("0110", "Other retail", inClass(otherRetail)),
		ofWhichRow("0120", "SME", inMemoClass(memoRetailSME)),
		ofWhichRow("0130", "non-SME", inMemoClass(memoRetailOther)),
		openRow("0132", "Collective investment undertakings"),
		openRow("0133", "Look-through").indent(),
		openRow("0134", "Mandate-based").indent(),
		openRow("0135", "Fall-back").indent().closing(only("0080"), noFactors),
		openRow("0140", "Equity").closing(noFactors),
		totalRow("0150", "Total exposures", everything),
	}
}
