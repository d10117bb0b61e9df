package pipeline

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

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
}

func read(ctx context.Context, req Request) (in *input, err error) {
	defer recoverInto(&err)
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
	in.round, err = openRound(ctx, req, in.source, with)
	if err != nil {
		return nil, err
	}
	in.Input, err = catalog.All.Format.Read(sheets.Request{
		Sources: digested(in.source.sheets, &in.digests), Shared: digested(spelling.Each(in.shared, sourceOf), &in.digests),
		Overrides: req.Overrides, Answers: in.round.Answers(),
	})
	if err != nil {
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

// openBeside opens a file that goes with the input. It gives nil for none.
func openBeside(ctx context.Context, f *File) (*source, error) {
	if f == nil {
		return nil, nil
	}
	return openSource(ctx, []File{*f})
}

// openRound gathers the answers of the workbook, of the earlier result and of the shared file.
func openRound(ctx context.Context, req Request, own, with *source) (*questions.Round, error) {
	from := questions.Sources{HasSharedFile: with != nil}
	var errOwn, errShared error
	from.Own, errOwn = own.answers(ctx)
	from.Shared, errShared = with.answers(ctx)
	// An earlier result that no longer opens has no answers to give, and its questions are asked again.
	if answered, err := openBeside(ctx, req.Answered); err == nil {
		from.Carried, _ = answered.answers(ctx)
	}
	return questions.NewRound(from, xlsx.FreeName(report.QuestionsName, own.names())), errors.Join(errOwn, errShared)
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
