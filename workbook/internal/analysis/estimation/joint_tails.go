package estimation

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"creditsheet/calc/dependence"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/panel"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/schema/spelling"
)

// pairSide is the columns of one of the two names.
type pairSide struct {
	letter                  string
	name, threshold, stress *schema.Column
}

func newPairSide(letter string) pairSide {
	return pairSide{
		letter: letter,
		name:   &schema.Column{Name: "Name " + letter, Required: true, Help: "A name on the Returns sheet."},
		threshold: &schema.Column{
			Name: "Threshold " + letter, Kind: schema.Rate, Range: schema.Between(0, 10),
			Help: "The fall, as a positive rate, beyond which the name's tail is fitted. If blank, its worst tenth is.",
		},
		stress: &schema.Column{
			Name: "Stress " + letter, Kind: schema.Rate, Range: schema.Between(0, 10).ExceptMin(),
			Help: "A fall, as a positive rate, of at least the threshold. With both stresses, you get the probability that the names pass them in one period.",
		},
	}
}

var (
	pairSides  = [2]pairSide{newPairSide("A"), newPairSide("B")}
	pairsSheet = &schema.Sheet{
		Name: "Tail pairs", Also: []string{"Return pairs"},
		Help: "Pairs of names on the Returns sheet, for the chance that they fall together.",
		Columns: []*schema.Column{
			pairSides[0].name, pairSides[1].name, pairSides[0].threshold, pairSides[1].threshold, pairSides[0].stress, pairSides[1].stress,
		},
		Recognise: schema.HeadedBy(pairSides[0].threshold, pairSides[0].stress),
	}
)

// tailPair is a row of Tail pairs.
type tailPair struct {
	sheets.Row
	names                [2]string
	falls                [2][]float64 // minus the returns, on the dates that both names have
	thresholds, stresses [2]float64   // a stress is NaN if there is none

	// Set by the calculation.
	tau    float64
	fitted *dependence.JointTail // nil if there is none
	note   string
}

func readPair(row sheets.Row, byName map[string]*panel.Series) *tailPair {
	p := &tailPair{Row: row}
	var series [2]*panel.Series
	for i, side := range pairSides {
		p.names[i] = row.Text(side.name)
		series[i] = byName[spelling.NameKey(p.names[i])]
		if series[i] == nil && row.Has(side.name) {
			row.Errorf(side.name, "%s has no returns on the Returns sheet. Correct the name, or add them.", p.names[i])
		}
		if other := pairSides[1-i].stress; row.Blank(side.stress) && row.Has(other) {
			row.Errorf(side.stress, "There is a %s but no %s. Enter it, or clear both.", other.Name, side.stress.Name)
		}
	}
	if row.OK() && series[0] == series[1] {
		row.Errorf(pairSides[1].name, "Both names are %s. Correct one of them.", p.names[0])
	}
	if row.OK() {
		p.readFalls(series)
	}
	return p
}

func (p *tailPair) readFalls(series [2]*panel.Series) {
	p.falls = [2][]float64(onCommonDates(series[:]...))
	dates := len(p.falls[0])
	if dates < dependence.MinDates {
		p.Errorf(pairSides[1].name, "%s and %s share too few dates: %d, where it takes %d. Add returns.", p.names[0], p.names[1], dates, dependence.MinDates)
		return
	}
	for i, side := range pairSides {
		floats.Scale(-1, p.falls[i])
		sorted := slices.Sorted(slices.Values(p.falls[i]))
		p.thresholds[i] = p.NumberOr(side.threshold, sorted[dates-1-dates/10])
		p.stresses[i] = p.Number(side.stress)
		switch {
		case sorted[0] == sorted[dates-1]:
			p.Errorf(side.name, "%s is constant on the dates that the two names share. Check its returns.", p.names[i])
		case p.stresses[i] < p.thresholds[i]:
			p.Errorf(side.stress, "The stress is below the threshold of %s, and only falls beyond that are modelled. Raise it, or lower %s.", report.InPercent.Of(p.thresholds[i]), side.threshold.Name)
		}
	}
}

func prepareJointTails(r *analysis.Run) analysis.Calculation {
	t := r.Table(pairsSheet)
	if !r.Has(returnsSheet) {
		t.Errorf(nil, "Tail pairs needs a Returns sheet beside it. Add that, with the returns of these names.")
		return nil
	}
	f, ok := fittedSectors.Get(r)
	if !ok {
		return nil
	}
	byName := make(map[string]*panel.Series)
	for _, n := range f.names {
		byName[spelling.NameKey(n.Name)] = n
	}
	var pairs []*tailPair
	seconds := 0.0
	for _, row := range t.Rows() {
		if p := readPair(row, byName); p.OK() {
			pairs = append(pairs, p)
			seconds += 5e-5 * float64(len(p.falls[0]))
		}
	}
	if len(pairs) == 0 || !r.Affords(seconds, "The fit of the joint tails", "List fewer pairs") {
		return nil
	}
	return func() error {
		for _, p := range pairs {
			p.fit(r)
		}
		copulas, ok := fittedCopulas.Get(r)
		if ok {
			addJointTails(r, pairs, copulas.all)
		}
		return r.Context.Err()
	}
}

func (p *tailPair) exceedances(side int) (count int) {
	for _, fall := range p.falls[side] {
		if fall > p.thresholds[side] {
			count++
		}
	}
	return count
}

func (p *tailPair) fit(r *analysis.Run) {
	p.tau = dependence.KendallTau(p.falls[0], p.falls[1])
	fitted, err := dependence.FitJointTail(r.Context, p.falls, p.thresholds)
	faulty, isConstant := errors.AsType[dependence.SeriesError](err)
	switch {
	case err == nil:
		p.fitted = &fitted
		p.review()
	case errors.Is(err, dependence.ErrTooFew):
		p.note = "too few observations"
		for i, side := range pairSides {
			if count := p.exceedances(i); count < dependence.MinExceedances || count == len(p.falls[i]) {
				p.Warnf(side.threshold, "The joint tail is left empty, as %s falls by more than %s on %d of %d dates. It takes at least %d, and not all. Move the threshold, or add returns.",
					p.names[i], report.InPercent.Of(p.thresholds[i]), count, len(p.falls[i]), dependence.MinExceedances)
			}
		}
	case isConstant:
		p.note = "constant series"
		p.Warnf(pairSides[faulty.Index].threshold, "The joint tail is left empty, as all falls of %s beyond its threshold are the same. Check its returns.", p.names[faulty.Index])
	default:
		p.note = "no convergence"
		p.Warnf(pairSides[0].name, "The joint tail is left empty, as its fit did not converge. Try other thresholds.")
	}
}

func (p *tailPair) review() {
	for i, margin := range p.fitted.Margins {
		if margin.Shape.Value >= 1 {
			p.note = "infinite mean"
			p.Warnf(pairSides[i].name, "The tail of %s has a Shape of %.2f, so its mean fall is infinite. Look for slips among its largest falls.", p.names[i], margin.Shape.Value)
		}
		if end := margin.Threshold - margin.Scale.Value/margin.Shape.Value; margin.Shape.Value < 0 && p.stresses[i] >= end {
			p.note = "stress beyond the fitted tail"
			p.Warnf(pairSides[i].stress, "The fitted tail of %s ends at a fall of %s, so the stress gets a probability of 0, which the data cannot prove. Lower it, or add returns.", p.names[i], report.InPercent.Of(end))
		}
	}
	if !p.fitted.OnBound {
		return
	}
	p.note = "on a bound"
	if p.fitted.Theta.Value == 1 {
		p.Warnf(pairSides[0].name, "The fit ended on its bound, with a Theta of 1: the large falls of %s and %s come together no more often than by chance, and are taken as independent. Add returns to be sure.", p.names[0], p.names[1])
		return
	}
	p.Warnf(pairSides[0].name, "The fit of the joint tail ended on a bound, so the falls do not determine it. Try lower thresholds, or add returns.")
}

// probability is that of both stresses, or report.Blank.
func (p *tailPair) probability() float64 {
	if p.fitted == nil || math.IsNaN(p.stresses[0]) {
		return report.Blank
	}
	return p.fitted.Probability(p.stresses)
}
