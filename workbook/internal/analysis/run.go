package analysis

import (
	"context"
	"fmt"
	"slices"
	"time"

	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/sheets"
)

// Environment is what a run takes from outside the workbook.
type Environment struct {
	Today   time.Time // at midnight UTC
	Threads int       // at least 1
	// Budget bounds the estimated CPU time of the whole run; 0 is no bound.
	Budget time.Duration
	// OnProgress, if set, is told how far a long task has come, from any goroutine.
	OnProgress func(task string, done, total int)
	// ReadPrevious reads the input of the period before. It is nil if there is none.
	ReadPrevious func() (*Previous, error)
	// Implied are the keywords of analyses that run though the setting Analyses does not name them.
	Implied []string
}

// Run is one workbook being worked on. It is for one goroutine.
type Run struct {
	*sheets.Input
	Environment
	Context     context.Context
	PDSources   []PDSource // of all modules, by rank
	Report      report.Report
	DateColumns []string  // headers of the book that hold the date of its rows
	TitleDate   time.Time // the date above the book's header, if there is one
	UsedToday   bool      // a result depends on the day of the run

	scales   []func(*Run) (grades, defaults []string)
	selected []string
	shared   map[sharedKey]sharedValue
	spent    time.Duration
	faults   int // times that a Shared input was refused
}

// Add adds result sheets.
func (r *Run) Add(pages ...report.Page) { r.Report.Pages = append(r.Report.Pages, pages...) }

// Find offers a sentence for the table Findings. table is the one that holds its figures.
func (r *Run) Find(topic report.Topic, table, format string, args ...any) {
	r.Report.Findings = append(r.Report.Findings, report.Finding{Topic: topic, Table: table, Text: fmt.Sprintf(format, args...)})
}

// FindBreach is Find for a requirement or a limit that is not met, which stands first.
func (r *Run) FindBreach(topic report.Topic, table, format string, args ...any) {
	r.Find(topic, table, format, args...)
	r.Report.Findings[len(r.Report.Findings)-1].Urgent = true
}

// KeyFigure adds a figure to the committee's page.
func (r *Run) KeyFigure(topic report.Topic, table, label string, v report.Value, remark string) {
	r.Report.KeyFigures = append(r.Report.KeyFigures, report.KeyFigure{Topic: topic, Table: table, Label: label, Value: v, Remark: remark})
}

// Headline adds one of an analysis's few main figures. They stand on the Summary unless it has key figures.
func (r *Run) Headline(section, label string, v report.Value) {
	r.SimulatedHeadline(section, label, v, report.Value{})
}

// SimulatedHeadline is Headline for a figure with a standard error.
func (r *Run) SimulatedHeadline(section, label string, v, stdError report.Value) {
	r.Report.Headlines = append(r.Report.Headlines, report.Headline{Section: section, Label: label, Value: v, StdError: stdError})
}

// Record adds a line to the Run record, for a choice that no setting shows,
// such as where the PDs came from. Settings are recorded as they are read.
func (r *Run) Record(item, value, source string) {
	if e := (report.Entry{Item: item, Value: value, Source: source}); !slices.Contains(r.Report.Record, e) {
		r.Report.Record = append(r.Report.Record, e)
	}
}

// Corrected notes, for verify, that the releases before 1.1.0 made a mistake on this workbook.
func (r *Run) Corrected(c report.Correction) {
	if !slices.ContainsFunc(r.Report.Corrections, func(other report.Correction) bool { return other.What == c.What }) {
		r.Report.Corrections = append(r.Report.Corrections, c)
	}
}

// Asked reports whether the setting Analyses names the keyword.
func (r *Run) Asked(keyword string) bool { return slices.Contains(r.selected, keyword) }

// Wants reports whether analyses with this keyword are to run, where they apply.
func (r *Run) Wants(keyword string) bool { return r.Asked(everything) || r.Asked(keyword) }

// Progress gives the callback for a long task. It is never nil.
func (r *Run) Progress(task string) func(done, total int) {
	return func(done, total int) {
		if r.OnProgress != nil {
			r.OnProgress(task, done, total)
		}
	}
}

// Affords books a rough estimate of a task's CPU time, in seconds, against the
// budget. If that runs out it records an error that ends with the remedy, such
// as "Lower Scenarios", and returns false. Call it from Prepare.
func (r *Run) Affords(seconds float64, task, remedy string) bool {
	if r.Budget > 0 && seconds > (r.Budget-r.spent).Seconds() {
		r.Log.Errorf(issue.Place{}, "%s would take about %.0f minutes of computing, and a workbook in this folder is allowed %.3g. %s, or ask for it to be run from the command line.",
			task, max(seconds/60, 1), r.Budget.Minutes(), remedy)
		return false
	}
	r.spent += time.Duration(min(seconds, 1e6) * float64(time.Second))
	return true
}
