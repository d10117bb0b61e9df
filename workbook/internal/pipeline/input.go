package pipeline

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"creditsheet/workbook/internal/analysis/movement"
	"creditsheet/workbook/internal/catalog"
	"creditsheet/workbook/internal/questions"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/schema/spelling"
	"creditsheet/workbook/internal/xlsx"
)

// input is all that a run has read.
type input struct {
	*sheets.Input
	source  *source
	shared  []sharedSheet
	round   *questions.Round
	digests []report.Entry

	own           []sheets.Source // those of source that are no twins
	twins         []sheets.Source
	hasOwnAnswers bool      // so none are taken from the previous period
	previous      *previous // nil if there is no previous period
	previousHash  string    // of the file that gave previous, if one did
	namedFiles    []report.Entry
}

func read(ctx context.Context, req Request) (in *input, err error) {
	defer recoverInto(&err)
	var chosen previousChoice
	if req.Previous != nil {
		chosen = openChosen(ctx, req.Previous)
	}
	in, err = readWith(ctx, req, chosen)
	if err != nil || req.Previous != nil {
		return in, err
	}
	// Only now is it known whether a setting names the previous period, whose answers may bear on this one.
	chosen = chosenBySetting(ctx, req, in)
	if chosen.name == "" {
		return in, nil
	}
	if in.hasOwnAnswers || len(chosen.answers(req)) == 0 {
		in.settlePrevious(ctx, req, chosen)
		return in, nil
	}
	return readWith(ctx, req, chosen)
}

func readWith(ctx context.Context, req Request, chosen previousChoice) (in *input, err error) {
	in = new(input)
	in.source, err = openSource(ctx, req.Files)
	if err != nil {
		return nil, err
	}
	with, err := openBeside(ctx, req.With)
	if err != nil {
		return nil, fmt.Errorf("its shared file %s could not be read: %w", req.With.Name, err)
	}
	if with == nil && req.Unshared {
		with = new(source)
	}
	in.shared, err = sharedSheets(ctx, in.source, with)
	if err != nil {
		return nil, err
	}
	err = in.openRound(ctx, req, with, chosen)
	if err != nil {
		return nil, err
	}
	if err := in.readSheets(ctx, req, chosen); err != nil {
		return nil, err
	}
	in.round.Check(in.Log, in.export())
	if in.source.strict {
		in.Log.Notef(issue.Place{}, "The workbook is saved as Strict Open XML, so its results go in a workbook of their own, with a copy of its values. To keep formulas and formats with them, save it as an ordinary Excel workbook.")
	} else if in.source.book != nil && in.source.host == nil {
		in.Log.Notef(issue.Place{}, "The workbook has macros, which a file that ends in %s cannot hold, so its results go in a workbook of their own, with a copy of its values. To keep its macros, formulas and formats with them, rename it to end in .xlsm.", in.source.ext)
	}
	return in, in.source.warnOfReferences(ctx, in.Log)
}

func (in *input) readSheets(ctx context.Context, req Request, chosen previousChoice) (err error) {
	request := sheets.Request{Sources: in.source.sheets, Shared: spelling.Each(in.shared, sourceOf), Overrides: req.Overrides, Answers: in.round.Answers()}
	in.twins, err = catalog.All.Format.SplitTwins(&request)
	if err != nil {
		return err
	}
	if chosen.name != "" || len(in.twins) > 0 || in.source.mayHoldPrevious() {
		request.Wake = []string{movement.Keyword}
	}
	in.own = request.Sources
	request.Sources = digested(request.Sources, &in.digests)
	request.Shared = digested(request.Shared, &in.digests)
	in.Input, err = catalog.All.Format.Read(request)
	if err != nil {
		return err
	}
	if chosen.name != "" || !in.Settings.Given(movement.PreviousFile) {
		in.settlePrevious(ctx, req, chosen)
	}
	return nil
}

// openBeside opens a file that goes with the input. It gives nil for none.
func openBeside(ctx context.Context, f *File) (*source, error) {
	if f == nil {
		return nil, nil
	}
	return openSource(ctx, []File{*f})
}

// openRound gathers the answers of the workbook, of the earlier result and of the shared file.
// A workbook that has no answers so far takes those of the previous period.
func (in *input) openRound(ctx context.Context, req Request, with *source, chosen previousChoice) error {
	own := in.source
	from := questions.Sources{HasSharedFile: with != nil}
	var errOwn, errShared error
	from.Own, errOwn = own.answers(ctx)
	from.Shared, errShared = with.answers(ctx)
	// An earlier result that no longer opens has no answers to give, and its questions are asked again.
	if answered, err := openBeside(ctx, req.Answered); err == nil {
		from.Carried, _ = answered.answers(ctx)
	}
	in.hasOwnAnswers = len(slices.Concat(from.Own, from.Carried).Without(movement.PeriodTopics...)) > 0
	if !in.hasOwnAnswers {
		from.Carried = append(from.Carried, chosen.answers(req)...)
	}
	in.round = questions.NewRound(from, xlsx.FreeName(report.QuestionsName, own.names()))
	return errors.Join(errOwn, errShared)
}

func (s *source) answers(ctx context.Context) (questions.Stored, error) {
	if s == nil || s.book == nil {
		return nil, nil
	}
	return questions.Read(ctx, s.book)
}

// export names the export that was read, by the values of its first input sheet.
func (in *input) export() string {
	for _, found := range in.Found() {
		first, _, _ := strings.Cut(found.Name, ", ")
		if d := cmp.Or(Recorded(in.digests, DigestItem+found.Name), Recorded(in.digests, DigestItem+first)); d != "" {
			return roughDigest(d)
		}
	}
	return ""
}
