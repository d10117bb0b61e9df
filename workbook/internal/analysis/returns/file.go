package returns

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"creditsheet/workbook/internal/filing"
	"creditsheet/workbook/internal/into"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/issue"
)

// Blank is a workbook to fill.
type Blank struct {
	Data        []byte
	WithPackage bool // the xBRL-CSV package is wanted too
}

// Filing is a filled blank, and the package of what it holds.
type Filing struct {
	Workbook []byte          // nil if the report has gained an error
	Package  *filing.Package // nil also if none was wanted
}

// File enters a report's returns in a blank, and adds to the report what became of them. An error
// means that the blank cannot be used, and is worded to follow the blank's name.
func File(ctx context.Context, rep *report.Report, blank Blank) (Filing, error) {
	filer := rep.Filer()
	figures := rep.FormFigures()
	layout, err := filing.Open(ctx, blank.Data)
	switch {
	case errors.Is(err, filing.ErrNotAnnotated) && blank.WithPackage:
		return Filing{}, fmt.Errorf("%w, from whose comments a package takes its datapoints. Use the layout of edition %s, whose sheet TOC has COREP %[2]s in A2", err, filing.Edition)
	case errors.Is(err, filing.ErrNotAnnotated):
		return fillByCodes(ctx, rep, blank, figures)
	case err != nil:
		return Filing{}, err
	}
	figures = slices.DeleteFunc(figures, func(f report.FormFigure) bool { return !strings.HasPrefix(f.Form, "C ") })
	if len(figures) == 0 {
		return Filing{}, fmt.Errorf("%w. It is the layout of COREP, and no form of COREP was prepared", into.ErrNoForm)
	}
	if err := checkEdition(layout, filer, blank.WithPackage); err != nil {
		return Filing{}, err
	}
	if layout.Edition != filing.Edition {
		AddIssue(rep, issue.Warning, issue.Place{},
			"The layout is of edition %s, and the forms here follow edition %s, or the one before CRR3. Check that its rows and columns mean the same.", layout.Edition, filing.Edition)
		return fillByCodes(ctx, rep, blank, figures)
	}
	err = layout.Read(ctx)
	if errors.Is(err, filing.ErrNoComments) && !blank.WithPackage {
		return fillByCodes(ctx, rep, blank, figures)
	}
	if err != nil {
		return Filing{}, err
	}
	return fillAnnotated(ctx, rep, layout, figures, blank.WithPackage)
}

func checkEdition(layout *filing.Layout, filer *report.Filer, wantsPackage bool) error {
	switch {
	case layout.IsCRR3() && !filer.CRR3:
		return fmt.Errorf("it is the layout of edition %s, which has the classes and rows of CRR3, but the Regime is %s. Set Regime to CRR3, or use an edition from before 2025", layout.Edition, filer.Regime.Value)
	case !layout.IsCRR3() && filer.CRR3:
		return fmt.Errorf("it is the layout of edition %s, from before CRR3, but the Regime is %s. Use the layout of edition %s", layout.Edition, filer.Regime.Value, filing.Edition)
	case layout.Edition != filing.Edition && wantsPackage:
		return fmt.Errorf("it is the layout of edition %s, and a package can be written only for edition %s. Use the layout of that edition", layout.Edition, filing.Edition)
	}
	return nil
}

// fillByCodes fills any blank that has the codes of the forms.
func fillByCodes(ctx context.Context, rep *report.Report, blank Blank, figures []report.FormFigure) (Filing, error) {
	var filled bytes.Buffer
	outcome, err := into.Fill(ctx, blank.Data, figures, &filled)
	addOutcome(rep, outcome)
	if err != nil {
		return Filing{}, err
	}
	filer := rep.Filer()
	if outcome.Edition == into.FromCRR3 && !filer.CRR3 || outcome.Edition == into.BeforeCRR3 && filer.CRR3 {
		AddIssue(rep, issue.Warning, filer.Regime.Place,
			"The blank's C 08.01 is of another edition than the figures, which follow %s: CRR3 changed the classes, rows and columns. Use a blank of the right edition, or correct the Regime.", filer.Regime.Value)
	}
	return Filing{Workbook: filled.Bytes()}, nil
}

func fillAnnotated(ctx context.Context, rep *report.Report, layout *filing.Layout, figures []report.FormFigure, wantsPackage bool) (Filing, error) {
	log := new(issue.Log)
	filled, err := layout.Fill(figures, rep.Filer(), log)
	if err != nil {
		return Filing{}, err
	}
	var done Filing
	if wantsPackage {
		done.Package = filled.Package(rep.Time)
	}
	addIssues(rep, log.Issues()...)
	if log.Errors() > 0 {
		return Filing{}, nil
	}
	addOutcomeByForm(rep, filled.Outcome)
	if done.Package != nil {
		addPackage(rep, done.Package)
	}
	var workbook bytes.Buffer
	err = filled.Write(ctx, &workbook)
	done.Workbook = workbook.Bytes()
	return done, err
}

// AddIssue adds an issue to a report whose run is over.
func AddIssue(rep *report.Report, severity issue.Severity, at issue.Place, format string, args ...any) {
	addIssues(rep, issue.Issue{Severity: severity, Place: at, Message: fmt.Sprintf(format, args...)})
}

func addIssues(rep *report.Report, issues ...issue.Issue) {
	rep.Issues = append(rep.Issues, issues...)
	slices.SortStableFunc(rep.Issues, func(a, b issue.Issue) int { return cmp.Compare(a.Severity, b.Severity) })
}

func addPackage(rep *report.Report, p *filing.Package) {
	const section = "The xBRL-CSV package"
	addCount(rep, section, "Facts", p.Facts)
	addCount(rep, section, "Templates reported", len(p.Reported))
	if p.LeftOut > 0 {
		addCount(rep, section, "Figures left out, as the layout gives them no datapoint", p.LeftOut)
	}
	AddIssue(rep, issue.Note, issue.Place{},
		"The package reports %s. A supervisor expects all that the bank owes in one package: type any other template, and the other rows of C 01.00 and C 04.00, into the layout.",
		strings.ReplaceAll(strings.Join(p.Reported, ", "), "_", " "))
}
