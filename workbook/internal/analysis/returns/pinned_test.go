package returns_test

import (
	"math"
	"strings"
	"testing"

	"creditsheet/workbook/internal/analysis/analysistest"
	"creditsheet/workbook/internal/schema/issue"
)

// hasRow checks every cell of a row: those that want lacks must be empty.
func (p prepared) hasRow(form, sheet, row string, want map[string]float64) {
	p.t.Helper()
	cells := make(map[string]float64)
	for key := range p.figures {
		if column, found := strings.CutPrefix(key, form+"/"+sheet+"/"+row+"/"); found {
			cells[row+"/"+column] = absent
		}
	}
	for column, x := range want {
		cells[row+"/"+column] = x
	}
	p.has(form, sheet, cells)
}

// Each kind of exposure and of protection has an amount of its own.
const advancedBook = `ID,Approach,PD,LGD,Drawn,Undrawn,CCF,Maturity,Provisions,Transaction kind,Turnover (m),Infrastructure,LTV
loan,A-IRB,0.01,0.4,10000,,,2,11
line,A-IRB,0.01,0.4,,3000,0.6,2,7
repo,A-IRB,0.01,0.4,700,,,2,,repo
swap,A-IRB,0.01,0.4,900,,,2,,derivative
sme,A-IRB,0.01,0.4,500,,,2,,,50
road,A-IRB,0.01,0.4,300,,,2,,,,yes
[Protection]
ID,Covers,Kind,Value,Provider class,Provider rating
1,loan,listed shares,101
2,loan,real estate,203
3,loan,other physical,307
4,loan,receivables,409
5,loan,guarantee in own LGD,53
6,loan,credit derivative in own LGD,59
7,loan,third-party deposit,61
8,loan,life policy,67
9,loan,third-party instrument,71
10,loan,guarantee,1100,sovereign,AAA
11,loan,credit derivative,1300,sovereign,AAA
12,loan,other,79`

func TestEveryColumnOfC0801(t *testing.T) {
	p := prepare(t, advancedBook)
	weight := p.Number("Capital", "ID=line", "Risk weight")
	const ead = 7600 + 1800 + 700 + 900 + 500 + 300
	after := weight * (ead - 500*0.2381 - 300*0.25)
	want := map[string]float64{
		"0010": 0.01, "0020": 15400, "0040": -1100, "0050": -1300, "0070": -2400, "0090": 13000, "0100": 3000, "0101": 3000,
		"0110": ead, "0120": 1800, "0130": 1600, "0150": 53, "0160": 59, "0170": 199, "0171": 61, "0172": 67, "0173": 71,
		"0180": 101, "0190": 203, "0200": 307, "0210": 409, "0230": 0.4, "0250": 730,
		"0255": weight * ead, "0256": -weight * 500 * 0.2381, "0257": -weight * 300 * 0.25, "0260": after,
		"0280": 0.004 * ead, "0290": -18, "0300": 6, "0310": after + 1300*weight,
	}
	p.hasRow("C 08.01", "Other corporate A-IRB", "0010", want)
	delete(want, "0310")
	p.hasRow("C 08.01", "Other corporate A-IRB", "0070", want)
	want["0005"] = 1
	p.hasRow("C 08.02", "Other corporate A-IRB", "1", want)
	p.hasRow("C 08.01", "Other corporate A-IRB", "0050", map[string]float64{
		"0010": 0.01, "0110": 900, "0230": 0.4, "0250": 730, "0255": 900 * weight, "0260": 900 * weight, "0280": 3.6, "0290": 0, "0300": 1, "0310": 900 * weight,
	})
	p.has("C 08.01", "Other corporate A-IRB", map[string]float64{
		"0020/0110": 8400, "0020/0300": 3, "0030/0110": 1800, "0030/0100": absent, "0030/0290": -7, "0040/0110": 700, "0015/0110": 500, "0016/0110": 300, "0019/0110": 7600,
	})
	p.has("C 07.00", "Sovereigns SA", map[string]float64{"0010/0010": 0, "0010/0100": 2400, "0140/0200": 2400, "0050/0200": 2400})
}

func TestCollateralIsAtMarketValueUpToTheExposure(t *testing.T) {
	p := prepare(t, `ID,Asset class,PD,LGD,EAD,LTV,Financial collateral,Collateral instrument,Real estate collateral,Other physical collateral,Receivables collateral
home,residential mortgage,0.01,0.2,1000,80%
underwater,other retail,0.01,0.4,600,120%
car,corporate,0.01,0.4,70,,,,,90
firm,corporate,0.01,,10000,,1000,listed shares,2000,3000,400`)
	haircut := 0.3 * math.Sqrt2 // for 20 days (CRR Art. 224)
	p.has("C 08.01", "Retail residential A-IRB", map[string]float64{"0010/0190": 1000})
	p.has("C 08.01", "Other retail A-IRB", map[string]float64{"0010/0190": 500})
	p.has("C 08.01", "Other corporate A-IRB", map[string]float64{"0010/0200": 70, "0010/0210": absent})
	p.has("C 08.01", "Other corporate F-IRB", map[string]float64{"0010/0180": 1000 * (1 - haircut), "0010/0190": 2000, "0010/0200": 3000, "0010/0210": 400})
}

const standardisedCorporates = `ID,Approach,Drawn,Undrawn,Undrawn type,Provisions,External rating,Turnover (m),Infrastructure,Transaction kind,Exposure haircut
loan,standardised,10000,,,100
commitment,standardised,,2000,commitment
credit,standardised,,300,trade letter of credit
notes,standardised,,500,note issuance
substitute,standardised,,700,credit substitute
overdraft,standardised,,900,cancellable
rated,standardised,1100,,,,A
sme,standardised,1300,,,,,10
road,standardised,1700,,,,,,yes
swap,standardised,1900,,,,,,,derivative
repo,standardised,2300,,,,,,,repo,10%
[Protection]
ID,Covers,Kind,Value,Provider class,Provider rating,Haircut
1,loan,guarantee,410,bank,AA
2,loan,credit derivative,430,bank,AA
3,loan,gold,1000,,,25%`

func TestEveryColumnOfC0700(t *testing.T) {
	p := prepare(t, standardisedCorporates, "Returns=corep, eu-ov1, eu-cr4, eu-cr5")
	const (
		gross    = 22700
		adjusted = gross - 100 - 840 + 230 - 750
		value    = adjusted - 0.6*2000 - 0.8*300 - 0.5*500 - 900
		before   = value - 550
		after    = before - 1300*0.2381 - 1700*0.25
		netted   = 1900 + 2530
	)
	p.hasRow("C 07.00", "Other corporate SA", "0010", map[string]float64{
		"0010": gross, "0030": -100, "0040": gross - 100, "0050": -410, "0060": -430, "0090": -840, "0110": gross - 940,
		"0120": 230, "0130": -750, "0140": -250, "0150": adjusted, "0170": 300, "0175": 2000, "0180": 500, "0190": 700, "0195": 900,
		"0200": value, "0210": netted, "0215": before, "0216": -1300 * 0.2381, "0217": -425, "0220": after, "0230": 550, "0241": 90,
	})
	p.hasRow("C 07.00", "Other corporate SA", "0090", map[string]float64{"0200": 2530, "0210": 2530, "0211": 2530, "0215": 2530, "0220": 2530})
	p.hasRow("C 07.00", "Institutions SA", "0180", map[string]float64{"0010": 0, "0040": 0, "0150": 840, "0200": 840, "0215": 168, "0220": 168, "0230": 168})
	p.has("C 07.00", "Other corporate SA", map[string]float64{"0020/0200": 1300, "0035/0200": 1700, "0110/0200": 1900, "0080/0200": 1810, "0200/0200": 1100, "0050/0200": absent})
	p.hasRow("EU CR4", "Total", "6", map[string]float64{"a": 14000, "b": 4400, "c": 12410, "d": 1810, "e": after - netted, "f": (after - netted) / 14220})
	p.hasRow("EU CR5", "Total", "6", map[string]float64{"j": 1100, "p": 13120, "z": 14220, "aa": 13120})
	p.has("EU OV1", "Total", map[string]float64{"2/a": after - netted + 168, "6/a": netted, "6/c": 0.08 * netted, "29/a": after + 168, "26/a": absent})

	later := prepare(t, standardisedCorporates, "Valuation date=2033-06-30", "Collateral method=simple")
	later.has("C 07.00", "Other corporate SA", map[string]float64{"0010/0165": 900, "0010/0195": absent, "0010/0241": absent, "0010/0070": -1000, "0010/0130": absent})
	later.has("C 07.00", "Other items SA", map[string]float64{"0010/0100": 1000, "0180/0220": 200})
}

const everyClass = `ID,Approach,Asset class,Country,EAD,Defaulted,Seniority,Short-term rating,LTV,Property kind,Income-producing,Qualifying property,Treated as home,Unhedged currency,External rating
1,standardised,sovereign,DE,1001
2,standardised,regional government,DE,1002
3,standardised,public sector,DE,1003
4,standardised,development bank,FR,1004
5,standardised,international organisation,FR,1005
6,standardised,bank,FR,1006,,,,,,,,,,A
7,standardised,corporate,,1007
8,standardised,object finance,DE,1008
9,standardised,other retail,DE,1009,,,,,,,,,yes
10,standardised,residential mortgage,DE,2000,,,,100%
11,standardised,residential mortgage,DE,1011,,,,50%,,,no
12,standardised,residential mortgage,DE,1012,,,,50%,,yes,,yes
13,standardised,residential mortgage,DE,1013,,,,50%,,yes,no
14,standardised,corporate,DE,3000,,,,100%,commercial
15,standardised,corporate,DE,1015,,,,50%,commercial,,no
16,standardised,IPRE,DE,1016,,,,50%
17,standardised,IPRE,DE,1017,,,,50%,,,no
18,standardised,HVCRE,DE,1018
19,standardised,corporate,IT,1019,yes
20,standardised,bank,DE,1020,,subordinated
21,standardised,bank,DE,1021,,covered bond,,,,,,,,AAA
22,standardised,corporate,DE,1022,,,A-1
23,standardised,fund,DE,1023
24,standardised,equity,DE,1024
25,standardised,other assets,DE,1025`

func TestEachStandardisedClassHasItsSheetAndItsRows(t *testing.T) {
	p := prepare(t, everyClass, "Returns=corep, eu-cr4", "Reporting country=Germany")
	for _, c := range []struct {
		sheet, c0200, c0901 string
		amount              float64
	}{
		{"Sovereigns", "0070", "0010", 1001}, {"Regional governments", "0080", "0020", 1002}, {"Public sector", "0090", "0030", 1003},
		{"Development banks", "0100", "0040", 1004}, {"International organisations", "0110", "0050", 1005}, {"Institutions", "0120", "0060", 1006},
		{"Specialised lending", "0131", "0076", 1008}, {"Retail", "0140", "0080", 1009},
		{"Residential non-IPRE, secured part", "0151", "0091", 1100}, {"Residential non-IPRE, unsecured part", "0152", "0092", 900},
		{"Residential non-IPRE, other", "0153", "0093", 1011}, {"Residential IPRE", "0154", "0094", 1012}, {"Residential IPRE, other", "0155", "0900", 1013},
		{"Commercial non-IPRE, secured part", "0156", "0901", 1650}, {"Commercial non-IPRE, unsecured part", "0157", "0902", 1350},
		{"Commercial non-IPRE, other", "0158", "0903", 1015}, {"Commercial IPRE", "0159", "0904", 1016}, {"Commercial IPRE, other", "0900", "0905", 1017},
		{"Land acquisition, development and construction", "0910", "0906", 1018}, {"In default", "0160", "0100", 1019}, {"Subordinated debt", "0171", "0115", 1020},
		{"Covered bonds", "0180", "0120", 1021}, {"Short-term rating", "0190", "0130", 1022}, {"Funds", "0200", "0140", 1023},
		{"Equity", "0210", "0150", 1024}, {"Other items", "0211", "0160", 1025},
	} {
		p.has("C 07.00", c.sheet+" SA", map[string]float64{"0010/0010": c.amount})
		p.has("C 09.01", "All countries", map[string]float64{c.c0901 + "/0010": c.amount})
		p.has("C 02.00", "Total", map[string]float64{c.c0200 + "/0010": p.figures["C 07.00/"+c.sheet+" SA/0010/0220"]})
	}
	p.has("C 07.00", "Retail SA", map[string]float64{"0220/0215": 0.75 * 1009, "0220/0220": 1.125 * 1009, "0310/0010": 5036})
	p.has("C 07.00", "Memo: all corporates SA", map[string]float64{"0010/0010": absent, "0290/0010": 6048, "0320/0010": 1019, "0330/0010": 1018})
	p.has("C 07.00", "Commercial IPRE SA", map[string]float64{"0210/0200": 1016, "0210/0010": absent, "0280/0010": 1016})
	p.has("C 07.00", "Residential IPRE SA", map[string]float64{"0061/0010": 1012, "0180/0200": 1012})
	p.has("C 07.00", "Funds SA", map[string]float64{"0283/0010": 1023, "0270/0220": 12.5 * 1023})
	p.has("C 09.01", "IT", map[string]float64{"0070/0020": 1019, "0100/0010": 1019, "0170/0020": 1019})
	p.has("C 09.01", "FR", map[string]float64{"0170/0010": 1006})
	p.has("C 09.01", "Other countries", map[string]float64{"0170/0010": 2009})
	p.has("C 09.01", "DE", map[string]float64{"0070/0010": 2015})
	p.has("C 04.00", "Total", map[string]float64{"0850/0010": 4034})
	p.has("EU CR4", "Total", map[string]float64{"EU 2a/a": 1002, "9.1/a": 3011, "9.4/a": 2033, "EU 7b/a": 1024})
	for column, want := range map[string]string{"C 02.00 row": "0151, 0152", "C 07.00 row": "0070, 0180, 0220", "EU CR4 row": "9.1", "Country": "DE"} {
		if got := p.Cell("Return mapping", "ID=10", column).Text; got != want {
			t.Errorf("the split loan has the %s %q, want %q", column, got, want)
		}
	}
}

const irbAbroad = `ID,Asset class,Approach,Country,PD,LGD,ELBE,Drawn,Undrawn,Maturity,Slot,Provisions,Roll-out
a,corporate,A-IRB,FR,0.02,0.4,,1000,,2,,5
b,corporate,A-IRB,FR,1,0.6,0.5,200,,2,,70
c,project finance,slotting,DE,,,,300,100,2,good,3
d,object finance,slotting,DE,,,,500,,4,weak
e,corporate,standardised,DE,,,,700,,,,,yes
f,corporate,standardised,DE,,,,1100
[Protection]
ID,Covers,Kind,Value,Provider class,Provider PD,Provider country
1,a,guarantee,400,bank,0.001,NL`

func TestSlottingScopeAndCountriesUnderIRB(t *testing.T) {
	p := prepare(t, irbAbroad)
	performing := p.Number("Capital", "ID=a", "K") * 12.5 * 600
	p.hasRow("C 09.02", "FR", "0058", map[string]float64{
		"0010": 1200, "0030": 200, "0055": 75, "0080": 212.0 / 800, "0090": 0.45, "0100": 0.6, "0105": 800,
		"0110": performing + 250, "0120": 250, "0125": performing + 250, "0130": 104.8,
	})
	p.has("C 09.02", "NL", map[string]float64{"0020/0010": 0, "0020/0105": 400})
	p.has("C 09.02", "DE", map[string]float64{"0053/0105": 340, "0054/0105": 500, "0052/0080": absent})
	p.hasRow("C 08.06", "Project finance", "0030", map[string]float64{"0010": 400, "0020": 400, "0030": 100, "0040": 340, "0050": 40, "0080": 238, "0090": 1.36, "0100": -3})
	p.has("C 08.06", "Object finance", map[string]float64{"0080/0080": 1250, "0120/0090": 40})
	const irb = 995 + 130 + (300 - 2.25) + 0.4*(100-0.75) + 500
	p.hasRow("C 08.07", "Total", "0050", map[string]float64{"0010": 2040, "0020": irb + 1800, "0030": 1100 / (irb + 1800), "0040": 700 / (irb + 1800), "0050": irb / (irb + 1800)})
	p.has("C 07.00", "Other corporate SA", map[string]float64{"0050/0010": 1100, "0060/0010": 700})
}

var wholeBank = []string{
	"Returns=corep, eu-ov1", "CET1 capital=130", "AT1 capital=17", "Tier 2 capital=19", "Pillar 2 requirement=2%", "Home countercyclical rate=1%", "O-SII buffer=0.5%",
	"Market RWA=23", "Other RWA=200", "Other RWA for CVA=29", "Other RWA for settlement=31", "Other RWA for securitisation=37", "Other RWA for operational risk=41",
	"General provisions=0.01", "Cap the output floor=yes",
}

// The book's own RWA is so low that the floor binds, and is capped. Its corporate has the transitional weight of 65%.
func TestTheWholeBankWithItsOutputFloor(t *testing.T) {
	p := prepare(t, "ID,Approach,PD,LGD,EAD,Maturity,Provisions\na,A-IRB,0.0005,0.25,2000,1,0.04", wholeBank...)
	credit := p.Number("Capital", "ID=a", "RWA")
	before := credit + 223
	total := 1.25 * before
	loaded := 0.725 * 2222.96
	p.has("C 02.00", "Total", map[string]float64{
		"0010/0010": total, "0035/0010": total - before, "0036/0010": before, "0040/0010": credit + 37, "0360/0010": credit, "0360/0020": 0.65 * 1999.96,
		"0470/0010": 37, "0490/0010": 31, "0520/0010": 23, "0590/0010": 41, "0640/0010": 29, "0690/0010": 62, "0010/0020": 0.65*1999.96 + 223,
	})
	p.has("C 01.00", "Total", map[string]float64{"0010/0010": 166, "0015/0010": 147, "0020/0010": 130, "0530/0010": 17, "0750/0010": 19, "0380/0010": -0.2, "0910/0010": absent})
	p.has("C 03.00", "Total", map[string]float64{
		"0010/0010": 130 / total, "0020/0010": 130 - 0.045*total, "0030/0010": 147 / total, "0060/0010": 166 - 0.08*total, "0090/0010": 166 / before,
		"0130/0010": 0.1, "0140/0010": 0.05625, "0150/0010": 0.075, "0160/0010": 0.14, "0170/0010": 0.09625, "0220/0010": 130 - 0.05625*total, "0330/0010": 130 / loaded,
	})
	p.has("C 04.00", "Total", map[string]float64{
		"0100/0010": -0.2, "0120/0010": 0.01, "0130/0010": 0.04, "0140/0010": 0.25, "0160/0010": credit, "0740/0010": 0.04 * total, "0750/0010": 0.025 * total,
		"0770/0010": 0.01 * total, "0810/0010": 0.005 * total, "0870/0010": 0.6*(0.65*1999.96+223) - before, "0880/0010": total - before, "0890/0010": loaded - before, "0900/0010": 0.6,
	})
	p.has("EU OV1", "Total", map[string]float64{"5/a": credit, "10/a": 29, "15/a": 31, "16/a": 37, "20/a": 23, "24/a": 41, "26/a": 0.6, "28/a": total - before, "29/c": 0.08 * total})
}

func TestWhatTheNewFormsAskFor(t *testing.T) {
	const rows = "[Obligors]\nID,Approach,Country,EAD\na,standardised,FR,1\nb,standardised,,1"
	analysistest.Run(t, cover+rows).Issue(issue.Warning, "", "C 09.01", "Reporting country")
	analysistest.Run(t, cover+rows, "Reporting country=Atlantis").Issue(issue.Error, "", "two-letter")
	analysistest.Run(t, cover+rows, "Other RWA=5").Issue(issue.Warning, "Settings!B3", "Give its parts")
	analysistest.Run(t, cover+rows, "Other RWA=5", "Other RWA for CVA=6").Issue(issue.Error, "", "add up to 6")
	analysistest.Run(t, cover+rows, "Regime=CRR", "Returns=eu-cr4").Issue(issue.Error, "", "edition")
}
