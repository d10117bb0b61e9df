package book

import (
	"slices"

	"creditsheet/workbook/internal/schema"
)

// The columns of Obligors that every analysis of the book shares.
var (
	ID = &schema.Column{
		Name: "ID", Also: []string{"Loan ID", "Facility ID", "Facility", "Exposure ID", "Account ID", "Account number", "Loan number", "Loan no", "Contract ID", "Bond ID", "Number", "No"},
		Required: true, Unique: true, Numbered: true, Help: "Identifies the facility. A book with no such column takes its row numbers.",
	}
	Obligor = &schema.Column{
		Name: "Obligor", Also: []string{"Obligor ID", "Borrower", "Borrower ID", "Counterparty", "Counterparty ID", "Customer", "Customer ID", "Client", "Issuer"},
		Help: "Facilities with the same Obligor default together. If blank, those with the same Name do.",
	}
	Name = &schema.Column{
		Name: "Name", Also: []string{"Obligor name", "Borrower name", "Counterparty name", "Customer name", "Company", "Company name"},
		Help: "The obligor's name. It also finds the obligor's CDS quotes.",
	}
	Sector = &schema.Column{
		Name: "Sector", Also: []string{"Industry", "Industry sector", "Business"},
		Help: "Each sector has a risk factor of its own in the portfolio model.",
	}
	Rating = &schema.Column{
		Name: "Rating", Also: []string{"Initial rating", "Current rating", "Credit rating", "Internal rating", "Grade", "Rating grade"},
		Help: "A grade of the transition matrix, in S&P, Moody's or Fitch spelling or your own. D means defaulted: see the setting Default grade.",
	}
	PD = &schema.Column{
		Name: "PD", Also: []string{"Probability of default", "Default probability", "PD 1Y", "1Y PD", "One-year PD", "Annual PD", "PD 12M", "12M PD"}, Kind: schema.Rate, Range: schema.Fraction,
		Help: "The real-world probability of default within one year. If blank, the Rating gives it, through the PD scale or the matrix.",
	}
	LGD = &schema.Column{
		Name: "LGD", Also: []string{"Loss given default"}, Complement: []string{"Recovery rate", "Recovery"}, Kind: schema.Rate, Range: schema.Fraction,
		Help: "Loss given default, as a share of EAD.",
	}
	EAD = &schema.Column{
		Name: "EAD", Also: []string{"Exposure", "Exposure at default", "Exposure amount", "Loan amount", "Face value", "Amount", "Notional", "Principal", "Balance", "Outstanding"},
		Kind: schema.Amount, Help: "Exposure at default. Give this, or Drawn with Undrawn or a Limit. For an amount below 0, see the setting Negative exposures.",
	}
	Drawn = &schema.Column{
		Name: "Drawn", Also: []string{"Drawn amount", "Drawn balance", "On-balance sheet"}, Kind: schema.Amount,
		Help: "The amount drawn. If EAD is blank, the EAD is Drawn + CCF x Undrawn.",
	}
	Undrawn = &schema.Column{
		Name: "Undrawn", Also: []string{"Undrawn amount", "Undrawn commitment", "Off-balance sheet"}, Kind: schema.Amount,
		Help: "The amount committed but not drawn.",
	}
	CCF = &schema.Column{
		Name: "CCF", Also: []string{"Credit conversion factor", "Conversion factor"}, Kind: schema.Rate, Range: schema.Fraction,
		Help: "The share of Undrawn that is drawn by the time of default.",
	}
	Maturity = &schema.Column{
		Name: "Maturity", Also: []string{"Maturity date", "Effective maturity", "Remaining maturity", "Residual maturity", "Term", "Tenor", "M"},
		Kind: schema.Time, Range: schema.Between(0, 100), Default: "2.5", Help: "The remaining life.",
	}
	Defaulted = &schema.Column{
		Name: "Defaulted", Also: []string{"In default", "Default flag", "Is defaulted"}, Kind: schema.Flag,
		Help: "Whether the facility is in default already. A Rating of D or a PD of 100% says the same.",
	}
	Currency = &schema.Column{
		Name: "Currency", Also: []string{"Ccy", "Currency code"},
		Help: "The currency of the row's amounts, which the Exchange rates sheet converts. If blank, the setting Currency applies.",
	}
	Limit = &schema.Column{
		Name: "Limit", CommonWord: true, Kind: schema.Amount, Range: schema.NonNegative,
		Help: "The whole commitment. If Undrawn is blank, the undrawn amount is the Limit less Drawn, and at least 0.",
	}
	DaysPastDue = &schema.Column{
		Name: "Days past due", Also: []string{"DPD"}, Kind: schema.Count,
		Help: "A facility that is past due for longer than the setting Default days is in default, unless Defaulted says no. A blank or a negative number is 0.",
	}
	furtherAmount = &schema.Column{
		Name: "Further amount owed", Kind: schema.Amount, AddsUp: true,
		Help: "What is owed beside the balance, such as accrued interest or instalments past due. It is added to Drawn, or else to EAD.",
	}
	ownShare = &schema.Column{
		Name: "Own share", Kind: schema.Rate, Range: schema.Fraction,
		Help: "Your share of a syndicated facility whose amounts are those of all lenders. It scales EAD, Drawn, Undrawn and Limit. If blank, 100%.",
	}
)

// Sheet is the book.
var Sheet = &schema.Sheet{
	Name: "Obligors", Also: []string{"Obligor", "Portfolio", "Loans", "Loan book", "Loan tape", "Loan portfolio", "Credit portfolio", "Exposures", "Facilities", "Book", "Borrowers", "Positions"},
	Help:   "The book, one row per facility. Each needs an exposure and, unless it is standardised, a PD or a Rating.",
	Ledger: []*schema.Column{Drawn, EAD},
	Columns: slices.Concat(
		[]*schema.Column{ID, Obligor, Name, Sector, Rating, PD, LGD, EAD, Drawn, Undrawn, CCF, Maturity, Defaulted, Currency, Limit, DaysPastDue, Country},
		CapitalColumns, portfolioColumns, []*schema.Column{furtherAmount, ownShare}, ImpairmentColumns, MovementColumns),
}

// NameColumns are the columns by which other sheets know a facility's obligor, in the order in which they are tried.
var NameColumns = []*schema.Column{Name, Obligor, ID}
