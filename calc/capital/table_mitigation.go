package capital

var (
	citeLGD        = cite{basel2: "§287-288", crr: "Art. 161", basel3: "CRE32.6-7", uk: "Art. 161"}
	citeCollateral = cite{basel2: "§295", crr: "Art. 230", basel3: "CRE32.8-14", uk: "Art. 230"}
	citeHaircut    = cite{basel2: "§151-152", crr: "Art. 224", basel3: "CRE22", uk: "Art. 224"}
	citeCCF        = cite{basel2: "§82-85", crr: "Art. 111", basel3: "CRE20.95-100", uk: "Art. 111"}
	citeIRBCCF     = cite{basel2: "§311-312", crr: "Art. 166", basel3: "CRE32.29-36", uk: "Art. 166C, 166D"}
)

// Supervisory LGDs.
var (
	lgdSenior       = define("Supervisory LGD of senior corporates", Rate, citeLGD, 0.45, 0.4)
	lgdSeniorOther  = define("Supervisory LGD of other senior claims", Rate, citeLGD, 0.45)
	lgdSubordinated = define("Supervisory LGD of subordinated claims", Rate, citeLGD, 0.75)
	lgdCoveredBond  = define("Supervisory LGD of covered bonds", Rate, citeLGD, 0.45, 0.1125, 0.45, 0.1125, 0.1125)
)

// Physical collateral and receivables.
var (
	collateralRules = [CollateralKinds]struct{ counts, least, senior, subordinated *parameter }{
		Receivables: {
			counts:       define("Share recognised of receivables", Rate, citeCollateral, 1/1.25, 0.6),
			least:        define("Least cover by receivables", Rate, citeCollateral, 0),
			senior:       define("LGD under receivables", Rate, citeCollateral, 0.35, 0.2),
			subordinated: define("Subordinated LGD under receivables", Rate, citeCollateral, 0.75, 0.65, 0.2, 0.2, 0.2),
		},
		RealEstate: {
			counts:       define("Share recognised of real estate", Rate, citeCollateral, 1/1.4, 0.6),
			least:        define("Least cover by real estate", Rate, citeCollateral, 0.3, 0),
			senior:       define("LGD under real estate", Rate, citeCollateral, 0.35, 0.2),
			subordinated: define("Subordinated LGD under real estate", Rate, citeCollateral, 0.75, 0.65, 0.2, 0.2, 0.2),
		},
		OtherPhysical: {
			counts:       define("Share recognised of other physical collateral", Rate, citeCollateral, 1/1.4, 0.6),
			least:        define("Least cover by other physical collateral", Rate, citeCollateral, 0.3, 0),
			senior:       define("LGD under other physical collateral", Rate, citeCollateral, 0.4, 0.25),
			subordinated: define("Subordinated LGD under other physical collateral", Rate, citeCollateral, 0.75, 0.7, 0.25, 0.25, 0.25),
		},
	}
	coverUndrawnInFull = define("Protection counts undrawn amounts in full", Switch, cite{
		basel2: "§293",
		crr:    "Art. 223",
		basel3: "CRE32.10",
		uk:     "Art. 223(4), 228(1)",
	}, no, yes, no, yes, yes)
	lentRaisesLGD = define("The haircut on securities lent raises the supervisory LGD", Switch, cite{
		basel2: "§291",
		crr:    "Art. 228, 230",
		basel3: "CRE32.10",
		uk:     "Art. 230",
	}, yes, no)
)

// The simple method, and guarantees.
var (
	citeSimple    = cite{basel2: "§182-185", crr: "Art. 222", basel3: "CRE22", uk: "Art. 222"}
	citeGuarantee = cite{basel2: "§189-200", crr: "Art. 233, 235", basel3: "CRE22", uk: "Art. 233, 235"}

	simpleWeightFloor    = define("Least weight under the simple method", Rate, citeSimple, 0.2)
	simpleBondShare      = define("Share of a sovereign bond that counts at 0%", Rate, citeSimple, 0.8)
	noRestructuringShare = define("Share of a credit derivative without restructuring", Rate, citeGuarantee, 0.6)
	guaranteeDays        = define("Holding period of guarantees in days", Number, citeGuarantee, 10)
	shortGuarantors      = define("Short-term weights for guarantors", Switch, citeGuarantee, no).
				option("Whether a bank that guarantees a short loan takes its short-term weight. The texts leave that open.")
)

func haircut(of string, values ...float64) *parameter {
	return define("Haircut of "+of, Rate, citeHaircut, values...).unconfirmedIn(BaselII)
}

// bondHaircut applies to a bond with up to that many years to run.
type bondHaircut struct {
	years   float64
	haircut *parameter
}

// Haircuts of financial collateral for ten business days. The last band of bonds has no end.
var (
	haircutGold     = haircut("gold and main-index shares", 0.15, 0.2)
	haircutShares   = haircut("other listed shares", 0.25, 0.3)
	haircutCurrency = haircut("a currency mismatch", 0.08)

	sovereignStep1 = []bondHaircut{
		{1, haircut("AA sovereign bonds to one year", 0.005)},
		{5, haircut("AA sovereign bonds to five years", 0.02)},
		{0, haircut("longer AA sovereign bonds", 0.04)},
	}
	sovereignStep3 = []bondHaircut{
		{1, haircut("A and BBB sovereign bonds to one year", 0.01)},
		{5, haircut("A and BBB sovereign bonds to five years", 0.03)},
		{0, haircut("longer A and BBB sovereign bonds", 0.06)},
	}
	sovereignStep4 = []bondHaircut{{0, haircut("BB sovereign bonds", 0.15)}}
	otherStep1     = []bondHaircut{
		{1, haircut("AA bonds to one year", 0.01)},
		{3, haircut("AA bonds to three years", 0.04, 0.03)},
		{5, haircut("AA bonds to five years", 0.04)},
		{10, haircut("AA bonds to ten years", 0.08, 0.06)},
		{0, haircut("longer AA bonds", 0.08, 0.12)},
	}
	otherStep3 = []bondHaircut{
		{1, haircut("A and BBB bonds to one year", 0.02)},
		{3, haircut("A and BBB bonds to three years", 0.06, 0.04)},
		{5, haircut("A and BBB bonds to five years", 0.06)},
		{10, haircut("A and BBB bonds to ten years", 0.12)},
		{0, haircut("longer A and BBB bonds", 0.12, 0.2)},
	}

	// By Step; a bond with no entry is not eligible.
	sovereignHaircuts = [7][]bondHaircut{1: sovereignStep1, 2: sovereignStep3, 3: sovereignStep3, 4: sovereignStep4}
	otherHaircuts     = [7][]bondHaircut{1: otherStep1, 2: otherStep3, 3: otherStep3}

	loanDays    = define("Holding period of secured loans in days", Number, citeHaircut, 20)
	marketDays  = define("Holding period of margined deals in days", Number, citeHaircut, 10)
	repoDays    = define("Holding period of repos in days", Number, citeHaircut, 5)
	holdingDays = [transactionCount]*parameter{Loan: loanDays, ShortTerm: loanDays, Repo: repoDays, MarginLending: marketDays, Derivative: marketDays, SecuredLending: loanDays}
)

func standardCCF(of string, values ...float64) *parameter {
	return define("CCF of "+of, Rate, citeCCF, values...).adjustable()
}

// foundationCCF is for the regimes in which F-IRB has factors of its own.
func foundationCCF(of string, values ...float64) *parameter {
	return define("F-IRB CCF of "+of, Rate, citeIRBCCF, values...).unconfirmedIn(BaselII)
}

// Credit conversion factors.
var (
	standardCCFs = [itemCount]*parameter{
		Commitment:            standardCCF("commitments", 0.5, 0.4),
		CreditSubstitute:      standardCCF("credit substitutes", 1),
		NoteIssuance:          standardCCF("note issuance facilities", 0.5),
		TransactionContingent: standardCCF("transaction-related contingents", 0.5, 0.5, 0.5, 0.5, 0.2),
		TradeContingent:       standardCCF("trade-related contingents", 0.5, 0.2, 0.5, 0.2, 0.2),
		TradeLetterOfCredit:   standardCCF("trade letters of credit", 0.2),
		Cancellable: standardCCF("cancellable commitments", 0, 0.1).
			phased(CRR3, step{2025, 0}, step{2030, 0.025}, step{2031, 0.05}, step{2032, 0.075}, step{2033, 0.1}),
	}
	shortCommitmentCCF    = standardCCF("commitments to one year", 0.2, 0.4)
	mortgageCommitmentCCF = standardCCF("mortgage commitments", 0.5, 0.5, 0.4, 0.4, 0.5)

	foundationHasCCFs = define("F-IRB has CCFs of its own", Switch, citeIRBCCF, yes, no)
	foundationCCFs    = [itemCount]*parameter{
		Commitment:            foundationCCF("commitments", 0.75),
		CreditSubstitute:      foundationCCF("credit substitutes", 1),
		NoteIssuance:          foundationCCF("note issuance facilities", 0.75),
		TransactionContingent: foundationCCF("transaction-related contingents", 0.5),
		TradeContingent:       foundationCCF("trade-related contingents", 0.5, 0.2, 0.5, 0.2, 0.2),
		TradeLetterOfCredit:   foundationCCF("trade letters of credit", 0.2),
		Cancellable:           foundationCCF("cancellable commitments", 0),
	}

	ownCCFLimited = define("Own CCFs only on revolving commitments", Switch, citeIRBCCF, no, yes)
	eadFloorShare = define("Share of the standard CCF in the EAD floor", Rate, citeIRBCCF, 0, 0.5)
)
