package pipeline

import (
	"context"
	"slices"
	"strings"

	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/xlsx"
)

// Standing is how results that were written earlier relate to a request.
type Standing int

// The standings.
const (
	NoResults Standing = iota
	Outdated           // they are for other input
	OtherRun           // for this input, but from another version, or with other overrides or another shared file
	Revised            // for this input, but saved since with changed cells or answers
	Current
)

// Earlier is what is known of results that were written earlier.
type Earlier struct {
	Standing  Standing
	Input     string   // names the request's input and shared file by their content, unless there are NoResults or they are Outdated
	OtherWith bool     // they are an OtherRun with another shared file
	Named     []string // the paths of the files that their settings name
	Refusal   bool     // the workbook holds only the answer that its input could not be read
}

// SameInput reports whether the results are for the request's input.
func (e Earlier) SameInput() bool { return e.Standing != NoResults && e.Standing != Outdated }

// Judge compares the Run record of the file, which may be nil, with a request.
func (p *Prior) Judge(ctx context.Context, req Request) Earlier {
	if !p.IsResult() {
		return Earlier{}
	}
	e := judge(provenance(req), p.record, hashItem)
	e.judgeNamedFiles(ctx, req, p.record)
	e.Refusal = p.isRefusal()
	// A result with no seal does not show a sheet that was added, so any save may be a revision.
	if e.SameInput() && (p.changes.Unknown || p.IsRevised(ctx)) {
		e.Standing = Revised
	}
	return e
}

// JudgeInPlace is Judge for the result sheets in the input itself. possible is
// false if the input is of a kind that cannot hold any.
func JudgeInPlace(ctx context.Context, req Request) (e Earlier, possible bool) {
	book := hostOf(ctx, req.Files)
	if book == nil {
		return Earlier{}, false
	}
	p := &Prior{book: book, record: storedRecord(ctx, book)}
	if !p.IsResult() {
		return Earlier{}, true
	}
	cells, err := fingerprint(ctx, book)
	if err == nil && (p.HasQuestions() || slices.ContainsFunc(book.Tabs, func(tab xlsx.Tab) bool { return p.isCopy(tab.Name) })) {
		p.changes, err = book.Changes(ctx)
	}
	if err != nil || p.answersChanged() || p.copiesChanged() {
		return Earlier{Standing: Outdated}, true
	}
	e = judge(append(provenance(req), cells), p.record, fingerprintItem)
	e.judgeNamedFiles(ctx, req, p.record)
	return e, true
}

// judgeNamedFiles makes results for this input Revised, if a file that their settings name has changed.
func (e *Earlier) judgeNamedFiles(ctx context.Context, req Request, record []report.Entry) {
	if !e.SameInput() {
		return
	}
	e.Named = namedPaths(req, record)
	if namedFileChanged(ctx, req, record) || layoutChanged(req, record) {
		e.Standing = Revised
	}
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

func judge(wanted, stored []report.Entry, contentItem string) Earlier {
	same := func(item string) bool { return slices.Equal(valuesOf(wanted, item), valuesOf(stored, item)) }
	input := strings.Join(append(valuesOf(wanted, contentItem), valuesOf(wanted, withHashItem)...), " ")
	switch {
	case len(valuesOf(stored, ProgramItem)) == 0:
		return Earlier{}
	case !same(contentItem):
		return Earlier{Standing: Outdated}
	case !same(ProgramItem) || !same(OverridesItem) || !same(inputItem) || !same(withHashItem):
		return Earlier{Standing: OtherRun, Input: input, OtherWith: !same(withHashItem)}
	}
	return Earlier{Standing: Current, Input: input}
}

// Answered reports whether the file at path is a result whose first input had the given name.
func Answered(ctx context.Context, path, input string) bool {
	p, err := LoadPrior(ctx, path)
	return err == nil && p.IsResultOf(input)
}
