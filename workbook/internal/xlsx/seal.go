package xlsx

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/klauspost/compress/zip"
)

// sealName is a hidden name, local to each result sheet, whose value is the
// sheet's seal. Like the result marker, it survives a save by a spreadsheet program.
const sealName = "_creditsheet_seal"

// seal says what a workbook held when a result sheet was attached to it. It shows
// what people have changed since. It is no proof against forgery.
type seal struct {
	parts      uint64 // see sumOfParts
	user       tally  // of all the user's sheets; zero if one could not be read
	sheet      tally
	entries    tally
	entryCells *Range
}

// sealFormat gives a seal in under 255 characters, the longest text that a formula may hold.
const sealFormat = `"1 %x %x %x %x %x %x %x %x %x %x %x %x %x %x %x %s "`

func (s seal) String() string {
	entryCells := "-"
	if s.entryCells != nil {
		entryCells = s.entryCells.String()
	}
	return fmt.Sprintf(sealFormat, s.parts,
		s.user.cells, s.user.numbers, s.user.roundingVariance, s.user.values, s.user.marks, s.user.objects,
		s.sheet.cells, s.sheet.numbers, s.sheet.roundingVariance, s.sheet.marks, s.sheet.objects,
		s.entries.cells, s.entries.numbers, s.entries.roundingVariance, entryCells)
}

// parseSeal gives nil for a text that is no seal.
func parseSeal(text string) *seal {
	var s seal
	var entryCells string
	_, err := fmt.Sscanf(text, sealFormat, &s.parts,
		&s.user.cells, &s.user.numbers, &s.user.roundingVariance, &s.user.values, &s.user.marks, &s.user.objects,
		&s.sheet.cells, &s.sheet.numbers, &s.sheet.roundingVariance, &s.sheet.marks, &s.sheet.objects,
		&s.entries.cells, &s.entries.numbers, &s.entries.roundingVariance, &entryCells)
	if err != nil {
		return nil
	}
	if cells, ok := parseRange(entryCells); ok {
		s.entryCells = &cells
	}
	return &s
}

// Changes is what people have done to a workbook since its result sheets were attached.
// Column widths, filters, borders and the like are not looked at.
type Changes struct {
	Saved      bool     // a program other than ours has saved it
	Unknown    bool     // it was saved, and what was changed cannot be told
	UserCells  bool     // a sheet of the user's was added, removed, renamed or edited
	UserMarks  bool     // highlights, comments, charts or names of the user's have changed
	LostValues bool     // formulas of the user's have no saved values
	Written    []string // the result sheets on which other cells than entries have changed
	Marked     []string // the result sheets with new highlights, comments or drawings
	Entries    []string // the result sheets on which cells that are there to be filled in have changed
}

// Changes compares a workbook with its seals. It reads no cell unless the workbook was saved.
func (b *Book) Changes(ctx context.Context) (Changes, error) {
	first := slices.IndexFunc(b.Tabs, func(tab Tab) bool { return tab.Result && tab.seal != nil })
	if first < 0 {
		saved := !b.packedByUs()
		return Changes{Saved: saved, Unknown: saved}, nil
	}
	sealed := b.Tabs[first].seal
	if b.packedByUs() && sealed.parts == b.sumOfParts(b.archive.headers()) {
		return Changes{}, nil
	}
	changes := Changes{Saved: true}
	if err := b.compareUserSheets(ctx, sealed.user, &changes); err != nil {
		return changes, err
	}
	for _, tab := range b.Tabs {
		if !tab.Result {
			continue
		}
		now, err := b.tallyOf(ctx, tab)
		if err != nil {
			return changes, err
		}
		if tab.seal == nil || !tab.seal.sheet.sameCells(now.tally) {
			changes.Written = append(changes.Written, tab.Name)
		}
		if tab.seal != nil && !tab.seal.sheet.sameMarks(now.tally) {
			changes.Marked = append(changes.Marked, tab.Name)
		}
		if tab.seal != nil && !tab.seal.entries.sameCells(now.entries) {
			changes.Entries = append(changes.Entries, tab.Name)
		}
	}
	return changes, nil
}

func (b *Book) compareUserSheets(ctx context.Context, sealed tally, changes *Changes) error {
	now, err := b.userTally(ctx)
	if err != nil {
		return err
	}
	hasMacros := firstOfKind(b.links, "vbaProject").part != "" // which change with every save
	changes.LostValues = now.unsaved > 0
	changes.UserCells = !sealed.sameCells(now) || !changes.LostValues && sealed.values != now.values
	changes.UserMarks = !sealed.sameMarks(now) || hasMacros
	return nil
}

// userTally sums up all sheets but the result sheets.
func (b *Book) userTally(ctx context.Context) (tally, error) {
	sum := tally{objects: uint64(b.userNames)}
	for _, tab := range b.Tabs {
		if tab.Result {
			continue
		}
		t, err := b.tallyOf(ctx, tab)
		if err != nil {
			return tally{}, err
		}
		sum.merge(t.tally)
	}
	return sum, nil
}

// tallyOf reads a sheet only if it has not been read whole before.
func (b *Book) tallyOf(ctx context.Context, tab Tab) (sheetTally, error) {
	if !tab.Worksheet {
		return newSheetTally(tab.Name, false, nil), nil
	}
	if _, known := b.tallies[tab.link.id]; !known {
		if _, err := b.Grid(ctx, tab); err != nil {
			return sheetTally{}, err
		}
	}
	t := b.tallies[tab.link.id]
	err := b.addAttachments(tab, &t)
	return t, err
}

// seals gives the seal of each new sheet, from the tallies of what was written on them.
func (r *rewrite) seals(sheets []Sheet, written []sheetTally) []seal {
	seals := make([]seal, len(sheets))
	if !slices.ContainsFunc(sheets, func(s Sheet) bool { return s.Result }) {
		return seals
	}
	// A sheet that cannot be read was not needed. It leaves a zero tally, so that any save counts as an edit.
	user, _ := r.book.userTally(r.ctx)
	for i, s := range sheets {
		if !s.Result {
			user.merge(written[i].tally)
		}
	}
	headers := slices.Clone(r.headers)
	for _, f := range r.book.archive.files {
		if r.copies(f) {
			headers = append(headers, &f.FileHeader)
		}
	}
	parts := r.book.sumOfParts(headers)
	for i, t := range written {
		seals[i] = seal{parts: parts, user: user, sheet: t.tally, entries: t.entries, entryCells: t.entryCells}
	}
	return seals
}

// sumOfParts hashes the checksums of a workbook's parts, but for the lists that are written after the seals.
func (b *Book) sumOfParts(headers []*zip.FileHeader) uint64 {
	lists := []string{partKey(b.part), partKey(relationsPart(b.part)), partKey(contentTypesPart), partKey(firstOfKind(b.links, "styles").part)}
	var sum uint64
	for _, h := range headers {
		if !slices.Contains(lists, partKey(h.Name)) {
			sum += mix(hashText(partKey(h.Name)) + uint64(h.CRC32))
		}
	}
	return sum
}

// packedByUs recognises the zip entries that every release writes for the workbook
// part and the result sheets: streamed, with our fixed time in an extra field.
func (b *Book) packedByUs() bool {
	const streamed = 0x8
	isOurs := func(part string) bool {
		f := b.archive.byName[partKey(part)]
		return f != nil && f.Flags&streamed != 0 && strings.HasPrefix(string(f.Extra), "UT") && f.Modified.Equal(fixedTime)
	}
	for _, tab := range b.Tabs {
		if tab.Result && !isOurs(tab.link.part) {
			return false
		}
	}
	return isOurs(b.part) && isOurs(contentTypesPart)
}

// fixedTime is the modification time of each part that we write, so that equal content gives equal files.
var fixedTime = time.Date(1980, 1, 1, 0, 0, 0, 0, time.UTC)

// entryCells gives the cells of a result sheet that are there to be filled in, or nil.
func (s *Sheet) entryCells() *Range {
	switch {
	case !s.Result:
		return nil
	case s.Entries != nil:
		return s.Entries
	case len(s.Prompts) == 1:
		return &s.Prompts[0].At
	}
	return nil
}
