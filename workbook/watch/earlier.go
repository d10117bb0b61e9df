package watch

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"creditsheet/workbook/internal/pipeline"
	"creditsheet/workbook/internal/xlsx"
)

// asideSuffix stands before the extension of a result for an earlier version of its input.
const asideSuffix = ".out-of-date"

func asideOf(output string) string { return stem(output) + asideSuffix + filepath.Ext(output) }

// errSaving means that the file in the result's place breaks off, as it does while someone saves it.
var errSaving = errors.New("the earlier result is still being saved")

// inspect finds where the results go and how the earlier ones stand, and sees to
// it that none beside the workbook passes as current unless it is.
func (j *job) inspect(ctx context.Context, req pipeline.Request) (pipeline.Earlier, error) {
	var within pipeline.Earlier
	if j.w.InPlace {
		within, j.inPlace = pipeline.JudgeInPlace(ctx, req)
	}
	result, err := j.loadResult(ctx, req)
	if err != nil {
		return pipeline.Earlier{}, err
	}
	beside := result.Judge(ctx, req)
	if ctx.Err() != nil {
		return pipeline.Earlier{}, ctx.Err() // a reading that was cut off proves nothing
	}
	if beside.Standing == pipeline.Outdated {
		j.withdrawResult(ctx, result)
	}
	for _, joined := range j.paths[1:] { // each may have been answered alone, before the others came
		own, _ := pipeline.LoadPrior(ctx, pipeline.ResultsPath(joined))
		if own.IsResultOf(filepath.Base(joined)) {
			_ = j.setAside(ctx, own.Path)
		}
	}
	if j.inPlace && !(beside.Refusal && beside.Standing == pipeline.Current) {
		return within, nil
	}
	if result != nil && result.Unreadable != nil && mayBeCutShort(result.Data) {
		return beside, errSaving
	}
	return beside, nil
}

// loadResult gives the file in the result's place, or nil. A result that was set
// aside is first put back if it is for this input: it was doubted, but the input came back the same.
func (j *job) loadResult(ctx context.Context, req pipeline.Request) (*pipeline.Prior, error) {
	result, err := pipeline.LoadPrior(ctx, j.output)
	if err != nil || result != nil {
		return result, err
	}
	aside, err := pipeline.LoadPrior(ctx, asideOf(j.output))
	if err != nil {
		return nil, err
	}
	if aside.Judge(ctx, req).SameInput() && pipeline.InUse(aside.Path) == nil && os.Rename(aside.Path, j.output) == nil {
		return pipeline.LoadPrior(ctx, j.output)
	}
	return nil, nil
}

// isDone reports whether the earlier results can stay as they are.
func (j *job) isDone(earlier pipeline.Earlier) bool {
	if earlier.Standing == pipeline.OtherRun && earlier.Input == j.served && !(earlier.OtherWith && j.settings.inFolder) {
		// Two watchers that differ would otherwise undo each other's work for ever. They do not differ over folder-settings.
		j.w.Log.Warn("the result was replaced by one from another version or with other settings; leaving it", "file", j.paths[0])
		return true
	}
	if earlier.Standing != pipeline.Current {
		return false
	}
	j.served = earlier.Input
	if j.altered && !j.inPlace {
		xlsx.Share(j.output, j.paths[0])
	}
	return true
}

// handover says what is to be calculated, and what becomes of the files that are there.
func (j *job) handover(ctx context.Context, req pipeline.Request) (*pipeline.Handover, error) {
	result, err := pipeline.LoadPrior(ctx, j.output)
	if err != nil {
		return nil, err
	}
	switch {
	case j.alone() && !result.IsRevised(ctx):
		return nil, pipeline.ErrChanged
	case j.alone():
		return pipeline.ReviseAlone(req, result), nil
	case !j.inPlace && result.Judge(ctx, req).SameInput():
		return pipeline.Revise(req, j.paths[0], result), nil
	}
	aside, err := pipeline.LoadPrior(ctx, asideOf(j.output))
	if err != nil {
		return nil, err
	}
	if j.inPlace {
		return pipeline.ReplaceInPlace(ctx, req, j.paths[0], j.output, result, aside), nil
	}
	if result == nil && aside == nil {
		return pipeline.Replace(req, j.paths[0], j.output, j.resultsOfJoined(ctx)...), nil
	}
	return pipeline.Replace(req, j.paths[0], j.output, result, aside), nil
}

// resultsOfJoined gives the results that CSV files had before a file came that now names their workbook.
func (j *job) resultsOfJoined(ctx context.Context) []*pipeline.Prior {
	var results []*pipeline.Prior
	for _, joined := range j.paths[1:] {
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
func (j *job) doubtResult(ctx context.Context) {
	if j.alone() || j.w.InPlace && !pipeline.IsCSV(j.paths[0]) {
		return
	}
	if result, _ := pipeline.LoadPrior(ctx, j.output); result.IsResult() {
		_ = j.setAside(ctx, j.output) // failing that, the note speaks for the result
	}
}

// withdrawResult takes a result for other input out of sight. One that is open is
// left alone, and the note speaks for it.
func (j *job) withdrawResult(ctx context.Context, result *pipeline.Prior) {
	err := j.setAside(ctx, j.output)
	if err == nil || errors.Is(err, fs.ErrNotExist) || errors.Is(err, pipeline.ErrInUse) {
		return
	}
	if !result.HoldsWork() && !result.HasQuestions() {
		err = pipeline.Overwrite(ctx, j.output, filepath.Base(j.paths[0])+" has changed, so the earlier results were taken out. "+
			"New ones cannot be written to this folder. Ask whoever runs creditsheet to look at its rights.")
	}
	if err != nil {
		j.w.Log.Error("the result is out of date, and can be neither renamed nor overwritten", "result", j.output, "reason", err)
	}
}

// setAside renames a result, which takes no room on the disk and keeps it whole.
func (j *job) setAside(ctx context.Context, result string) error {
	if err := pipeline.InUse(result); err != nil {
		return err
	}
	if err := j.discardAside(ctx, result); err != nil {
		return err
	}
	return os.Rename(result, asideOf(result))
}

// discardAside frees the name under which a result is set aside. Any work in the file there is kept.
func (j *job) discardAside(ctx context.Context, result string) error {
	aside, err := pipeline.LoadPrior(ctx, asideOf(result))
	if err != nil || aside == nil {
		return err
	}
	kept, err := aside.Discard(ctx, result)
	if kept != "" {
		j.w.Log.Info("kept", "file", aside.Path, "as", kept)
	}
	return err
}

// tidy removes what stood in for the results that are now there.
func (j *job) tidy(ctx context.Context) {
	if !j.alone() {
		_ = j.discardAside(ctx, j.output) // the next job tries again
	}
	_ = os.Remove(j.note())
	j.reason = ""
}
