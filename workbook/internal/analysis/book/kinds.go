package book

import (
	"strings"

	"creditsheet/calc/capital"
	"creditsheet/workbook/internal/grade"
	"creditsheet/workbook/internal/schema/spelling"
)

// The kinds that the columns of the book offer, each with its value in package capital.
var (
	Classes = Enum[capital.Class]{
		is(capital.Corporate, "corporate", "corporates", "corp", "SME", "corporate SME", "SME corporate", "large corporate", "other corporate"),
		is(capital.Sovereign, "sovereign", "sovereigns", "government", "central government", "central bank"),
		is(capital.Bank, "bank", "banks", "institution", "institutions"),
		is(capital.Mortgage, "residential mortgage", "residential mortgages", "mortgage", "mortgages", "retail mortgage", "residential", "RRE"),
		is(capital.QRRE, "QRRE", "qualifying revolving", "qualifying revolving retail", "revolving retail", "credit card"),
		is(capital.OtherRetail, "other retail", "retail", "retail other", "consumer", "retail SME", "SME retail"),
		is(capital.HVCRE, "HVCRE", "high-volatility commercial real estate"),
		is(capital.IPRE, "IPRE", "income-producing real estate"),
		is(capital.ProjectFinance, "project finance", "specialised lending", "specialized lending"),
		is(capital.ObjectFinance, "object finance"),
		is(capital.CommodityFinance, "commodity finance", "commodities finance"),
		is(capital.OtherFinancial, "other financial", "financial", "financial institution", "non-bank financial", "insurer"),
		is(capital.RegionalGovernment, "regional government", "local authority", "local government", "RGLA"),
		is(capital.PublicSector, "public sector", "public sector entity", "PSE"),
		is(capital.Equity, "equity", "equities"),
		is(capital.DevelopmentBank, "development bank", "multilateral development bank", "MDB"),
		is(capital.InternationalBody, "international body", "international organisation", "international organization", "ECB"),
		is(capital.Fund, "fund", "CIU", "collective investment undertaking"),
		is(capital.CashItem, "cash", "gold", "cash in hand"),
		is(capital.ItemInCollection, "items in collection", "cash in collection"),
		is(capital.LeaseResidual, "lease residual", "residual value"),
		is(capital.OtherAsset, "other assets", "other asset", "other items", "tangible assets", "fixed assets"),
		is(capital.HighRisk, "high risk"),
	}
	guarantorClasses = Classes.only(capital.Corporate, capital.Sovereign, capital.Bank, capital.OtherFinancial, capital.RegionalGovernment, capital.PublicSector)

	Approaches = Enum[capital.Approach]{
		is(capital.Advanced, "A-IRB", "advanced", "advanced IRB"),
		is(capital.Foundation, "F-IRB", "foundation", "foundation IRB"),
		is(capital.Slotting, "slotting", "supervisory slotting", "slotted"),
		is(capital.Standardised, "standardised", "standardized", "SA", "STD", "standard"),
	}
	slots = Enum[capital.Slot]{
		is(capital.Strong, "strong", "1"),
		is(capital.Good, "good", "2"),
		is(capital.Satisfactory, "satisfactory", "3"),
		is(capital.Weak, "weak", "4"),
		is(capital.NoSlot, defaultSlot, "5", "defaulted"), // a facility in default takes the fifth category whatever its slot
	}
	Seniorities = Enum[capital.Seniority]{
		is(capital.Senior, "senior", "senior unsecured", "senior secured"),
		is(capital.Subordinated, "subordinated", "junior", "sub", "senior subordinated", "junior subordinated"),
		is(capital.CoveredBond, "covered bond"),
	}
	undrawnTypes = Enum[capital.Item]{
		is(capital.Commitment, "commitment"),
		is(capital.CreditSubstitute, "credit substitute", "guarantee issued"),
		is(capital.NoteIssuance, "note issuance", "NIF", "RUF", "underwriting facility"),
		is(capital.TransactionContingent, "transaction contingent", "performance bond"),
		is(capital.TradeContingent, "trade contingent"),
		is(capital.TradeLetterOfCredit, "trade letter of credit", "letter of credit"),
		is(capital.Cancellable, "cancellable", "unconditionally cancellable", "UCC"),
	}
	Transactions = Enum[capital.Transaction]{
		is(capital.Loan, "loan"),
		is(capital.ShortTerm, "short-term", "daily margined", "short-term trade finance"),
		is(capital.Repo, "repo", "securities financing", "SFT"),
		is(capital.MarginLending, "margin lending"),
		is(capital.Derivative, "derivative", "derivatives"),
		is(capital.SecuredLending, "netted secured lending"),
	}
	collateralTypes = Enum[capital.ProtectionKind]{
		is(capital.FinancialCollateral, "financial", "cash", "financial collateral"),
		is(capital.ReceivablesCollateral, "receivables"),
		is(capital.RealEstateCollateral, "real estate", "property", "commercial real estate"),
		is(capital.PhysicalCollateral, "other physical", "physical"),
		is(capital.RealEstateCollateral, residentialCollateral, "residential property"),
	}
	instruments = Enum[capital.Instrument]{
		is(capital.Cash, "cash"),
		is(capital.Gold, "gold"),
		is(capital.MainIndexShares, "main-index shares"),
		is(capital.ListedShares, "listed shares"),
		is(capital.SovereignBond, "sovereign bond"),
		is(capital.OtherBond, "other bond"),
	}
	qualities = Enum[capital.Quality]{
		is(capital.StrongGradeA, "strong A"),
		is(capital.GradeA, "A"),
		is(capital.GradeB, "B"),
		is(capital.GradeC, "C"),
		is(capital.PreOperational, "pre-operational"),
		is(capital.HighQuality, "high quality"),
		is(capital.InvestmentGrade, "investment grade"),
		is(capital.NonRegulatoryRetail, "non-regulatory retail"),
		is(capital.Speculative, "speculative"),
		is(capital.Listed, "listed"),
	}
	ownCurrencies = Enum[capital.OwnCurrency]{
		is(capital.InOwnCurrency, "yes", "y", "true", "1"),
		is(capital.InForeignCurrency, "no", "n", "false", "0"),
		is(capital.InOtherEUCurrency, "other EU"),
	}
	properties = Enum[capital.Property]{
		is(capital.Residential, "residential"),
		is(capital.Commercial, "commercial"),
		is(capital.Development, "land development", "ADC"),
	}
	regimes = Enum[capital.Regime]{
		is(capital.BaselII, "Basel II", "Basel 2", "B2"),
		is(capital.CRR, "CRR", "CRR2", "CRR II", "UK CRR"),
		is(capital.BaselIII, "Basel III", "Basel 3", "B3", "Basel III final", "Basel IV"),
		is(capital.CRR3, "CRR3", "CRR III"),
		is(capital.UK31, "UK 3.1", "UK", "UK Basel 3.1", "PRA"),
	}
)

// Options that say more than their value does.
const (
	defaultSlot           = "default"
	residentialCollateral = "residential real estate"
	noCollateral          = "none"
)

// ClassName gives the name of a class as the column Asset class has it.
func ClassName(c capital.Class) string { return Classes.Name(c) }

// ApproachName gives the name of an approach as the column Approach has it.
func ApproachName(a capital.Approach) string { return Approaches.Name(a) }

// StepOf reads an agency's rating or a credit quality step.
func StepOf(label string) (step capital.Step, ok bool) {
	const lowest = 6
	if step, isStep := stepByNumber(label); isStep {
		return step, true
	}
	if _, worst, ok := grade.Parse(label); ok {
		return capital.Step(min(max(worst.Letter(), 1), lowest)), true
	}
	if grade.IsDefault(label) {
		return lowest, true
	}
	return 0, saysUnrated(label)
}

func stepByNumber(label string) (step capital.Step, ok bool) {
	if digit := strings.TrimPrefix(spelling.Fold(label), "cqs"); len(digit) == 1 && '1' <= digit[0] && digit[0] <= '6' {
		return capital.Step(digit[0] - '0'), true
	}
	return 0, false
}

func saysUnrated(label string) bool {
	return spelling.Fold(label) == "" || spelling.Fold(label) == "na" || grade.IsWithdrawn(label)
}
