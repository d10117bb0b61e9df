package capital

// Sovereigns, public bodies and development banks.
var (
	ownCurrencyWeight = define("Weight of a sovereign in its own currency", Rate, citeSovereign, 0)
	otherEUShare      = define("Share of a sovereign's weight in another Member State's currency", Rate, cite{crr: "Art. 500a"}, 1, 0, 1, 1, 1).
				phased(CRR3, yearly(2025, 0.2, 0.5, 1)...).unconfirmedIn(CRR)
	exportScoreWeights = series("Weight of sovereigns with export credit score %s", citeSovereign,
		[]string{"0", "1", "2", "3", "4", "5", "6", "7"}, 0, 0, 0.2, 0.5, 1, 1, 1, 1.5)

	publicWeights      = series("Weight of public bodies rated %s", citePublic, ratings, 0.2, 0.5, 0.5, 1, 1, 1.5)
	bySovereignWeights = series("Weight of the unrated in a country rated %s", cite{
		basel2: "§57, 61",
		crr:    "Art. 115, 116, 121",
		basel3: "CRE20.11",
		uk:     "Art. 115, 116",
	},
		ratings, 0.2, 0.5, 1, 1, 1, 1.5)
	unratedPublicWeight       = define("Weight of unrated public bodies", Rate, citePublic, 0.5, 1, 0.5, 1, 1).unconfirmedIn(BaselII)
	publicReliefs             = define("Public bodies have weights for own currency and short terms", Switch, citePublic, no, yes, no, yes, yes)
	regionalOwnCurrencyWeight = define("Weight of regional governments in their own currency", Rate, citePublic, 0.2)
	shortPublicWeight         = define("Short-term weight of the public sector", Rate, citePublic, 0.2)
	thirdCountryPublicWeight  = define("Weight of the public sector without equivalence", Rate, citePublic, 1)

	listedBodyWeight         = define("Weight of international bodies and listed development banks", Rate, citeBodies, 0)
	unratedDevelopmentWeight = define("Weight of unrated development banks", Rate, citeBodies, 0.5, 1, 0.5, 0.5, 0.5)
)

// Banks, and short-term ratings.
var (
	shortByResidual    = define("A rated bank's claim is short by its remaining term", Switch, citeBank, no, yes, no, no, no)
	shortTrade         = define("Trade finance to six months is short", Switch, citeBank, no, yes)
	banksBySovereign   = define("Unrated banks follow their sovereign", Switch, citeBank, no, yes, no, no, no)
	unratedTradeWeight = define("Weight of trade finance for unrated banks", Rate, citeBank, 0.5)
	shortRatingWeights = series("Weight of short-term step %s", cite{
		basel2: "§103",
		crr:    "Art. 131",
		basel3: "CRE21.16",
		uk:     "Art. 120, 122",
	},
		[]string{"1", "2", "3", "4", "5", "6"}, 0.2, 0.5, 1, 1.5, 1.5, 1.5)
)

// coveredBand is the weight of an unrated covered bond whose issuer has up to that weight.
type coveredBand struct {
	issuer float64
	weight *parameter
}

// Covered bonds.
var (
	coveredBondsApart   = define("Covered bonds have weights of their own", Switch, citeCovered, no, yes, yes, yes, yes)
	coveredBondWeights  = series("Weight of covered bonds rated %s", citeCovered, ratings, 0.1, 0.2, 0.2, 0.5, 0.5, 1)
	unratedCoveredBonds = []coveredBand{
		{0.2, define("Weight of covered bonds of an issuer at 20%", Rate, citeCovered, 0.1)},
		{0.3, define("Weight of covered bonds of an issuer at 30%", Rate, citeCovered, 0.15)},
		{0.4, define("Weight of covered bonds of an issuer at 40%", Rate, citeCovered, 0.2)},
		{0.5, define("Weight of covered bonds of an issuer at 50%", Rate, citeCovered, 0.2, 0.25)},
		{0.75, define("Weight of covered bonds of an issuer at 75%", Rate, citeCovered, 0.35)},
		{1, define("Weight of covered bonds of an issuer at 100%", Rate, citeCovered, 0.5)},
		{1.5, define("Weight of covered bonds of an issuer at 150%", Rate, citeCovered, 1)},
	}
)

// Funds and other assets.
var (
	fundFallBackWeight = define("Fall-back weight of funds", Rate, citeFund, 12.5)
	thirdPartyFactor   = define("Factor on a third party's RWA of a fund", Number, citeFund, 1.2)

	cashWeight       = define("Weight of cash and gold", Rate, citeOther, 0)
	collectionWeight = define("Weight of items in collection", Rate, citeOther, 0.2)
	otherAssetWeight = define("Weight of other assets", Rate, citeOther, 1)
	leaseByYears     = define("A lease's residual value is divided by its years", Switch, citeOther, no, yes, no, yes, yes)
	highRiskWeight   = define("Weight of high-risk items", Rate, cite{basel2: "§80", crr: "Art. 128", uk: "Art. 128"}, 1.5)
)
