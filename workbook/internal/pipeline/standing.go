package pipeline

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"strings"

	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/xlsx"
)

// Items of the Run record by which finished work is known.
const (
	OverridesItem   = "Overrides"
	FingerprintItem = "Input cells SHA-256" // only in place, where the file's own hash is gone
)

func overridesEntry(req Request) []report.Entry {
	if len(req.Overrides) == 0 {
		return nil
	}
	return []report.Entry{{Item: OverridesItem, Value: fmt.Sprintf("%q", req.Overrides), Source: "--set"}}
}

// Standing is how results that were written earlier relate to a request.
type Standing int

// The standings.
const (
	NoResults Standing = iota
	Outdated           // they are for other input
	OtherRun           // for this input, but from another version or with other overrides
	Current
)

// Earlier is what is known of results that were written earlier.
type Earlier struct {
	Standing Standing
	Input    string // names the request's input by its content, unless there are NoResults or they are Outdated
	Refusal  bool   // the workbook holds only the answer that its input could not be read
}

// Judge compares a result workbook's Run record with a request.
func Judge(ctx context.Context, req Request, result []byte) Earlier {
	book, err := xlsx.Open(result)
	if err != nil {
		return Earlier{}
	}
	e := judge(provenance(req), storedRecord(ctx, book), HashItem)
	e.Refusal = len(book.UserNames()) == 0
	return e
}

// JudgeInPlace is Judge for the result sheets in the input itself. possible is
// false if the input is of a kind that cannot hold any.
func JudgeInPlace(ctx context.Context, req Request) (e Earlier, possible bool) {
	book := hostOf(ctx, req.Files)
	if book == nil {
		return Earlier{}, false
	}
	stored := storedRecord(ctx, book)
	if len(valuesOf(stored, ProgramItem)) == 0 {
		return Earlier{}, true
	}
	cells, err := fingerprint(ctx, book)
	if err != nil {
		return Earlier{Standing: Outdated}, true
	}
	return judge(append(provenance(req), cells), stored, FingerprintItem), true
}

// hostOf gives the workbook that results would be attached to, or nil.
func hostOf(ctx context.Context, files []File) *xlsx.Book {
	if IsCSV(files[0].Name) {
		return nil
	}
	src, err := openSource(ctx, files)
	if err != nil {
		return nil
	}
	return src.host
}

func judge(wanted, stored []report.Entry, hashItem string) Earlier {
	same := func(item string) bool { return slices.Equal(valuesOf(wanted, item), valuesOf(stored, item)) }
	input := strings.Join(valuesOf(wanted, hashItem), " ")
	switch {
	case len(valuesOf(stored, ProgramItem)) == 0:
		return Earlier{}
	case !same(hashItem):
		return Earlier{Standing: Outdated}
	case !same(ProgramItem) || !same(OverridesItem) || !same(InputItem):
		return Earlier{Standing: OtherRun, Input: input}
	}
	return Earlier{Standing: Current, Input: input}
}

func valuesOf(entries []report.Entry, item string) []string {
	var values []string
	for _, e := range entries {
		if e.Item == item {
			values = append(values, strings.ToValidUTF8(e.Value, "\uFFFD")) // as a cell holds it
		}
	}
	return values
}

// storedRecord gives the items and values of a workbook's Run record, if it has one that reads.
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
			entries = append(entries, report.Entry{Item: g.Cell(row, 0).String(), Value: g.Cell(row, 1).String()})
		}
	}
	return entries
}

// fingerprint hashes all that can be read from the user's own worksheets. It
// stays the same when result sheets are attached.
func fingerprint(ctx context.Context, book *xlsx.Book) (report.Entry, error) {
	h := sha256.New()
	var b []byte
	for _, tab := range book.Tabs {
		if !tab.Worksheet || tab.Result {
			continue
		}
		g, err := book.Grid(ctx, tab)
		if err != nil {
			return report.Entry{}, err
		}
		fmt.Fprintf(h, "%q %t %v %d\n", tab.Name, tab.Hidden, g.Merges, len(g.Rows))
		for _, row := range g.Rows {
			b = fmt.Appendf(b[:0], "%d %t %d\n", row.Index, row.Hidden, row.Len())
			for col, c := range g.Cells(row) {
				b = append(binary.AppendUvarint(b, uint64(col)), byte(c.Kind), byte(c.Shown))
				b = binary.LittleEndian.AppendUint64(b, math.Float64bits(c.Number))
				b = append(binary.AppendUvarint(b, uint64(len(c.Text))), c.Text...)
			}
			h.Write(b)
		}
	}
	return report.Entry{Item: FingerprintItem, Value: fmt.Sprintf("%x", h.Sum(nil))}, nil
}

// withFingerprint gives a copy of the result whose record ends with the fingerprint of its input.
func (r *Result) withFingerprint(ctx context.Context) (*Result, error) {
	cells, err := fingerprint(ctx, r.source.host)
	stamped, rep := *r, *r.Report
	stamped.Report, rep.Record = &rep, append(slices.Clip(rep.Record), cells)
	return &stamped, err
}

// Answered reports whether the file at path is a result whose first input had the given name.
func Answered(ctx context.Context, path, input string) bool {
	files, err := Load([]string{path})
	if err != nil {
		return false
	}
	book, err := xlsx.Open(files[0].Data)
	return err == nil && slices.Index(valuesOf(storedRecord(ctx, book), InputItem), input) == 0
}
