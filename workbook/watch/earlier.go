package watch

import (
	"context"
	"errors"
	"io/fs"
	"log/slog"
	"os"
	"path/filepath"

	"creditsheet/workbook/internal/pipeline"
)

// asideSuffix stands before the extension of a result for an earlier version of its input.
const asideSuffix = pipeline.AsideSuffix

func asideOf(output string) string { return stem(output) + asideSuffix + filepath.Ext(output) }

// errSaving means that the file in the result's place breaks off, as it does while someone saves it.
var errSaving = errors.New("the earlier result is still being saved")

// inspect finds where the results go and how the earlier ones stand, and sees to
// it that none beside the workbook passes as current unless it is.
func (t *task) inspect(ctx context.Context) (pipeline.Earlier, error) {
	req, err := t.load(ctx)
	if err != nil {
		return pipeline.Earlier{}, err
	}
	result, err := t.loadResult(ctx, req)
	if err != nil {
		return pipeline.Earlier{}, err
	}
	beside := result.Judge(ctx, req)
	if ctx.Err() != nil {
		return pipeline.Earlier{}, ctx.Err() // a reading that was cut off proves nothing
	}
	if beside.Standing == pipeline.NoResults && pipeline.IsReturnLayout(ctx, req.Files[0]) {
		return pipeline.Earlier{Standing: pipeline.Current}, nil // it is there to be filled, and gets no result
	}
	if beside.Standing == pipeline.Outdated {
		t.withdrawResult(ctx, result)
	}
	for _, joined := range t.Paths[1:] { // each may have been answered alone, before the others came
		own, _ := pipeline.LoadPrior(ctx, pipeline.ResultsPath(joined))
		if own.IsResultOf(filepath.Base(joined)) {
			_ = t.setAside(ctx, own.Path)
		}
	}
	// An input with a current refusal is not opened again, as it may be one that ends a worker.
	if t.Rules.InPlace && !(beside.Refusal && beside.Standing == pipeline.Current) {
		var within pipeline.Earlier
		within, t.InPlace = pipeline.JudgeInPlace(ctx, req)
		if t.InPlace || ctx.Err() != nil {
			return within, ctx.Err()
		}
	}
	if result != nil && result.Unreadable != nil && mayBeCutShort(result.Data) {
		return beside, errSaving
	}
	return beside, nil
}

// loadResult gives the file in the result's place, or nil. A result that was set
// aside is first put back if it is for this input: it was doubted, but the input came back the same.
func (t *task) loadResult(ctx context.Context, req pipeline.Request) (*pipeline.Prior, error) {
	result, err := pipeline.LoadPrior(ctx, t.Output)
	if err != nil || result != nil {
		return result, err
	}
	aside, err := pipeline.LoadPrior(ctx, asideOf(t.Output))
	if err != nil {
		return nil, err
	}
	if aside.Judge(ctx, req).SameInput() && pipeline.InUse(aside.Path) == nil && os.Rename(aside.Path, t.Output) == nil {
		return pipeline.LoadPrior(ctx, t.Output)
	}
	return nil, nil
}

// handover says what is to be calculated, and what becomes of the files that are there.
func (t *task) handover(ctx context.Context, req pipeline.Request) (*pipeline.Handover, error) {
	result, err := pipeline.LoadPrior(ctx, t.Output)
	if err != nil {
		return nil, err
	}
	switch {
	case t.alone() && !result.IsRevised(ctx):
		return nil, pipeline.ErrChanged
	case t.alone():
		return pipeline.ReviseAlone(req, result), nil
	case !t.InPlace && result.Judge(ctx, req).SameInput():
		return pipeline.Revise(req, t.Paths[0], result), nil
	}
	aside, err := pipeline.LoadPrior(ctx, asideOf(t.Output))
	if err != nil {
		return nil, err
	}
	if t.InPlace {
		return pipeline.ReplaceInPlace(ctx, req, t.Paths[0], t.Output, result, aside), nil
	}
	if result == nil && aside == nil {
		return pipeline.Replace(req, t.Paths[0], t.Output, t.resultsOfJoined(ctx)...), nil
	}
	return pipeline.Replace(req, t.Paths[0], t.Output, result, aside), nil
}

// resultsOfJoined gives the results that CSV files had before a file came that now names their workbook.
func (t *task) resultsOfJoined(ctx context.Context) []*pipeline.Prior {
	var results []*pipeline.Prior
	for _, joined := range t.Paths[1:] {
		own := pipeline.ResultsPath(joined)
		for _, path := range []string{own, asideOf(own)} {
			if result, _ := pipeline.LoadPrior(ctx, path); result.IsResultOf(filepath.Base(joined)) {
				results = append(results, result)
			}
		}
	}
	return results
}

// doubtResult is for an input that cannot be read now, so that its result cannot be checked.
func (t *task) doubtResult(ctx context.Context) {
	if t.alone() || t.Rules.InPlace && !pipeline.IsCSV(t.Paths[0]) {
		return
	}
	if result, _ := pipeline.LoadPrior(ctx, t.Output); result.IsResult() {
		_ = t.setAside(ctx, t.Output) // failing that, the note speaks for the result
	}
}

// withdrawResult takes a result for other input out of sight. One that is open or
// marked read-only is left alone, and the note speaks for it.
func (t *task) withdrawResult(ctx context.Context, result *pipeline.Prior) {
	err := t.setAside(ctx, t.Output)
	if err == nil || errors.Is(err, fs.ErrNotExist) || errors.Is(err, pipeline.ErrInUse) || errors.Is(err, pipeline.ErrReadOnly) {
		return
	}
	if !result.HoldsWork() && !result.HasQuestions() {
		err = pipeline.Overwrite(ctx, t.Output, filepath.Base(t.Paths[0])+" has changed, so the earlier results were taken out. "+
			"New ones cannot be written to this folder. Ask whoever runs creditsheet to look at its rights.")
	}
	if err != nil {
		t.log(slog.LevelError, "the result is out of date, and can be neither renamed nor overwritten", "result", t.Output, "reason", err.Error())
	}
}

// setAside renames a result, which takes no room on the disk and keeps it whole.
func (t *task) setAside(ctx context.Context, result string) error {
	if err := pipeline.MayReplace(result); err != nil {
		return err
	}
	if err := t.discardAside(ctx, result); err != nil {
		return err
	}
	return os.Rename(result, asideOf(result))
}

// discardAside frees the name under which a result is set aside. Any work in the file there is kept.
func (t *task) discardAside(ctx context.Context, result string) error {
	aside, err := pipeline.LoadPrior(ctx, asideOf(result))
	if err != nil || aside == nil {
		return err
	}
	kept, err := aside.Discard(ctx, result)
	if kept != "" {
		t.log(slog.LevelInfo, "kept", "file", aside.Path, "as", kept)
	}
	return err
}
