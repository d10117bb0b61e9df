package defaults

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"creditsheet/calc/estimate"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/grade"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/spelling"
)

// The methods. Moments and Vasicek take counts where there are any, and then
// their forms for rates are shown beside them.
const (
	moments        = "Moments"
	momentsOnRates = "Moments on rates"
	vasicek        = "Vasicek"
	vasicekOnRates = "Vasicek on rates"
	beta           = "Beta"
	glmm           = "GLMM"
	glmmByGrade    = "GLMM by grade"
)

var methods = []string{moments, vasicek, beta, glmm, glmmByGrade, momentsOnRates, vasicekOnRates}

// fitted is one method's fit to one grade.
type fitted struct {
	*series
	estimate.Model
	method  string
	toRates bool
	err     error
}

// jointFit is a fit to all grades with counts together.
type jointFit struct {
	estimate.Mixed
	method string
	grades []*series
}

// fits is all that the history gives.
type fits struct {
	history
	link  estimate.Link
	rows  []fitted   // by method, and then by grade
	joint []jointFit // those that converged
}

func (f fits) find(method string, s *series) (fitted, bool) {
	i := slices.IndexFunc(f.rows, func(row fitted) bool { return row.method == method && row.series == s })
	if i < 0 || f.rows[i].err != nil {
		return fitted{}, false
	}
	return f.rows[i], true
}

// fittable is the history, once it is known to be long enough and affordable.
var fittable = analysis.NewShared(func(r *analysis.Run) (history, bool) {
	h, ok := observed.Get(r)
	if ok && !h.spansYears() {
		r.Log.Errorf(h.Header(yearColumn), "No rating has two years of history, so no correlation can be fitted. Add more years.")
		return h, false
	}
	return h, ok && r.Affords(1e-3*float64(h.Len()), "The fits to the default history", "Merge some ratings")
})

func (h history) spansYears() bool {
	return slices.ContainsFunc(h.grades, func(s *series) bool { return len(s.years) > 1 })
}

var allFits = analysis.NewShared(func(r *analysis.Run) (fits, bool) {
	h, ok := fittable.Get(r)
	if !ok {
		return fits{}, false
	}
	f := fits{history: h, link: chosenLink(r)}
	var counted []*series
	for i, s := range h.grades {
		r.Progress("Fitting the default history")(i, len(h.grades))
		f.fitGrade(r, s)
		if s.counted() && !s.total {
			counted = append(counted, s)
		}
	}
	if len(counted) > 0 {
		f.fitJointly(r, glmm, counted)
	}
	if len(counted) > 1 {
		f.fitJointly(r, glmmByGrade, counted)
	}
	slices.SortStableFunc(f.rows, func(a, b fitted) int { return slices.Index(methods, a.method) - slices.Index(methods, b.method) })
	f.report(r)
	return f, r.Context.Err() == nil
})

func (f *fits) fitGrade(r *analysis.Run, s *series) {
	add := func(method string, toRates bool) func(estimate.Model, error) {
		return func(m estimate.Model, err error) {
			f.rows = append(f.rows, fitted{
				series:  s,
				Model:   m,
				method:  method,
				toRates: toRates,
				err:     err,
			})
		}
	}
	if !s.counted() {
		add(moments, true)(estimate.MomentsOfRates(s.rates()))
		add(vasicek, true)(estimate.VasicekOfRates(s.rates()))
		return
	}
	add(moments, false)(estimate.Moments(s.counts()))
	add(vasicek, false)(estimate.Vasicek(r.Context, s.counts()))
	add(beta, false)(estimate.Beta(r.Context, s.counts()))
	add(momentsOnRates, true)(estimate.MomentsOfRates(s.rates()))
	add(vasicekOnRates, true)(estimate.VasicekOfRates(s.rates()))
}

func (f *fits) fitJointly(r *analysis.Run, method string, grades []*series) {
	counts := make([][]estimate.Count, len(grades))
	for g, s := range grades {
		counts[g] = make([]estimate.Count, len(f.years))
		for _, o := range s.years {
			counts[g][slices.Index(f.years, o.year)] = o.Count
		}
	}
	m, err := estimate.GLMM(r.Context, counts, estimate.GLMMOptions{SigmaByGrade: method == glmmByGrade, Link: f.link})
	for g, s := range grades {
		row := fitted{series: s, method: method, err: err}
		if err == nil {
			row.Model = m.Grades[g].Model
		}
		f.rows = append(f.rows, row)
	}
	if err == nil {
		f.joint = append(f.joint, jointFit{m, method, grades})
	}
}

// status says what a reader should know of a fit, or "".
func (f fitted) status() string {
	switch rho := f.AssetCorrelation.Value; {
	case f.err != nil:
		return "Not fitted: " + f.err.Error()
	case f.PD.Value == 0 || f.PD.Value == 1:
		return "On a bound: " + estimate.ErrNoDefaults.Error()
	case f.OnBound && rho == 0:
		return "On a bound: the years vary no more than chance explains"
	case f.OnBound:
		return "On a bound: the correlation is the highest tried"
	case math.IsNaN(rho):
		return "No asset correlation fits: no year has two defaults"
	case rho < 0:
		return "Negative: the years vary less than chance explains"
	case math.IsNaN(f.PD.StdError):
		return "The data do not determine the standard errors"
	}
	return ""
}

// report raises the fits that failed or ended on a bound, once for each cause.
func (f fits) report(r *analysis.Run) {
	var order []string
	affected := make(map[string][]fitted)
	for _, row := range f.rows {
		status := row.status()
		if status == "" {
			continue
		}
		if affected[status] == nil {
			order = append(order, status)
		}
		affected[status] = append(affected[status], row)
	}
	for _, status := range order {
		rows := affected[status]
		severity := issue.Note
		remedy := "More years, or wider grades, would help."
		if slices.ContainsFunc(rows, fitted.isLoss) {
			severity = issue.Warning
		}
		if slices.ContainsFunc(rows, func(row fitted) bool { return !row.counted() }) {
			remedy = "Obligors and Defaults in place of rates would help, as would more years or wider grades."
		} else if errors.Is(rows[0].err, estimate.ErrZeroRate) {
			remedy = "Use the fits to counts, which allow for such years."
		}
		r.Log.Addf(severity, f.Header(nil), "%s (%s). %s", status, listFits(rows), remedy)
	}
}

// isLoss reports whether the reader lacks a fit. With counts at hand, that to rates is not missed.
func (f fitted) isLoss() bool {
	if f.err != nil {
		return !errors.Is(f.err, estimate.ErrZeroRate) || !f.counted()
	}
	return f.OnBound && f.AssetCorrelation.Value != 0
}

// listFits names each method once, with its grades. The rows are in the order of the methods.
func listFits(rows []fitted) string {
	var parts, grades []string
	for i, row := range rows {
		grades = append(grades, row.rating)
		if i == len(rows)-1 || rows[i+1].method != row.method {
			parts = append(parts, row.method+" for "+spelling.SomeWords(grades))
			grades = nil
		}
	}
	return strings.Join(parts, "; ")
}

// correlation gives the one asset correlation that stands for the whole history,
// and how it was found. That is "" if there is none.
func (f fits) correlation() (rho estimate.Figure, method string) {
	if len(f.joint) > 0 && f.joint[0].method == glmm {
		if f.link == estimate.Logit {
			return f.joint[0].meanCorrelation(), "the mean over the grades of the logit GLMM"
		}
		i := slices.IndexFunc(f.joint[0].Grades, func(g estimate.MixedGrade) bool { return !math.IsNaN(g.AssetCorrelation.Value) })
		return f.joint[0].Grades[i].AssetCorrelation, "the GLMM"
	}
	var each []estimate.Figure
	for _, s := range f.grades {
		row, ok := f.find(vasicek, s)
		if !ok {
			row, ok = f.find(moments, s)
		}
		if ok && row.toRates && !s.total {
			each = append(each, row.AssetCorrelation)
			rho.Value = rho.Value + row.AssetCorrelation.Value
		}
	}
	switch len(each) {
	case 0:
		return rho, ""
	case 1:
		return each[0], "the fit to rates"
	}
	return estimate.Figure{Value: rho.Value / float64(len(each)), StdError: math.NaN()}, fmt.Sprintf("the mean of %d grades' fits to rates", len(each))
}

// meanCorrelation is for the logit link, under which one Sigma gives each grade another asset correlation.
func (j jointFit) meanCorrelation() estimate.Figure {
	var sum, grades float64
	for _, g := range j.Grades {
		if !math.IsNaN(g.AssetCorrelation.Value) {
			sum += g.AssetCorrelation.Value
			grades++
		}
	}
	return estimate.Figure{Value: sum / grades, StdError: math.NaN()}
}

// AssetCorrelation gives the correlation of the whole history and its origin, for
// a setting that asks for it. It returns false after an error.
func AssetCorrelation(r *analysis.Run) (rho float64, origin string, ok bool) {
	f, ok := allFits.Get(r)
	if !ok {
		return 0, "", false
	}
	figure, method := f.correlation()
	switch {
	case method == "" || math.IsNaN(figure.Value):
		r.Log.Errorf(f.Header(nil), "The asset correlation is to come from this history, to which none can be fitted. Add years with defaults, or change the setting Correlation source.")
		return 0, "", false
	case figure.Value == 0 || figure.Value > 0.98:
		r.Log.Warnf(f.Header(nil), "The asset correlation taken from this history is %.0f%%, which is a bound of the fit. Add years, or change the setting Correlation source.", 100*figure.Value)
	}
	return figure.Value, method + " on the " + Sheet.Name + " sheet", true
}

// GradePDs is a real-world one-year PD for each grade of the history.
type GradePDs struct {
	Scale grade.Scale
	PDs   []float64
}

// Find gives the PD of a rating, or NaN. A history without ratings has one PD for all.
func (g GradePDs) Find(rating string) float64 {
	if i, _, ok := g.Scale.Find(rating); ok {
		return g.PDs[i]
	}
	if len(g.Scale) == 1 && g.Scale[0] == ungraded {
		return g.PDs[0]
	}
	return math.NaN()
}

// PDs takes the GLMM's PD of each grade with counts, and the mean rate of any other.
var PDs = analysis.NewShared(func(r *analysis.Run) (GradePDs, bool) {
	f, ok := allFits.Get(r)
	if !ok {
		return GradePDs{}, false
	}
	g := GradePDs{Scale: f.scale()}
	for _, s := range f.grades {
		pd := 0.0
		method := "the mean default rate"
		for _, rate := range s.rates() {
			pd += rate / float64(len(s.years))
		}
		if row, ok := f.find(glmm, s); ok {
			pd = row.PD.Value
			method = "the GLMM"
		}
		g.PDs = append(g.PDs, min(pd, 1))
		if pd == 0 {
			s.years[0].row.Warnf(ratingColumn, "Rating %s has no default, so the PD that the book takes from it is 0. Merge it with a neighbour, or give its obligors a PD.", s.rating)
		}
		r.Record("Estimated PD of "+s.rating, fmt.Sprintf("%.6g%%", 100*pd), method+" on the "+Sheet.Name+" sheet")
	}
	return g, true
})
