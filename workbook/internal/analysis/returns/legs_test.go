package returns_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"creditsheet/calc/capital"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/catalog"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/issue"
)

// prepareProtected prepares a book whose facilities have more items of protection
// than a row can hold. An analysis that runs before all others adds the items.
func prepareProtected(t *testing.T, rows string, itemsByFacility ...[]capital.Protection) prepared {
	t.Helper()
	protect := func(r *analysis.Run) analysis.Calculation {
		b, _ := book.Facilities.Get(r)
		for i, items := range itemsByFacility {
			b.Facilities[i].Protection = append(b.Facilities[i].Protection, items...)
		}
		return nil
	}
	usual := catalog.All.Analyses
	defer func() { catalog.All.Analyses = usual }()
	first := &analysis.Analysis{Keyword: "returns", On: []*schema.Sheet{book.Sheet}, Prepare: protect}
	catalog.All.Analyses = append([]*analysis.Analysis{first}, usual...)
	return prepare(t, rows)
}

// guarantee makes a guarantee by a guarantor of the best credit quality step. A pd of NaN makes the guarantor standardised.
func guarantee(amount float64, class capital.Class, pd float64) capital.Protection {
	item := capital.NewProtection(capital.UnfundedProtection, amount)
	item.Provider = capital.Provider{Class: class, PD: pd, LGD: math.NaN(), Step: 1}
	return item
}

func derivative(amount float64, class capital.Class, pd float64) capital.Protection {
	item := guarantee(amount, class, pd)
	item.CreditDerivative = true
	return item
}

// riskWeight gives the risk weight of a plain claim under the foundation approach.
func riskWeight(t *testing.T, class, pd string) float64 {
	t.Helper()
	return prepare(t, "ID,Asset class,PD,EAD\na,"+class+","+pd+",1").Number("Capital", "ID=a", "RWA")
}

func TestEachCoveredLegGoesToItsOwnGuarantor(t *testing.T) {
	p := prepareProtected(t, "ID,PD,Drawn\na,0.03,1000", []capital.Protection{
		guarantee(100, capital.Bank, 0.001),
		derivative(250, capital.Bank, 0.002),
		guarantee(40, capital.Sovereign, 0.0006),
		derivative(70, capital.Sovereign, math.NaN()),
	})
	borrower := riskWeight(t, "corporate", "0.03")
	guarantorBank := riskWeight(t, "bank", "0.001")
	sellerBank := riskWeight(t, "bank", "0.002")
	sovereign := riskWeight(t, "sovereign", "0.0006")

	p.has("C 08.01", "Other corporate F-IRB", map[string]float64{
		"0010/0020": 1000, "0010/0040": -140, "0010/0050": -320, "0010/0070": -460, "0010/0080": absent, "0010/0110": 540,
		"0010/0260": 540 * borrower, "0010/0300": 1, "0010/0310": 860*borrower + 100*guarantorBank + 40*sovereign,
	})
	p.has("C 08.01", "Institutions F-IRB", map[string]float64{
		"0010/0020": 0, "0010/0080": 350, "0010/0110": 350,
		"0010/0260": 100*guarantorBank + 250*sellerBank, "0010/0300": 0, "0010/0310": 0,
	})
	p.has("C 08.01", "Sovereigns F-IRB", map[string]float64{"0010/0080": 40, "0010/0260": 40 * sovereign, "0010/0310": 0})
	p.has("C 08.02", "Institutions F-IRB", map[string]float64{"1/0010": 0.001, "1/0110": 100, "2/0010": 0.002, "2/0110": 250})

	const ranges = "; EU CR6 row 0110; Basel CR6 row 0100"
	const want = "Institutions F-IRB; C 02.00 row 0270; C 08.01 row 0020, 0070; C 08.02 row 1; C 08.03 row 0110; C 09.02 row 0020" + ranges +
		" | Institutions F-IRB; C 02.00 row 0270; C 08.01 row 0020, 0070; C 08.02 row 2; C 08.03 row 0110; C 09.02 row 0020" + ranges +
		" | Sovereigns F-IRB; C 02.00 row 0260; C 08.01 row 0020, 0070; C 08.02 row 1; C 08.03 row 0110; C 09.02 row 0010" + ranges +
		" | Sovereigns SA; C 02.00 row 0070; C 07.00 row 0070, 0140; C 09.01 row 0010"
	if got := p.Cell("Return mapping", "ID=a", "Guaranteed part").Text; got != want {
		t.Errorf("the covered legs went to\n%s, want\n%s", got, want)
	}
}

// Without its credit derivatives, a facility's guarantees may cover more and its
// collateral is spread over more, so column 0310 is no simple share of column 0260.
func TestRWABeforeDerivativesIsThatOfTheBookWithoutThem(t *testing.T) {
	rows := "ID,PD,Drawn,Undrawn,Real estate collateral\n"
	var all, guaranteesOnly [][]capital.Protection
	someItems := rapid.SliceOfN(rapid.Custom(drawProtection), 2, 5)
	for seed := range 200 {
		rows += fmt.Sprintf("f%d,0.05,800,500,300\n", seed)
		items := someItems.Example(seed)
		all = append(all, items)
		guaranteesOnly = append(guaranteesOnly, slices.DeleteFunc(slices.Clone(items), func(p capital.Protection) bool { return p.CreditDerivative }))
	}
	want := 0.0
	for _, rwa := range prepareProtected(t, rows, guaranteesOnly...).Column("Capital", "RWA") {
		want += rwa.Number
	}
	prepareProtected(t, rows, all...).has("C 08.01", "Total F-IRB", map[string]float64{"0010/0310": want})
}

func drawProtection(rt *rapid.T) capital.Protection {
	amount := rapid.SampledFrom([]float64{50, 300, 700, 2000}).Draw(rt, "amount")
	class := rapid.SampledFrom([]capital.Class{capital.Bank, capital.Corporate, capital.Sovereign}).Draw(rt, "class")
	pd := rapid.SampledFrom([]float64{0.001, 0.01, 0.2}).Draw(rt, "pd")
	item := guarantee(amount, class, pd)
	item.CreditDerivative = rapid.Bool().Draw(rt, "derivative")
	return item
}

func TestAnOverriddenFacilityKeepsItsPlaceWithTheRWAOfItsOverride(t *testing.T) {
	p := prepare(t, "ID,Asset class,Approach,PD,EAD,Risk weight override,Risk weight reason\nb,corporate,,0.01,200,190%,Decision\nc,bank,standardised,,50,33%,Decision")
	p.Issue(issue.Note, "Obligors!F2", "its own grade")
	p.has("C 08.02", "Other corporate F-IRB", map[string]float64{"1/0010": 0.01, "1/0260": 380})
	p.has("C 07.00", "Institutions SA", map[string]float64{"0280/0200": 50, "0280/0220": 16.5})
	p.has("C 02.00", "Total", map[string]float64{"0040/0010": 396.5})
}
