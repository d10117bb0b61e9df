package questions

import (
	"slices"

	"creditsheet/workbook/internal/schema/sheets"
)

// Given is an answer in force, for a reader of another period's input.
type Given struct {
	*sheets.Answer
	Text  string // the question and the answer, in words
	Lasts bool   // it holds for any export, unlike a date or an exchange rate that was typed
}

// Given lists the answers in force.
func (round *Round) Given() []Given {
	all := make([]Given, len(round.held))
	for i, h := range round.held {
		lasts := !h.Dated || h.answer != "" && (!isTyped(h.row) || h.answer == ownCurrencyRate)
		all[i] = Given{Answer: h.given, Text: rowCount.ReplaceAllString(h.text, "") + " " + h.said(), Lasts: lasts}
	}
	return all
}

// Without leaves out the answers on some topics, and those that a shared file gave.
func (s Stored) Without(topics ...string) Stored {
	return slices.DeleteFunc(slices.Clone(s), func(r row) bool { return r.isShared() || slices.Contains(topics, r.Topic) })
}
