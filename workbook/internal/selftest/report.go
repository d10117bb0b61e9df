package selftest

import (
	"context"
	"fmt"
	"runtime"
	"slices"
	"strings"
	"time"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/catalog"
	"creditsheet/workbook/internal/pipeline"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/issue"
)

// checkedCase is a reference case and its outcomes.
type checkedCase struct {
	analysis.Reference
	number   int // from 1
	outcomes []Outcome
	failed   int
}

// Run checks every reference case in the catalogue, and gives the validation
// report. Each figure that fails is an error in it.
func Run(ctx context.Context, now time.Time, progress func(done, total int)) (*report.Report, error) {
	var references []analysis.Reference
	var errata []analysis.Erratum
	for _, m := range catalog.All.Modules {
		errata = append(errata, m.Errata...)
		if m.References != nil {
			references = append(references, m.References()...)
		}
	}
	return validate(ctx, references, errata, now, progress)
}

func validate(ctx context.Context, references []analysis.Reference, errata []analysis.Erratum, now time.Time, progress func(done, total int)) (*report.Report, error) {
	r := &report.Report{
		Title: "Validation report", Time: now,
		Subtitle: fmt.Sprintf("creditsheet %s  ·  %s", pipeline.Version, now.Format("2 January 2006")),
		Record: []report.Entry{
			{Item: pipeline.ProgramItem, Value: "creditsheet " + pipeline.Version},
			{Item: pipeline.PlatformItem, Value: pipeline.Platform + ", " + runtime.Version()},
		},
	}
	cases := make([]checkedCase, len(references))
	figures := 0
	for i, ref := range references {
		outcomes, err := Check(ctx, ref)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", ref.Name, err)
		}
		cases[i] = checkedCase{Reference: ref, number: i + 1, outcomes: outcomes}
		figures = figures + len(outcomes)
		for _, o := range outcomes {
			if !o.Passed() {
				cases[i].failed++
				r.Issues = append(r.Issues, issue.Issue{Severity: issue.Error, Message: fmt.Sprintf("Case %d, %s: %s.", i+1, ref.Name, o)})
			}
		}
		progress(i+1, len(references))
	}
	r.Verdict = fmt.Sprintf("All %d figures of %d cases reproduce within their tolerances.", figures, len(cases))
	if len(r.Issues) > 0 {
		r.Verdict = fmt.Sprintf("%d of %d figures do not reproduce. Do not rely on this copy of the program.", len(r.Issues), figures)
	}
	for _, h := range []struct {
		label string
		n     int
	}{{"Cases", len(cases)}, {"Figures checked", figures}, {"Figures that fail", len(r.Issues)}, {"Published figures known to be wrong", len(errata)}} {
		r.Headlines = append(r.Headlines, report.Headline{Section: "Reference figures", Label: h.label, Value: report.InCounts.Of(float64(h.n))})
	}
	r.Pages = []report.Page{casesPage(cases), figuresPage(cases), errataPage(errata)}
	return r, nil
}

func (o Outcome) String() string {
	if o.Missing != nil {
		return o.Missing.Error()
	}
	return fmt.Sprintf("%s of %s where %s is %.12g, and should be %.12g ± %.3g", o.Column, o.Table, o.Where, o.Got, o.Want, o.Allowed)
}

func verdict(passed bool) string {
	if passed {
		return "pass"
	}
	return "fail"
}

func casesPage(cases []checkedCase) report.Page {
	return report.Page{
		Tables: []report.Table{report.NewTable("Cases", "Each reference case, its source and its verdict.", len(cases),
			report.Count("Case", func(i int) int { return cases[i].number }),
			report.Text("Name", func(i int) string { return cases[i].Name }),
			report.Text("Source", func(i int) string { return cases[i].Source }),
			report.Count("Figures", func(i int) int { return len(cases[i].outcomes) }),
			report.Count("Failed", func(i int) int { return cases[i].failed }),
			report.Text("Verdict", func(i int) string { return verdict(cases[i].failed == 0) }))},
		Notes: []string{
			"Each case is written as an input workbook, and then read, checked and calculated as any user's is. The expected figures come from print, from other " +
				"software, from closed forms or from an independent recomputation, as each source says.",
			"This shows that the program computes its stated models. It does not show that a model suits a portfolio, or that the rules are those in force for a bank.",
		},
	}
}

func figuresPage(cases []checkedCase) report.Page {
	type row struct {
		*checkedCase
		Outcome
	}
	var rows []row
	for i := range cases {
		for _, o := range cases[i].outcomes {
			rows = append(rows, row{&cases[i], o})
		}
	}
	ours := func(i int, x float64) report.Value {
		if rows[i].Missing != nil {
			return report.Value{}
		}
		return report.InFull.Of(x)
	}
	return report.Page{Tables: []report.Table{report.NewTable("Figures",
		"Every figure: expected, ours and the tolerance. Rates are fractions unless the figure says (bp). A simulated figure's tolerance includes the stated number of its standard errors.", len(rows),
		report.Count("Case", func(i int) int { return rows[i].number }),
		report.Text("Source", func(i int) string { return rows[i].Source }),
		report.Text("Figure", func(i int) string {
			return strings.Join(slices.DeleteFunc([]string{rows[i].Table, rows[i].Where, rows[i].Column}, func(s string) bool { return s == "" }), "; ")
		}),
		report.Mixed("Expected", func(i int) report.Value { return report.InFull.Of(rows[i].Want) }),
		report.Mixed("Ours", func(i int) report.Value { return ours(i, rows[i].Got) }),
		report.Mixed("Tolerance", func(i int) report.Value { return report.InFull.Of(rows[i].Allowed) }),
		report.Mixed("Std errors", func(i int) report.Value {
			if rows[i].StdErrors == 0 {
				return report.Value{}
			}
			return report.InCounts.Of(rows[i].StdErrors)
		}),
		report.Text("Verdict", func(i int) string { return verdict(rows[i].Passed()) }))}}
}

func errataPage(errata []analysis.Erratum) report.Page {
	return report.Page{Tables: []report.Table{report.NewTable("Errata", "Published figures that do not reproduce, and why.", len(errata),
		report.Text("Source", func(i int) string { return errata[i].Source }),
		report.Text("Figure", func(i int) string { return errata[i].Figure }),
		report.Text("Published", func(i int) string { return errata[i].Published }),
		report.Text("Ours", func(i int) string { return errata[i].Correct }),
		report.Text("Why", func(i int) string { return errata[i].Why }))}}
}
