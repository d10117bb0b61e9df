package book

import (
	"slices"

	"creditsheet/calc/repayment"
	"creditsheet/workbook/internal/schema"
)

// dormant marks a column as read only where an analysis that needs it is in use. See sheets.Waker.
func dormant(c *schema.Column) *schema.Column {
	c.Dormant = true
	c.CommonWord = c.CommonWord || c.Kind == schema.Flag
	return c
}

var repaymentKinds = Enum[repayment.Kind]{
	is(repayment.Bullet, "bullet", "interest only", "at maturity", "endfällig", "in fine"),
	is(repayment.Linear, "linear", "straight line", "equal principal", "Ratentilgung"),
	is(repayment.Annuity, "annuity", "level payment", "French", "Annuität"),
}

// The columns that give a facility's balance over time.
var (
	Repayment = dormant(&schema.Column{
		Name: "Repayment", Also: []string{"Repayment type", "Amortisation type", "Amortization type"}, Kind: schema.Choice, Choices: repaymentKinds.options(), Default: "bullet",
		Help: "How the drawn amount is repaid over the life. Rows on Repayment schedules override it.",
	})
	ExpectedLife = dormant(term("Expected life", "The years for which the bank expects to bear the risk, as on a card or an overdraft. If blank, the Maturity.", "Behavioural life", "Behavioral life"))
	EIR          = dormant(&schema.Column{
		Name: "EIR", Also: []string{"Effective interest rate"}, Kind: schema.Rate, Range: schema.Between(-0.5, 1),
		Help: "The effective annual interest rate, which discounts ECL and shapes an annuity. Credit-adjusted for POCI. If blank, the Coupon, or else 0.",
	})

	// RepaymentColumns are those that Repayments reads. An analysis that asks for Repayments lists them in a sheets.Waker.
	RepaymentColumns = []*schema.Column{EIR, Repayment, ExpectedLife}
)

// The columns that stage a facility for expected credit loss.
var (
	Watchlist     = dormant(flag("Watchlist", "Yes puts the facility in stage 2 at least.", "On watchlist", "Watchlist flag"))
	Forborne      = dormant(flag("Forborne", "Yes puts the facility in stage 2 at least.", "Forbearance", "Forbearance flag", "Forborne flag"))
	StageOverride = dormant(choice("Stage override", "The stage, in place of the one that the rules give. A default stays in stage 3.", nil,
		option("1", "Stage 1", "S1"), option("2", "Stage 2", "S2"), option("3", "Stage 3", "S3")))
	OriginationRating = dormant(&schema.Column{
		Name: "Origination rating", Also: atOrigination("Rating", "Grade"),
		Help: "The Rating when the facility was first recognised, for the test of a significant increase in credit risk.",
	})
	OriginationPD   = dormant(fraction("Origination PD", "The one-year PD when the facility was first recognised. If blank, the PD of the Origination rating is used.", atOrigination("PD")...))
	OriginationDate = dormant(&schema.Column{
		Name: "Origination date", Also: []string{"Date of origination", "Initial recognition date"}, Kind: schema.Date,
		Help: "The day on which the facility was first recognised. If blank, the Valuation date.",
	})
	POCI           = dormant(flag("POCI", "Yes for a facility that was purchased or originated credit-impaired.", "POCI flag"))
	OriginationECL = dormant(amount("Origination ECL", "The lifetime ECL that was in the price of a POCI facility. If blank, 0.", atOrigination("ECL")...))
)

// The columns that measure expected credit loss.
var (
	PrepaymentRate = dormant(fraction("Prepayment rate", "The share that is repaid early in a year. If blank, 0.", "CPR"))
	ECLPD          = dormant(fraction("ECL PD", "The one-year PD for the accounts, where it differs from the PD for capital.", "IFRS 9 PD", "Accounting PD"))
	ECLLGD         = dormant(fraction("ECL LGD", "The LGD for the accounts, where it differs from the LGD for capital. It includes any collateral.", "IFRS 9 LGD", "Accounting LGD"))
	ECLCCF         = dormant(fraction("ECL CCF", "The share of Undrawn that is drawn by the time of default, for the accounts alone. If blank, the CCF. Capital never takes it.", "IFRS 9 CCF", "Accounting CCF"))
	UnsecuredLGD   = dormant(fraction("Unsecured LGD", "The LGD of the part that the sale of collateral leaves uncovered. If given, ECL follows the balance and the Collateral index."))
	IndividualECL  = dormant(amount("Individual ECL", "The ECL of an impaired facility, where it was assessed by itself."))
	Segment        = dormant(&schema.Column{Name: "Segment", Help: "A part of the book, for the Provision matrix, Overlays and the table ECL by segment."})
)

// ImpairmentColumns are the columns that only expected credit loss needs.
var ImpairmentColumns = slices.Concat(
	[]*schema.Column{Segment, Watchlist, Forborne, StageOverride, OriginationRating, OriginationPD, OriginationDate, POCI, OriginationECL},
	RepaymentColumns,
	[]*schema.Column{PrepaymentRate, ECLPD, ECLLGD, ECLCCF, UnsecuredLGD, IndividualECL})

// atOrigination lists the headers of a figure's value at origination.
func atOrigination(nouns ...string) (headers []string) {
	for _, noun := range nouns {
		for _, when := range []string{"origination", "at origination", "at orig", "at inception", "inception", "at initial recognition", "orig", "original"} {
			headers = append(headers, noun+" "+when)
		}
		headers = append(headers, "Original "+noun, "Orig "+noun, "Inception "+noun, "Origination "+noun)
	}
	return slices.DeleteFunc(headers, func(header string) bool { return header == "Origination "+nouns[0] })
}
