package capital

// The tables give one value for all regimes; or two, for Basel II and CRR and
// then the other three; or five, for Basel II, CRR, Basel III, CRR3 and UK 3.1.

const no, yes = 0, 1

var (
	citeFormula   = cite{basel2: "§272-273", crr: "Art. 153", basel3: "CRE31", uk: "Art. 153"}
	citePDFloor   = cite{basel2: "§285, 331", crr: "Art. 160, 163", basel3: "CRE32.4, 32.58", uk: "Art. 160, 163"}
	citeLGDFloor  = cite{basel2: "§266", crr: "Art. 161, 164", basel3: "CRE32.16-17, 32.58-59", uk: "Art. 161, 164"}
	citePermitted = cite{basel2: "§244-252", crr: "Art. 151", basel3: "CRE30.34", uk: "Art. 147A"}
	citeMaturity  = cite{basel2: "§318-324", crr: "Art. 162", basel3: "CRE32.44-55", uk: "Art. 162"}
	citeSlotting  = cite{basel2: "§275-282, 377-379", crr: "Art. 153(5), 158(6)", basel3: "CRE33", uk: "Art. 153(5), 158(6)"}
)

// The formula.
var (
	scale = define("Scaling factor", Number, cite{basel2: "§44", crr: "Art. 153(1), 154(1)", basel3: "CRE31", uk: "Art. 153(1), 154(1)"}, 1.06, 1).
		option("Multiplies IRB risk weights. Set it to 1 for the bare formula, as in the Basel Committee's tables.")
	scaleAll = define("Scale defaulted and slotted", Switch, cite{basel2: "§44", crr: "Art. 153", basel3: "", uk: "Art. 153"}, yes, no, no, no, no).
			option("Whether the scaling factor applies to defaulted and slotted exposures too.").unconfirmedIn(BaselII)
	financialMultiplier = define("Correlation multiplier of large financials", Number, cite{
		basel2: "",
		crr:    "Art. 153(2)",
		basel3: "CRE31.7",
		uk:     "Art. 153(2)",
	}, 1, 1.25, 1.25, 1.25, 1.25)
	hvcreClass = define("HVCRE is a class of its own", Switch, cite{
		basel2: "§280-283",
		crr:    "Art. 153",
		basel3: "CRE31.11",
		uk:     "Art. 153(5)",
	}, yes, no, yes, no, yes)
	retailOnProperty = define("All retail on property has the correlation of mortgages", Switch, cite{crr: "Art. 154(3)"}, no, yes, no, no, no)
	smeTurnover      = define("SME turnover limit in millions", Number, citeFormula, 50, 50, 50, 50, 44)
	smeLeastTurnover = define("SME least turnover in millions", Number, citeFormula, 5, 5, 5, 5, 4.4)
)

// Floors on the bank's own estimates.
var (
	pdFloorCorporate = define("PD floor of corporates and banks", Rate, citePDFloor, 0.0003, 0.0005)
	pdFloorPublic    = define("PD floor of the public sector", Rate, citePDFloor, 0.0003, 0.0003, 0.0005, 0.0003, 0.0005)
	pdFloorMortgage  = define("PD floor of mortgages", Rate, citePDFloor, 0.0003, 0.0003, 0.0005, 0.0005, 0.001)
	pdFloorRevolver  = define("PD floor of QRRE revolvers", Rate, citePDFloor, 0.0003, 0.001)
	pdFloorRetail    = define("PD floor of transactors and other retail", Rate, citePDFloor, 0.0003, 0.0005)

	lgdFloorCorporate = define("LGD floor of unsecured corporates", Rate, citeLGDFloor, 0, 0.25)
	lgdFloorPublic    = define("LGD floor of the unsecured public sector", Rate, citeLGDFloor, 0, 0, 0.25, 0.05, 0.25)
	lgdFloorQRRE      = define("LGD floor of QRRE", Rate, citeLGDFloor, 0, 0.5)
	lgdFloorRetail    = define("LGD floor of unsecured other retail", Rate, citeLGDFloor, 0, 0.3)
	lgdFloorMortgage  = define("LGD floor of mortgages", Rate, citeLGDFloor, 0.1, 0, 0.05, 0.05, 0.05)
	lgdFloorSecured   = [CollateralKinds]*parameter{
		define("LGD floor under financial collateral", Rate, citeLGDFloor, 0),
		define("LGD floor under receivables", Rate, citeLGDFloor, 0, 0.1),
		define("LGD floor under real estate", Rate, citeLGDFloor, 0, 0.1),
		define("LGD floor under other physical collateral", Rate, citeLGDFloor, 0, 0.15),
	}
	lgdFloorSpecialised = define("Share of the LGD floors for specialised lending", Rate, cite{
		basel2: "",
		crr:    "Art. 495b",
		basel3: "CRE32.16",
		uk:     "Art. 161",
	}, 1).
		phased(CRR3, step{2025, 0.5}, step{2028, 0.8}, step{2029, 1})
	lgdFloorInDefault = define("LGD floors in default", Switch, citeLGDFloor, yes).
				option("Whether the floors on a facility's own LGD bind once it is in default.").unconfirmedIn(Regimes()...)
	averageFloorResidential = define("Floor on the average LGD of retail secured on homes", Rate, cite{crr: "Art. 164(4)"}, 0, 0.1, 0, 0, 0)
	averageFloorCommercial  = define("Floor on the average LGD of retail secured on commercial property", Rate, cite{crr: "Art. 164(4)"}, 0, 0.15, 0, 0, 0)
	mortgageWeightFloor     = define("Risk-weight floor of UK mortgages", Rate, cite{uk: "Art. 154(4A)(b)"}, 0, 0, 0, 0, 0.1)
)

// Which approaches a class may use.
var (
	sovereignIRB      = define("IRB for sovereigns", Switch, citePermitted, yes, yes, yes, yes, no)
	publicIRB         = define("IRB for the public sector", Switch, citePermitted, yes, yes, yes, yes, no)
	financialAdvanced = define("A-IRB for banks and other financials", Switch, citePermitted, yes, no)
	publicAdvanced    = define("A-IRB for the public sector", Switch, citePermitted, yes, yes, no, yes, no)
	largeAdvanced     = define("A-IRB for large corporates", Switch, citePermitted, yes, no)
	largeTurnover     = define("Large corporate turnover limit in millions", Number, citePermitted, 500, 500, 500, 500, 440)
	propertyFormula   = define("IRB formula for IPRE and HVCRE", Switch, citePermitted, yes, yes, yes, yes, no)
)

// Maturity, in years.
var (
	fixedMaturity = define("Fixed F-IRB maturity", Switch, citeMaturity, no).
			option("Yes takes 2.5 years under F-IRB, or 0.5 for securities financing, whatever the Maturity says. UK 3.1 always measures it.")
	mayFixMaturity = define("F-IRB maturity may be fixed", Switch, citeMaturity, yes, yes, yes, yes, no)
	usualMaturity  = define("Standard maturity in years", Number, citeMaturity, 2.5)
	repoMaturity   = define("Standard maturity of securities financing in years", Number, citeMaturity, 0.5)
	maturityCap    = define("Maturity cap in years", Number, citeMaturity, 5)
	maturityFloors = [transactionCount]*parameter{
		Loan:           define("Maturity floor in years", Number, citeMaturity, 1),
		ShortTerm:      define("Maturity floor of short-term deals in years", Number, citeMaturity, inYears(1)...),
		Repo:           define("Maturity floor of netted repos in years", Number, citeMaturity, inYears(5)...),
		MarginLending:  define("Maturity floor of margin lending in years", Number, citeMaturity, inYears(10)...),
		SecuredLending: define("Maturity floor of netted secured lending in years", Number, citeMaturity, 10.0/365, 10.0/365, 10.0/365, 20/365.25, 10.0/365),
		Derivative:     define("Maturity floor of collateralised derivatives in years", Number, citeMaturity, inYears(10)...),
	}
)

// inYears gives a number of days under each regime. CRR3 divides by 365.25 (Art. 162(6)).
func inYears(days float64) []float64 {
	return []float64{days / 365, days / 365, days / 365, days / 365.25, days / 365}
}

// slotTable is the weights and loss rates of Strong, Good, Satisfactory, Weak and default.
type slotTable struct{ weight, loss []*parameter }

// Slotting. The short tables hold Strong and Good with under 2.5 years to run.
var (
	slots     = []string{"strong", "good", "satisfactory", "weak", "default"}
	slotsLong = slotTable{
		series("Slotting weight, %s", citeSlotting, slots, 0.7, 0.9, 1.15, 2.5, 0),
		series("Slotting loss rate, %s", citeSlotting, slots, 0.004, 0.008, 0.028, 0.08, 0.5),
	}
	slotsShort = slotTable{
		series("Short slotting weight, %s", citeSlotting, slots[:2], 0.5, 0.7),
		series("Short slotting loss rate, %s", citeSlotting, slots[:2], 0, 0.004),
	}
	hvcreSlotsLong = slotTable{
		series("HVCRE slotting weight, %s", citeSlotting, slots, 0.95, 1.2, 1.4, 2.5, 0),
		series("HVCRE slotting loss rate, %s", citeSlotting, slots, 0.004, 0.004, 0.028, 0.08, 0.5),
	}
	hvcreShortLoss  = define("Short HVCRE slotting loss rate", Rate, citeSlotting, 0.004).unconfirmedIn(BaselII, UK31)
	hvcreSlotsShort = slotTable{
		series("Short HVCRE slotting weight, %s", citeSlotting, slots[:2], 0.7, 0.95),
		[]*parameter{hvcreShortLoss, hvcreShortLoss},
	}
	shortSlotting = define("Short slotting weights", Switch, citeSlotting, no, yes, no, yes, yes).
			option("Whether strong and good slots take lower weights with under 2.5 years to run. In Basel it is a national option.").unconfirmedIn(BaselII)
)

// Supporting factors.
var (
	supportingFactors    = define("Supporting factors apply", Switch, cite{crr: "Art. 501, 501a"}, no, yes, no, yes, no)
	smeLowFactor         = define("SME factor up to the threshold", Number, cite{crr: "Art. 501"}, 0.7619)
	smeHighFactor        = define("SME factor above the threshold", Number, cite{crr: "Art. 501"}, 0.85)
	smeThreshold         = define("SME factor threshold", Number, cite{crr: "Art. 501"}, 2.5e6)
	smeDevelopment       = define("SME factor for land development", Switch, cite{crr: "Art. 501"}, yes, no)
	infrastructureFactor = define("Infrastructure factor", Number, cite{crr: "Art. 501a"}, 0.75)
	multiplyFactors      = define("Multiply supporting factors", Switch, cite{crr: "Art. 501, 501a"}, yes).
				option("Where both the SME and the infrastructure factor apply, yes multiplies them and no takes the lower.")
)

// Expected loss against provisions, and the output floor.
var (
	citeProvisions = cite{basel2: "§43, 384-386", crr: "Art. 36(1)(d), 62(d), 159", basel3: "CRE35", uk: "Art. 36(1)(d), 62(d), 159"}
	citeFloor      = cite{basel2: "", crr: "Art. 92, 465", basel3: "RBC20, RBC90", uk: "Art. 92(2A), 92(5)"}

	separatePools = define("Defaulted excess cannot cover performing shortfall", Switch, citeProvisions, no, yes, no, yes, yes)
	tier1Share    = define("Share of shortfall off Tier 1", Rate, citeProvisions, 0.5, 1, 1, 1, 1).unconfirmedIn(BaselII)
	tier2Cap      = define("Cap on excess provisions in Tier 2", Rate, citeProvisions, 0.006)

	outputFloor = define("Output floor", Rate, citeFloor, 0).option("Replaces the share of standardised RWA that the regime phases in.").
			phased(BaselIII, step{2023, 0.5}, step{2024, 0.55}, step{2025, 0.6}, step{2026, 0.65}, step{2027, 0.7}, step{2028, 0.725}).
			phased(CRR3, step{2025, 0.5}, step{2026, 0.55}, step{2027, 0.6}, step{2028, 0.65}, step{2029, 0.7}, step{2030, 0.725}).
			phased(UK31, step{2027, 0.6}, step{2028, 0.65}, step{2029, 0.7}, step{2030, 0.725})
	capFloor = define("Cap the output floor", Switch, citeFloor, no).
			option("Yes limits what the floor adds during its phase-in, as Basel III and CRR3 allow.")
	floorCapOpen = define("The output floor may be capped", Switch, citeFloor, no).
			phased(BaselIII, step{2023, yes}, step{2028, no}).phased(CRR3, step{2025, yes}, step{2030, no})
	floorCap           = define("Cap on floored RWA", Rate, citeFloor, 1.25).option("The cap, as a share of RWA before the floor.")
	floorForProvisions = define("The output floor adjusts for provisions", Switch, cite{uk: "Art. 92(2A)"}, no, no, no, no, yes)
	generalCap         = define("Cap on general provisions in the floor", Rate, cite{uk: "Art. 92(2A)"}, 0.0125)
)
