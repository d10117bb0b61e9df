package capital

var (
	citeRated     = cite{"§53-66", "Art. 114-122a", "CRE20"}
	citeRetail    = cite{"§69", "Art. 123, 123a", "CRE20"}
	citeProperty  = cite{"§72-74", "Art. 124-126a", "CRE20"}
	citeDefaulted = cite{"§75-78", "Art. 127", "CRE20"}
	citeEquity    = cite{"§81", "Art. 128, 133", "CRE20"}
	citeRelief    = cite{crr: "Art. 465"}

	ratings = []string{"AA", "A", "BBB", "BB", "B", "below B"}
)

// weight defines a standardised weight that the final reforms changed. Its earlier value is unconfirmed.
func weight(of string, c cite, values ...float64) *parameter {
	return define("Weight of "+of, Rate, c, values...).unconfirmedIn(BaselII, CRR)
}

// Weights by external rating, from step 1 to step 6.
var (
	sovereignWeights = series("Weight of sovereigns rated %s", citeRated, ratings, 0, 0.2, 0.5, 1, 1, 1.5)
	bankWeights      = []*parameter{
		define("Weight of banks rated AA", Rate, citeRated, 0.2),
		weight("banks rated A", citeRated, 0.5, 0.3),
		define("Weight of banks rated BBB", Rate, citeRated, 0.5),
		define("Weight of banks rated BB", Rate, citeRated, 1),
		define("Weight of banks rated B", Rate, citeRated, 1),
		define("Weight of banks rated below B", Rate, citeRated, 1.5),
	}
	shortBankWeights = series("Short-term weight of banks rated %s", citeRated, ratings, 0.2, 0.2, 0.2, 0.5, 0.5, 1.5)
	corporateWeights = []*parameter{
		define("Weight of corporates rated AA", Rate, citeRated, 0.2),
		define("Weight of corporates rated A", Rate, citeRated, 0.5),
		weight("corporates rated BBB", citeRated, 1, 0.75),
		define("Weight of corporates rated BB", Rate, citeRated, 1),
		define("Weight of corporates rated B", Rate, citeRated, 1.5),
		define("Weight of corporates rated below B", Rate, citeRated, 1.5),
	}
)

// Weights of unrated exposures.
var (
	unratedWeight = define("Weight of unrated sovereigns and corporates", Rate, citeRated, 1)
	smeWeight     = define("Weight of unrated SMEs", Rate, citeRated, 1, 1, 0.85, 1, 0.85).unconfirmedIn(UK31)

	bankGrades        = []string{"strong A", "A", "B", "C"}
	banksAreGraded    = define("Unrated banks are graded", Switch, citeRated, no, yes)
	gradeWeights      = series("Weight of banks of grade %s", citeRated, bankGrades, 0.3, 0.4, 0.75, 1.5)
	shortGradeWeights = series("Short-term weight of banks of grade %s", citeRated, bankGrades, 0.2, 0.2, 0.5, 1.5)
	ungradedWeight    = define("Weight of ungraded banks", Rate, citeRated, 0.5, 1, 0.75, 0.75, 0.75).
				option("For a bank with no External rating and no grade. The later regimes take it for grade B.").unconfirmedIn(Regimes()...)
	shortUngradedWeight = define("Short-term weight of ungraded banks", Rate, citeRated, 0.2, 0.5).unconfirmedIn(Regimes()...)

	splitCorporates = define("Investment-grade weights", Switch, cite{}, no).
			option("The option of UK 3.1: unrated corporates take 65% if they are of investment grade, and else 135%.")
	maySplitCorporates  = define("Unrated corporates may be split by grade", Switch, cite{}, no, no, no, no, yes)
	investmentWeight    = define("Weight of unrated investment grade", Rate, cite{}, 0.65)
	nonInvestmentWeight = define("Weight of unrated non-investment grade", Rate, cite{}, 1.35)

	preOperationalWeight = define("Weight of projects before operation", Rate, citeRated, 1, 1.3)
	highQualityWeight    = define("Weight of high-quality projects", Rate, citeRated, 1, 0.8)

	retailWeight     = define("Weight of retail", Rate, citeRetail, 0.75).unconfirmedIn(CRR3)
	transactorWeight = weight("transactors", citeRetail, 0.75, 0.45).unconfirmedIn(CRR3)
	individualWeight = define("Weight of non-regulatory retail", Rate, citeRetail, 1).unconfirmedIn(CRR3)
	unhedgedFactor   = define("Multiplier for an unhedged currency mismatch", Number, citeRetail, 1, 1.5)
	unhedgedCap      = define("Cap on the weight with a currency mismatch", Rate, citeRetail, 1.5)

	subordinatedApart  = define("Subordinated debt has a weight of its own", Switch, citeEquity, no, yes)
	subordinatedWeight = define("Weight of subordinated debt", Rate, citeEquity, 1.5).unconfirmedIn(BaselIII, CRR3, UK31)
	equityWeight       = weight("equity", citeEquity, 1, 2.5).unconfirmedIn(Regimes()...)
	speculativeWeight  = weight("speculative equity", citeEquity, 1.5, 4).unconfirmedIn(Regimes()...)

	defaultedWeight     = define("Weight in default", Rate, citeDefaulted, 1.5)
	providedWeight      = define("Weight in default when well provided", Rate, citeDefaulted, 1)
	wellProvided        = define("Provisions that count as well provided", Rate, citeDefaulted, 0.2)
	defaultedHomeWeight = define("Weight of defaulted home loans", Rate, citeDefaulted, 1).unconfirmedIn(Regimes()...)
)

// ltvTable gives a whole loan the weight of the first edge that its LTV does not exceed, or the last weight.
type ltvTable struct {
	edges   []float64
	weights []*parameter
}

// Real estate.
var (
	homeWeight        = weight("the part secured on a home", citeProperty, 0.35, 0.2)
	homeShare         = define("Share of a home that secures", Rate, citeProperty, 0.8, 0.55).unconfirmedIn(BaselII, CRR)
	premisesWeight    = weight("the part secured on commercial property", citeProperty, 1, 0.5, 0.6, 0.6, 0.6)
	premisesShare     = define("Share of commercial property that secures", Rate, citeProperty, 0.5, 0.55).unconfirmedIn(BaselII, CRR)
	developmentWeight = weight("land development", citeProperty, 1, 1.5, 1.5, 1.5, 1.5).unconfirmedIn(Regimes()...)

	incomeApart = define("Income-producing property has weights of its own", Switch, citeProperty, no, yes)
	wholeLoans  = define("Whole-loan mortgage weights", Switch, citeProperty, no).
			option("The option of Basel III: a home loan takes one weight by its LTV, and is not split at 55% of the home's value.")
	mayUseWholeLoans = define("Whole-loan weights may be used", Switch, citeProperty, no, no, yes, no, no)

	homeEdges      = []float64{0.5, 0.6, 0.8, 0.9, 1}
	homeBands      = []string{"to 50%", "to 60%", "to 80%", "to 90%", "to 100%", "above 100%"}
	wholeHomes     = ltvTable{homeEdges, series("Whole-loan weight of homes at LTV %s", citeProperty, homeBands, 0.2, 0.25, 0.3, 0.4, 0.5, 0.7)}
	incomeHomes    = ltvTable{homeEdges, series("Weight of let homes at LTV %s", citeProperty, homeBands, 0.3, 0.35, 0.45, 0.6, 0.75, 1.05)}
	incomePremises = ltvTable{
		[]float64{0.6, 0.8}, series("Weight of let commercial property at LTV %s", citeProperty, []string{"to 60%", "to 80%", "above 80%"}, 0.7, 0.9, 1.1),
	}
)

// Transitional relief, inside the output floor only.
var (
	hasRelief  = define("The output floor has transitional relief", Switch, citeRelief, no, no, no, yes, no)
	reliefOpen = define("Transitional relief is in force", Switch, citeRelief, no).phased(CRR3, step{2025, yes}, step{2033, no})

	reliefPD = define("PD limit for floor relief", Rate, citeRelief, 0.005).
			option("Unrated corporates with a PD up to this take 65% inside the CRR3 output floor, to 2032. 0 turns that off.").unconfirmedIn(CRR3)
	reliefCorporateWeight = define("Relief weight of unrated corporates", Rate, citeRelief, 0.65)

	reliefForHomes = define("Floor relief for mortgages", Switch, citeRelief, no).
			option("The national option of CRR3: lower weights for home loans inside the output floor, to 2032.")
	reliefHomeWeight  = define("Relief weight of mortgages", Rate, citeRelief, 0.1).unconfirmedIn(CRR3)
	reliefUpperShare  = define("Share of a home within the relief", Rate, citeRelief, 0.8)
	reliefUpperWeight = define("Relief weight of the upper part of mortgages", Rate, citeRelief, 0.45).
				phased(CRR3, step{2025, 0.45}, step{2030, 0.525}, step{2031, 0.6}, step{2032, 0.675})
)
