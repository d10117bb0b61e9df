package returns_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"creditsheet/workbook/internal/analysis/analysistest"
	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/analysis/capital"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/issue"
)

const cover = "[Settings]\nAnalyses = returns\nReturns = corep, eu-cr6, basel-cr6\nRegime = CRR3\nValuation date = 2027-06-30\nCurrency = EUR\nEntity = Example Bank\nLEI = EXAMPLE0000000000087\n"

// prepared is a run with its figures, by "form/sheet/row/column".
type prepared struct {
	analysistest.Result
	t       *testing.T
	figures map[string]float64
}

func prepare(t *testing.T, rows string, settings ...string) prepared {
	t.Helper()
	result := analysistest.Run(t, cover+"[Obligors]\n"+strings.TrimPrefix(rows, "[Obligors]"), settings...).NoErrors()
	p := prepared{Result: result, t: t, figures: make(map[string]float64)}
	for _, f := range p.Report.FormFigures() {
		p.figures[strings.Join([]string{f.Form, f.Sheet, f.Row, f.Column}, "/")] = f.Value
	}
	for i, status := range p.Column("Validation", "Status") {
		if status.Text != "pass" {
			t.Errorf("%s: %s", p.Column("Validation", "Rule")[i], p.Column("Validation", "Detail")[i])
		}
	}
	return p
}

var absent = math.NaN()

// has checks figures of one sheet, by "row/column".
func (p prepared) has(form, sheet string, want map[string]float64) {
	p.t.Helper()
	for cell, x := range want {
		got, ok := p.figures[form+"/"+sheet+"/"+cell]
		wantsFigure := !math.IsNaN(x)
		if ok != wantsFigure || wantsFigure && !(math.Abs(got-x) <= 1e-9*math.Abs(x)) {
			p.t.Errorf("%s, %s, %s = %v (%t), want %v", form, sheet, cell, got, ok, x)
		}
	}
}

func (p prepared) sheets(form string) (names []string) {
	for _, f := range p.Report.FormFigures() {
		if f.Form == form && !slices.Contains(names, f.Sheet) {
			names = append(names, f.Sheet)
		}
	}
	return names
}

func TestEachPDRangeHoldsItsLowerEdge(t *testing.T) {
	edges := []float64{0.001, 0.0015, 0.0025, 0.005, 0.0075, 0.0175, 0.025, 0.05, 0.1, 0.2, 0.3, 1}
	codes := strings.Fields("0020 0030 0040 0050 0060 0080 0090 0110 0120 0140 0150 0160 0170")
	rows := "ID,PD,LGD,EAD\n"
	for i, pd := range edges {
		rows += fmt.Sprintf("below%d,%v,0.4,1\nat%[1]d,%[3]v,0.4,1\n", i, pd-1e-9, pd)
	}
	p := prepare(t, rows)
	for i := range edges {
		for id, want := range map[string]string{"below": codes[i], "at": codes[i+1]} {
			if got := p.Cell("Return mapping", fmt.Sprint("ID=", id, i), "C 08.03 row").Text; got != want {
				t.Errorf("%s %v is on row %s, want %s", id, edges[i], got, want)
			}
		}
	}
	p.has("C 08.03", "Total A-IRB", map[string]float64{"0010/0040": 3, "0070/0040": 4, "0130/0040": 6, "0170/0040": 1, "0170/0050": absent, "0170/0070": absent})
	p.has("C 08.03", "Other corporate A-IRB", map[string]float64{"0170/0050": 1, "0170/0070": 0.4})
	p.has("Basel CR6", "Other corporate A-IRB", map[string]float64{"0130/d": 6, "0140/d": absent, "0130/l": absent, "Subtotal/d": 24})
}

func TestTheFloorAndThePDRange(t *testing.T) {
	const rows = "ID,Asset class,PD,LGD,EAD\na,QRRE,0.0004,0.6,100"
	p := prepare(t, rows)
	p.has("C 08.03", "Retail QRRE A-IRB", map[string]float64{"0030/0050": 0.001, "0030/0080": absent})
	p.Cell("Run record", "Item=Unconfirmed rule: Band on floored PD", "Value")
	prepare(t, rows, "Band on floored PD=no").has("C 08.03", "Retail QRRE A-IRB", map[string]float64{"0020/0050": 0.001})
	prepare(t, rows, "Regime=UK 3.1").has("C 08.03", "Retail QRRE A-IRB", map[string]float64{"0015/0050": 0.001, "0025/0050": absent})
}

func TestObligorsGradesAndProvisions(t *testing.T) {
	p := prepare(t, `ID,Obligor,Rating,Asset class,PD,LGD,EAD,Provisions,ELBE
a,X,2,,0.01,0.5,100,1
d,Z,2,,1,0.5,10,4,0.3
b,Y,10,,0.002,0.5,500
c,X,2,,0.012,0.5,500
e,P,,other retail,0.02,0.5,100
f,P,,other retail,0.02,0.5,200`, "General provisions=20")
	p.has("C 08.01", "Other corporate A-IRB", map[string]float64{"0010/0300": 3, "0010/0290": -5 - 14})
	p.has("C 08.01", "Other retail A-IRB", map[string]float64{"0010/0300": 2, "0010/0290": -6, "0010/0250": absent})
	p.has("C 08.02", "Other corporate A-IRB", map[string]float64{"1/0010": 0.002, "2/0005": 2, "2/0010": 7.0 / 600, "2/0300": 1, "3/0010": 1, "3/0280": 3, "4/0005": absent})
	p.has("C 08.01", "Total A-IRB", map[string]float64{"0010/0300": 5, "0010/0250": 913})
	p.has("EU CR6", "Total A-IRB", map[string]float64{"Total/e": 1410, "Total/m": -25})
}

func TestSubstitutionMovesExposureToTheGuarantor(t *testing.T) {
	p := prepare(t, `ID,Asset class,Rating,PD,LGD,Drawn,Undrawn,CCF,Guaranteed amount,Guarantor class,Guarantor PD,Guarantor rating,Credit derivative
a,,B,0.03,0.45,600,400,0.5,500,bank,0.001
b,,B,0.03,0.45,100,0,,100,sovereign,,AAA,yes
c,bank,A,0.001,,10`)
	whole := p.Number("Capital", "ID=a", "K") * 12.5
	p.has("C 08.01", "Other corporate A-IRB", map[string]float64{
		"0010/0020": 1100, "0010/0040": -500, "0010/0050": -100, "0010/0070": -600, "0010/0090": 500, "0010/0100": 200, "0010/0101": 200,
		"0010/0110": 400, "0010/0120": 100, "0010/0260": 400 * whole, "0010/0310": 100*whole + p.Number("Capital", "ID=a", "RWA"),
	})
	p.has("C 08.01", "Institutions F-IRB", map[string]float64{"0010/0020": 10, "0010/0080": 500, "0010/0110": 410, "0010/0010": 0.001, "0010/0300": 1})
	p.has("C 08.02", "Institutions F-IRB", map[string]float64{"1/0110": 410})
	p.has("C 08.03", "Institutions F-IRB", map[string]float64{"0110/0040": 400, "0110/0010": 0, "0110/0050": 0.001})
}

func TestAGuaranteedPartMayTakeItsGuarantorsPDRange(t *testing.T) {
	const rows = "ID,PD,EAD,Guaranteed amount,Guarantor class,Guarantor PD\na,0.03,1000,400,bank,0.001"
	prepare(t, rows, "PD range of a guaranteed part=guarantor").has("C 08.03", "Institutions F-IRB", map[string]float64{"0030/0040": 400, "0110/0040": absent})
}

func TestLargeFinancialsSlottingAndNettingSets(t *testing.T) {
	p := prepare(t, `ID,Asset class,PD,Drawn,Undrawn,Large financial,Seniority,Transaction kind,Slot,Infrastructure,Turnover (m)
a,bank,0.01,100,,yes,subordinated
b,bank,0.01,200,100
c,bank,0.01,50,,,,derivative
d,project finance,,1000,,,,,good,yes,10`)
	p.has("C 08.01", "Institutions F-IRB", map[string]float64{
		"0010/0030": 100, "0010/0140": 100, "0010/0230": 0.45, "0010/0240": 0.75, "0010/0105": 100, "0010/0130": 50, "0050/0110": 50, "0020/0110": 300, "0020/0030": absent,
	})
	p.has("C 08.03", "Institutions F-IRB", map[string]float64{"0080/0040": 340, "0080/0070": (75 + 240*0.45) / 340})
	p.has("C 08.01", "Specialised lending F-IRB", map[string]float64{
		"0080/0260": 900 * 0.7619 * 0.75, "0080/0255": absent, "0010/0255": 900, "0010/0256": -900 * 0.2381, "0010/0257": -900 * 0.7619 * 0.25,
		"0015/0110": 1000, "0016/0110": 1000, "0010/0010": absent, "0010/0230": absent,
	})
	if got := p.sheets("C 08.03"); !slices.Equal(got, []string{"Total F-IRB", "Institutions F-IRB"}) {
		t.Errorf("C 08.03 has the sheets %q", got)
	}
}

func TestClassesFollowTheRegime(t *testing.T) {
	const rows = "ID,Asset class,PD,LGD,EAD,Turnover (m)\na,,0.01,0.4,1,10\nb,residential mortgage,0.01,0.4,1\nc,public sector,0.01,0.4,1\nd,other retail,0.01,0.4,1,1"
	for setting, want := range map[string]string{
		"Regime=CRR":      "Total, Institutions, Corporate SME, Retail property non-SME, Other retail SME",
		"Regime=CRR3":     "Total, Public sector, Other corporate, Retail residential, Other retail",
		"Memo sheets=yes": "Total, Public sector, Other corporate, Retail residential, Other retail, Memo: corporate SME, Memo: retail property non-SME, Memo: other retail SME",
	} {
		if got := strings.ReplaceAll(strings.Join(prepare(t, rows, setting).sheets("C 08.01"), ", "), " A-IRB", ""); got != want {
			t.Errorf("%s gives %s", setting, got)
		}
	}
}

func TestManyPDsArePooledByRange(t *testing.T) {
	rows := "ID,PD,LGD,EAD\n"
	for i := range 300 {
		rows += fmt.Sprintf("%d,%v,0.4,1\n", i, 0.01+float64(i)*1e-6)
	}
	p := prepare(t, rows)
	p.has("C 08.02", "Total A-IRB", map[string]float64{"1/0110": 300})
	p.Issue(issue.Note, "Obligors!B1", "pools them")
}

// oddBook draws each cell of each row by itself.
func oddBook(random *rand.Rand) string {
	var columns [][]string
	for line := range strings.SplitSeq("Obligor,,X,Y,Z;Rating,,1,2;PD,0,0.0001,0.004,0.3,1;LGD,0,0.5,1;Drawn,0,7,1000;Undrawn,0,0,500;EAD,,,,0,300;CCF,,0,0.9;Provisions,,5;"+
		"Turnover (m),,3,600;Large financial,,yes;Infrastructure,,yes;Slot,strong,weak;Guaranteed amount,0,0,100,9000;Guarantor class,sovereign,bank,corporate;"+
		"Guarantor PD,,0,0.001;Guarantor LGD,,0.2;Guarantor rating,AA;Credit derivative,,yes;Real estate collateral,,800;Financial collateral,,50", ";") {
		columns = append(columns, strings.Split(line, ","))
	}
	for _, c := range []*schema.Column{book.AssetClass, book.Approach, book.Transaction, book.UndrawnType} {
		columns = append(columns, append([]string{c.Name, "", ""}, c.ChoiceNames()...))
	}
	var text strings.Builder
	for row := range 120 {
		text.WriteString(map[bool]string{true: "ID", false: fmt.Sprint("\n", row)}[row == 0])
		for _, c := range columns {
			text.WriteString("," + c[min(row, 1+random.IntN(len(c)-1))])
		}
	}
	return text.String()
}

func TestTheIdentitiesHoldForAnyBook(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, regime := range book.Regime.ChoiceNames() {
		for _, rows := range []string{capital.SampleBook, oddBook(random), oddBook(random)} {
			if p := prepare(t, rows, "Regime="+regime, "Memo sheets=yes", "General provisions=77"); len(p.Column("Validation", "Rule")) < 20 {
				t.Errorf("%s: too few rules ran", regime)
			}
		}
	}
}

func TestWhatKeepsAReturnFromBeingRight(t *testing.T) {
	const good = "[Obligors]\nID,PD,LGD,EAD\na,0.01,0.4,1"
	analysistest.Run(t, cover+good+"\nb,2,0.4,1").Lacks("Return")
	analysistest.Run(t, cover+good, "Returns=none", "Analyses=capital").NoErrors().Lacks("Return")
	analysistest.Run(t, cover+good, "Analyses=capital").Near("Return", "Form=Basel CR6; Row=Total; Column=d", "Value", 1, 0)
	analysistest.Run(t, good, "Analyses=returns").Issue(issue.Error, "", "names none")
	analysistest.Run(t, cover+good, "LEI=EXAMPLE0000000000078").Issue(issue.Warning, "", "not a valid LEI")
	bare := analysistest.Run(t, good, "Returns=corep", "Scenarios=1000")
	bare.Issue(issue.Warning, "", "lacks its Entity, LEI and Currency")
	bare.Issue(issue.Warning, "", "European return", "Basel III")
	prepare(t, "ID,Approach,EAD\na,standardised,1", "Regime=CRR").Issue(issue.Warning, "Settings!B3", "no forms")
}
