package xlsx

import (
	"context"
	"slices"
	"strings"
)

// StandInText is the first cell of a sheet that stands in for results that are gone.
const StandInText = "No current results: the latest run did not produce this sheet. It is kept, with #N/A for its figures, because your formulas, names or charts refer to it."

// standIns gives a stand-in for each result sheet of an earlier run that is not among the new sheets, but that the
// user's own work refers to. If the old sheet were deleted, the user's formulas would break for good. If it were left
// as it was, it would feed them old figures.
func (b *Book) standIns(ctx context.Context, sheets []Sheet) ([]Sheet, error) {
	standIns, err := b.tableStandIns(ctx, sheets)
	if err != nil {
		return nil, err
	}
	var gone []Tab
	for _, tab := range b.Tabs {
		if tab.Result && indexOfSheet(sheets, tab.Name) < 0 && indexOfSheet(standIns, tab.Name) < 0 {
			gone = append(gone, tab)
		}
	}
	if len(gone) == 0 {
		return standIns, nil
	}
	mentioned, err := b.findReferences(ctx, gone)
	if err != nil {
		return nil, err
	}
	for _, tab := range gone {
		if !mentioned[tab.Name] {
			continue
		}
		g, err := b.Grid(ctx, tab)
		if err != nil {
			return nil, err
		}
		standIns = append(standIns, g.standIn())
	}
	return standIns, nil
}

func indexOfSheet(sheets []Sheet, name string) int {
	return slices.IndexFunc(sheets, func(s Sheet) bool { return strings.EqualFold(s.Name, name) })
}

// standIn keeps the labels that lead each row and turns the rest into #N/A.
// With its keys gone too, a SUMIF over the sheet would give 0, not an error.
func (g *Grid) standIn() Sheet {
	s := g.Copy()
	s.Result = true
	s.TabColor = "C00000"
	s.Merges = nil
	s.Used.From = Ref{}
	s.Rows = func(w *RowWriter) {
		w.Row(0, 0)
		w.Text(0, StandInText, w.Style(Style{Bold: true, Color: "C00000"}))
		for _, row := range g.Rows {
			if row.Index > 0 && !w.Row(row.Index, 0) {
				return
			}
			label := true
			for col, c := range g.Cells(row) {
				label = label && c.Kind == Text
				if !label {
					c = Cell{Kind: Error, Text: "#N/A"}
				}
				if row.Index > 0 || col > 0 {
					w.Cell(col, c, 0)
				}
			}
		}
	}
	return s
}
