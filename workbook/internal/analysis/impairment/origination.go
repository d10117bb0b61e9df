package impairment

import (
	"math"

	"creditsheet/calc/impairment"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/book"
)

// NewLoan is what a loan that is granted today is expected to lose.
type NewLoan struct {
	Life      float64
	DayOneECL float64 // in stage 1, unless a provision matrix or POCI sets the stage
	EL        float64 // in the first year of the long run: q(1) x LGD(D + U, 0) x (D + U)
}

// AssessNewLoans measures the book of a run as loans that are granted today, and makes that the run's Assessed.
func AssessNewLoans(r *analysis.Run) ([]NewLoan, bool) {
	errorsBefore := r.Log.Errors()
	b, _ := book.Facilities.Get(r)
	a := &Assessment{Book: b, Results: make([]Result, len(b.Facilities))}
	if _, ok := a.read(r); !ok || !b.OK() {
		return nil, false
	}
	longRun, err := NewModel(new(Economy), a.Method)
	if err == nil {
		a.Model, err = NewModel(a.Economy, a.Method)
	}
	if err != nil {
		r.Log.Errorf(b.Header(nil), "Expected credit loss cannot be calculated, as %v. Check the Macro scenarios and the settings.", err)
		return nil, false
	}
	loans := make([]NewLoan, len(b.Facilities))
	for i := range loans {
		loans[i] = a.assessNewLoan(r, i, longRun)
	}
	Assessed.Put(r, a)
	return loans, r.Log.Errors() == errorsBefore
}

func (a *Assessment) assessNewLoan(r *analysis.Run, i int, longRun *Model) NewLoan {
	row := a.Book.Row(i)
	if a.isOutOfScope(&a.Book.Facilities[i]) {
		r.Log.Errorf(row.Place(book.AssetClass), "This is no loan or commitment, so it has no expected credit loss to price. Give it an ECL PD, or delete the row.")
		return NewLoan{}
	}
	f := a.Facility(i)
	stage := impairment.Stage1
	switch {
	case !math.IsNaN(f.Recovery.LossRate):
		stage = impairment.Simplified
	case f.Status.POCI:
		stage = impairment.POCI
	}
	loss, err := a.Model.Measure(&f, stage)
	if err != nil {
		a.explain(r, row, &f, err)
		return NewLoan{}
	}
	a.Results[i] = Result{Result: impairment.Result{Stage: stage, Loss: loss}, Gross: f.Exposure.Drawn}
	loan := NewLoan{Life: f.Exposure.Life, DayOneECL: loss.ECL, EL: loss.ECL}
	if stage != impairment.Simplified {
		loan.EL = longRun.firstYearLoss(a.Terms(i), loss.OneYearPD)
	}
	return loan
}

// firstYearLoss is for a model with no scenarios. weightedPD stands in where only the scenarios have PDs for the facility.
func (m *Model) firstYearLoss(terms Terms, weightedPD float64) float64 {
	terms.Recovery.ImpairedLGD = math.NaN()
	terms.Recovery.IndividualECL = math.NaN()
	f := m.facility(&terms)
	atDefault, err := m.Measure(&f, impairment.Stage3)
	if err != nil {
		return math.NaN() // it has been measured already, and so has an LGD
	}
	if pds := m.PDs(f.Credit, 0, 1); pds != nil {
		return pds[0] * atDefault.Lifetime
	}
	return weightedPD * atDefault.Lifetime
}
