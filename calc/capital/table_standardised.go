package capital

var (
	citeRated        = cite{basel2: "§53-66", crr: "Art. 114-122a", basel3: "CRE20", uk: "Art. 114-122B"}
	citeSovereign    = cite{basel2: "§53-56", crr: "Art. 114, 137", basel3: "CRE20.7-9", uk: "Art. 114, 137"}
	citePublic       = cite{basel2: "§57-58", crr: "Art. 115, 116", basel3: "CRE20.11-12", uk: "Art. 115, 116"}
	citeBodies       = cite{basel2: "§56, 59", crr: "Art. 117, 118", basel3: "CRE20.10, 20.14-15", uk: "Art. 117, 118"}
	citeBank         = cite{basel2: "§60-64", crr: "Art. 120, 121", basel3: "CRE20", uk: "Art. 120, 121"}
	citeCovered      = cite{basel2: "", crr: "Art. 129", basel3: "CRE20.38", uk: "Art. 129"}
	citeRetail       = cite{basel2: "§69", crr: "Art. 123, 123a", basel3: "CRE20", uk: "Art. 123-123B"}
	citeProperty     = cite{basel2: "§72-74", crr: "Art. 124-126a", basel3: "CRE20", uk: "Art. 124F-124L"}
	citeDefaulted    = cite{basel2: "§75-78", crr: "Art. 127", basel3: "CRE20", uk: "Art. 127"}
	citeEquity       = cite{basel2: "§81", crr: "Art. 128, 133", basel3: "CRE20", uk: "Art. 133"}
	citeEquityPhases = cite{basel2: "§81", crr: "Art. 133, 495a", basel3: "CRE20.57, CRE90.1", uk: "Art. 133; General Provisions 4.2"}
	citeFund         = cite{basel2: "", crr: "Art. 132, 132a", basel3: "CRE60", uk: "Art. 132, 132A"}
	citeOther        = cite{basel2: "§81", crr: "Art. 134", basel3: "CRE20.109-110", uk: "Art. 134"}
	citeSplit        = cite{basel3: "CRE20.46", uk: "Art. 122(6)"}
	citeRelief       = cite{crr: "Art. 465"}

	ratings = []string{"AA", "A", "BBB", "BB", "B", "below B"}
)

// reformedWeight defines a standardised weight that the final reforms changed. Its value under Basel II is unconfirmed.
func reformedWeight(of string, c cite, values ...float64) *parameter {
	return define("Weight of "+of, Rate, c, values...).unconfirmedIn(BaselII)
}

// Weights by external rating, from step 1 to step 6.
var (
	sovereignWeights = series("Weight of sovereigns rated %s", citeRated, ratings, 0, 0.2, 0.5, 1, 1, 1.5)
	bankWeights      = []*parameter{
		define("Weight of banks rated AA", Rate, citeRated, 0.2),
		reformedWeight("banks rated A", citeRated, 0.5, 0.3),
		define("Weight of banks rated BBB", Rate, citeRated, 0.5),
		define("Weight of banks rated BB", Rate, citeRated, 1),
		define("Weight of banks rated B", Rate, citeRated, 1),
		define("Weight of banks rated below B", Rate, citeRated, 1.5),
	}
	shortBankWeights = series("Short-term weight of banks rated %s", citeRated, ratings, 0.2, 0.2, 0.2, 0.5, 0.5, 1.5)
	corporateWeights = []*parameter{
		define("Weight of corporates rated AA", Rate, citeRated, 0.2),
		define("Weight of corporates rated A", Rate, citeRated, 0.5),
		reformedWeight("corporates rated BBB", citeRated, 1, 0.75),
		define("Weight of corporates rated BB", Rate, citeRated, 1),
		define("Weight of corporates rated B", Rate, citeRated, 1.5),
		define("Weight of corporates rated below B", Rate, citeRated, 1.5),
	}
)

// Weights of unrated exposures.
var (
	unratedWeight = define("Weight of unrated sovereigns and corporates", Rate, citeRated, 1)
	smeWeight     = define("Weight of unrated SMEs", Rate, citeRated, 1, 1, 0.85, 1, 0.85).adjustable()

	bankGrades        = []string{"strong A", "A", "B", "C"}
	banksAreGraded    = define("Unrated banks are graded", Switch, citeRated, no, yes)
	gradeWeights      = series("Weight of banks of grade %s", citeRated, bankGrades, 0.3, 0.4, 0.75, 1.5)
	shortGradeWeights = series("Short-term weight of banks of grade %s", citeRated, bankGrades, 0.2, 0.2, 0.5, 1.5)
	ungradedWeight    = define("Weight of ungraded banks", Rate, citeRated, 0.5, 1, 1.5, 1.5, 1.5).
				option("For a bank with no External rating and no grade. The later regimes take it for grade C.").unconfirmedIn(BaselII)
	shortUngradedWeight = define("Short-term weight of ungraded banks", Rate, citeRated, 0.2, 1.5).unconfirmedIn(BaselII)

	splitCorporates = define("Investment-grade weights", Switch, citeSplit, no).
			option("The option of UK 3.1: unrated corporates take 65% if they are of investment grade, and else 135%. Under Basel III it gives the 65% alone.")
	maySplitCorporates  = define("Unrated corporates may be split by grade", Switch, citeSplit, no, no, no, no, yes)
	investmentWeight    = define("Weight of unrated investment grade", Rate, citeSplit, 0.65)
	nonInvestmentWeight = define("Weight of unrated non-investment grade", Rate, citeSplit, 1.35)

	preOperationalWeight    = define("Weight of projects before operation", Rate, citeRated, 1, 1.3)
	highQualityWeight       = define("Weight of high-quality projects", Rate, citeRated, 1, 0.8)
	highQualityObjectWeight = define("Weight of high-quality object finance", Rate, cite{crr: "Art. 495b(3)"}, 1).phased(CRR3, step{2025, 0.8}, step{2033, 1})
	corporateSovereignFloor = define("An unrated corporate is no lower than its sovereign", Switch, citeRated, yes, no)

	retailLimit    = define("Most that a retail obligor may owe", Number, citeRetail, 1e6, 1e6, 1e6, 1e6, 880e3)
	retailSizeTest = define("Retail size test", Switch, citeRetail, yes).
			option("No leaves a retail row at retail weights whatever its size, as for rows that are pools of many loans.")
	granularityTest = define("Retail granularity test", Switch, citeRetail, no).
			option("Yes applies Basel's test that no retail obligor owes more than 0.2% of the retail book.")
	granularityLimit = define("Largest share of the retail book", Rate, citeRetail, 0.002)
	payrollApart     = define("Payroll loans have a weight of their own", Switch, citeRetail, no, yes, no, yes, yes)
	payrollWeight    = define("Weight of payroll and pension loans", Rate, citeRetail, 0.35)

	retailWeight     = define("Weight of retail", Rate, citeRetail, 0.75).adjustable()
	transactorWeight = reformedWeight("transactors", citeRetail, 0.75, 0.45)
	individualWeight = define("Weight of non-regulatory retail", Rate, citeRetail, 1).adjustable()
	unhedgedFactor   = define("Multiplier for an unhedged currency mismatch", Number, citeRetail, 1, 1.5)
	unhedgedCap      = define("Cap on the weight with a currency mismatch", Rate, citeRetail, 1.5)

	subordinatedApart         = define("Subordinated debt has a weight of its own", Switch, citeEquity, no, yes)
	subordinatedWeight        = define("Weight of subordinated debt", Rate, citeEquity, 1.5).adjustable()
	subordinatedBeforeDefault = define("Subordinated debt keeps its weight in default", Switch, cite{crr: "Art. 112", uk: "Art. 112(2)"}, no, no, no, no, yes)

	equityWeight = reformedWeight("equity", citeEquityPhases, 1, 2.5).
			phased(BaselIII, yearly(2023, 1, 1.3, 1.6, 1.9, 2.2, 2.5)...).
			phased(CRR3, yearly(2025, 1, 1.3, 1.6, 1.9, 2.2, 2.5)...).
			phased(UK31, yearly(2027, 1.6, 1.9, 2.2, 2.5)...)
	// In 2025, CRR3 holds speculative equity to the 150% that it had before (Art. 495a).
	speculativeWeight = reformedWeight("speculative equity", citeEquityPhases, 1.5, 4).
				phased(BaselIII, yearly(2023, 1, 1.6, 2.2, 2.8, 3.4, 4)...).
				phased(CRR3, yearly(2025, 1.5, 1.6, 2.2, 2.8, 3.4, 4)...).
				phased(UK31, yearly(2027, 2.2, 2.8, 3.4, 4)...)

	defaultedWeight     = define("Weight in default", Rate, citeDefaulted, 1.5)
	providedWeight      = define("Weight in default when well provided", Rate, citeDefaulted, 1)
	wellProvided        = define("Provisions that count as well provided", Rate, citeDefaulted, 0.2)
	defaultedHomeWeight = define("Weight of defaulted home loans", Rate, citeDefaulted, 1).unconfirmedIn(BaselII)
	defaultedPremises   = define("Defaulted loans on commercial property count as home loans", Switch, citeDefaulted, no, yes, no, yes, no)
	defaultSplit        = define("Split defaulted property loans", Switch, citeDefaulted, no, yes, no, no, no).
				option("Yes gives 100% to only the fully secured part of a defaulted loan on property, as CRR Art. 127(3) reads. No gives it to the whole loan.")
	provisionsOnUnsecured = define("Test provisions on the unsecured part", Switch, citeDefaulted, no, yes, no, yes, no).
				option("Yes holds the provisions of a defaulted loan against its unsecured part, as CRR Art. 127(1) reads. No holds them against the whole loan.")
	halveDefaults = define("Lower weight when half provided", Switch, citeDefaulted, no).
			option("The national option of the Basel texts: a defaulted loan takes 50% once provisions reach 50%.")
	mayHalveDefaults   = define("The weight in default may be 50%", Switch, citeDefaulted, yes, no, yes, no, no)
	halfProvided       = define("Provisions that count as half provided", Rate, citeDefaulted, 0.5)
	halfProvidedWeight = define("Weight in default when half provided", Rate, citeDefaulted, 0.5)
)

// yearly gives a value for each year from the first.
func yearly(first int, values ...float64) []step {
	steps := make([]step, len(values))
	for i, value := range values {
		steps[i] = step{first + i, value}
	}
	return steps
}

// ltvTable gives a whole loan the weight of the first edge that its LTV does not exceed, or the last weight.
type ltvTable struct {
	edges   []float64
	weights []*parameter
}

// Real estate.
var (
	homeWeight        = reformedWeight("the part secured on a home", citeProperty, 0.35, 0.2)
	homeShare         = define("Share of a home that secures", Rate, citeProperty, 0.8, 0.55).unconfirmedIn(BaselII)
	premisesWeight    = reformedWeight("the part secured on commercial property", citeProperty, 1, 0.5, 0.6, 0.6, 0.6)
	premisesShare     = define("Share of commercial property that secures", Rate, citeProperty, 0.5, 0.55).unconfirmedIn(BaselII)
	developmentWeight = reformedWeight("land development", citeProperty, 1, 1.5, 1.5, 1.5, 1.5).unconfirmedIn(BaselII)

	preSoldApart         = define("Pre-sold development has a weight of its own", Switch, citeProperty, no, yes)
	preSoldWeight        = define("Weight of pre-sold residential development", Rate, citeProperty, 1)
	unqualifiedLetWeight = define("Weight of let property that does not qualify", Rate, citeProperty, 1.5)

	flatHomes = define("Flat weight on homes", Switch, citeProperty, no).
			option("Yes gives the part secured on a home its weight even where the obligor's own is lower. CRR leaves that open.")
	flatPremises = define("Flat weight on commercial property", Switch, citeProperty, no, no, no, yes, yes).
			option("Yes gives the part secured on commercial property its weight even where the obligor's own is lower, as CRR3 Art. 126(1) reads.")
	wholePremises     = define("Larger firms take one weight on their own premises", Switch, cite{uk: "Art. 124H(3)"}, no, no, no, no, yes)
	personsOnProperty = define("Any person on property takes the weight of retail", Switch, cite{basel3: "CRE20.89", uk: "Art. 124L"}, no, no, yes, no, yes)

	letIsSplit = define("Let property is weighed like other property", Switch, citeProperty, yes, no, no, no, no)
	mayWaive   = define("Low losses let income-producing property be split", Switch, citeProperty, no, yes, yes, yes, no)
	lowLosses  = define("Low property losses", Switch, citeProperty, no).
			option("Yes if your supervisor publishes losses low enough for let property to be split like other property. The Countries sheet says so for single countries.")

	incomeApart = define("Income-producing property has weights of its own", Switch, citeProperty, no, yes)
	wholeLoans  = define("Whole-loan mortgage weights", Switch, citeProperty, no).
			option("The option of Basel III: a home loan takes one weight by its LTV, and is not split at 55% of the home's value.")
	mayUseWholeLoans = define("Whole-loan weights may be used", Switch, citeProperty, no, no, yes, no, no)

	homeEdges     = []float64{0.5, 0.6, 0.8, 0.9, 1}
	homeBands     = []string{"to 50%", "to 60%", "to 80%", "to 90%", "to 100%", "above 100%"}
	wholeHomes    = ltvTable{homeEdges, series("Whole-loan weight of homes at LTV %s", citeProperty, homeBands, 0.2, 0.25, 0.3, 0.4, 0.5, 0.7)}
	incomeHomes   = ltvTable{homeEdges, series("Weight of let homes at LTV %s", citeProperty, homeBands, 0.3, 0.35, 0.45, 0.6, 0.75, 1.05)}
	incomeHomesUK = ltvTable{[]float64{0.5, 0.6, 0.7, 0.8, 0.9, 1}, series("Weight of let homes in the UK's table at LTV %s", cite{uk: "Art. 124G"},
		[]string{"to 50%", "to 60%", "to 70%", "to 80%", "to 90%", "to 100%", "above 100%"}, 0.3, 0.35, 0.4, 0.5, 0.6, 0.75, 1.05)}
	incomePremises = ltvTable{[]float64{0.6, 0.8}, []*parameter{
		define("Weight of let commercial property at LTV to 60%", Rate, citeProperty, 0.7, 0.7, 0.7, 0.7, 1),
		define("Weight of let commercial property at LTV to 80%", Rate, citeProperty, 0.9, 0.9, 0.9, 0.9, 1),
		define("Weight of let commercial property at LTV above 80%", Rate, citeProperty, 1.1),
	}}
)

// Transitional relief, inside the output floor only.
var (
	hasRelief  = define("The output floor has transitional relief", Switch, citeRelief, no, no, no, yes, no)
	reliefOpen = define("Transitional relief is in force", Switch, citeRelief, no).phased(CRR3, step{2025, yes}, step{2033, no})

	reliefPD = define("PD limit for floor relief", Rate, citeRelief, 0.005).
			option("Unrated corporates with a PD up to this take 65% inside the CRR3 output floor, to 2032. 0 turns that off.")
	reliefCorporateWeight = define("Relief weight of unrated corporates", Rate, citeRelief, 0.65)

	reliefForHomes = define("Floor relief for mortgages", Switch, citeRelief, no).
			option("The national option of CRR3: lower weights for home loans inside the output floor, to 2032.")
	reliefHomeWeight = define("Relief weight of mortgages", Rate, citeRelief, 0.1).adjustable()
	smeBesideRelief  = define("SME factor beside floor relief", Switch, citeRelief, no).
				option("No withholds the SME factor from a mortgage that takes the upper relief weight in the output floor, as CRR3 Art. 465(5)(b) reads.")
	reliefUpperShare  = define("Share of a home within the relief", Rate, citeRelief, 0.8)
	reliefUpperWeight = define("Relief weight of the upper part of mortgages", Rate, citeRelief, 0.45).
				phased(CRR3, step{2025, 0.45}, step{2030, 0.525}, step{2031, 0.6}, step{2032, 0.675})
)
