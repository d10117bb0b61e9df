package book

import (
	"fmt"
	"slices"
	"strings"

	"creditsheet/calc/capital"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/issue"
)

// Stems of the headers of collateral and of guarantees. German and Dutch join them to other words.
const (
	collateralStems = "collateral securityvalue sicherheit surete nantissement zekerhe zabezpiecz"
	guaranteeStems  = "guarant burgschaft garantie garantia garanzia caution borgstelling"
)

func hasStem(c *candidate, stems string) bool {
	return slices.ContainsFunc(strings.Fields(stems), func(stem string) bool { return strings.Contains(c.Whole, stem) })
}

// reviewProtection asks about unused amounts of collateral or of guarantees, in a book whose capital they could lower.
func (v *capitalReview) reviewProtection() {
	// An own LGD holds the collateral already, and reviewLTV asks for the value of a property.
	couldGain := func(f *Facility) bool { return v.applied(f) != capital.Advanced && !isOnProperty(f) }
	isProtected := func(f *Facility) bool { return len(f.Protection) > 0 }
	isAmount := func(c *candidate) bool {
		isNamed := hasStem(c, collateralStems) || hasStem(c, guaranteeStems)
		return isNamed && c.holdsNumbers() && c.Unit.Fits(schema.Amount) && !hasWord(c.Text, notValues) && !hasWord(c.Text, countWords) &&
			c.average() > materialShare*v.balance().average
	}
	columns := v.candidates(isAmount)
	if len(columns) == 0 || v.classIsOpen || v.items != nil || !v.holdsForAny(couldGain) {
		return
	}
	for _, c := range columns {
		q := issue.Question{Place: c.At, Topic: "meaning of " + Sheet.Name + " " + c.Whole}
		switch {
		case v.run.Log.Asked(q.Topic):
			continue
		case !hasStem(c, collateralStems) && !v.Has(Guaranteed):
			q.Text = fmt.Sprintf(`Is "%s" the amount under an eligible guarantee? If so, the book needs a column Guarantor class too.`, c.Text)
			addChoice(&q, "yes", naming(c.Text, Guaranteed.Name))
		case hasStem(c, collateralStems) && !v.holdsForAny(isProtected):
			q.Text = fmt.Sprintf(`Is "%s" the value of eligible collateral? If so, of which kind?`, c.Text)
			v.offerKindsOfCollateral(&q, c)
		default:
			continue
		}
		addChoice(&q, "no", ignoring(c.Text))
		v.warnIfUsed(v.run, c, "If it is eligible collateral or an eligible guarantee, capital is overstated.")
		v.run.Log.Ask(q)
	}
}

func (v *capitalReview) offerKindsOfCollateral(q *issue.Question, value *candidate) {
	for _, kinds := range v.candidates(func(c *candidate) bool {
		return hasStem(c, collateralStems) && c.filled > 0 && !c.holdsNumbers() && !c.holdsDates()
	}) {
		addChoice(q, "yes, of the kind under "+kinds.Text, naming(value.Text, CollateralValue.Name), naming(kinds.Text, CollateralType.Name))
	}
	for _, ours := range []*schema.Column{financialCollateral, receivablesCollateral, realEstateCollateral, physicalCollateral} {
		addChoice(q, "yes, all is "+strings.ToLower(ours.Name), naming(value.Text, ours.Name))
	}
}
