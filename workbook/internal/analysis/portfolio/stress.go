package portfolio

import (
	"slices"
	"strings"

	"creditsheet/workbook/internal/analysis/ratings"
	"creditsheet/workbook/internal/grade"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/schema/spelling"
)

var (
	stressScenario = &schema.Column{Name: "Scenario", Also: []string{"Stress", "Scenario name", "Name"}, Required: true, Help: "Rows with the same name make one scenario, and their effects compound."}
	stressSector   = &schema.Column{Name: "Sector", Also: []string{"Industry"}, Help: "The sector that the row hits. If blank, all."}
	stressRating   = &schema.Column{Name: "Rating", Also: []string{"Grade"}, Help: "The present rating that the row hits. If blank, all."}
	pdMultiplier   = &schema.Column{
		Name: "PD multiplier", Also: []string{"PD factor", "PD multiple", "Multiplier"}, Kind: schema.Number, Range: schema.Between(0, 1000), Default: "1",
		Help: "Multiplies the one-year PD, up to 100%, whatever the Horizon.",
	}
	notches = &schema.Column{
		Name: "Notches", Also: []string{"Downgrade", "Notches down", "Downgrade notches"}, Kind: schema.Count, Range: schema.Between(-30, 30), Default: "0",
		Help: "Notches of downgrade, as from BBB to BBB-, or grades on a scale of the bank's own, as far as the worst grade before default. A negative number is an upgrade.",
	}
	lgdAddOn = &schema.Column{
		Name: "LGD add-on", Also: []string{"LGD increase", "LGD shift"}, Kind: schema.Rate, Range: schema.Between(-1, 1), Default: "0",
		Help: "Added to the LGD, which stays between 0 and 100%.",
	}
	factorShock = &schema.Column{
		Name: "Factor shock", Also: []string{"Shock", "Factor shift"}, Kind: schema.Number, Range: schema.Between(-10, 10), Default: "0",
		Help: "Moves the mean of the factor, or of the normal score of the Clayton frailty, by this many standard deviations. A positive shock is a downturn.",
	}
	stressSheet = &schema.Sheet{
		Name: "Stress", Also: []string{"Stresses", "Stress scenarios", "Stress tests", "Stress test"},
		Help:    "Stress scenarios for the portfolio. Each row changes the facilities of a sector or a rating, or all of them.",
		Columns: []*schema.Column{stressScenario, stressSector, stressRating, pdMultiplier, notches, lgdAddOn, factorShock},
	}
)

const (
	stressTable   = "Stress results"
	baseCase      = "Base"
	mostScenarios = 200
)

// change is what a stress does to a facility.
type change struct {
	multiplier, addOn, shock float64
	notches                  int
}

var noChange = change{multiplier: 1}

// rule is a row of the Stress sheet.
type rule struct {
	change
	row     sheets.Row
	sector  int32  // an index into the book's sectors, or -1 for all
	ratings []bool // by rating of the book; nil for all
}

type scenario struct {
	name  string
	rules []rule
}

// stress is the scenarios that are free of errors.
type stress struct {
	*input
	scenarios []scenario
	ratings   partition
	oneYear   []float64            // the facilities' PDs
	ladder    *ladder              // nil if no row has Notches
	frailties map[float64]*frailty // by Factor shock
}

func (u rule) hits(s *stress, facility int) bool {
	return (u.sector < 0 || u.sector == s.book.Facilities[facility].Sector) && (u.ratings == nil || u.ratings[s.ratings.parts[facility]])
}

func (s *stress) changeOf(sc scenario, facility int) change {
	c := noChange
	for _, u := range sc.rules {
		if u.hits(s, facility) {
			c = change{
				multiplier: c.multiplier * u.multiplier,
				addOn:      c.addOn + u.addOn,
				shock:      c.shock + u.shock,
				notches:    c.notches + u.notches,
			}
		}
	}
	return c
}

// guarantorMultiplier is the PD multiplier of the rows that hit the whole book, which hit its guarantors too.
func (sc scenario) guarantorMultiplier() float64 {
	multiplier := 1.0
	for _, u := range sc.rules {
		if u.sector < 0 && u.ratings == nil {
			multiplier *= u.multiplier
		}
	}
	return multiplier
}

// readStress gives nil if there is no scenario to run. One with an error is left out, and the others go on.
func (in *input) readStress(ratings partition) *stress {
	t := in.Table(stressSheet)
	if t == nil {
		return nil
	}
	questionStressYears(t, in.Log)
	s := &stress{input: in, ratings: ratings, frailties: make(map[float64]*frailty)}
	nameless := false
	for _, row := range t.Rows() {
		name := row.Text(stressScenario)
		k := slices.IndexFunc(s.scenarios, func(sc scenario) bool { return strings.EqualFold(sc.name, name) })
		if k < 0 && len(s.scenarios) == mostScenarios {
			row.Errorf(stressScenario, "There are more than %d scenarios. Split them over several workbooks.", mostScenarios)
			nameless = true
			break
		}
		if k < 0 {
			k = len(s.scenarios)
			s.scenarios = append(s.scenarios, scenario{name: name})
		}
		s.scenarios[k].rules = append(s.scenarios[k].rules, s.readRule(row))
		nameless = nameless || name == ""
	}
	// A row with no name might belong to any scenario, and an error in no row is one in the header.
	faulty := func(sc scenario) bool { return slices.ContainsFunc(sc.rules, func(u rule) bool { return !u.row.OK() }) }
	if nameless || !t.OK() && !slices.ContainsFunc(s.scenarios, faulty) {
		in.Report.Stopped = append(in.Report.Stopped, "stress scenarios")
		return nil
	}
	s.scenarios = slices.DeleteFunc(s.scenarios, func(sc scenario) bool {
		if faulty(sc) {
			in.Report.Stopped = append(in.Report.Stopped, "stress scenario "+sc.name)
		}
		// A row that only names the base case is there already.
		return faulty(sc) || strings.EqualFold(sc.name, baseCase)
	})
	var okPDs bool
	s.oneYear, okPDs = in.pdsOver(1)
	if len(s.scenarios) == 0 || !okPDs {
		return nil
	}
	return s
}

func (s *stress) readRule(row sheets.Row) rule {
	u := rule{row: row, sector: -1, change: change{
		multiplier: row.Number(pdMultiplier),
		addOn:      row.Number(lgdAddOn),
		shock:      row.Number(factorShock),
		notches:    row.Int(notches),
	}}
	if strings.EqualFold(row.Text(stressScenario), baseCase) && u.change != noChange {
		row.Errorf(stressScenario, "The name %s is kept for the book as it stands. Give the scenario another.", baseCase)
	}
	if name := row.Text(stressSector); name != "" {
		u.sector = int32(slices.IndexFunc(s.book.Sectors, func(sector string) bool { return spelling.Fold(sector) == spelling.Fold(name) }))
		if u.sector < 0 && !meansAll(name) {
			row.Errorf(stressSector, `No facility has the Sector "%s". Correct it, or leave it blank for all.`, name)
		}
	}
	if label := row.Text(stressRating); label != "" && !meansAll(label) {
		u.ratings = s.ratingsLike(label)
		if !slices.Contains(u.ratings, true) {
			row.Errorf(stressRating, `No facility has the Rating "%s". Correct it, or leave it blank for all.`, label)
		}
	}
	if u.shock < 0 {
		row.Warnf(factorShock, "A negative Factor shock is a better year than usual, and lowers the losses. For a downturn, make it positive.")
	}
	if (u.multiplier != 1 || u.notches != 0) && s.horizon != 1 {
		s.correctedStress("multiplied the PD over the Horizon in a stress, and not the one-year PD")
	}
	if u.notches != 0 {
		s.checkNotches(u)
	}
	return u
}

func meansAll(label string) bool { return label == "*" || strings.EqualFold(label, "all") }

// ratingsLike marks the book's ratings that are this one in any agency's spelling.
// A grade of the transition matrix also covers the finer ratings that are read as it.
func (s *stress) ratingsLike(label string) []bool {
	g, _ := ratings.Grades.Get(s.Run)
	state, isGrade, _ := g.Scale.Find(label)
	like := make([]bool, len(s.ratings.labels))
	for k, rating := range s.ratings.labels {
		_, same, _ := grade.Scale{label}.Find(rating)
		own, _, ok := g.Scale.Find(rating)
		like[k] = same || isGrade && ok && own == state
	}
	return like
}
