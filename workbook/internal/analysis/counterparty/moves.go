package counterparty

import (
	"slices"
	"strconv"

	"creditsheet/calc/counterparty"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/schema/spelling"
)

const maxMovingStates = 50

var (
	moveID   = &schema.Column{Name: "ID", Also: []string{"Case"}, Required: true, Help: "An ID with several states on Counterparty or on Hidden states."}
	moveFrom = &schema.Column{Name: "From", Also: []string{"From state"}, Required: true, Help: "The state that is left: its label, or its number among the states of the ID, from 1."}
	moveTo   = &schema.Column{Name: "To", Also: []string{"To state"}, Required: true, Help: "The state that is entered."}
	moveRate = &schema.Column{
		Name: "Rate", Also: []string{"Rate per year"}, Kind: schema.Number, Range: schema.Between(0, 12), Required: true,
		Help: "The risk-neutral rate of the move, per year. At 0.25 it comes after four years on average.",
	}
	movesSheet = &schema.Sheet{
		Name: "State moves", NoDefaults: true, Recognise: func([]string) bool { return false }, // a list of rating transitions has such headers too
		Help:    "How the state of the economy changes, one row per possible move. An ID with no row stays in its state for good.",
		Columns: []*schema.Column{moveID, moveFrom, moveTo, moveRate},
	}
)

// stateMoves is the sheet's rows by the key of their ID. It is not ok if a row belongs to no case, as any may then lack it.
var stateMoves = analysis.NewShared(func(r *analysis.Run) (map[string][]sheets.Row, bool) {
	cases, ok := byID(r.Table(movesSheet), moveID)
	byKey := make(map[string][]sheets.Row)
	if len(cases) == 0 {
		return byKey, ok
	}
	swaps, _ := byID(r.PeekTable(swapsSheet), swapID)
	hidden, _ := byID(r.PeekTable(hiddenSheet), hiddenID)
	for _, c := range cases {
		key := spelling.NameKey(c.id)
		byKey[key] = c.all
		if !slices.ContainsFunc(slices.Concat(swaps, hidden), func(known *rows) bool { return spelling.NameKey(known.id) == key }) {
			c.all[0].Errorf(moveID, "%s is not an ID on Counterparty or Hidden states. Correct it, or add it there.", c.id)
			ok = false
		}
	}
	return byKey, ok
})

// readMoves gives the moves between the case's states, which have these labels. If they are in error, so is the case.
func (c *rows) readMoves(r *analysis.Run, labels []string) []counterparty.Move {
	byKey, ok := stateMoves.Get(r)
	listed := byKey[spelling.NameKey(c.id)]
	if len(listed) > 0 && (len(labels) < 2 || len(labels) > maxMovingStates) {
		listed[0].Errorf(moveID, "To move, %s needs from 2 to %d states, and it has %d. Correct the ID, or its rows.", c.id, maxMovingStates, len(labels))
	}
	var moves []counterparty.Move
	for _, row := range listed {
		move := counterparty.Move{From: c.findState(row, moveFrom, labels), To: c.findState(row, moveTo, labels), Rate: row.Number(moveRate)}
		earlier := slices.IndexFunc(moves, func(m counterparty.Move) bool { return m.From == move.From && m.To == move.To })
		switch {
		case !row.OK():
		case move.From == move.To:
			row.Errorf(moveTo, "The move leads from a state to itself. Delete the row: a state lasts until one of its moves happens.")
		case earlier >= 0:
			row.Errorf(moveTo, "The same move stands in %s. Keep one row for it.", listed[earlier].Place(moveTo).Cell())
		}
		moves = append(moves, move)
	}
	if !ok || !(sheets.Group{Rows: listed}).OK() {
		c.all[0].Errorf(nil, "%s is not calculated, as State moves has an error. Correct that first.", c.id)
	}
	return moves
}

// findState takes a label before a number.
func (c *rows) findState(row sheets.Row, column *schema.Column, labels []string) int {
	text := row.Text(column)
	if k := slices.IndexFunc(labels, func(label string) bool { return spelling.NameKey(label) == spelling.NameKey(text) }); k >= 0 {
		return k
	}
	number, err := strconv.Atoi(text)
	if (err != nil || number < 1 || number > len(labels)) && row.Has(column) && len(labels) > 1 {
		row.Errorf(column, "%s is not a state of %s. Enter a number from 1 to %d, or one of %s.", text, c.id, len(labels), spelling.SomeWords(labels))
	}
	return number - 1
}

// numberedStates labels states that have no names.
func numberedStates(n int) []string {
	labels := make([]string, n)
	for k := range labels {
		labels[k] = "State " + strconv.Itoa(k+1)
	}
	return labels
}
