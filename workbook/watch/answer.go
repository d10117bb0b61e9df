package watch

import (
	"cmp"
	"context"
	"errors"
	"path/filepath"
	"time"

	"creditsheet/workbook/internal/pipeline"
)

// attempt brings the results up to date, or says why it cannot now.
func (j *job) attempt(ctx context.Context) error {
	if j.alone() {
		return j.attemptAlone(ctx)
	}
	found, err := j.read(ctx, inspectStep)
	j.inPlace = found.InPlace
	j.named.note(found.Earlier.Named, j.Output, j.since)
	if errors.Is(err, errSaving) {
		err = j.awaitSaved(ctx)
	}
	if err != nil || j.isDone(found.Earlier) {
		return err
	}
	if err := j.answer(ctx, found.Earlier.Standing); err != nil {
		return err
	}
	j.served = found.Earlier.Input
	return nil
}

// attemptAlone recalculates a result whose input is gone, if someone has revised it.
func (j *job) attemptAlone(ctx context.Context) error {
	found, err := j.read(ctx, revisedStep)
	if err != nil || !found.Revised {
		return err
	}
	return j.answer(ctx, pipeline.Revised)
}

// awaitSaved returns ErrChanged if the file in the result's place moves on before patience runs out.
func (j *job) awaitSaved(ctx context.Context) error {
	for began := time.Now(); time.Since(began) < patience; {
		if !sleep(ctx, settleWorkbook) {
			return ctx.Err()
		}
		if resultStamp(j.Output) != j.Result {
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

func (j *job) step(kind stepKind) step {
	return step{Kind: kind, Drop: j.drop, Since: j.since, InPlace: j.inPlace}
}

// read performs a short step, which waits for no calculation.
func (j *job) read(ctx context.Context, kind stepKind) (outcome, error) {
	return j.performShort(ctx, j.step(kind))
}

func (j *job) performShort(ctx context.Context, s step) (outcome, error) {
	if err := j.w.reading.enter(ctx); err != nil {
		return outcome{}, err
	}
	defer j.w.reading.leave()
	return j.w.perform(ctx, s)
}

// work calculates and saves, in its turn. While patient, it returns errArriving
// for a file that looks like the start of a copy.
func (j *job) work(ctx context.Context, patient bool) error {
	s := j.step(calculateStep)
	s.Patient = patient
	j.setState(stateQueued)
	return j.w.lanes.run(ctx, func(ctx context.Context) error {
		j.setState(stateCalculating)
		defer j.setState(stateQueued)
		out, err := j.w.perform(ctx, s)
		j.named.note(out.Earlier.Named, j.Output, j.since)
		return err
	}, func() { j.explain(errAtWork) })
}

// workOrWithdraw is for a workbook that holds the results of an earlier version
// of itself. Unless new ones come quickly, it takes the old ones out. That is a
// change like any other, and so starts the next job.
func (j *job) workOrWithdraw(ctx context.Context) error {
	quick, stop := context.WithTimeout(ctx, quickStay)
	defer stop()
	err := j.work(quick, false)
	if err == nil || quick.Err() == nil && !endedWorker(err) {
		return err
	}
	_, err = j.read(ctx, withdrawStep)
	if pipeline.Lasting(err) || errors.Is(err, pipeline.ErrHoldsNotes) {
		return j.work(ctx, false) // which answers with the cause, or keeps the notes
	}
	return cmp.Or(err, pipeline.ErrChanged)
}

// refuse answers a workbook that has ended a worker. The answer is current like
// any other, so that no watcher tries the same workbook again.
func (j *job) refuse(ctx context.Context, cause error) error {
	j.w.Log.Error("a job ended its worker", "file", j.Paths[0], "reason", cause)
	j.inPlace = false
	s := j.step(refuseStep)
	s.Cause = cause.Error()
	if j.Settings.Path != "" {
		s.Cause += ". The cause may also lie in " + filepath.Base(j.Settings.Path)
	}
	if j.w.InPlace && !j.alone() && !pipeline.IsCSV(j.Paths[0]) {
		s.Cause += ". Do not use any result sheets in " + filepath.Base(j.Paths[0]) + ": they may be for an earlier version"
	}
	for {
		_, err := j.performShort(ctx, s)
		crowded, ok := errors.AsType[*crowdedError](err)
		if !ok {
			return err
		}
		crowded.awaitRoom(ctx)
	}
}
