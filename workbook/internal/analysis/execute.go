package analysis

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/schema/spelling"
)

// Execute prepares every analysis that applies and then, unless checkOnly,
// calculates those that can be. It fails only if the context ends.
func (c *Catalog) Execute(ctx context.Context, in *sheets.Input, env Environment, checkOnly bool) (*Run, error) {
	r := &Run{Input: in, Environment: env, Context: ctx, PDSources: c.PDSources, shared: make(map[sharedKey]sharedValue)}
	for _, m := range c.Modules {
		if m.Scale != nil {
			r.scales = append(r.scales, m.Scale)
		}
	}
	r.selected = r.Settings.Texts(c.Selection)
	if !r.Asked(everything) {
		r.selected = append(r.selected, env.Implied...)
	}
	if r.Settings.Faults() > 0 || !r.Settings.OK() {
		return r, nil // it is not known how to read the sheets, or what is wanted
	}
	applying := c.applying(r)
	calculations := make([]Calculation, len(applying))
	for i, a := range applying {
		troubles := r.Log.Errors() + r.faults
		ok := r.attempt(a, func() error { calculations[i] = a.Prepare(r); return nil })
		if !ok || calculations[i] == nil && r.Log.Errors()+r.faults > troubles {
			calculations[i] = nil
			r.Report.Stopped = append(r.Report.Stopped, a.Title)
		}
	}
	r.ForgetUnused()
	for i, a := range applying {
		if ctx.Err() != nil || checkOnly || calculations[i] == nil {
			continue
		}
		firstPage := len(r.Report.Pages)
		if !r.attempt(a, calculations[i]) {
			r.Report.Stopped = append(r.Report.Stopped, a.Title)
		}
		c.file(a, r.Report.Pages[firstPage:])
	}
	for _, m := range c.Modules {
		if m.Finish != nil && !checkOnly {
			r.finish(m)
		}
	}
	r.Report.MainOnly = len(r.Report.Pages) > 0 && r.Settings.Text(ResultDetail) == mainSheets
	groupBySection(r.Report.Headlines)
	c.reportIdle(r, applying)
	return r, ctx.Err()
}

// groupBySection brings together the headlines that several analyses put under one section.
func groupBySection(headlines []report.Headline) {
	first := make(map[string]int)
	for i, h := range slices.Backward(headlines) {
		first[h.Section] = i
	}
	slices.SortStableFunc(headlines, func(a, b report.Headline) int { return first[a.Section] - first[b.Section] })
}

func (c *Catalog) applying(r *Run) []*Analysis {
	return slices.DeleteFunc(slices.Clone(c.Analyses), func(a *Analysis) bool {
		return !r.Wants(a.Keyword) || !slices.ContainsFunc(a.On, r.Has) || a.When != nil && !a.When(r)
	})
}

// attempt runs one step of an analysis. If the step fails, panics, reads a
// setting that is in error or yields a number that is not finite, what it added
// is withdrawn.
func (r *Run) attempt(a *Analysis, step func() error) bool {
	pages := len(r.Report.Pages)
	headlines := len(r.Report.Headlines)
	briefing := r.Report.Briefing
	faults := r.Settings.Faults()
	err := guard(func() error {
		if err := step(); err != nil {
			return err
		}
		return checkFinite(r.Report.Pages[pages:], r.Report.Headlines[headlines:], r.Report.KeyFigures)
	})
	if err == nil && r.Settings.Faults() == faults {
		r.Report.Origins.Credit(a.Keyword, r.Report.Pages[pages:], r.Report.Headlines[headlines:])
		return true
	}
	r.Report.Pages = r.Report.Pages[:pages]
	r.Report.Headlines = r.Report.Headlines[:headlines]
	r.Report.Briefing = briefing
	if err != nil && r.Context.Err() == nil {
		r.Log.Errorf(issue.Place{}, "The %s could not be calculated: %v.", a.Title, err)
	}
	return false
}

// ErrInternal marks a fault of the program's, not of the input.
var ErrInternal = errors.New("this is a fault in creditsheet; please report it, with the workbook if you can")

func guard(step func() error) (err error) {
	defer func() {
		if p := recover(); p != nil {
			err = fmt.Errorf("%v (%w)", p, ErrInternal)
		}
	}()
	return step()
}

func checkFinite(pages []report.Page, headlines []report.Headline, figures []report.KeyFigure) error {
	var err error
	for _, p := range pages {
		err = cmp.Or(err, p.Check())
	}
	for _, h := range headlines {
		err = cmp.Or(err, h.Check())
	}
	for _, k := range figures {
		err = cmp.Or(err, k.Check())
	}
	if err != nil {
		return fmt.Errorf("%w. Look for extreme values in the input; otherwise %w", err, ErrInternal)
	}
	return nil
}

// reportIdle says so where input or a request led to nothing.
func (c *Catalog) reportIdle(r *Run, applying []*Analysis) {
	for _, keyword := range r.selected {
		if keyword != everything && !slices.ContainsFunc(applying, func(a *Analysis) bool { return a.Keyword == keyword }) {
			r.Settings.Errorf(c.Selection, "Analyses asks for %s, which needs data on a sheet named %s. Add the sheet, or take %[1]s off the list.",
				keyword, spelling.JoinWords(c.sheetsThatStart(keyword), "or"))
		}
	}
	if !r.Asked(everything) {
		return
	}
	if len(applying) == 0 {
		r.Log.Errorf(issue.Place{}, "There is nothing to calculate. Put data, under a row of headers, on a sheet named %s. The templates show how.",
			spelling.JoinWords(c.sheetsThatStart(everything), "or"))
	}
	for _, found := range r.Found() {
		if !found.Used && !found.Shared && len(r.Report.Stopped) == 0 {
			r.Log.Warnf(issue.Place{Sheet: found.Name}, "This sheet holds data that no analysis used. %s", found.Sheet.Help)
		}
	}
}

func (c *Catalog) sheetsThatStart(keyword string) []string {
	var names []string
	for _, a := range c.Analyses {
		for _, sheet := range a.On {
			if (keyword == everything || a.Keyword == keyword) && !slices.Contains(names, sheet.Name) {
				names = append(names, sheet.Name)
			}
		}
	}
	return names
}
