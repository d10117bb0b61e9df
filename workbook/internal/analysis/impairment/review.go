package impairment

import (
	"fmt"
	"math"
	"slices"

	"creditsheet/calc/impairment"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/layout"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/schema/spelling"
)

var stageHeaders = spelling.WordSet("stage ifrs9stage ifrsstage stageifrs9 eclstage impairmentstage currentstage")

func isStageHeader(header string) bool { return stageHeaders[spelling.Fold(header)] }

var stagingColumns = layout.NewMatcher([]*schema.Column{book.Watchlist, book.Forborne, book.StageOverride, book.OriginationRating, book.OriginationPD, book.POCI})

// stagingHeader finds a header of the book that only staging has a use for.
func stagingHeader(r *analysis.Run) (header layout.Unused, found bool) {
	unused := r.PeekTable(book.Sheet).UnusedHeaders()
	i := slices.IndexFunc(unused, func(u layout.Unused) bool {
		return isStageHeader(u.Text) || stagingColumns.Named(u.Text).Column != nil
	})
	if i < 0 {
		return header, false
	}
	return unused[i], true
}

// offer says how to turn expected credit loss on, for a book that has columns for staging.
func offer(r *analysis.Run) analysis.Calculation {
	header, _ := stagingHeader(r)
	r.Log.Notef(header.At, `The book has a column "%s". To have its facilities staged and their expected credit loss worked out, add the setting Impairment standard.`, header.Text)
	return nil
}

// review reports what deserves a look in a book whose ECL could be calculated.
func (a *Assessment) review(r *analysis.Run) {
	a.reviewHeaders(r)
	a.reviewRows(r)
	a.reviewScenarios(r)
	if len(a.Model.coarsened) > 0 {
		readings := slices.Compact(slices.Sorted(slices.Values(a.Model.coarsened)))
		r.Log.Notef(a.Book.Header(book.Rating), "For ECL, the matrix or the curves have fewer grades than the book, so ratings are read thus: %s.", spelling.SomeWords(readings))
	}
	chain := a.Method.Chain
	if last := len(chain.Scale) - 1; last > 0 && a.Economy.Correlation > 0 && chain.Matrix.PD(0) > chain.Matrix.PD(last) {
		r.Log.Warnf(chain.Place, "The first grade of the matrix, %s, has a higher PD than the last, %s. A bad year moves ratings towards the last, so put the grades in order from best to worst.", chain.Scale[0], chain.Scale[last])
	}
}

func (a *Assessment) reviewHeaders(r *analysis.Run) {
	for _, u := range a.Book.UnusedHeaders() {
		if !isStageHeader(u.Text) || a.Book.Has(book.StageOverride) {
			continue
		}
		r.Log.Warnf(u.At, `The column "%s" is not read, as the stages are worked out here. To impose yours, say so on Questions, or head the column Stage override.`, u.Text)
		r.Log.Ask(issue.Question{
			Place: u.At, Topic: "meaning of " + book.Sheet.Name + " " + u.Whole, Text: fmt.Sprintf(`Are the stages under "%s" to override those that the rules give?`, u.Text),
			Choices: []issue.Choice{issue.Saying("yes", issue.Naming(book.Sheet.Name, u.Text, book.StageOverride.Name)), issue.IgnoringColumn("no", u.Text)},
		})
	}
	for _, span := range a.Book.Sheets() {
		header, has := span.Naming(book.Maturity)
		isCapped := has && !header.Mapped && (header.Heading.Bare == "m" || header.Heading.Bare == "effectivematurity")
		if _, count := a.count(func(i int) bool { return isCapped && i >= span.From && i < span.To && a.takesMaturity(i) }); count > 0 {
			r.Log.Warnf(span.Header(book.Maturity), `"%s" is taken for the life over which ECL runs, but the effective maturity for capital is capped at 5 years. Add a column Expected life, or head this one Maturity if it is not capped.`, header.Text)
		}
	}
}

// count gives the first of the facilities of which something holds, and their number.
func (a *Assessment) count(holds func(i int) bool) (first sheets.Row, count int) {
	for i := range a.Results {
		if !holds(i) {
			continue
		}
		if count == 0 {
			first = a.Book.Row(i)
		}
		count++
	}
	return first, count
}

// hasSteps reports whether a facility's loss is summed over the steps of its life.
func (a *Assessment) hasSteps(i int) bool {
	result := &a.Results[i]
	return !result.Impaired && result.Stage != impairment.Simplified && result.Reason != outOfScope
}

func (a *Assessment) takesMaturity(i int) bool {
	return a.hasSteps(i) && book.LifeColumn(a.Book.Row(i)) == book.Maturity
}

// finding is something to say once of the facilities of which it holds.
type finding struct {
	severity issue.Severity
	column   *schema.Column
	message  string // with a place for the number of facilities
	holds    func(i int) bool
}

func (a *Assessment) reviewRows(r *analysis.Run) {
	for _, f := range a.findings(r) {
		if first, count := a.count(f.holds); count > 0 {
			r.Log.Addf(f.severity, first.Place(f.column), f.message, spelling.Counted(count, "facility"))
		}
	}
}

func (a *Assessment) findings(r *analysis.Run) []finding {
	b := a.Book
	hasMatrix := len(a.Method.Chain.Scale) > 0
	return []finding{{
		severity: issue.Note, column: book.ID,
		message: "Derivatives, equity, funds and assets that are no claims carry no ECL. That holds for %s. The first is in this row. To bring one in, give it an ECL PD.",
		holds:   func(i int) bool { return a.Results[i].Reason == outOfScope },
	}, {
		severity: issue.Warning, column: book.Maturity,
		message: "The Maturity has passed for %s not in stage 3, so ECL runs over one month. The first is in this row. Correct the date, or enter an Expected life.",
		holds: func(i int) bool {
			return a.profiles[i].Life < 0.1 && a.takesMaturity(i) && a.Results[i].EAD > 0 && r.Years(b.Row(i), book.Maturity) < 0
		},
	}, {
		severity: issue.Warning, column: book.IndividualECL,
		message: "The Individual ECL is not used for %s, as only an impaired facility takes one. The first is in this row. Put it in stage 3, or use an overlay.",
		holds:   func(i int) bool { return !a.Results[i].Impaired && b.Row(i).NumberOr(book.IndividualECL, 0) > 0 },
	}, {
		severity: issue.Warning, column: book.IndividualECL,
		message: "The allowance exceeds the whole exposure of %s, and counts all the same. The first is in this row. Check the units of its Individual ECL and its overlays.",
		holds: func(i int) bool {
			result := &a.Results[i]
			return result.Allowance() > max(result.EAD, result.Gross+b.Facilities[i].Terms.Undrawn)*(1+1e-9) && a.profiles[i].Schedule == nil
		},
	}, {
		severity: issue.Warning, column: book.Defaulted,
		message: "The stage and capital disagree on whether there is a default, for %s. The first is in this row. Each follows its own rule. If both should, set Defaulted, or make Stage 3 days and Default days agree.",
		holds: func(i int) bool {
			result := &a.Results[i]
			isCompared := result.Stage != impairment.Simplified && result.Reason != outOfScope
			return result.Impaired != b.Facilities[i].Terms.Defaulted && isCompared && r.Wants(capitalKeyword)
		},
	}, {
		severity: issue.Note, column: book.Rating,
		message: "The transition matrix lacks the Rating of %s, so their one-year PD holds in every year. The first is in this row.",
		holds: func(i int) bool {
			rating := a.Model.rating(b.Row(i).Text(book.Rating))
			return hasMatrix && rating != nil && rating.State == impairment.OffMatrix && rating.Curve == nil && a.hasSteps(i) && a.Facility(i).Credit.Curve == nil
		},
	}}
}

// reviewScenarios warns of a scenario with no weight for which some facility has no PD of its usual source.
func (a *Assessment) reviewScenarios(r *analysis.Run) {
	for i, s := range a.Economy.Scenarios {
		at := r.Table(ScenariosSheet).Header(scenarioName)
		switch {
		case math.IsNaN(a.byScenario[i].ECL):
			r.Log.Warnf(at, "Some facilities have no PD in the scenario %s, so it has no ECL and no projection. Give their PD curves a row for it, or one with no Scenario.", s.Name)
		case s.Weight == 0 && a.lacksCurvesFor(s.Name):
			r.Log.Warnf(at, "Some PD curves have no row for the scenario %s, so there their facilities take their PDs from the next source. Give those curves a row for it, or one with no Scenario.", s.Name)
		}
	}
}

// lacksCurvesFor reports whether a curve that serves in the weighted scenarios has no PDs for another one.
func (a *Assessment) lacksCurvesFor(scenario string) bool {
	for _, c := range a.Model.curves {
		if a.serves(c) && c.General.IsEmpty() && c.ByScenario[scenario].IsEmpty() {
			return true
		}
	}
	return false
}

// serves reports whether there is a curve, and it has PDs for the weighted result.
func (a *Assessment) serves(c *impairment.Curve) bool {
	if c == nil || !c.General.IsEmpty() {
		return c != nil
	}
	return slices.ContainsFunc(a.Economy.Scenarios, func(s impairment.Scenario) bool { return s.Weight > 0 && !c.ByScenario[s.Name].IsEmpty() })
}
