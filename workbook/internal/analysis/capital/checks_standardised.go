package capital

import (
	"creditsheet/calc/capital"
	"creditsheet/workbook/internal/analysis/book"
)

// details warns of standardised terms that do not mean what the user may think.
func (c *checker) details(i int, e *capital.Exposure) {
	f := &c.a.Book.Facilities[i]
	row := f.Source
	regime := c.a.Rules.Regime()
	if row.Number(book.Turnover) == 0 {
		row.Warnf(book.Turnover, "A turnover of 0 makes the obligor an SME, which may lower its capital. If the turnover is not known, leave the cell blank.")
	}
	if on, _ := e.Balances(); e.LTV == 0 && on > 0 {
		row.Warnf(book.LTV, "An LTV of 0 makes the whole facility secured on property. If it has no property, or the value is not known, leave the cell blank.")
	}
	if e.Class == capital.HighRisk && (regime == capital.BaselIII || regime == capital.CRR3) {
		row.Warnf(book.AssetClass, "%s has no class high risk. The facility takes 150%% all the same. Enter it as speculative equity, as land development or under its obligor's class.", regime)
	}
	if e.Details != nil {
		c.countryAndLiens(f, e)
	}
}

func (c *checker) countryAndLiens(f *book.Facility, e *capital.Exposure) {
	row := f.Source
	d := e.Details
	isPublic := e.Class == capital.RegionalGovernment || e.Class == capital.PublicSector
	if (isPublic || e.Class == capital.Sovereign && row.Has(book.OwnCurrency)) && !c.a.Book.CountryOf(f).Known {
		row.Warnf(book.Country, `"%s" is no country code that we know, so the obligor counts as in a third country. Enter its two-letter ISO code, such as DE.`, row.Text(book.Country))
	}
	if d.TreatedAsSovereign && !isPublic && e.Class != capital.Sovereign && !row.ByDefault(book.TreatedAsSovereign) {
		row.Warnf(book.TreatedAsSovereign, "Only a regional government or the public sector can be treated as its sovereign, so this has no effect. Clear it, or correct the Asset class.")
	}
	if d.PayrollLoan && !e.Class.IsRetail() && !row.ByDefault(book.PayrollLoan) {
		row.Warnf(book.PayrollLoan, "Only retail can be a payroll loan, so this has no effect. Clear it, or correct the Asset class.")
	}
	if d.PriorLiens+d.EqualLiens > 0 && e.Approach == capital.Foundation {
		row.Notef(book.PriorLiens, "Other lenders' liens bear on the standardised weight only. Under F-IRB, enter as collateral only the value that is left to you.")
	}
}

// ineligible warns of bonds and guarantors that the rules do not accept, at the cell that would mend it.
func (c *checker) ineligible(i int) {
	const (
		bond      = "A bond is eligible as collateral only if rated BBB- or better, or BB- for a sovereign's, so this one is not recognised. Check the %s."
		guarantor = "A guarantor must be a public body, a bank, a financial firm or a rated corporate, so this guarantee is not recognised. Check its class and the %s."
	)
	f := &c.a.Book.Facilities[i]
	for k, use := range c.a.Legs[i].Split.Items {
		isGuarantee := f.Protection[k].Kind == capital.UnfundedProtection
		item, listed := c.a.Book.Item(book.Pledge{Facility: i, Index: k})
		switch {
		case !use.Reason.LacksRating():
		case listed && item.Source.Has(book.ProviderRating): // the sheet may list all that the bank holds: Capital by leg says why
		case listed && isGuarantee:
			item.Source.Notef(book.ProviderRating, guarantor, book.ProviderRating.Name)
		case listed:
			item.Source.Warnf(book.ProviderRating, bond, book.ProviderRating.Name)
		case isGuarantee:
			f.Source.Warnf(book.GuarantorClass, guarantor, book.GuarantorRating.Name)
		default:
			f.Source.Warnf(book.CollateralRating, bond, book.CollateralRating.Name)
		}
	}
}
