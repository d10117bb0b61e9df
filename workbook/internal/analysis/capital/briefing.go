package capital

import (
	"cmp"
	"fmt"
	"slices"

	"creditsheet/calc/capital"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/spelling"
)

// caveat adds a headline that says what capital rests on, and so must stand on the Summary in any case.
func caveat(r *analysis.Run, section, table, label string, v report.Value) {
	r.Headline(section, label, v)
	r.KeyFigure(report.OnCaveats, table, label, v, "")
}

// brief gives the Summary its findings and key figures on capital.
func (a *Assessment) brief(r *analysis.Run) {
	const table = "Capital summary"
	if a.Totals.EAD <= 0 {
		return
	}
	weight := report.Share(a.Totals.RWA / a.Totals.EAD)
	r.KeyFigure(report.OnRWA, table, "Credit RWA", report.InMoney.Of(a.Totals.RWA),
		fmt.Sprintf("Under %s, on an exposure of %s: an average weight of %s", a.Rules.Regime(), report.Amount(a.Totals.EAD), weight))
	text := fmt.Sprintf("Credit RWA is %s on an exposure of %s, an average weight of %s.", report.Amount(a.Totals.RWA), report.Amount(a.Totals.EAD), weight)
	r.Find(report.OnRWA, table, "%s", text+a.largestPart())
	if a.FlooredRWA > a.Totals.RWA && len(a.added) == 0 { // else the floor is over all types of risk
		r.KeyFigure(report.OnRWA, table, "Credit RWA after the output floor", report.InMoney.Of(a.FlooredRWA), "The floor adds "+report.Amount(a.FlooredRWA-a.Totals.RWA))
		r.Find(report.OnRWA, table, "The output floor binds: it raises credit RWA by %s, to %s.", report.Amount(a.FlooredRWA-a.Totals.RWA), report.Amount(a.FlooredRWA))
	}
	a.briefOnNames(r)
	a.briefOnDefaults(r)
	if a.Shortfall > 0 && a.Totals.Provisions > 0 {
		r.Find(report.OnMakeUp, table, "Provisions fall short of the regulatory expected loss by %s, which comes off own funds.", report.Amount(a.Shortfall))
	}
}

// largestPart names the sector, or else the asset class, that has the most RWA. It gives "" for a book of one.
func (a *Assessment) largestPart() string {
	kind := "sector"
	partOf := func(f *book.Facility) int { return int(f.Sector) }
	nameOf := func(part int) string { return a.Book.Sectors[part] }
	if len(a.Book.Sectors) < 2 {
		kind = "asset class"
		partOf = func(f *book.Facility) int { return int(f.Terms.Class) }
		nameOf = func(part int) string { return book.ClassName(capital.Class(part)) }
	}
	rwa := make([]float64, max(len(a.Book.Sectors), len(book.Classes)))
	for i := range a.Legs {
		rwa[partOf(&a.Book.Facilities[i])] += a.Legs[i].RWA
	}
	largest := slices.Index(rwa, slices.Max(rwa))
	if rwa[largest] >= (1-1e-9)*a.Totals.RWA || nameOf(largest) == "" {
		return ""
	}
	return fmt.Sprintf(" The %s with the most is %s, at %s.", kind, nameOf(largest), report.Share(rwa[largest]/a.Totals.RWA))
}

// borrower is the facilities of one obligor.
type borrower struct {
	first    int // its first facility
	ead, rwa float64
}

// largestBorrowers gives the obligors with the highest EAD, the largest first. Cash and other own assets are nobody's debt.
// It passes over names that are weighted at 0%, such as the central bank, and reports whether there are any.
func (a *Assessment) largestBorrowers(count int) (largest []borrower, passedOver bool) {
	all := make([]borrower, a.Book.Obligors)
	for i := len(a.Legs) - 1; i >= 0; i-- {
		f := &a.Book.Facilities[i]
		if !slices.Contains([]capital.Class{capital.CashItem, capital.ItemInCollection, capital.OtherAsset}, f.Terms.Class) {
			b := &all[f.Obligor]
			b.first = i
			b.ead += a.Legs[i].EAD
			b.rwa += a.Legs[i].RWA
		}
	}
	for _, b := range all {
		isRiskless := b.ead > 0 && b.rwa == 0 && !a.Book.Facilities[b.first].Terms.Defaulted
		passedOver = passedOver || isRiskless
		if b.ead > 0 && !isRiskless && (len(largest) < count || b.ead > largest[count-1].ead) {
			largest = append(largest, b)
			slices.SortStableFunc(largest, func(x, y borrower) int { return cmp.Compare(y.ead, x.ead) })
			largest = largest[:min(len(largest), count)]
		}
	}
	return largest, passedOver
}

func (a *Assessment) briefOnNames(r *analysis.Run) {
	const counted = 10
	ordinals := []string{"Largest name", "Second largest name", "Third largest name"}
	largest, passedOver := a.largestBorrowers(counted)
	if len(largest) == 0 {
		return
	}
	nameOf := func(b borrower) string {
		f := &a.Book.Facilities[b.first]
		return spelling.Shortened(cmp.Or(f.Source.Text(book.Name), f.Source.Text(book.Obligor), f.ID), 60)
	}
	together := 0.0
	for rank, b := range largest {
		together += b.ead
		if rank < len(ordinals) {
			r.KeyFigure(report.OnLargestNames, "Capital", ordinals[rank], report.InMoney.Of(b.ead),
				fmt.Sprintf("%s: %s of the exposure, with RWA of %s", nameOf(b), report.Share(b.ead/a.Totals.EAD), report.Amount(b.rwa)))
		}
	}
	text := fmt.Sprintf("The largest exposure is to %s, at %s or %s of the book.", nameOf(largest[0]), report.Amount(largest[0].ead), report.Share(largest[0].ead/a.Totals.EAD))
	if a.Book.Obligors > 2*counted && len(largest) == counted {
		text += fmt.Sprintf(" The ten largest names make up %s.", report.Share(together/a.Totals.EAD))
	}
	if passedOver {
		text += " That leaves out names with no RWA."
	}
	r.Find(report.OnLargestNames, "Capital", "%s", text)
}

func (a *Assessment) briefOnDefaults(r *analysis.Run) {
	count := 0
	ead := 0.0
	for i := range a.Legs {
		if a.Book.Facilities[i].Terms.Defaulted {
			count++
			ead += a.Legs[i].EAD
		}
	}
	if count == 0 {
		r.Find(report.OnMakeUp, "Capital", "No facility in the book is marked as in default.")
		return
	}
	r.Find(report.OnMakeUp, "Capital", "The book has %s in default, with an exposure of %s or %s of the whole.", spelling.Counted(count, "facility"), report.Amount(ead), report.Share(ead/a.Totals.EAD))
}
