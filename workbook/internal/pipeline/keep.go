package pipeline

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/spelling"
)

// KeptSuffix and the time at which a file was last saved stand before the
// extension of a copy that is kept because it holds someone's work.
const KeptSuffix = ".kept-"

// keptPath names the copy of a prior file, after the result at output. Asked again,
// it gives the same copy, so that a run that was stopped half way leaves no second one.
func (p *Prior) keptPath(output string) string {
	ext := filepath.Ext(output)
	base := strings.TrimSuffix(output, ext) + KeptSuffix + p.modified.Format("2006-01-02-1504")
	path := base + ext
	for n := 2; exists(path) && !p.isAt(path); n++ {
		path = fmt.Sprintf("%s-%d%s", base, n, ext)
	}
	return path
}

// keepAs writes the copy, unless it is there already. It writes over nothing.
func (p *Prior) keepAs(ctx context.Context, path string) error {
	if p.isAt(path) {
		return nil
	}
	// A file that breaks off may be a save that has stalled. Under a link, the rest of it still arrives.
	if p.Unreadable != nil && os.Link(p.Path, path) == nil {
		return nil
	}
	write := func(w io.Writer) error {
		_, err := w.Write(p.Data)
		return err
	}
	return save(ctx, path, p.Path, write, func() error {
		if exists(path) && !p.isAt(path) {
			return ErrChanged
		}
		return nil
	})
}

// Discard removes an earlier result that a newer one at output has taken the place
// of. If the earlier result holds someone's work, Discard returns where that is kept.
func (p *Prior) Discard(ctx context.Context, output string) (kept string, err error) {
	if p.HoldsWork() {
		kept = p.keptPath(output)
		if err := p.keepAs(ctx, kept); err != nil {
			return "", err
		}
	}
	if err := InUse(p.Path); err != nil {
		return kept, err
	}
	if !p.isAt(p.Path) {
		return kept, ErrChanged
	}
	return kept, os.Remove(p.Path)
}

// keep plans the copy of a file, and says so in the result.
func (h *Handover) keep(r *Result, p *Prior) {
	path := p.keptPath(h.output)
	h.copies = append(h.copies, keptCopy{prior: p, path: path})
	kept := filepath.Base(path)
	r.Report.Record = append(r.Report.Record, report.Entry{Item: keptItem, Value: kept})
	continued := h.continues(r, p)
	noted := p.notedSheets()
	switch {
	case r.opensWith(p) && !continued:
		r.addIssue(issue.Note, fmt.Sprintf("The previous period's result had the name of this one, and is kept as %s.", kept))
	case !p.IsResult() && !continued:
		r.addIssue(issue.Warning, fmt.Sprintf("A file named %s was here already, and is no result of creditsheet. It is kept as %s.", p.Name, kept))
	case continued && p.changes.Unknown:
		r.addIssue(issue.Note, fmt.Sprintf("The earlier result sheets came from a version that cannot show whether anything was typed on them. "+
			"The workbook as it was is kept as %s. Delete that file if you do not need it.", kept))
	case len(noted) > 0 && (continued || p.edits() == ""):
		r.addIssue(issue.Warning, fmt.Sprintf("Someone had written or marked on %s, and each run writes its result sheets anew. "+
			"The workbook as it was is kept as %s. Notes on a sheet of your own stay.", spelling.JoinWords(noted, "and"), kept))
	case p.edits() == editedUnknown:
		r.addIssue(issue.Warning, fmt.Sprintf("Someone had saved the earlier result, perhaps with changes. It is kept as %s. "+
			"These results are for %s, without any such changes.", kept, Recorded(h.origin, inputItem)))
	case p == h.unheeded && p.edits() == "":
		r.addIssue(issue.Warning, fmt.Sprintf("%s held answers for another input. They were not used, and that workbook is kept as %s.", p.Name, kept))
	default:
		r.addIssue(issue.Warning, fmt.Sprintf("The earlier result held changes that are not in %s, so it is kept as %s. "+
			"These results are for %[1]s, without those changes. Make again any that you still need.", Recorded(h.origin, inputItem), kept))
	}
}

// repeatWarning passes on what a refusal said of kept files, as nobody may have opened the refusal.
func (h *Handover) repeatWarning(r *Result, p *Prior) {
	if !p.isRefusal() {
		return
	}
	for _, kept := range valuesOf(p.record, keptItem) {
		if exists(filepath.Join(filepath.Dir(h.output), kept)) && !slices.Contains(valuesOf(r.Report.Record, keptItem), kept) {
			r.Report.Record = append(r.Report.Record, report.Entry{Item: keptItem, Value: kept})
			r.addIssue(issue.Warning, fmt.Sprintf("An earlier result held someone's work, and is kept as %s. These results are without that work.", kept))
		}
	}
}
