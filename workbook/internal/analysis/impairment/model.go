package impairment

import (
	"math"

	"creditsheet/calc/impairment"
	"creditsheet/workbook/internal/grade"
	"creditsheet/workbook/internal/schema/spelling"
)

// Terms is what a facility's loss in a given stage rests on. It names ratings and segments by their
// labels, so any Model can measure it, and each of its three parts may be taken from another period.
type Terms struct {
	ID       string
	Exposure impairment.Exposure
	Credit   Credit
	Recovery Recovery
}

// Credit is a facility's credit quality.
type Credit struct {
	Rating      string
	PD          float64 // its own; NaN if it has none, or takes that of the PD scale
	Defaulted   bool
	DaysPastDue float64
	Segment     string
}

// Recovery is the rest of a facility's terms. The Model sets the LossRate.
type Recovery struct {
	impairment.Recovery
	OriginationECL float64
}

// Model measures facilities under an economy and a method, which may be of different periods. It is for one goroutine.
type Model struct {
	*impairment.Model
	method *Method

	curves    map[curveKey]*impairment.Curve
	asked     map[curveKey]bool             // the curves that some facility or rating has
	ratings   map[string]*impairment.Rating // by label, as they are met; nil for one that is blank or withdrawn
	coarsened []string                      // as in "BBB+ as BBB"
}

// NewModel joins an economy and a method.
func NewModel(economy *Economy, method *Method) (*Model, error) {
	m := &Model{
		method: method, curves: make(map[curveKey]*impairment.Curve),
		asked: make(map[curveKey]bool), ratings: make(map[string]*impairment.Rating),
	}
	for key, general := range method.curves {
		m.curves[key] = &impairment.Curve{General: general}
	}
	for key, byScenario := range economy.curves {
		m.curves[key] = &impairment.Curve{General: method.curves[key], ByScenario: byScenario}
	}
	choices := method.Method
	for state, label := range method.Chain.Scale {
		rating := *m.newRating(label)
		rating.State = state
		choices.Ratings = append(choices.Ratings, &rating)
	}
	var err error
	m.Model, err = impairment.New(economy.Economy, choices)
	return m, err
}

// Loss gives a facility's loss in a stage, before overlays. It fails where the mix of terms and model leaves
// the facility with no PD, no LGD, or no loss rate for the stage Simplified.
func (m *Model) Loss(t *Terms, stage impairment.Stage) (impairment.Loss, error) {
	f := m.facility(t)
	return m.Measure(&f, stage)
}

// facility resolves the labels of some terms. It leaves out what only staging needs.
func (m *Model) facility(t *Terms) impairment.Facility {
	f := impairment.Facility{
		Exposure:    t.Exposure,
		Credit:      impairment.Credit{Rating: m.rating(t.Credit.Rating), PD: t.Credit.PD},
		Recovery:    t.Recovery.Recovery,
		Status:      impairment.Status{Defaulted: t.Credit.Defaulted, DaysPastDue: t.Credit.DaysPastDue},
		Origination: impairment.Origination{PD: math.NaN(), ECL: t.Recovery.OriginationECL},
	}
	f.Recovery.LossRate = m.method.lossRate(t.Credit.Segment, t.Credit.DaysPastDue)
	if len(m.curves) > 0 {
		f.Credit.Curve = m.curve(curveKey{code: spelling.CodeKey(t.ID)})
	}
	return f
}

func (m *Model) curve(key curveKey) *impairment.Curve {
	c := m.curves[key]
	if c != nil {
		m.asked[key] = true
	}
	return c
}

func (m *Model) rating(label string) *impairment.Rating {
	rating, met := m.ratings[label]
	if met {
		return rating
	}
	if label != "" {
		rating = m.newRating(label)
	}
	if rating != nil && grade.IsWithdrawn(label) && rating.Curve == nil && math.IsNaN(rating.PD) {
		rating = nil
	}
	m.ratings[label] = rating
	return rating
}

// newRating looks a label up among the curves, on the matrix and on the PD scale. The first two may have fewer grades than the book.
func (m *Model) newRating(label string) *impairment.Rating {
	code := spelling.CodeKey(label)
	rating := &impairment.Rating{Curve: m.curve(curveKey{ofRating: true, code: code}), State: impairment.OffMatrix, PD: math.NaN()}
	if pd, onScale := m.method.scalePDs[code]; onScale {
		rating.PD = pd
	}
	if i, found := m.find(m.method.Chain.Scale, label); found {
		rating.State = i
	}
	if rating.Curve != nil {
		return rating
	}
	if i, found := m.find(m.method.curveGrades, label); found {
		rating.Curve = m.curve(curveKey{ofRating: true, code: spelling.CodeKey(m.method.curveGrades[i])})
	}
	return rating
}

func (m *Model) find(scale grade.Scale, label string) (index int, found bool) {
	if len(scale) == 0 {
		return 0, false
	}
	index, exact, found := scale.Find(label)
	if found && !exact {
		m.coarsened = append(m.coarsened, label+" as "+scale[index])
	}
	return index, found
}
