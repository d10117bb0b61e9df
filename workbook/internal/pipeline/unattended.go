package pipeline

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"time"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/catalog"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/xlsx"
)

// CheckOverrides refuses overrides that no workbook could be run with.
func CheckOverrides(overrides []string) error {
	return sheets.CheckOverrides(catalog.All.Format.Settings, overrides)
}

// NamedAfterSheet reports whether a file's name is that of an input sheet, or of its twin.
func NamedAfterSheet(name string) bool {
	return catalog.All.Format.SheetNamed(stem(name)) != nil || isTwinFile(name)
}

// deadlineFactor is how many times its budget a run may take on the clock. The
// budget is held against rough estimates, and the machine may be shared.
const deadlineFactor = 3

// RunUnattended is Run for a workbook whose owner sees nothing but the result.
// A run that overruns its budget by far, or panics, gives a Result that says so.
func RunUnattended(ctx context.Context, req Request) (*Result, error) {
	return runUnattended(ctx, req, Run)
}

func runUnattended(ctx context.Context, req Request, run func(context.Context, Request) (*Result, error)) (*Result, error) {
	allowed := deadlineFactor * req.Budget
	limited, cancel := context.WithTimeout(ctx, allowed)
	defer cancel()
	var result *Result
	ended := make(chan error, 1)
	go func() { // so that the deadline holds even for work that does not heed it
		var err error
		defer func() { ended <- err }()
		defer recoverInto(&err)
		result, err = run(limited, req)
	}()
	var err error
	select {
	case err = <-ended:
	case <-limited.Done():
		err = limited.Err()
	}
	switch {
	case err == nil:
		return result, nil
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case errors.Is(err, context.DeadlineExceeded):
		stopped := Failure(req, fmt.Errorf("it was stopped after %.3g minutes, the longest that a workbook in this folder may take. "+
			"Lower Scenarios, choose fewer Analyses, or ask for it to be run from the command line", allowed.Minutes()))
		stopped.source.host = hostOf(ctx, req.Files)
		return stopped, nil
	case errors.Is(err, analysis.ErrInternal):
		return Failure(req, err), nil
	}
	return nil, err
}

// nothingCalculated is the verdict of a Failure.
const nothingCalculated = "Nothing was calculated."

// Failure gives a result that holds only why there are no others.
func Failure(req Request, cause error) *Result {
	if req.Now.IsZero() {
		req.Now = time.Now()
	}
	r := refusal(req, cause)
	r.Unreadable = nil
	r.Report.Verdict = nothingCalculated
	r.Report.Issues[0].Message = fmt.Sprintf("%s has no results: %v.", req.Files[0].Name, cause)
	return r
}

// Lasting reports whether a failure to save lies with the workbook rather than
// with the folder, so that trying again is of no use.
func Lasting(err error) bool {
	return errors.Is(err, xlsx.ErrDamaged) || errors.Is(err, xlsx.ErrTooManyStyles) || errors.Is(err, analysis.ErrInternal)
}

// ErrHoldsNotes means that result sheets were not withdrawn, as someone may have written on them.
var ErrHoldsNotes = errors.New("the result sheets hold someone's work")

// Withdraw replaces the result sheets in an input by one that holds only a message, and
// by the answers so far, unless the file is open or has changed since it was loaded.
func Withdraw(ctx context.Context, path string, loaded File, message string) error {
	host := hostOf(ctx, []File{loaded})
	if host == nil {
		return ErrNotInPlace
	}
	earlier := examine(ctx, path, loaded)
	if earlier.holdsNotes() || earlier.reliesOnCopies() {
		return ErrHoldsNotes
	}
	sheets := noticeSheet(message, host.UserNames())
	answered := report.Report{Questions: earlier.answeredQuestions(ctx)}
	for _, s := range answered.Sheets(host.UserNames()) {
		if isQuestions(s.Name) {
			sheets = append(sheets, s)
		}
	}
	return replace(ctx, path, loaded, func(w io.Writer) error { return host.Attach(ctx, w, sheets, 0) })
}

// Overwrite turns a result workbook into one that holds only a message. It is
// not atomic: it is for a folder in which no file can be made or renamed.
func Overwrite(ctx context.Context, path, message string) error {
	var notice bytes.Buffer
	if err := xlsx.CreateAs(ctx, &notice, filepath.Ext(path), noticeSheet(message, nil), 0); err != nil {
		return err
	}
	return os.WriteFile(path, notice.Bytes(), 0o600)
}

func noticeSheet(message string, taken []string) []xlsx.Sheet {
	c := report.NewCanvas(100)
	const title = "Results not ready"
	c.Paragraph(30, title, report.TitleStyle, 1)
	c.Paragraph(0, message, xlsx.Style{Wrap: true}, 1)
	s := c.Finish()
	s.Name = xlsx.FreeName(title, taken)
	s.Result = true
	return []xlsx.Sheet{s}
}
