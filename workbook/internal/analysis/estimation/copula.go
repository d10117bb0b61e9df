package estimation

import (
	"errors"
	"fmt"
	"math"

	"creditsheet/calc/dependence"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/panel"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/spelling"
)

const (
	allNames = "All"
	// unaskedSeconds bounds a fit that nothing else needs, so that a large Returns sheet does not slow the sector model.
	unaskedSeconds = 5
	// datesPerName is about what it takes for errors in the correlations not to bias the degrees of freedom.
	datesPerName = 10
)

// copulaGroup is names that are fitted together: all of them, or those of a sector.
type copulaGroup struct {
	label  string
	isAll  bool
	names  []*panel.Series
	place  issue.Place
	dates  int
	caveat []string // a few words on each doubt

	sample  *dependence.Sample // nil if there is no fit
	student dependence.Student
}

// copulaFits is the t copulas of the returns.
type copulaFits struct {
	all     *copulaGroup
	sectors []*copulaGroup // those with two names or more
}

// onCommonDates gives the names' returns, by name, on the dates on which all of them have one.
func onCommonDates(names ...*panel.Series) [][]float64 {
	present := make(map[float64]int)
	for _, n := range names {
		for _, p := range n.Points {
			present[p.Years]++
		}
	}
	returns := make([][]float64, len(names))
	for i, n := range names {
		for _, p := range n.Points {
			if present[p.Years] == len(names) {
				returns[i] = append(returns[i], p.Value)
			}
		}
	}
	return returns
}

var fittedCopulas = analysis.NewShared(func(r *analysis.Run) (copulaFits, bool) {
	f, ok := fittedSectors.Get(r)
	if !ok {
		return copulaFits{}, false
	}
	fits := copulaFits{all: &copulaGroup{label: allNames, isAll: true, names: f.names, place: f.place}}
	for k, sector := range f.sectors {
		names := spelling.Each(f.members(k), func(i int) *panel.Series { return f.names[i] })
		if len(names) > 1 {
			fits.sectors = append(fits.sectors, &copulaGroup{label: sector, names: names, place: names[0].Place})
		}
	}
	isFed := FeedsCopula(r)
	allowed := float64(unaskedSeconds)
	if isFed {
		allowed = math.Inf(1)
	}
	for _, g := range append([]*copulaGroup{fits.all}, fits.sectors...) {
		if len(g.names) < 2 {
			continue
		}
		returns := onCommonDates(g.names...)
		g.dates = len(returns[0])
		switch seconds := g.seconds(); {
		case seconds > allowed:
			r.Log.Notef(g.place, "No copula is fitted to %s, as that would take long and nothing needs it. To have the fit, set %s to returns.", g.subject(), CopulaSource.Name)
		case !r.Affords(seconds, "The copula fit", "Use fewer names or dates"):
			return copulaFits{}, false
		default:
			allowed -= seconds
			g.fit(r, returns, isFed)
		}
	}
	return fits, r.Context.Err() == nil
})

func (g *copulaGroup) subject() string {
	if g.isAll {
		return fmt.Sprintf("all %d names", len(g.names))
	}
	return fmt.Sprintf("the %d names of %s", len(g.names), g.label)
}

// seconds is a rough estimate of the work. With few dates to a name, the correlation matrix needs repair.
func (g *copulaGroup) seconds() float64 {
	names := float64(len(g.names))
	dates := float64(g.dates)
	if dates <= names {
		return 0
	}
	seconds := dates * (4e-5 + 5e-8*names*names)
	if dates < datesPerName*names {
		seconds += 1e-6 * names * names * names
	}
	return seconds
}

// fit says what is doubtful in a warning if the result feeds the portfolio model. Otherwise
// it warns only of faults of the data, as the sheet may be there for its correlations alone.
func (g *copulaGroup) fit(r *analysis.Run, returns [][]float64, isFed bool) {
	doubt := issue.Note
	if isFed {
		doubt = issue.Warning
	}
	sample, err := dependence.NewSample(r.Context, returns)
	if err == nil {
		g.student, err = sample.Student(r.Context)
	}
	faulty, isFaulty := errors.AsType[dependence.SeriesError](err)
	switch {
	case err == nil:
		g.sample = sample
		g.review(r, doubt)
	case isFaulty && faulty.Like < 0:
		r.Log.Warnf(g.names[faulty.Index].Place, "No copula is fitted to %s, as %s is constant on the dates that they share. Check its returns, or remove the name.", g.subject(), g.names[faulty.Index].Name)
	case isFaulty:
		r.Log.Warnf(g.names[faulty.Index].Place, "No copula is fitted to %s, as %s and %s move exactly together. Remove one of them.", g.subject(), g.names[faulty.Like].Name, g.names[faulty.Index].Name)
	case errors.Is(err, dependence.ErrTooFew):
		if g.isAll && g.dates < dependence.MinDates {
			doubt = issue.Warning
		}
		r.Log.Addf(doubt, g.place, "No copula is fitted to %s, as they share too few dates: %d, where it takes %d. Add dates, or remove names with a short history.",
			g.subject(), g.dates, max(dependence.MinDates, len(g.names)+1))
	case r.Context.Err() == nil:
		r.Log.Warnf(g.place, "The t copula of %s did not converge, so it is left out. Look for names that repeat each other, or add dates.", g.subject())
	}
}

func (g *copulaGroup) review(r *analysis.Run, doubt issue.Severity) {
	hasFewDates := g.dates < datesPerName*len(g.names)
	if hasFewDates {
		g.caveat = append(g.caveat, "few dates")
		r.Log.Addf(doubt, g.place, "%d dates are few for a copula of %s. The degrees of freedom are then less sure than their interval says, and usually too high, which understates joint losses. Give %d dates, or fewer names.",
			g.dates, g.subject(), datesPerName*len(g.names))
	}
	if g.sample.Repaired {
		g.caveat = append(g.caveat, "matrix repaired")
		r.Log.Notef(g.place, "The rank correlations of %s contradict each other slightly. The copulas take the nearest valid matrix, mixed with a little independence.", g.subject())
	}
	if !g.student.OnBound {
		return
	}
	g.caveat = append(g.caveat, "on a bound")
	if g.isAll && !hasFewDates {
		doubt = issue.Warning
	}
	if g.student.DegreesOfFreedom < dependence.MinDegrees+1 {
		r.Log.Warnf(g.place, "The t copula of %s ended on its bound of %d degrees of freedom, so the true tails may be heavier still. Look for dates on which many returns are 0 or wrong.", g.subject(), dependence.MinDegrees)
		return
	}
	r.Log.Addf(doubt, g.place, "The t copula of %s ended on its bound of %d degrees of freedom: the returns show no more joint extremes than a Gaussian copula has. Use that copula, or add dates.", g.subject(), dependence.MaxDegrees)
}
