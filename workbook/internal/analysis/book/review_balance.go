package book

import (
	"fmt"
	"slices"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/spelling"
)

// balanceTaken describes the header from which the book takes, or is likely to take, what is owed.
type balanceTaken struct {
	isFinal bool    // it is an EAD, or a setting names it
	average float64 // 0 if there is no such header
}

func (b *Book) balance() balanceTaken {
	if b.Len() == 0 {
		return balanceTaken{}
	}
	if !b.hasAmounts() {
		amounts := b.likelyExposures(b.Sheets()[0])
		if len(amounts) == 0 {
			return balanceTaken{}
		}
		return balanceTaken{average: amounts[0].average()}
	}
	taken, has := b.Row(0).Naming(Drawn)
	if !has {
		taken, _ = b.Row(0).Naming(EAD)
	}
	written := spelling.ShiftDecimal(b.reconciled.read.Amount/float64(b.Len()), -taken.Unit.Exponent())
	return balanceTaken{isFinal: hasWord(taken.Text, eadWords) || taken.Mapped && !taken.Answered, average: written}
}

// warnIfUsed warns of an unused column, unless the book has no amounts yet, and so gives no figure.
func (b *Book) warnIfUsed(r *analysis.Run, c *candidate, consequence string) {
	if b.hasAmounts() {
		r.Log.Warnf(c.At, `The column "%s" was not used. `+consequence+" "+confirmUnused, c.Text)
	}
}

// reviewFurtherAmounts asks about accrued interest or arrears that stand beside a balance, and are material.
func (b *Book) reviewFurtherAmounts(r *analysis.Run) {
	isFurther := func(c *candidate) bool {
		return hasWord(c.Text, furtherWords) && !hasWord(c.Text, countWords) && !hasWord(c.Text, outsetWords) && c.holdsNumbers() && c.Unit.Fits(schema.Amount)
	}
	further := b.candidates(isFurther)
	if len(further) == 0 {
		return
	}
	balance := b.balance()
	for _, c := range further {
		if balance.isFinal || c.average() <= materialShare*balance.average || c.average() >= balance.average {
			continue
		}
		q := yesOrIgnore(c, fmt.Sprintf(`Is "%s" owed on top of the balance? Say no if the balance includes it.`, c.Text), "", naming(c.Text, furtherAmount.Name))
		if !r.Log.Asked(q.Topic) {
			b.warnIfUsed(r, c, "If it is owed on top of the balance, the exposure is too low.")
			r.Log.Ask(q)
		}
	}
}

// reviewOwnShare asks about a column that looks like the bank's share of a syndicated loan.
func (b *Book) reviewOwnShare(r *analysis.Run) {
	for _, c := range b.candidates(func(c *candidate) bool {
		isShare := hasWord(c.Text, participationWords) || hasWord(c.Text, shareWords) && hasWord(c.Text, ownWords)
		return isShare && !b.Has(ownShare) && c.holdsNumbers() && c.largest() <= 100 && slices.ContainsFunc(c.numbers, func(x float64) bool { return x != 1 && x != 100 })
	}) {
		b.warnIfUsed(r, c, "If the amounts are those of all lenders, the exposure is too high.")
		r.Log.Ask(yesOrIgnore(c, fmt.Sprintf(`Are the amounts those of all lenders, of which you hold the share under "%s"? Say no if they are your share already.`, c.Text), "", rateChoice(c, ownShare.Name).Says...))
	}
}

// reviewUndrawn asks about an unused column that looks like the part of a commitment that is not drawn.
func (b *Book) reviewUndrawn(r *analysis.Run) {
	if !b.mayLackCommitments() {
		return
	}
	for _, c := range b.candidates(func(c *candidate) bool {
		return isUndrawnHeader(c.Text) && !hasWord(c.Text, bureauWords) && c.holdsNumbers() && c.largest() > 1 && c.Unit.Fits(schema.Amount)
	}) {
		q := yesOrIgnore(c, fmt.Sprintf(`Is "%s" the part of the facility that is committed but not drawn?`, c.Text), "yes", naming(c.Text, Undrawn.Name))
		if !r.Log.Asked(q.Topic) {
			b.warnIfUsed(r, c, "If it is the undrawn amount, it needs capital.")
			r.Log.Ask(q)
		}
	}
}

// mayLackCommitments reports whether the book has nothing that says what is undrawn. An EAD includes that.
func (b *Book) mayLackCommitments() bool {
	if b.Has(Limit) || b.Has(Undrawn) || b.Len() == 0 {
		return false
	}
	taken, _ := b.Row(0).Naming(EAD)
	return b.Has(Drawn) || !hasWord(taken.Text, eadWords)
}
