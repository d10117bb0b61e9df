package pipeline

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/xlsx"
)

// Items of the Run record on a previous period that comes from a file. With the
// copies of its sheets, they let a result be calculated again without that file.
const (
	previousItem         = "Previous period"
	previousHashItem     = "Previous period SHA-256"
	previousKindItem     = "Previous period read from"
	previousOverrideItem = "Previous period's override"
	previousAnswerItem   = "Previous period's answer"

	// These stand before the name of a copy, beside the name that the sheet has in its own workbook.
	previousSheetItem    = "Previous sheet: "
	previousSharedItem   = "Previous shared sheet: "
	previousBorrowedItem = "Previous sheet, from this period: "
	// This stands before the label of a headline figure.
	previousFigureItem = "Previous figure: "
)

// The values of previousKindItem.
const (
	fromResult = "a result"
	fromInput  = "an input"
)

// copyList is one kind of the previous period's sheets, with the item that records them.
type copyList struct {
	item    string
	sources *[]sheets.Source
}

func (p *previous) copyLists() []copyList {
	return []copyList{{previousSheetItem, &p.own}, {previousSharedItem, &p.shared}, {previousBorrowedItem, &p.borrowed}}
}

func isPreviousCopy(record []report.Entry, sheet string) bool {
	return slices.ContainsFunc(new(previous).copyLists(), func(list copyList) bool { return Recorded(record, list.item+sheet) != "" })
}

// addTo puts into a report what was read of the previous period. p may be nil.
func (p *previous) addTo(rep *report.Report) {
	if p == nil || len(p.digests) == 0 {
		return
	}
	for _, e := range p.digests {
		if Recorded(rep.Record, e.Item) == "" {
			rep.Record = append(rep.Record, e)
		}
	}
	if p.file == "" {
		return
	}
	rep.Record = append(rep.Record, p.entries()...)
	for _, list := range p.copyLists() {
		for _, src := range *list.sources {
			g := p.grids[src.Name]
			if g == nil {
				continue
			}
			rep.PreviousCopies = append(rep.PreviousCopies, g.Copy())
			rep.Record = append(rep.Record, report.Entry{Item: list.item + src.Name, Value: src.Called})
		}
	}
}

func (p *previous) entries() []report.Entry {
	kind := fromInput
	if p.isResult {
		kind = fromResult
	}
	entries := []report.Entry{{Item: previousItem, Value: p.file}, {Item: previousHashItem, Value: p.hash}, {Item: previousKindItem, Value: kind}}
	for _, override := range p.overrides {
		entries = append(entries, report.Entry{Item: previousOverrideItem, Value: override, Source: p.file})
	}
	for _, answer := range p.answers {
		meaning, _ := json.Marshal(answer) // plain data cannot fail
		entries = append(entries, report.Entry{Item: previousAnswerItem, Value: string(meaning), Source: answer.text})
	}
	for _, label := range slices.Sorted(maps.Keys(p.reported)) {
		entries = append(entries, report.Entry{Item: previousFigureItem + label, Value: strconv.FormatFloat(p.reported[label], 'f', -1, 64), Source: p.file})
	}
	return entries
}

// mayHoldPrevious spares most workbooks a reading of their Run record.
func (s *source) mayHoldPrevious() bool {
	return s.book != nil && slices.ContainsFunc(s.book.Tabs, func(tab xlsx.Tab) bool { return tab.Result && strings.HasPrefix(tab.Name, "Prev") })
}

var errRecordChanged = errors.New("the Run record's lines on it were changed")

// heldPrevious gives the previous period that an earlier run copied into a result, or nil.
func (s *source) heldPrevious(ctx context.Context) (*previous, error) {
	if !s.mayHoldPrevious() {
		return nil, nil
	}
	record := storedRecord(ctx, s.book)
	p := &previous{
		file: Recorded(record, previousItem), hash: Recorded(record, previousHashItem), isResult: Recorded(record, previousKindItem) == fromResult,
		overrides: valuesOf(record, previousOverrideItem), reported: make(map[string]float64),
	}
	if p.file == "" {
		return nil, nil
	}
	for _, e := range record {
		if err := p.readEntry(ctx, e, s.book); err != nil {
			return nil, err
		}
	}
	return p, nil
}

func (p *previous) readEntry(ctx context.Context, e report.Entry, book *xlsx.Book) (err error) {
	if e.Item == previousAnswerItem {
		answer := previousAnswer{text: e.Source}
		err = json.Unmarshal([]byte(e.Value), &answer)
		p.answers = append(p.answers, answer)
	}
	p.bySetting = p.bySetting || strings.HasPrefix(e.Item, namedFileItem)
	if label, found := strings.CutPrefix(e.Item, previousFigureItem); found {
		p.reported[label], err = strconv.ParseFloat(e.Value, 64)
	}
	if err != nil {
		return errRecordChanged
	}
	for _, list := range p.copyLists() {
		name, found := strings.CutPrefix(e.Item, list.item)
		if !found {
			continue
		}
		i := slices.IndexFunc(book.Tabs, func(tab xlsx.Tab) bool { return tab.Result && tab.Name == name })
		if i < 0 {
			return fmt.Errorf("the sheet %s was deleted or renamed", name)
		}
		read := func(rows int) (*xlsx.Grid, error) { return book.Head(ctx, book.Tabs[i], rows) }
		*list.sources = append(*list.sources, sheets.Source{Name: name, Called: cmp.Or(e.Value, name), Read: read})
	}
	return nil
}

// keeping gives the sheets such that each one that is read whole stays at hand for its copy.
func (p *previous) keeping(sources []sheets.Source) []sheets.Source {
	if p.file == "" {
		return sources
	}
	kept := slices.Clone(sources)
	for i, src := range sources {
		kept[i].Read = func(rows int) (*xlsx.Grid, error) {
			g, err := src.Read(rows)
			if err == nil && rows > xlsx.MaxRows {
				p.grids[src.Name] = g
			}
			return g, err
		}
	}
	return kept
}
