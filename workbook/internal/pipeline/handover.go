package pipeline

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/xlsx"
)

// Items of the Run record that a Handover adds.
const (
	editedItem = "Changed in the result" // the user's sheets differ from those of the Input
	keptItem   = "Kept file"
)

// Handover takes a new result over from the files before it. Their answers carry
// over, and any other work in them is either in the new result or kept in a copy.
//
// Run its Request, pass the result to Complete, and then to Save.
type Handover struct {
	Request Request

	input    string         // the path of the first input file
	origin   []report.Entry // names the input files, even where a result is run in their place
	output   string         // where the result goes, if not into the input
	priors   []*Prior       // the files that the result takes the place of, newest first
	revised  *Prior         // the earlier result that is run in place of the input, or nil
	host     *Prior         // the input, if the results are to go into it, or nil
	answered *Prior         // the prior whose answers carry over, or nil
	unheeded *Prior         // the prior whose answers do not, or nil
	copies   []keptCopy
}

// keptCopy is a file with someone's work, and where it is to be kept.
type keptCopy struct {
	prior *Prior
	path  string
}

// Replace is the Handover to a result at output that is calculated from the input. A prior may be nil.
func Replace(req Request, input, output string, priors ...*Prior) *Handover {
	h := &Handover{Request: req, input: input, origin: inputEntries(provenance(req)), output: output}
	for _, p := range priors {
		if p != nil {
			h.priors = append(h.priors, p)
		}
	}
	if i := slices.IndexFunc(h.priors, (*Prior).HasQuestions); i >= 0 {
		h.answered = h.priors[i]
		h.Request.Answered = &h.answered.File
	}
	return h
}

// LeaveAnswers is for an earlier result of another input, whose answers must not carry over.
func (h *Handover) LeaveAnswers() {
	h.unheeded = h.answered
	h.answered = nil
	h.Request.Answered = nil
}

// ForgetSharedFile makes the copies from an earlier shared file count for nothing, if the
// request has no such file. Otherwise they stand in for it, as when a result is run by itself.
func (h *Handover) ForgetSharedFile() {
	if own := cmp.Or(h.host, h.revised); own != nil {
		h.Request.Unshared = own.hadWith()
	}
}

// ReplaceInPlace is the Handover to results that go into the input. The priors are
// files beside the input. Kept copies are named after output.
func ReplaceInPlace(ctx context.Context, req Request, input, output string, priors ...*Prior) *Handover {
	h := Replace(req, input, output, priors...)
	h.host = examine(ctx, input, req.Files[0])
	return h
}

// Revise is the Handover from a result for the same input. If someone has worked
// in that result, its own sheets are calculated, and so stay.
func Revise(req Request, input string, result *Prior) *Handover {
	h := Replace(req, input, result.Path, result)
	if result.edits() != "" || !result.isRefusal() && servesAsInput(req, result) {
		h.runResult(result)
	}
	return h
}

// servesAsInput decides between a result with no edits and its input.
func servesAsInput(req Request, result *Prior) bool {
	if input, err := xlsx.Open(req.Files[0].Data); err == nil && hasQuestions(input) {
		return true // the input's own answers would outrank the newer ones in the result
	}
	// A saved result has its owner's column widths, but only the input may have the values of the formulas.
	return result.changes.Saved && !result.changes.LostValues
}

// ReviseAlone is Revise for a result whose input is gone.
func ReviseAlone(req Request, result *Prior) *Handover {
	h := &Handover{Request: req, input: result.Path, origin: inputEntries(result.record), output: result.Path, priors: []*Prior{result}}
	h.runResult(result)
	return h
}

func (h *Handover) runResult(result *Prior) {
	h.revised = result
	h.answered = result
	h.Request.Files = []File{result.File}
	h.Request.Answered = nil
}

func isInputEntry(e report.Entry) bool { return e.Item == inputItem || e.Item == hashItem }

func inputEntries(record []report.Entry) []report.Entry {
	return slices.DeleteFunc(slices.Clone(record), func(e report.Entry) bool { return !isInputEntry(e) })
}

// Complete makes a result say where it came from, and which files are kept beside it.
func (h *Handover) Complete(ctx context.Context, r *Result) {
	h.copies = nil
	if h.revised != nil {
		h.recordOrigin(r)
	}
	if r.IsRefusal() {
		h.passAnswersOn(ctx, r)
	}
	if h.host != nil && r.KeepsInput() && h.wouldLoseWork(ctx, r, h.host) {
		h.keep(r, h.host)
	}
	for _, p := range h.priors {
		if h.host != nil && r.KeepsInput() && !p.IsResult() {
			continue // the file is in nobody's way
		}
		if h.wouldLoseWork(ctx, r, p) {
			h.keep(r, p)
		}
		h.repeatWarning(r, p)
	}
}

// IsRefusal holds for a result that only says why there are no others.
func (r *Result) IsRefusal() bool {
	return r.Unreadable != nil || r.Report.Verdict == nothingCalculated
}

// passAnswersOn gives a refusal the answers so far, so that they reach the next input.
func (h *Handover) passAnswersOn(ctx context.Context, r *Result) {
	from := h.answered
	if h.host.HasQuestions() {
		from = h.host
	}
	r.Report.Questions = from.answeredQuestions(ctx)
}

// continues reports whether a result has the user's sheets of a prior file.
func (h *Handover) continues(r *Result, p *Prior) bool {
	return (p == h.host || p == h.revised) && r.KeepsInput()
}

// opensWith reports whether a prior file was read as the result's previous period.
func (r *Result) opensWith(p *Prior) bool { return r.previousHash != "" && r.previousHash == p.Hash() }

func (h *Handover) wouldLoseWork(ctx context.Context, r *Result, p *Prior) bool {
	if h.continues(r, p) {
		return p.holdsNotes() || r.IsRefusal() && p.reliesOnCopies()
	}
	return p.HoldsWork() || r.opensWith(p) || p == h.unheeded && len(p.answeredQuestions(ctx)) > 0
}

// recordOrigin names the input in place of the result that was run, so that the
// new result is current for that input.
func (h *Handover) recordOrigin(r *Result) {
	rep := r.Report
	at := slices.IndexFunc(rep.Record, isInputEntry)
	rep.Record = slices.Insert(slices.DeleteFunc(rep.Record, isInputEntry), at, h.origin...)
	name := Recorded(h.origin, inputItem)
	edits := h.revised.edits()
	hasSheets := r.KeepsInput() || len(r.source.sheets) > 0
	if edits != "" && hasSheets {
		rep.Record = slices.Insert(rep.Record, at+len(h.origin), report.Entry{Item: editedItem, Value: edits, Source: h.revised.Name})
	}
	if hasSheets && (edits == editedCells || edits == editedUnknown) {
		r.addIssue(issue.Note, fmt.Sprintf("These results are for the sheets as they stand in this workbook. What was changed here is not in %s. "+
			"A newer %[1]s is calculated without those changes, and this workbook is then kept under another name.", name))
		name += ", as saved in this workbook"
	}
	rep.Subtitle = strings.Replace(rep.Subtitle, h.revised.Name, name, 1)
}

// addIssue puts an issue first among those of its severity.
func (r *Result) addIssue(severity issue.Severity, message string) {
	issues := r.Report.Issues
	at := slices.IndexFunc(issues, func(other issue.Issue) bool { return other.Severity >= severity })
	if at < 0 {
		at = len(issues)
	}
	r.Report.Issues = slices.Insert(issues, at, issue.Issue{Severity: severity, Message: message})
}

// Save writes the result beside the input, after the copies. It returns ErrChanged
// if someone has saved the file there meanwhile. ready, if not nil, may refuse at the last moment.
func (h *Handover) Save(ctx context.Context, r *Result, ready func() error) error {
	return r.Save(ctx, h.output, h.input, func() error {
		if ready != nil {
			if err := ready(); err != nil {
				return err
			}
		}
		if err := h.makeCopies(ctx); err != nil {
			return err
		}
		return h.checkOutput(ctx)
	})
}

// SaveInPlace writes the results into the input, after the copies, unless the
// input is open or has changed since it was loaded.
func (h *Handover) SaveInPlace(ctx context.Context, r *Result) error {
	if !r.KeepsInput() {
		return ErrNotInPlace
	}
	stamped, err := r.withFingerprint(ctx)
	if err != nil {
		return err
	}
	return replace(ctx, h.input, h.host.File, func(w io.Writer) error {
		if err := stamped.Write(ctx, w); err != nil {
			return err
		}
		return h.makeCopies(ctx)
	})
}

func (h *Handover) makeCopies(ctx context.Context) error {
	for _, c := range h.copies {
		if err := c.prior.keepAs(ctx, c.path); err != nil {
			return err
		}
	}
	return nil
}

// checkOutput returns ErrChanged if the output holds work or answers that the Handover has not seen.
func (h *Handover) checkOutput(ctx context.Context) error {
	if slices.ContainsFunc(h.priors, func(p *Prior) bool { return p.isAt(h.output) }) {
		return nil
	}
	now, err := LoadPrior(ctx, h.output)
	if err == nil && (now.HoldsWork() || now.HasQuestions()) {
		return ErrChanged
	}
	return err
}
