package portfolio

import (
	"reflect"
	"testing"
)

var groupedDegrees = []float64{25, 3}

// groupTails gives a book the grouped t copula, with tail groups that cut across its sectors.
func groupTails(b *Book) {
	b.Copula = Copula{Family: GroupedT}
	for i := range b.Obligors {
		b.Obligors[i].DegreesOfFreedom = groupedDegrees[i%len(groupedDegrees)]
	}
}

func TestOneTailGroupIsTheTCopula(t *testing.T) {
	student := example()
	grouped := example()
	student.Copula = Copula{Family: StudentT, DegreesOfFreedom: 6}
	grouped.Copula.Family = GroupedT
	for i := range grouped.Obligors {
		grouped.Obligors[i].DegreesOfFreedom = 6
	}
	o := Options{Levels: []float64{0.99}, Scenarios: 2000, ImportanceSampling: true}
	if got, want := simulate(t, grouped, o).Risk, simulate(t, student, o).Risk; !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

// A facility's expected loss depends on its own degrees of freedom alone.
func TestALinkedLGDFollowsEachTailGroup(t *testing.T) {
	b := pool(alike{2, 1, 0.02, 0.3})
	b.Severity.LGDCorrelation = 0.4
	for i := range b.Facilities {
		b.Facilities[i].LGD = 0.4
		b.Facilities[i].LGDSD = 0.25
	}
	groupTails(&b)
	grouped := must(ExpectedLosses(t.Context(), b))
	for i, nu := range groupedDegrees {
		b.Copula = Copula{Family: StudentT, DegreesOfFreedom: nu}
		near(t, "EL", grouped[i], must(ExpectedLosses(t.Context(), b))[i], 1e-7)
	}
}
