package watch

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"creditsheet/workbook/internal/pipeline"
	"creditsheet/workbook/internal/xlsx"
)

// asideSuffix stands before the extension of a result for an earlier version of its input.
const asideSuffix = ".out-of-date"

func asideOf(output string) string { return stem(output) + asideSuffix + filepath.Ext(output) }

// note names the text file that tells the workbook's owner why there is no current result.
func (j *job) note() string { return stem(j.output) + " NOT READY.txt" }

// inspect finds where the results go and how the earlier ones stand, and sees to
// it that none beside the workbook passes as current unless it is.
func (j *job) inspect(ctx context.Context, req pipeline.Request) pipeline.Standing {
	var within pipeline.Earlier
	if j.w.InPlace {
		within, j.inPlace = pipeline.JudgeInPlace(ctx, req)
	}
	beside := judgeFile(ctx, req, j.output)
	if beside.Standing == pipeline.NoResults && judgeFile(ctx, req, asideOf(j.output)).Standing == pipeline.Current &&
		pipeline.InUse(j.output) == nil && os.Rename(asideOf(j.output), j.output) == nil {
		beside = judgeFile(ctx, req, j.output) // it was doubted, but the input came back the same
	}
	if ctx.Err() != nil {
		return pipeline.NoResults // a reading that was cut off proves nothing
	}
	if beside.Standing == pipeline.Outdated || beside.Standing == pipeline.NoResults && !j.inPlace {
		j.setAside(ctx, beside.Standing)
	}
	for _, joined := range j.paths[1:] { // each may have been answered alone, before the others came
		if own := pipeline.ResultsPath(joined); isFile(own) && pipeline.Answered(ctx, own, filepath.Base(joined)) {
			_ = os.Rename(own, asideOf(own))
		}
	}
	earlier := beside
	if j.inPlace && !(beside.Refusal && beside.Standing == pipeline.Current) {
		earlier = within
	}
	switch {
	case earlier.Standing == pipeline.Current:
		if j.served = earlier.Input; j.altered && !j.inPlace {
			xlsx.Share(j.output, j.paths[0])
		}
	case earlier.Standing == pipeline.OtherRun && earlier.Input == j.served:
		// Two watchers that differ would otherwise undo each other's work for ever.
		j.w.Log.Warn("the result was replaced by one from another version or with other settings; leaving it", "file", j.paths[0])
		return pipeline.Current
	case earlier.Standing == pipeline.OtherRun:
		j.served = earlier.Input
	}
	return earlier.Standing
}

func judgeFile(ctx context.Context, req pipeline.Request, path string) pipeline.Earlier {
	if !isFile(path) {
		return pipeline.Earlier{}
	}
	files, err := pipeline.Load([]string{path})
	if err != nil {
		return pipeline.Earlier{}
	}
	return pipeline.Judge(ctx, req, files[0].Data)
}

func isFile(path string) bool {
	info, err := os.Lstat(path)
	return err == nil && info.Mode().Type()&^fs.ModeIrregular == 0
}

// doubtResult is for an input that cannot be read now, so that its result cannot be checked.
func (j *job) doubtResult() {
	if !j.w.InPlace || pipeline.IsCSV(j.paths[0]) {
		j.setAside(context.Background(), pipeline.NoResults)
	}
}

// setAside renames the result, which takes no room on the disk and keeps it
// whole. One that is open is left alone, and the note speaks for it.
func (j *job) setAside(ctx context.Context, standing pipeline.Standing) {
	if !isFile(j.output) || pipeline.InUse(j.output) != nil {
		return
	}
	err := os.Rename(j.output, asideOf(j.output))
	if err == nil || errors.Is(err, fs.ErrNotExist) || standing != pipeline.Outdated {
		return
	}
	err = pipeline.Overwrite(ctx, j.output, filepath.Base(j.paths[0])+" has changed, so the earlier results were taken out. "+
		"New ones cannot be written to this folder. Ask whoever runs creditsheet to look at its rights.")
	if err != nil {
		j.w.Log.Error("the result is out of date, and can be neither renamed nor overwritten", "result", j.output, "reason", err)
	}
}

// explain tells the log and the workbook's owner why there is no current result.
func (j *job) explain(why error) {
	if why.Error() == j.reason && isFile(j.note()) {
		return
	}
	if why.Error() != j.reason {
		log := j.w.Log.Warn
		if slices.Contains([]error{errAtWork, errArriving}, why) {
			log = j.w.Log.Info
		}
		log("not ready", "file", j.paths[0], "reason", why)
	}
	j.reason = why.Error()
	err := xlsx.SaveLike(j.note(), j.paths[0], func(w io.Writer) error {
		_, err := fmt.Fprintf(w, "The results for %s are not ready: %v.\r\n\r\n"+
			"Do not use any results for it that you find here: they may be for an earlier version.\r\n"+
			"This note goes away when the new ones are written.\r\n", filepath.Base(j.paths[0]), why)
		return err
	}, nil)
	if err == nil {
		return
	}
	// On a full disk there may still be room for the name.
	if f, err := os.OpenFile(j.note(), os.O_CREATE|os.O_EXCL|os.O_WRONLY, 0o644); err == nil {
		_ = f.Close()
	}
}

// tidy removes what stood in for the results that are now there.
func (j *job) tidy() {
	j.reason = ""
	_ = os.Remove(j.note())
	if aside := asideOf(j.output); isFile(aside) && pipeline.InUse(aside) == nil {
		_ = os.Remove(aside)
	}
}

// forget removes the note of a workbook that is gone. Its results stay.
func (j *job) forget() {
	if j.reason != "" {
		_ = os.Remove(j.note())
	}
}
