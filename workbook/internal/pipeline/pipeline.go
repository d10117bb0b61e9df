// Package pipeline is the one path that every command takes: read, check,
// calculate, write.
package pipeline

import (
	"context"
	"errors"
	"fmt"
	"io"
	"runtime"
	"time"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/catalog"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/xlsx"
)

// File is the content of an input file.
type File struct {
	Name string // without its folder
	Data []byte

	unread   *unread       // if set, the file was too large to load and has no Data
	hashOnce func() string // if set, it remembers the hash of Data
}

// Request is one workbook to work on.
type Request struct {
	Files     []File   // a workbook, or CSV files that are its sheets
	Overrides []string // "Name=Value"
	With      *File    // its settings, answers and sheets apply where the workbook has none
	Answered  *File    // an earlier result, whose answers carry over
	Unshared  bool     // with no With, what a result holds from an earlier shared file no longer applies
	CheckOnly bool
	Now       time.Time // zero is the present
	Threads   int       // 0 is all cores
	Budget    time.Duration
	Progress  func(task string, done, total int)

	Previous *PreviousFile // the period before; it goes before the setting Previous file
	// A setting names a file in Folder, or in SharedFolder if that is set and the setting stands in With.
	Folder, SharedFolder Folder
}

// Result is a workbook's results, ready to be written.
type Result struct {
	Report *report.Report
	// Unreadable is why the file could not be read at all. The Report then holds
	// just that, as an error.
	Unreadable error

	source       *source
	previousHash string // of the file that was read as the previous period, if one was
}

// Run reads, checks and calculates. What is wrong with the workbook is in the
// Result; an error means a bad override, or that the context ended.
func Run(ctx context.Context, req Request) (*Result, error) {
	if err := sheets.CheckOverrides(catalog.All.Format.Settings, req.Overrides); err != nil {
		return nil, err
	}
	if req.Now.IsZero() {
		req.Now = time.Now()
	}
	if req.Threads <= 0 {
		req.Threads = runtime.GOMAXPROCS(0)
	}
	in, err := read(ctx, req)
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	if err != nil {
		return refusal(req, err), nil
	}
	env := analysis.Environment{Today: xlsx.DayOf(xlsx.SerialOf(req.Now)), Threads: req.Threads, Budget: req.Budget, OnProgress: req.Progress}
	env.ReadPrevious = in.reader(ctx)
	env.Implied = in.implied()
	run, err := catalog.All.Execute(ctx, in.Input, env, req.CheckOnly)
	if err != nil {
		return nil, err
	}
	rep := run.Report
	rep.Time = req.Now
	rep.Subtitle = subtitle(req, run)
	rep.Record = append(record(req, run), in.digests...)
	rep.Issues = in.Log.Issues()
	in.round.Close(&rep, in.Log.Questions(), in.export())
	if err := copyShared(&rep, in.shared); err != nil {
		return refusal(req, err), nil
	}
	rep.Record = append(rep.Record, in.namedFiles...)
	in.previous.addTo(&rep)
	return &Result{Report: &rep, source: in.source, previousHash: in.previousHash}, nil
}

func recoverInto(err *error) {
	if p := recover(); p != nil {
		*err = fmt.Errorf("%v (%w)", p, analysis.ErrInternal)
	}
}

func refusal(req Request, cause error) *Result {
	return &Result{Unreadable: cause, source: &source{ext: ResultsExt(req.Files[0].Name)}, Report: &report.Report{
		Time: req.Now, Subtitle: req.Files[0].Name, Record: provenance(req),
		Issues: []issue.Issue{{Severity: issue.Error, Message: fmt.Sprintf("%s was not read: %v.", req.Files[0].Name, cause)}},
	}}
}

// HasErrors reports whether any issue is an error.
func (r *Result) HasErrors() bool { return r.Report.Count(issue.Error) > 0 }

// KeepsInput reports whether Write gives the user's own file with sheets added,
// so that it may take the input's place.
func (r *Result) KeepsInput() bool { return r.source.host != nil }

// Write writes the result workbook.
func (r *Result) Write(ctx context.Context, w io.Writer) (err error) {
	defer recoverInto(&err)
	if host := r.source.host; host != nil {
		return host.Attach(ctx, w, r.Report.Sheets(host.UserNames()), 0)
	}
	var sheets []xlsx.Sheet
	var names []string
	for _, s := range r.source.sheets {
		g, err := s.Read(xlsx.MaxRows + 1)
		if err != nil {
			return errors.Join(fmt.Errorf("copying sheet %s", s.Name), err)
		}
		sheets = append(sheets, g.Copy())
		names = append(names, g.Name)
	}
	return xlsx.CreateAs(ctx, w, r.source.ext, append(sheets, r.Report.Sheets(names)...), len(sheets))
}

// Standalone makes a Result of a report that has no input, so that it can be saved like any other.
func Standalone(r *report.Report) *Result { return &Result{Report: r, source: &source{}} }
