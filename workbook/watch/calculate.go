package watch

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"time"

	"creditsheet/workbook/internal/pipeline"
	"creditsheet/workbook/internal/xlsx"
)

// loadFiles leaves unread a file that would take over half of the memory by itself.
func (t *task) loadFiles(paths []string) ([]pipeline.File, error) {
	if t.Rules.Memory == 0 {
		return pipeline.Load(paths)
	}
	return pipeline.LoadWithin(paths, t.Rules.Memory/2, tooLarge(t.Rules.Memory))
}

// load gives the request for the version of the workbook that the job is about.
func (t *task) load(ctx context.Context) (pipeline.Request, error) {
	if ctx.Err() != nil {
		return pipeline.Request{}, ctx.Err()
	}
	req := pipeline.Request{Overrides: t.Rules.Overrides, Budget: t.Rules.Limit, Threads: t.Rules.Threads}
	req.Folder = pipeline.Folder{Dir: filepath.Dir(t.Paths[0]), Asker: t.Paths[0]}
	if t.Settings.InFolder {
		req.SharedFolder = pipeline.Folder{Dir: filepath.Dir(t.Settings.Path), Asker: t.Settings.Path}
	}
	var err error
	req.With, err = t.loadSettings(ctx)
	if err == nil && t.alone() {
		req.Files, err = pipeline.Load(t.Paths) // a result is always read, as it may hold work
	} else if err == nil {
		req.Files, err = t.loadFiles(t.Paths)
	}
	if ctx.Err() != nil {
		err = ctx.Err()
	} else if !t.steady() {
		err = pipeline.ErrChanged
	} else if err != nil {
		t.doubtResult(ctx)
	}
	return req, err
}

// calculate calculates the workbook and saves its results.
func (t *task) calculate(ctx context.Context) error {
	began := time.Now()
	req, err := t.load(ctx)
	if err != nil {
		return err
	}
	handover, err := t.handover(ctx, req)
	if err != nil {
		return err
	}
	if !t.alone() {
		handover.ForgetSharedFile()
	}
	result, err := t.performer.calculate(ctx, handover.Request)
	if err != nil {
		return err
	}
	if t.Patient && errors.Is(result.Unreadable, xlsx.ErrDamaged) && mayBeCutShort(handover.Request.Files[0].Data) {
		return errArriving
	}
	err = t.save(ctx, req, handover, result, began)
	if pipeline.Lasting(err) {
		err = t.save(ctx, req, handover, pipeline.Failure(handover.Request, err), began)
	}
	return err
}

// refuse saves, beside the workbook, a result that holds only the step's Cause.
func (t *task) refuse(ctx context.Context) error {
	began := time.Now()
	req, err := t.load(ctx)
	if err != nil {
		return err
	}
	earlier, err := pipeline.LoadPrior(ctx, t.Output)
	if err != nil || !t.alone() && earlier.Judge(ctx, req).Standing == pipeline.Current {
		return err
	}
	handover, err := t.handover(ctx, req)
	if err != nil {
		return err
	}
	return t.save(ctx, req, handover, pipeline.Failure(handover.Request, errors.New(t.Cause)), began)
}

// withdraw takes the results of an earlier version out of the workbook.
func (t *task) withdraw(ctx context.Context) error {
	req, err := t.load(ctx)
	if err != nil {
		return err
	}
	return pipeline.Withdraw(ctx, t.Paths[0], req.Files[0], fmt.Sprintf("The input has changed, so the earlier results were taken out. New ones are being calculated. "+
		"Close this workbook, so that they can be written into it, and open it again in a while. If there can be none, %s will say why.", filepath.Base(t.Output)))
}

// mayBeCutShort holds for the start of a zip file, and for the zeros with which
// some programs reserve room for a copy.
func mayBeCutShort(data []byte) bool {
	return len(data) < 2 || bytes.HasPrefix(data, []byte("PK")) || bytes.HasPrefix(data, []byte{0, 0})
}

// save writes the result unless the input has changed, and notes the answer in the outcome.
func (t *task) save(ctx context.Context, req pipeline.Request, handover *pipeline.Handover, result *pipeline.Result, began time.Time) (err error) {
	if !t.Settings.steady() {
		return pipeline.ErrChanged
	}
	if err := handover.FileReturn(ctx, result); err != nil {
		return err
	}
	handover.Complete(ctx, result)
	target := t.Output
	if t.InPlace && result.KeepsInput() {
		target = t.Paths[0]
		err = handover.SaveInPlace(ctx, result)
	} else {
		err = handover.Save(ctx, result, func() error { return t.checkUnchanged(req) })
	}
	if err == nil {
		t.out.Earlier.Named = result.NamedPaths(req)
		t.out.Answer = newAnswer(t.Paths, req.Files, target, result, time.Since(began))
	}
	return err
}

func (t *task) checkUnchanged(req pipeline.Request) error {
	for i, path := range t.Paths {
		if err := pipeline.Unchanged(path, req.Files[i]); err != nil {
			return err
		}
	}
	return nil
}
