package capital

import (
	"math"
	"slices"

	"creditsheet/calc/capital"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/sheets"
)

// onlyMarketPDs reports whether the book is meant to take its PDs from a
// risk-neutral source, and some facility that needs a real-world PD has none.
func onlyMarketPDs(r *analysis.Run) bool {
	mayBeRiskNeutral := func(source string) bool { return source == "cds" || source == "firm" }
	if !r.Has(book.Sheet) || !r.Settings.Given(analysis.PDSourceOrder) || !slices.ContainsFunc(r.Settings.Texts(analysis.PDSourceOrder), mayBeRiskNeutral) {
		return false
	}
	b, _ := book.Facilities.Get(r)
	pds, _ := book.RealWorldPDs.Get(r)
	for i, origin := range pds.Origins {
		if origin == book.NoPD && needsPD(b.Facilities[i].Terms.Approach) {
			return true
		}
	}
	return false
}

func needsPD(a capital.Approach) bool { return a == capital.Advanced || a == capital.Foundation }

// checker reports what is wrong with a facility's input, and what deserves a look in its result.
type checker struct {
	run     *analysis.Run
	a       *Assessment
	pds     book.PDs
	okPDs   bool
	ratings []*schema.Column // those of external ratings that the book has
	labels  map[string]bool  // whether each can be read
	plain   bool             // the book has no column that only capital reads
	noted   capital.Notes    // what has been said once for the whole book
	noLGD   bool             // likewise

	saidOnce     map[*schema.Column]bool // the columns of which a message for all rows was given
	refused      bool                    // a facility lacks what such a message asks for
	exchangeRate float64                 // of the regime's currency
}

func newChecker(r *analysis.Run, a *Assessment, pds book.PDs, okPDs bool) *checker {
	ratings := []*schema.Column{book.ExternalRating, book.ExternalRating2, book.ExternalRating3, book.SovereignRating, book.GuarantorRating, book.CollateralRating}
	rate, _ := book.ExchangeRate(r, a.Rules.Regime())
	return &checker{
		saidOnce: make(map[*schema.Column]bool), exchangeRate: rate,
		run: r, a: a, pds: pds, okPDs: okPDs, labels: make(map[string]bool), plain: !slices.ContainsFunc(book.CapitalColumns, a.Book.Has),
		ratings: slices.DeleteFunc(ratings, func(c *schema.Column) bool { return !a.Book.Has(c) }),
	}
}

// errorf stops capital only: the other analyses of the book may not need the cell.
func (c *checker) errorf(row sheets.Row, column *schema.Column, format string, args ...any) {
	c.run.Log.Errorf(row.Place(column), format, args...)
}

// isRepeated reports whether a message that holds for all rows was given of a column, and counts one as given.
func (c *checker) isRepeated(column *schema.Column) bool {
	repeated := c.saidOnce[column]
	c.saidOnce[column] = true
	return repeated
}

// input reports whether the facility can be assessed.
func (c *checker) input(i int, e *capital.Exposure) bool {
	row := c.a.Book.Facilities[i].Source
	errorsBefore := c.run.Log.Errors()
	if !c.plain && !row.Valid(book.AssetClass, book.Approach, book.Slot) {
		return false // it is not known what the row needs
	}
	approach, _ := c.a.Rules.Approach(e)
	hasPD := !needsPD(approach) || c.okPDs && c.pds.Require(c.run, i)
	c.refused = false
	c.loss(row, e, approach)
	if !math.IsNaN(e.EAD) && math.IsNaN(e.Drawn) && row.NumberOr(book.Undrawn, 0) > 0 {
		row.Warnf(book.Undrawn, "The facility has an EAD and no Drawn, so the EAD is taken as final and Undrawn is not used. If that figure is only the drawn amount, head its column Drawn.")
	}
	if !c.plain {
		c.terms(row, e)
		c.protection(row, e)
		c.details(i, e)
	}
	return hasPD && !c.refused && row.OK() && c.run.Log.Errors() == errorsBefore
}

// loss checks for the LGD or the slot that the approach needs.
func (c *checker) loss(row sheets.Row, e *capital.Exposure, approach capital.Approach) {
	switch lacksLGD := math.IsNaN(e.LGD) && row.Blank(book.LGD); {
	case lacksLGD && approach == capital.Advanced && !c.a.Book.Has(book.LGD) && c.isRepeated(book.LGD):
		c.refused = true
	case lacksLGD && approach == capital.Advanced && e.Class.IsRetail():
		c.errorf(row, book.LGD, "The facility is retail, which has no supervisory LGD. Enter its LGD, or set its Approach to standardised.")
	case lacksLGD && approach == capital.Advanced:
		c.errorf(row, book.LGD, "The Approach is A-IRB, but the facility has no LGD. Enter one, or set the Approach to F-IRB.")
	case lacksLGD && approach == capital.Foundation && row.Blank(book.Approach) && !c.noLGD:
		c.noLGD = true
		row.Notef(book.LGD, "Facilities with no LGD and no Approach are taken as F-IRB, with supervisory LGDs. The first is in this row.")
	case approach == capital.Slotting && e.Slot == capital.NoSlot && !e.Defaulted:
		c.errorf(row, book.Slot, "The Approach is slotting, but the facility has no Slot. Enter strong, good, satisfactory or weak.")
	}
}

func (c *checker) terms(row sheets.Row, e *capital.Exposure) {
	for _, column := range c.ratings {
		label := row.Text(column)
		ok, seen := c.labels[label]
		if !seen {
			_, ok = book.StepOf(label)
			c.labels[label] = ok
		}
		if !ok {
			c.unreadableRating(row, e, column)
		}
	}
	for column, fault := range book.DetailFaults(row, c.a.Rules.Regime()) {
		c.errorf(row, column, "%s", fault)
	}
	if e.LargeFinancial && !e.IsFinancial() {
		row.Warnf(book.LargeFinancial, "Large financial has no effect on the class %s. Clear it, or correct the Asset class.", book.ClassName(e.Class))
	}
	if e.Infrastructure && e.Class != capital.Corporate && !e.Class.IsSpecialised() {
		row.Warnf(book.Infrastructure, "The infrastructure factor is for corporates and specialised lending, so it is not applied. Clear it, or correct the Asset class.")
	}
	if on, off := e.Balances(); e.Provisions > (on+off)*(1+1e-9) {
		row.Warnf(book.Provisions, "The Provisions exceed the whole exposure. They are counted all the same. Check that both are in the same units.")
	}
	const largestFirm = 1e6 // no company has sales of a million million euro
	if e.Turnover > largestFirm*c.exchangeRate && row.Has(book.Turnover) && !c.a.Book.AskedUnitOfTurnover {
		row.Warnf(book.Turnover, "The turnover is read in millions, which makes this one larger than any company's. If it is in whole units, divide it by a million.")
	}
}

// unreadableRating is an error, but for an agency's column that the user did not name, beside an IRB facility: only the floor reads that.
func (c *checker) unreadableRating(row sheets.Row, e *capital.Exposure, column *schema.Column) {
	header, _ := row.Naming(column)
	approach, _ := c.a.Rules.Approach(e)
	switch {
	case !header.Usual || approach == capital.Standardised:
		c.errorf(row, column, book.NoRating, column.Name, row.Text(column))
	case !c.isRepeated(column):
		row.Warnf(column, book.NoRating+" It counts as unrated, as does every such rating.", column.Name, row.Text(column))
	}
}

func (c *checker) protection(row sheets.Row, e *capital.Exposure) {
	switch kind := row.Text(book.CollateralType); {
	case row.NumberOr(book.CollateralValue, 0) > 0 && row.Blank(book.CollateralType):
		row.Warnf(book.CollateralValue, "The collateral has no Collateral type, so it is not recognised. Enter financial, receivables, real estate or other physical.")
	case kind != "" && kind != "none" && row.Blank(book.CollateralValue) && math.IsNaN(e.LTV) && e.Approach != capital.Advanced:
		row.Warnf(book.CollateralType, "The collateral has no Collateral value, so it is not recognised. Enter its value.")
	}
	switch {
	case row.NumberOr(book.Guaranteed, 0) > 0 && row.Blank(book.GuarantorClass):
		c.errorf(row, book.GuarantorClass, "The facility has a Guaranteed amount but no Guarantor class. Enter it, with the Guarantor PD or the Guarantor rating.")
	case row.Blank(book.Guaranteed) && row.Has(book.GuarantorClass):
		row.Warnf(book.GuarantorClass, "The facility has a guarantor but no Guaranteed amount, so the guarantee is not recognised. Enter the amount.")
	}
}

func (c *checker) result(i int, e *capital.Exposure, legs *capital.Legs) {
	row := c.a.Book.Facilities[i].Source
	if math.IsNaN(legs.RWA) && c.run.Log.Errors() == 0 {
		c.errorf(row, nil, "The facility or its protection has a figure that is out of range, so it has no capital. Check its amounts and rates.")
	}
	if legs.Notes == 0 {
		return
	}
	c.approachApplied(row, e, legs)
	c.rulesApplied(row, e, legs)
	if legs.Notes.Has(capital.IneligibleCollateral | capital.IneligibleGuarantor) {
		c.ineligible(i)
	}
	c.noted |= legs.Notes
}

// approachApplied warns of an approach that is not the one asked for.
func (c *checker) approachApplied(row sheets.Row, e *capital.Exposure, legs *capital.Legs) {
	regime := c.a.Rules.Regime()
	applied := book.ApproachName(legs.Own.Approach)
	switch notes := legs.Notes; {
	case notes.Has(capital.NotSpecialised):
		row.Warnf(book.Approach, "Slotting is for specialised lending, not for the class %s, so %s is applied. Correct the Approach or the Asset class.", book.ClassName(e.Class), applied)
	case notes.Has(capital.NoIRB) && e.Class.IsStandardisedOnly() && row.ByDefault(book.Approach):
	case notes.Has(capital.NoAdvanced|capital.NoIRB|capital.NoFoundation) && row.ByDefault(book.Approach):
		// The default is the bank's approach in general, and the rules make the exceptions.
		if !c.isRepeated(book.Approach) {
			c.run.Log.Notef(row.OwnPlace(book.AssetClass), "%s does not permit %s for some facilities, so they take the approach that it does permit. The first is in this row, and takes %s. The table Capital shows each facility's approach.",
				regime, book.ApproachName(e.Approach), applied)
		}
	case notes.Has(capital.NoAdvanced):
		barred := "the class " + book.ClassName(e.Class)
		if e.Class == capital.Corporate {
			barred = "large corporates or financials"
		}
		row.Warnf(c.approachCell(row), "%s does not permit A-IRB for %s, so F-IRB is applied, with the supervisory LGD of %s. Set the Approach to F-IRB to confirm that.",
			regime, barred, report.InPercent.Of(legs.Own.LGD))
	case notes.Has(capital.NoIRB):
		row.Warnf(c.approachCell(row), "%s does not permit %s for the class %s here, so the standardised approach is applied. Set the Approach to standardised to confirm that.",
			regime, book.ApproachName(e.Approach), book.ClassName(e.Class))
	case notes.Has(capital.NoFoundation):
		row.Warnf(book.Approach, "Retail has no F-IRB, so A-IRB is applied, with the facility's own LGD. Set the Approach to A-IRB to confirm that.")
	case notes.Has(capital.MustSlot):
		row.Warnf(c.approachCell(row), "%s permits only slotting or the standardised approach for the class %s, so %s is applied. Set the Approach, and for slotting the Slot.",
			regime, book.ClassName(e.Class), applied)
	}
}

// rulesApplied points to input that a rule has treated in a way that may surprise.
func (c *checker) rulesApplied(row sheets.Row, e *capital.Exposure, legs *capital.Legs) {
	if legs.Notes.Has(capital.NearPole | capital.NegativeK) {
		row.Warnf(book.PD, "At so small a PD the maturity adjustment breaks down: it has a pole at 0.00029%%, and near it the weight leaps or turns negative. K is held between 0 and the LGD, which gives a risk weight of %s. Consider a higher PD.",
			report.InPercent.Of(legs.RiskWeight))
	}
	if legs.Notes.Has(capital.UnusualCCF) {
		row.Warnf(book.CCF, "Under %s the CCF is the supervisor's, and %s has no CCF of %s. Your CCF is used all the same. Clear it, or enter the Undrawn type.",
			book.ApproachName(legs.Own.Approach), c.a.Rules.Regime(), report.Level(e.CCF))
	}
	if legs.Notes.Has(capital.NoELBE) && c.a.Book.Has(book.ELBE) {
		row.Warnf(book.ELBE, "A defaulted A-IRB facility with no ELBE takes its LGD as expected loss, and so needs no capital. Enter its ELBE, which is your best estimate of its loss.")
	}
	fresh := legs.Notes &^ c.noted
	if fresh.Has(capital.NoLTV) {
		row.Notef(book.LTV, "Facilities secured on property that have no LTV take the standardised weight of an unsecured loan, or "+
			"the highest weight for let property. The first is in this row. Enter the LTV for the lower weights.")
	}
	if fresh.Has(capital.NotRetail) {
		row.Notef(book.AssetClass, "Retail facilities whose obligor owes too much for retail take the standardised weight of an "+
			"individual or a corporate. The first is in this row. If such rows are pools of many loans, set Retail size test to no.")
	}
	if fresh.Has(capital.FundFallBack) {
		row.Notef(book.AssetClass, "Funds with neither Fund assets nor a Fund RWA take a weight of 1,250%%. The first is in this "+
			"row. For a lower weight, give Fund assets or a Fund RWA, with the Fund equity.")
	}
}

// approachCell is the Approach, or the cell that made it the default.
func (c *checker) approachCell(row sheets.Row) *schema.Column {
	switch {
	case row.Has(book.Approach):
		return book.Approach
	case row.Has(book.AssetClass):
		return book.AssetClass
	}
	return book.LGD
}
