package watch

import (
	"context"
	"fmt"
	"log/slog"
	"sync"
	"time"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/pipeline"
)

// The fields of the types that travel to and from a worker are exported for encoding/gob.

// stepKind says what a step does, and names it in the log.
type stepKind string

const (
	checkStep     stepKind = "check"     // read the settings file
	joinStep      stepKind = "join"      // find which CSV files are one workbook
	inspectStep   stepKind = "inspect"   // judge the earlier results, and set aside those that are out of date
	revisedStep   stepKind = "revised"   // judge a result whose input is gone
	doubtStep     stepKind = "doubt"     // set the result aside, as its input cannot be read now
	calculateStep stepKind = "calculate" // calculate and save
	withdrawStep  stepKind = "withdraw"  // take the old result sheets out of the input
	refuseStep    stepKind = "refuse"    // answer with a cause, without opening the input
	tidyStep      stepKind = "tidy"      // discard the result that was set aside
)

// step is a piece of work that opens workbooks.
type step struct {
	Kind    stepKind
	Drop    drop
	Rules   rules
	Since   time.Time // when the step's job began; the older of two jobs keeps its memory
	InPlace bool      // the results go into the workbook itself
	Patient bool      // a file that looks like the start of a copy gives errArriving
	Cause   string    // of a refusal
}

// rules are the Options that bear on steps.
type rules struct {
	InPlace   bool
	Overrides []string
	Limit     time.Duration
	Threads   int
	Memory    int64 // 0 is no bound
}

// outcome is what a step has found and done, even if it then failed.
type outcome struct {
	Earlier pipeline.Earlier
	InPlace bool
	Revised bool
	Joined  []string
	Answer  *answer
	Log     []logLine
}

type logLine struct {
	Level   slog.Level
	Message string
	Pairs   []string // of keys and values
}

// perform has a step performed, by a worker if there are any, and logs what was done.
func (w *watcher) perform(ctx context.Context, s step) (out outcome, err error) {
	s.Rules = rules{InPlace: w.InPlace, Overrides: w.Settings, Limit: w.Limit, Threads: w.Threads, Memory: w.Memory}
	if w.pool == nil {
		out, err = w.performer.perform(ctx, s)
	} else {
		out, err = w.pool.perform(ctx, s)
	}
	for _, line := range out.Log {
		var attrs []slog.Attr
		for i := 0; i+1 < len(line.Pairs); i += 2 {
			attrs = append(attrs, slog.String(line.Pairs[i], line.Pairs[i+1]))
		}
		w.Log.LogAttrs(ctx, line.Level, line.Message, attrs...)
	}
	if out.Answer != nil {
		w.announce(out.Answer)
	}
	return out, err
}

// performer performs steps in the process that it is in.
type performer struct {
	readable  sync.Map // the versions of settings files that were read whole
	calculate func(context.Context, pipeline.Request) (*pipeline.Result, error)
}

func newPerformer() *performer { return &performer{calculate: pipeline.RunUnattended} }

// task is a step while it is being performed.
type task struct {
	step
	drop
	performer *performer
	out       outcome
}

func (p *performer) perform(ctx context.Context, s step) (outcome, error) {
	t := &task{step: s, drop: s.Drop, performer: p}
	err := t.run(ctx)
	t.out.InPlace = t.InPlace
	return t.out, err
}

func (t *task) run(ctx context.Context) (err error) {
	defer survive(&err)
	switch t.Kind {
	case checkStep:
		_, err = t.loadSettings(ctx)
	case joinStep:
		t.out.Joined = t.join(ctx)
	case inspectStep:
		t.out.Earlier, err = t.inspect(ctx)
	case revisedStep:
		result, _ := pipeline.LoadPrior(ctx, t.Output) // nobody waits for a file that cannot be read
		t.out.Revised = result.IsRevised(ctx)
		err = ctx.Err()
	case doubtStep:
		t.doubtResult(ctx)
	case calculateStep:
		err = t.calculate(ctx)
	case withdrawStep:
		err = t.withdraw(ctx)
	case refuseStep:
		err = t.refuse(ctx)
	case tidyStep:
		err = t.discardAside(ctx, t.Output)
	}
	return err
}

// survive turns a panic into an error.
func survive(err *error) {
	if p := recover(); p != nil {
		*err = fmt.Errorf("%v (%w)", p, analysis.ErrInternal)
	}
}

func (t *task) log(level slog.Level, message string, pairs ...string) {
	t.out.Log = append(t.out.Log, logLine{Level: level, Message: message, Pairs: pairs})
}
