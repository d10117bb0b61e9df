package book

import (
	"cmp"
	"fmt"
	"strings"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/schema/spelling"
)

// What an answer may say of the limits.
const (
	amountIsDrawn   = "the amount beside the limit is the drawn amount"
	limitsAreOwn    = "each facility has its own limit"
	limitsAreShared = "the facilities of an obligor share a limit"
)

// findDrawn takes a balance that stands beside a limit for the amount drawn, and not for the whole EAD.
func (b *Book) findDrawn(r *analysis.Run) {
	if b.Len() == 0 || b.Has(Drawn) || !b.Has(EAD) {
		return
	}
	naming, _ := b.Row(0).Naming(EAD)
	limit, _ := b.Row(0).Naming(Limit)
	undrawn, _ := b.Row(0).Naming(Undrawn)
	isBalance := !naming.Mapped && hasWord(naming.Text, balanceWords) && !hasWord(naming.Text, exposureWords)
	isAnswered := naming.Answered || undrawn.Answered || r.Confirms(amountIsDrawn)
	switch {
	case !b.Has(Limit) && (!b.Has(Undrawn) || hasWord(naming.Text, eadWords)):
	case !b.Has(Limit) && !isAnswered && !(isBalance && undrawn.Usual):
		if b.hasUndrawn() { // capital warns of each such row
			askIfDrawn(r, b.Header(Undrawn), naming.Text, cmp.Or(undrawn.Text, Undrawn.Name))
		}
	case hasWord(naming.Text, eadWords):
		r.Log.Notef(b.Header(Limit), "The EAD is taken as final, so the Limit is not used. If that figure is only the drawn amount, head its column Drawn.")
	case isBalance || isAnswered || limit.Answered:
		b.Reassign(EAD, Drawn)
		r.Log.Notef(b.Header(Drawn), `"%s" stands beside a commitment, so it is taken for the amount drawn and not for the whole EAD.`, naming.Text)
	case b.hasUnusedLimit():
		r.Log.Warnf(b.Header(Limit), `The Limit was not used, as "%s" is taken for the whole EAD. If it is only the drawn amount, say so on Questions, or in Column names as "%[1]s = Drawn".`, naming.Text)
		askIfDrawn(r, b.Header(Limit), naming.Text, cmp.Or(limit.Text, Limit.Name))
	}
}

// askIfDrawn asks whether the amount under one header leaves out the commitment under another.
func askIfDrawn(r *analysis.Run, at issue.Place, amount, commitment string) {
	r.Log.Ask(issue.Question{
		Place: at, Topic: "amount beside the limit", Suggestion: "yes",
		Text:    fmt.Sprintf(`Is "%s" only the amount drawn, so that the rest of the limit is a commitment that needs capital too?`, amount),
		Choices: []issue.Choice{issue.Saying("yes", issue.Confirming(amountIsDrawn)), issue.Saying("no", ignoring(commitment))},
	})
}

func (b *Book) hasUndrawn() bool {
	for _, row := range b.Rows() {
		if row.Number(Undrawn) > 0 {
			return true
		}
	}
	return false
}

func (b *Book) hasUnusedLimit() bool {
	for _, row := range b.Rows() {
		if row.Number(Limit) > row.Number(EAD) {
			return true
		}
	}
	return false
}

// sharedLimit is the facilities of one obligor that show the same limit.
type sharedLimit struct {
	obligor string
	limit   float64
}

// applyLimits gives each facility that has a Limit and no Undrawn the unused part of its limit.
func (b *Book) applyLimits(r *analysis.Run) {
	if !b.Has(Limit) || !b.Has(Drawn) {
		return
	}
	shared := r.Confirms(limitsAreShared)
	firstRows := make(map[sharedLimit]sheets.Row)
	var repeated []sheets.Row
	for _, row := range b.Rows() {
		if !row.Has(Limit) || !row.Blank(Undrawn) || row.Blank(Drawn) && row.Has(EAD) {
			continue
		}
		drawn := row.NumberOr(Drawn, 0)
		key := sharedLimit{obligor: strings.ToLower(row.Text(Obligor)), limit: row.Number(Limit)}
		row.SetNumber(Undrawn, max(key.limit-drawn, 0))
		first, met := firstRows[key]
		switch {
		case key.obligor == "" || key.limit == 0:
		case !met:
			firstRows[key] = row
		case shared: // the first facility carries what is left
			first.SetNumber(Undrawn, max(first.Number(Undrawn)-drawn, 0))
			row.SetNumber(Undrawn, 0)
		case drawn < key.limit || first.Number(Undrawn) > 0:
			repeated = append(repeated, row)
		}
	}
	if len(repeated) == 0 || r.Confirms(limitsAreOwn) {
		return
	}
	repeated[0].Warnf(Limit, "An earlier facility of this Obligor has the same Limit. That applies to %s. Each Limit counts in full, which is too much if the facilities share it. "+
		"Say on Questions whether they do, or give each its Undrawn.", spelling.Counted(len(repeated), "facility"))
	r.Log.Ask(issue.Question{
		Place: repeated[0].Place(Limit), Topic: "shared limits", Rows: len(repeated),
		Text:    "Where facilities of one obligor show the same limit, do they share it, or has each its own?",
		Choices: []issue.Choice{issue.Saying("they share it", issue.Confirming(limitsAreShared)), issue.Saying("each has its own", issue.Confirming(limitsAreOwn))},
	})
}
