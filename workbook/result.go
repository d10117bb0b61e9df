package workbook

import (
	"io"

	"creditsheet/workbook/internal/pipeline"
)

// Result is the outcome of Run, Check, Submit, Verify or SelfTest. Only they make one.
type Result struct {
	Output    string // the path of the result workbook, if one was written
	Package   string // the path of the xBRL-CSV package, if Submit wrote one
	Status    string // a sentence or two
	Headlines []Headline
	Issues    []Issue // errors first

	result *pipeline.Result
}

// Headline is a figure of the Summary sheet, formatted as it is there. StdError
// is empty unless the figure has one.
type Headline struct{ Section, Label, Value, StdError string }

// Issue is something wrong with the input, or worth knowing about it.
type Issue struct {
	Severity    string // "error", "warning" or "note"
	Sheet, Cell string // either may be empty
	Message     string
}

// HasErrors reports whether any of the Issues is an error.
func (r *Result) HasErrors() bool { return r.result.HasErrors() }

// WriteJSON writes all tables and issues, in the form that docs/commands.md describes.
func (r *Result) WriteJSON(w io.Writer) error { return r.result.Report.WriteJSON(w) }

func newResult(result *pipeline.Result) *Result {
	r := &Result{Status: result.Report.Status(), result: result}
	for _, h := range result.Report.Shown().Headlines {
		r.Headlines = append(r.Headlines, Headline{
			Section:  h.Section,
			Label:    h.Label,
			Value:    h.Value.String(),
			StdError: h.StdError.String(),
		})
	}
	for _, issue := range result.Report.Issues {
		r.Issues = append(r.Issues, Issue{Severity: issue.Severity.String(), Sheet: issue.Sheet, Cell: issue.Cell(), Message: issue.Message})
	}
	return r
}
