package portfolio

import (
	"cmp"
	"math"
	"slices"

	"creditsheet/calc/capital"
	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/spelling"
)

// layer is the part of a facility's exposure between two amounts, for which one party answers.
type layer struct {
	from, to    float64
	guarantorPD float64 // over one year; 1 for the part that is not guaranteed
	lgd         float64
}

func (l layer) partOf(exposure float64) float64 { return max(min(exposure, l.to)-l.from, 0) }

// readGuarantees gives, by facility, the guarantees and credit derivatives whose providers have a PD, the safest first. It is nil if there are none.
func (in *input) readGuarantees() map[int][]capital.Protection {
	var all map[int][]capital.Protection
	var counted, unrated []int
	uncounted := 0.0
	for i := range in.book.Facilities {
		f := &in.book.Facilities[i]
		var usable []capital.Protection
		lacking := 0.0
		for _, item := range f.Protection {
			switch {
			case item.Kind != capital.UnfundedProtection || !(item.Value > 0):
			case math.IsNaN(item.Provider.PD):
				lacking += item.Value
			case item.Provider.PD < 1:
				usable = append(usable, item)
			}
		}
		if lacking > 0 {
			unrated = append(unrated, i)
			uncounted += min(lacking, f.EAD)
		}
		if len(usable) == 0 {
			continue
		}
		if all == nil {
			all = make(map[int][]capital.Protection)
		}
		slices.SortStableFunc(usable, func(a, b capital.Protection) int { return cmp.Compare(a.Provider.PD, b.Provider.PD) })
		all[i] = usable
		counted = append(counted, i)
	}
	if len(counted) > 0 {
		in.corrected("left guarantees out of VaR and ES")
		in.book.Row(counted[0]).Notef(book.ID, "In VaR and ES a guaranteed amount is lost only if its guarantor defaults too, at the lower of the two PDs. That bears on %s. The first is in this row.",
			spelling.Counted(len(counted), "facility"))
	}
	if len(unrated) > 0 {
		in.reviewUnratedGuarantees(unrated, uncounted)
	}
	return all
}

func (in *input) reviewUnratedGuarantees(facilities []int, amount float64) {
	const fact = "guarantees with no PD are left out of VaR and ES"
	at := in.book.Row(facilities[0]).Place(book.ID)
	severity := issue.Note
	if in.isMaterial(amount) && in.Wants(keyword) && !in.Confirms(fact) {
		severity = issue.Warning
		in.Log.Ask(issue.Question{
			Place: at, Topic: fact, Rows: len(facilities), Text: "May VaR and ES leave out the guarantees whose guarantors have no PD?",
			Choices: []issue.Choice{issue.Saying("yes", issue.Confirming(fact))},
		})
	}
	in.Log.Addf(severity, at, "VaR and ES leave out the guarantees of %s, as the guarantor has no PD. The first is in this row. To count them, give the Guarantor PD, or the Provider PD on Protection.",
		spelling.Counted(len(facilities), "facility"))
}

// layersOf cuts a facility that is at risk up to an end among its guarantors. The part that is not guaranteed comes last, and is repaid first.
func (in *input) layersOf(facility int, guarantees []capital.Protection, end float64) []layer {
	f := &in.book.Facilities[facility]
	whole := &in.whole[facility]
	var layers []layer
	covered := 0.0
	for _, item := range guarantees {
		amount := min(item.Value, whole.EAD-covered)
		// A guarantee that ends before the loan counts by the share of the defaults that it meets. Otherwise it is renewed with the loan.
		if term := item.Term(); term < end && !(in.hasLife(facility) && term >= in.Years(f.Source, book.LifeColumn(f.Source))) {
			amount *= in.defaultedBy(facility, max(term, 0), end)
		}
		layers = append(layers, layer{from: covered, to: covered + amount, guarantorPD: item.Provider.PD, lgd: item.Provider.LGD})
		covered += amount
	}
	own := layer{from: covered, to: math.Inf(1), guarantorPD: 1, lgd: whole.LGD}
	if covered == 0 {
		return []layer{own}
	}
	// Collateral serves the part that is not guaranteed first. No guarantee raises the loss at default.
	if whole.LGD == f.LGD {
		own.lgd = min(in.book.LGDOfPart(in.Run, f, whole.EAD-covered), whole.LGD)
	}
	highest := min(whole.LGD+(whole.LGD-own.lgd)*(whole.EAD-covered)/covered, 1)
	for k := range layers {
		if !(layers[k].lgd < highest) {
			layers[k].lgd = highest
		}
	}
	return append(layers, own)
}
