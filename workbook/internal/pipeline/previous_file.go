package pipeline

import (
	"bytes"
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/analysis/impairment"
	"creditsheet/workbook/internal/analysis/movement"
	"creditsheet/workbook/internal/catalog"
	"creditsheet/workbook/internal/questions"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/layout"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/schema/spelling"
	"creditsheet/workbook/internal/xlsx"
)

// PreviousFile is the workbook, CSV file or result of the previous period.
type PreviousFile struct {
	File
	Beside *File // the result that stands beside the file, if there is one
}

// LoadPrevious loads the previous period's file from anywhere, with the result beside it.
func LoadPrevious(path string) (*PreviousFile, error) {
	files, err := Load([]string{path})
	if err != nil {
		return nil, err
	}
	p := &PreviousFile{File: files[0]}
	if beside, err := Load([]string{ResultsPath(path)}); err == nil {
		p.Beside = &beside[0]
	}
	return p, nil
}

// openedPrevious is a PreviousFile that reads as a workbook.
type openedPrevious struct {
	File
	*source
	record  []report.Entry // nil unless it is a result
	answers questions.Sources
}

// open takes the result beside the file in its place, if that result is for this very file. A result has
// all that its figures rest on: the answers, the shared sheets, the overrides, and what was corrected in it.
func (f *PreviousFile) open(ctx context.Context) (*openedPrevious, error) {
	opened, err := openPrevious(ctx, f.File)
	if err != nil || f.Beside == nil || opened.record != nil {
		return opened, err
	}
	if beside, err := openPrevious(ctx, *f.Beside); err == nil {
		if slices.Contains(valuesOf(beside.record, hashItem), f.Hash()) && len(beside.sheets) > 0 {
			return beside, nil
		}
		opened.answers.Carried = beside.answers.Own
	}
	return opened, nil
}

func openPrevious(ctx context.Context, f File) (opened *openedPrevious, err error) {
	opened = &openedPrevious{File: f}
	opened.source, err = openSource(ctx, []File{f})
	if err != nil {
		return nil, err
	}
	if opened.book != nil {
		opened.record = storedRecord(ctx, opened.book)
	}
	opened.answers.Own, err = opened.source.answers(ctx)
	return opened, err
}

// inputHash names all that the file's figures rest on. For a result, it stays the same when the result is calculated again.
func (o *openedPrevious) inputHash() string {
	if o.record == nil {
		return o.Hash()
	}
	h := sha256.New()
	for _, e := range o.record {
		isOwnDigest := strings.HasPrefix(e.Item, DigestItem) && !isPreviousCopy(o.record, strings.TrimPrefix(e.Item, DigestItem))
		if isOwnDigest || e.Item == OverridesItem || e.Item == analysis.ValuationDate.Name {
			fmt.Fprintf(h, "%q %q\n", e.Item, e.Value)
		}
	}
	for _, answer := range o.round().Answers() {
		fmt.Fprintf(h, "%q\n", answer.Statements)
	}
	return fmt.Sprintf("%x", h.Sum(nil))
}

func (o *openedPrevious) round() *questions.Round {
	return questions.NewRound(o.answers, report.QuestionsName)
}

// isOfThisPeriod reports whether the file is the input of a request, or a result of that input.
func (o *openedPrevious) isOfThisPeriod(req Request) bool {
	return bytes.Equal(o.Data, req.Files[0].Data) || o.record != nil && slices.Equal(valuesOf(o.record, hashItem), spelling.Each(req.Files, File.Hash))
}

// errNoSheets is why a refusal cannot be the previous period.
var errNoSheets = errors.New("it holds none of your sheets, as its own input could not be read. Name that input, once it is mended")

// period lists the file's sheets under the names that their copies will have. taken is the names that are in use.
func (o *openedPrevious) period(ctx context.Context, taken []string) (*previous, error) {
	if len(o.sheets) == 0 {
		return nil, errNoSheets
	}
	own := sheets.Request{Sources: o.sheets}
	if _, err := catalog.All.Format.SplitTwins(&own); err != nil {
		return nil, err
	}
	shared, err := o.copies(ctx)
	if err != nil {
		return nil, err
	}
	p := &previous{file: o.Name, hash: o.inputHash(), isResult: o.record != nil, own: own.Sources, shared: spelling.Each(shared, sourceOf)}
	p.overrides = recordedOverrides(o.record)
	p.addAnswers(o.round(), func(questions.Given) bool { return true })
	if p.isResult {
		p.reported = reportedFigures(ctx, o.book)
	}
	if _, err := catalog.All.Format.ReadSettings(p.request()); err != nil {
		return nil, err
	}
	p.digests = nil
	p.own = namedAsCopies(p.own, &taken)
	p.shared = namedAsCopies(p.shared, &taken)
	return p, nil
}

func (p *previous) addAnswers(round *questions.Round, chosen func(questions.Given) bool) {
	for _, given := range round.Given() {
		if chosen(given) && len(given.Statements) > 0 {
			p.answers = append(p.answers, previousAnswer{Says: given.Statements, Shared: given.Shared, text: given.Text})
		}
	}
}

// borrow gives an export that has never been run the shared sheets of this period, and the answers that hold for any export.
func (p *previous) borrow(in *input, taken []string) {
	if p.isResult {
		p.borrowForECL(in.round)
		return
	}
	taken = append(taken, spelling.Each(p.sources(), sourceName)...)
	p.borrowed = namedAsCopies(spelling.Each(in.shared, sourceOf), &taken)
	if len(p.answers) == 0 {
		p.addAnswers(in.round, func(given questions.Given) bool { return given.Lasts })
	}
}

// borrowForECL gives a result that had no allowance this period's answers on the columns that only ECL reads, as it was never asked about them.
func (p *previous) borrowForECL(round *questions.Round) {
	if slices.ContainsFunc(impairment.Headlines, func(label string) bool { return p.reported[label] != 0 }) {
		return
	}
	isOnOtherColumn := func(s issue.Statement) bool {
		c := layout.ColumnHeaded(book.Sheet, cmp.Or(s.Column, s.Value))
		return c == nil || !c.Dormant || s.Kind == issue.SetsSetting
	}
	p.addAnswers(round, func(given questions.Given) bool {
		isHeld := func(own previousAnswer) bool { return slices.Equal(own.Says, given.Statements) }
		return given.Lasts && !slices.ContainsFunc(given.Statements, isOnOtherColumn) && !slices.ContainsFunc(p.answers, isHeld)
	})
}

// recordedOverrides gives the settings of a result that stand on none of its sheets: its overrides, and the day of its run.
func recordedOverrides(record []report.Entry) (overrides []string) {
	for _, e := range record {
		isToday := e.Item == analysis.ValuationDate.Name && e.Source == fromToday
		if isToday || IsSetting(e.Item) && strings.HasPrefix(e.Source, sheets.FromOverride) {
			overrides = append(overrides, e.Item+"="+e.Value)
		}
	}
	return overrides
}

// reportedFigures reads from a result's headlines the figures that the movement opens with.
func reportedFigures(ctx context.Context, book *xlsx.Book) map[string]float64 {
	figures := make(map[string]float64)
	for _, tab := range book.Tabs {
		if !tab.Result || !strings.HasPrefix(tab.Name, report.SummaryName) && !strings.HasPrefix(tab.Name, report.HeadlinesTitle) {
			continue
		}
		g, err := book.Grid(ctx, tab)
		if err != nil {
			continue
		}
		for _, row := range g.Rows {
			label := g.Cell(row, 0).Text
			if value := g.Cell(row, 1); value.Kind == xlsx.Number && slices.Contains(movement.ReportedLabels, label) {
				figures[label] = value.Number
			}
		}
	}
	return figures
}

// namedAsCopies gives sheets the names of their copies, and adds those names to taken.
func namedAsCopies(sources []sheets.Source, taken *[]string) []sheets.Source {
	copies := make([]sheets.Source, len(sources))
	for i, src := range sources {
		called := cmp.Or(src.Called, src.Name)
		if src.CSV != nil && src.Called == "" {
			called = src.CSV.Name
		}
		prefix := sheets.TwinPrefix
		if len(prefix)+utf8.RuneCountInString(called) > xlsx.MaxNameLength {
			prefix = "Prev " // the end of a name may state a matrix's period
		}
		name := xlsx.FreeName(prefix+called, *taken)
		*taken = append(*taken, name)
		copies[i] = sheets.Source{Name: name, Called: called, Read: readApart(name, src.Read), CSV: src.CSV}
	}
	return copies
}

// readApart is readAs for a grid that is also read under another name.
func readApart(name string, read func(int) (*xlsx.Grid, error)) func(int) (*xlsx.Grid, error) {
	return func(rows int) (*xlsx.Grid, error) {
		g, err := read(rows)
		if err != nil {
			return nil, err
		}
		apart := new(*g)
		apart.Name = name
		return apart, nil
	}
}
