package pipeline

import (
	"context"
	"slices"
	"strings"

	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/spelling"
)

// warnOfReferences tells a user whose own work refers to result sheets of the
// ways in which it could show a wrong figure after this run.
func (s *source) warnOfReferences(ctx context.Context, log *issue.Log) error {
	if s.host == nil {
		return nil
	}
	tables, err := s.host.TablesReferredTo(ctx)
	if err != nil {
		return err
	}
	for _, table := range tables {
		log.Warnf(issue.Place{}, "Your own formulas, names or pivot tables refer to the table %s, which was made on a result sheet. Each run writes those sheets anew, "+
			"so the table now stands on a sheet of its own, with #N/A for its figures. Refer to the result sheet's columns instead. In LibreOffice, press Ctrl+Shift+F9 to clear the old figures.", table)
	}
	names, err := s.host.ResultsReferredTo(ctx)
	if err != nil || len(names) == 0 {
		return err
	}
	// LibreOffice passes over the file's request to calculate on opening.
	severity := issue.Note
	if s.host.SavedByLibreOffice() {
		severity = issue.Warning
	}
	log.Addf(severity, issue.Place{}, "Your own formulas, names or charts refer to %s, and show the last run's figures until they are calculated again. "+
		"In LibreOffice, press Ctrl+Shift+F9. Excel is asked to do it on opening, once editing is enabled.", spelling.JoinWords(names, "and"))
	if i := slices.IndexFunc(names, func(name string) bool { return strings.HasPrefix(name, report.SummaryName) }); i >= 0 {
		log.Warnf(issue.Place{}, "Your own formulas, names or charts refer to %s, whose rows move with the issues and analyses of each run. "+
			"Look a figure up by its label, or refer to the result table that holds it.", names[i])
	}
	return nil
}
