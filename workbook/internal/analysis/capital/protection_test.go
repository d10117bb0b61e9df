package capital_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"

	"creditsheet/workbook/internal/analysis/analysistest"
	"creditsheet/workbook/internal/schema/issue"
)

var underCRR3 = []string{"Regime=CRR3", "Valuation date=2026-06-30", "Currency=EUR", "Column defaults=External rating = unrated"}

func TestEachLegOfAFoundationLoan(t *testing.T) {
	r := run(t, `ID,Asset class,Approach,PD,EAD,Maturity,Receivables collateral
a,corporate,F-IRB,0.01,1000,2.5,100
[Protection]
ID,Covers,Kind,Value,Provider class,Provider rating
deposit,a,cash,110
state,a,guarantee,130,sovereign,A
plant,a,other physical,250
uncle,a,guarantee,500,other retail,AAA
weak,a,guarantee,500,corporate,B`, underCRR3...)
	quiet(t, r)
	perLGD := weight / 0.45
	for _, want := range []struct {
		leg, class  string
		ead, weight float64
		notes       string
	}{
		{"deposit", "corporate", 110, 0, ""},
		{"state", "sovereign", 130, 0.2, ""},
		{"collateral", "corporate", 60, 0.2 * perLGD, "after haircuts"},
		{"plant", "corporate", 150, 0.25 * perLGD, "after haircuts"},
		{"uncle", "corporate", 0, 0, "not eligible"},
		{"weak", "corporate", 0, 0, "gives no relief"},
		{"unsecured", "corporate", 550, 0.4 * perLGD, ""},
	} {
		where := "Leg=" + want.leg
		r.Near("Capital by leg", where, "EAD", want.ead, 1e-9)
		r.Near("Capital by leg", where, "Risk weight", want.weight, 1e-9)
		r.Near("Capital by leg", where, "RWA", want.ead*want.weight, 1e-6)
		if class, notes := r.Cell("Capital by leg", where, "Asset class").Text, r.Cell("Capital by leg", where, "Notes").Text; class != want.class || !strings.HasPrefix(notes, want.notes) {
			t.Errorf("%s is %s, with the notes %q", want.leg, class, notes)
		}
	}
}

func TestMismatchesAndRestructuring(t *testing.T) {
	r := run(t, `ID,Asset class,Approach,EAD,Maturity,Currency,Own currency,Country
swap,corporate,standardised,1000,3
soon,corporate,standardised,1000,3
brief,corporate,standardised,1000,3
capped,corporate,standardised,1000,2030-06-30
dollars,corporate,standardised,1000,3,USD
state,corporate,standardised,1000,3,,yes,IT
[Protection]
ID,Covers,Kind,Value,Currency,Provider class,Provider rating,Provider country,Maturity,Original maturity,Restructuring
1,swap,credit derivative,5000,,sovereign,AA,,,,no
2,soon,cash,500,,,,,0.2
3,brief,cash,500,,,,,0.5,0.75
4,capped,cash,9000,,,,,2.125
5,dollars,cash,400,usd
6,state,guarantee,700,,sovereign,,IT
[Countries]
Country,Sovereign rating
Italy,BBB
[Exchange rates]
Currency,Rate
USD,0.5`, underCRR3...)
	quiet(t, r)
	for id, want := range map[string]float64{"swap": 400, "soon": 1000, "brief": 1000, "dollars": 300, "state": 300} {
		r.Near("Capital", "ID="+id, "RWA", want, 1e-9)
	}
	r.Near("Capital", "ID=capped", "RWA", 500, 0.5) // four years, to within a day
}

func TestSharedItemsGoWhereTheyAreOfUse(t *testing.T) {
	r := run(t, `ID,Obligor,Asset class,Approach,EAD,External rating,Guaranteed amount,Guarantor class,Guarantor rating
a,Acme,corporate,standardised,500,B,400,sovereign,AA
b,Acme,corporate,standardised,1000,BBB
c,Smith,residential mortgage,standardised,300
d,Smith,residential mortgage,standardised,100
[Protection]
ID,Covers,Kind,Value
deposit,acme,cash,600
home,c; d,residential real estate,500`, underCRR3...)
	quiet(t, r)
	r.Near("Capital by leg", "ID=a; Leg=deposit", "EAD", 100, 1e-9)
	r.Near("Capital by leg", "ID=b; Leg=deposit", "EAD", 500, 1e-9)
	r.Near("Capital by leg", "ID=c; Leg=property", "EAD", 0.55*375, 1e-9)
	r.Near("Capital by leg", "ID=d; Leg=property", "EAD", 0.55*125, 1e-9)
}

func TestNoSharedItemIsUsedBeyondItsValue(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 4))
	pick := func(choices string) string {
		all := strings.Split(choices, "|")
		return all[random.IntN(len(all))]
	}
	const facilities, items = 40, 80
	text := "ID,Asset class,Approach,PD,LGD,Drawn,Undrawn,External rating,Maturity\n"
	for i := range facilities {
		text += fmt.Sprintf("f%d,corporate,%s,0.02,0.4,%s,%s,%s,3\n", i, pick("standardised|F-IRB|A-IRB"), pick("0|200|900"), pick("0|300"), pick("|AA|B"))
	}
	text += "[Protection]\nID,Covers,Kind,Provider class,Provider rating,Maturity,Value\n"
	values := make(map[string]float64)
	for k := range items {
		id := fmt.Sprint("p", k)
		values[id] = float64(random.IntN(800))
		text += fmt.Sprintf("%s,f%d; f%d; f%d,%s,bank,A,%s,%v\n", id, random.IntN(facilities), random.IntN(facilities), random.IntN(facilities),
			pick("cash|gold|guarantee|receivables|other bond"), pick("||2"), values[id])
	}
	for _, setting := range []string{"Shared protection=highest weight first", "Shared protection=pro rata", "Collateral method=simple"} {
		r := run(t, text, append([]string{setting}, underCRR3...)...).NoErrors()
		used := make(map[string]float64)
		rwa := make(map[string]float64)
		ids := r.Column("Capital by leg", "ID")
		legs := r.Column("Capital by leg", "Leg")
		eads := r.Column("Capital by leg", "EAD")
		for i, v := range r.Column("Capital by leg", "RWA") {
			used[legs[i].Text] += eads[i].Number
			rwa[ids[i].Text] += v.Number
		}
		for id, value := range values {
			if !(used[id] <= value+1e-9) {
				t.Errorf("%s: %s is worth %v and covers %v", setting, id, value, used[id])
			}
		}
		for id, sum := range rwa {
			if whole := r.Number("Capital", "ID="+id, "RWA"); !(math.Abs(sum-whole) <= 1e-9) {
				t.Errorf("%s: the legs of %s add up to %v of %v", setting, id, sum, whole)
			}
		}
	}
}

func TestBadInputIsAnErrorAtItsCellAndWithholdsEveryTotal(t *testing.T) {
	const book = "ID,Asset class,Approach,PD,LGD,EAD,Country,Fund equity,Risk weight override,Short-term rating\na,corporate,standardised,0.01,0.4,100,DE"
	const items = "\n[Protection]\nID,Covers,Kind,Value,Provider rating,Currency\n"
	for _, c := range []struct{ more, place, words string }{
		{items + "p,a; zz,cash,5", "Protection!B2", `"zz"`},
		{items + "p,;,cash,5", "Protection!B2", "covers nothing"},
		{items + "p,a,guarantee,5,good", "Protection!E2", "not an agency's"},
		{items + "p,a,cash,-5", "Protection!D2", ""},
		{items + "unsecured,a,cash,5", "Protection!A2", "another ID"},
		{items + "p,a,cash,5,,CHF\n[Exchange rates]\nCurrency,Rate\nUSD,0.8", "Protection!F2", "no exchange rate for CHF"},
		{"\n[Countries]\nCountry\nDE\nDEU", "Countries!A3", "same country"},
		{"\n[Fund assets]\nFund,Asset class,EAD\nzz,cash,5", "Fund assets!A2", `"zz"`},
		{"\nb,fund,,,,5\n[Fund assets]\nFund,Asset class,EAD\nb,cash,5", "Obligors!H3", "no Fund equity"},
		{",,150%", "Obligors!I2", "no reason"},
		{",,,AA", "Obligors!J2", "A-1+"},
	} {
		r := run(t, book+c.more, underCRR3...)
		r.Issue(issue.Error, c.place, c.words)
		r.Lacks("Capital summary")
	}
}

func TestWhatTheRulesTakeForABlankIsAnAssumption(t *testing.T) {
	for words, book := range map[string]string{
		"No ELBE":               "ID,Asset class,Approach,PD,LGD,EAD\na,corporate,A-IRB,1,0.4,100",
		"No Standardised grade": "ID,Asset class,Approach,EAD\na,bank,standardised,100",
		"No Maturity":           "ID,Asset class,Approach,EAD\na,corporate,standardised,100\n[Protection]\nID,Covers,Kind,Value,Maturity\np,a,cash,50,2",
	} {
		r := run(t, book, underCRR3...).NoErrors()
		r.Issue(issue.Warning, "Obligors!A1", words)
		if len(r.Report.Questions) != 1 {
			t.Errorf("%s: the questions are %v", words, r.Report.Questions)
		}
	}
}

func TestRetailIsTestedByGroupAndByGranularity(t *testing.T) {
	const book = "ID,Obligor,Asset class,Approach,EAD,LTV\na,X,other retail,standardised,600000\nb,X,QRRE,standardised,500000\n" +
		"c,Y,other retail,standardised,900000\nd,Y,residential mortgage,standardised,3000000,0.5\ne,Z,other retail,standardised,1000"
	r := run(t, book, underCRR3...).NoErrors()
	granular := run(t, book, append([]string{"Retail granularity test=yes"}, underCRR3...)...)
	for id, want := range map[string][2]float64{"a": {1, 1}, "c": {0.75, 1}, "d": {0.2, 0.2}, "e": {0.75, 0.75}} {
		r.Near("Capital", "ID="+id, "Risk weight", want[0], 1e-12)
		granular.Near("Capital", "ID="+id, "Risk weight", want[1], 1e-12)
	}
}

func TestAnOverrideKeepsTheLossAndTheStandardisedRWA(t *testing.T) {
	r := run(t, "ID,Asset class,Approach,PD,LGD,EAD,Maturity,Turnover (m),Risk weight override,Risk weight reason\na,corporate,A-IRB,0.01,0.4,1000,2,10,190%,Letter of 3 May", underCRR3...)
	r.Near("Capital", "ID=a", "RWA", 1900, 1e-9)
	r.Near("Capital", "ID=a", "EL", 4, 1e-9)
	r.Near("Capital summary", "Measure=Standardised RWA", "Value", 761.9, 1e-9)
	r.Near("Summary", "Figure=Facilities with a risk weight override", "Value", 1, 0)
	if notes := r.Cell("Capital", "ID=a", "Notes").Text; !strings.HasSuffix(notes, "override: Letter of 3 May") {
		t.Errorf("the notes are %q", notes)
	}
}

func TestAStandardisedBookHearsNothingOfModels(t *testing.T) {
	r := analysistest.Run(t, "[Obligors]\nID,Asset class,Approach,EAD,LTV\na,residential mortgage,standardised,100,0.8\nb,cash,,5", underCRR3...)
	if len(r.Report.Issues) > 0 {
		t.Error(r.Report.Issues)
	}
	r.Near("Capital", "ID=a", "EL", 0, 0) // programs keep their columns
	shown := r.Report.Shown()
	var said []string
	for _, h := range shown.Headlines {
		said = append(said, h.Label)
	}
	for _, p := range shown.Pages {
		said = append(append(said, p.About), p.Notes...)
		for _, table := range p.Tables {
			said = append(said, table.About)
			for _, c := range table.Columns {
				said = append(said, c.Name)
				for i := range table.Len {
					said = append(said, c.Value(i).Text)
				}
			}
		}
	}
	if words := regexp.MustCompile(`\b(PDs?|LGD|IRB|VaR|EL|[Ff]loor\w*|expected loss)\b`).FindAllString(strings.Join(said, "\n"), -1); len(words) > 0 {
		t.Errorf("the sheets speak of %v", words)
	}
}

// A workbook may have had a sheet of this name before we read one.
func TestAnUnrelatedSheetNamedProtectionStopsNothing(t *testing.T) {
	r := run(t, "ID,Asset class,Approach,EAD\na,corporate,standardised,100\n[Protection]\nLoan,Type,Amount\na,house,5", underCRR3...).NoErrors()
	r.Issue(issue.Warning, "Protection", "not read")
	r.Near("Capital", "ID=a", "RWA", 100, 0)
}
