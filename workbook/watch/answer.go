package watch

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/pipeline"
	"creditsheet/workbook/internal/xlsx"
)

// attempt brings the results up to date, or says why it cannot now.
func (j *job) attempt(ctx context.Context) error {
	if j.alone() {
		return j.attemptAlone(ctx)
	}
	var earlier pipeline.Earlier
	err := j.read(ctx, func(req pipeline.Request) (err error) {
		earlier, err = j.inspect(ctx, req)
		return err
	})
	if errors.Is(err, errSaving) {
		err = j.awaitSaved(ctx)
	}
	if err != nil || j.isDone(earlier) {
		return err
	}
	if err := j.answer(ctx, earlier.Standing); err != nil {
		return err
	}
	j.served = earlier.Input
	return nil
}

// attemptAlone recalculates a result whose input is gone, if someone has revised it.
func (j *job) attemptAlone(ctx context.Context) error {
	if err := j.w.reading.enter(ctx); err != nil {
		return err
	}
	revised, err := j.isRevised(ctx)
	j.w.reading.leave()
	if err != nil || !revised {
		return err
	}
	return j.answer(ctx, pipeline.Revised)
}

func (j *job) isRevised(ctx context.Context) (revised bool, err error) {
	defer survive(&err)
	result, _ := pipeline.LoadPrior(ctx, j.output) // nobody waits for a file that cannot be read
	return result.IsRevised(ctx), ctx.Err()
}

// awaitSaved returns ErrChanged if the file in the result's place moves on before patience runs out.
func (j *job) awaitSaved(ctx context.Context) error {
	for began := time.Now(); time.Since(began) < patience; {
		if !sleep(ctx, settleWorkbook) {
			return ctx.Err()
		}
		if resultStamp(j.output) != j.result {
			return pipeline.ErrChanged
		}
	}
	return nil
}

// answer writes new results in place of earlier ones of the given standing.
func (j *job) answer(ctx context.Context, earlier pipeline.Standing) error {
	if err := pipeline.CanSave(j.target(), j.inPlace); err != nil {
		return err
	}
	if j.inPlace && earlier == pipeline.Outdated {
		return j.workOrWithdraw(ctx)
	}
	if err := j.work(ctx, true); !errors.Is(err, errArriving) {
		return err
	}
	if sleep(ctx, quickStay) {
		j.explain(errArriving)
	}
	sleep(ctx, patience-quickStay)
	return j.work(ctx, false)
}

// load gives the request for the version of the workbook that the job is about.
func (j *job) load(ctx context.Context) (pipeline.Request, error) {
	if ctx.Err() != nil {
		return pipeline.Request{}, ctx.Err()
	}
	req := pipeline.Request{Overrides: j.w.Settings, Budget: j.w.Limit}
	var err error
	req.With, err = j.w.loadSettings(ctx, j.settings)
	if err == nil {
		req.Files, err = pipeline.Load(j.paths)
	}
	if ctx.Err() != nil {
		err = ctx.Err()
	} else if !j.steady() {
		err = pipeline.ErrChanged
	} else if err != nil {
		j.doubtResult(ctx)
	}
	return req, err
}

// read loads the workbook for a short task that waits for no calculation.
func (j *job) read(ctx context.Context, task func(pipeline.Request) error) (err error) {
	if err := j.w.reading.enter(ctx); err != nil {
		return err
	}
	defer j.w.reading.leave()
	defer survive(&err)
	req, err := j.load(ctx)
	if err != nil {
		return err
	}
	return task(req)
}

// survive keeps one workbook from ending the watcher.
func survive(err *error) {
	if p := recover(); p != nil {
		*err = fmt.Errorf("%v (%w)", p, analysis.ErrInternal)
	}
}

// work calculates and saves, in its turn. While patient, it returns errArriving
// for a file that looks like the start of a copy.
func (j *job) work(ctx context.Context, patient bool) error {
	return j.w.lanes.run(ctx, func(ctx context.Context) (err error) {
		defer survive(&err)
		began := time.Now()
		req, err := j.load(ctx)
		if err != nil {
			return err
		}
		handover, err := j.handover(ctx, req)
		if err != nil {
			return err
		}
		if !j.alone() {
			handover.ForgetSharedFile()
		}
		result, err := j.w.calculate(ctx, handover.Request)
		if err != nil {
			return err
		}
		if patient && errors.Is(result.Unreadable, xlsx.ErrDamaged) && mayBeCutShort(handover.Request.Files[0].Data) {
			return errArriving
		}
		path, err := j.save(ctx, req, handover, result)
		if pipeline.Lasting(err) {
			result = pipeline.Failure(handover.Request, err)
			path, err = j.save(ctx, req, handover, result)
		}
		if err == nil {
			j.w.Log.Info("answered", "file", j.paths[0], "result", path, "status", result.Report.Status(), "took", time.Since(began).Round(time.Millisecond))
		}
		return err
	}, func() { j.explain(errAtWork) })
}

// mayBeCutShort holds for the start of a zip file, and for the zeros with which
// some programs reserve room for a copy.
func mayBeCutShort(data []byte) bool {
	return len(data) < 2 || bytes.HasPrefix(data, []byte("PK")) || bytes.HasPrefix(data, []byte{0, 0})
}

// save writes the result unless the input has changed, and returns where.
func (j *job) save(ctx context.Context, req pipeline.Request, handover *pipeline.Handover, result *pipeline.Result) (string, error) {
	if !j.settings.steady() {
		return "", pipeline.ErrChanged
	}
	handover.Complete(ctx, result)
	if j.inPlace && result.KeepsInput() {
		return j.paths[0], handover.SaveInPlace(ctx, result)
	}
	return j.output, handover.Save(ctx, result, func() error {
		for i, path := range j.paths {
			if err := pipeline.Unchanged(path, req.Files[i]); err != nil {
				return err
			}
		}
		return nil
	})
}

// workOrWithdraw is for a workbook that holds the results of an earlier version
// of itself. Unless new ones come quickly, it takes the old ones out. That is a
// change like any other, and so starts the next job.
func (j *job) workOrWithdraw(ctx context.Context) error {
	quick, stop := context.WithTimeout(ctx, quickStay)
	defer stop()
	if err := j.work(quick, false); err == nil || quick.Err() == nil {
		return err
	}
	err := j.read(ctx, func(req pipeline.Request) error {
		return pipeline.Withdraw(ctx, j.paths[0], req.Files[0], "The input has changed, so the earlier results were taken out. New ones are being calculated. "+
			"Close this workbook, so that they can be written into it, and open it again in a while.")
	})
	if pipeline.Lasting(err) || errors.Is(err, pipeline.ErrHoldsNotes) {
		return j.work(ctx, false) // which answers with the cause, or keeps the notes
	}
	return cmp.Or(err, pipeline.ErrChanged)
}
