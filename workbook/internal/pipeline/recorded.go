package pipeline

import (
	"context"
	"strings"

	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/xlsx"
)

// storedRecord gives the lines of a workbook's Run record, if it has one that reads.
func storedRecord(ctx context.Context, book *xlsx.Book) []report.Entry {
	var entries []report.Entry
	for _, tab := range book.Tabs {
		if !tab.Result || !strings.HasPrefix(tab.Name, report.RecordName) {
			continue
		}
		g, err := book.Grid(ctx, tab)
		if err != nil || g.At(xlsx.Ref{}).Text == xlsx.StandInText {
			continue
		}
		for _, row := range g.Rows {
			entries = append(entries, report.Entry{Item: g.Cell(row, 0).String(), Value: g.Cell(row, 1).String(), Source: g.Cell(row, 2).String()})
		}
	}
	return entries
}

// valuesOf gives what a Run record has for an item, in order.
func valuesOf(record []report.Entry, item string) []string {
	var values []string
	for _, e := range record {
		if e.Item == item {
			values = append(values, strings.ToValidUTF8(e.Value, "\uFFFD")) // as a cell holds it
		}
	}
	return values
}

// Recorded gives the first value that a Run record has for an item, or "".
func Recorded(record []report.Entry, item string) string {
	if values := valuesOf(record, item); len(values) > 0 {
		return values[0]
	}
	return ""
}
