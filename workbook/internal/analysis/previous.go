package analysis

import (
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/sheets"
)

// Previous is the input of the period before the run's.
type Previous struct {
	*sheets.Input
	File   string   // the name of the file that it comes from; "" if twins in the workbook give it
	Sheets []string // the names, in the result, of the sheets that are that period's alone

	ForFolder bool               // a setting that serves many workbooks names the file
	IsResult  bool               // the file was a result, so its warnings have been seen
	Reported  map[string]float64 // the headline figures of that result, by label
	Borrows   []*schema.Sheet    // the sheets that the file lacks, and takes from this period's shared file
}

// HasPrevious reports whether the run has a previous period, without reading it.
func (r *Run) HasPrevious() bool { return r.ReadPrevious != nil }

// Over gives a run over other input. It has the modules and the choice of analyses of r, and none of its results.
func (r *Run) Over(in *sheets.Input) *Run {
	other := &Run{
		Input: in, Environment: r.Environment, Context: r.Context, PDSources: r.PDSources,
		scales: r.scales, selected: r.selected, shared: make(map[sharedKey]sharedValue),
	}
	other.ReadPrevious = nil
	return other
}

// Put gives a run the shared input, in place of loading it.
func (s *Shared[T]) Put(r *Run, value T) { r.shared[s] = loaded[T]{value: value, ok: true} }

// TakeIssues empties the log of a run that Over gave, and returns what it held.
func (r *Run) TakeIssues() ([]issue.Issue, []issue.Question) {
	var taken issue.Log
	taken.Absorb(r.Log)
	return taken.Issues(), taken.Questions()
}
