package returns_test

import "testing"

func TestOnlyALargeCorporateIsOnTheMemoSheetOfLargeCorporates(t *testing.T) {
	p := prepare(t, `ID,Asset class,Approach,PD,EAD,Turnover (m)
large,corporate,F-IRB,0.01,100,900
middle,corporate,F-IRB,0.01,20,200
small,corporate,F-IRB,0.01,3,10`, "Memo sheets=yes")
	p.has("C 08.01", "Memo: large corporates F-IRB", map[string]float64{"0010/0110": 100})
	p.has("C 08.01", "Memo: corporate SME F-IRB", map[string]float64{"0010/0110": 3})
	p.has("C 08.01", "Other corporate F-IRB", map[string]float64{"0010/0110": 123})
}

// The member is all that tells the supervisor which sheet a figure is on. The codes are those of the EBA's framework 4.2.
func TestEachSheetOfC0801HasItsOwnMember(t *testing.T) {
	p := prepare(t, `ID,Asset class,Approach,PD,LGD,EAD
a,corporate,A-IRB,0.01,0.4,100
b,corporate,F-IRB,0.01,,100
c,QRRE,A-IRB,0.01,0.6,100`)
	members := make(map[string]string)
	for _, f := range p.Report.FormFigures() {
		if f.Form == "C 08.01" {
			members[f.Sheet] = f.Member
		}
	}
	for sheet, want := range map[string]string{
		"Total A-IRB": "qx2023", "Total F-IRB": "qx2022", "Other corporate A-IRB": "qx2013", "Other corporate F-IRB": "qx2012", "Retail QRRE A-IRB": "qx2009",
	} {
		if got := members[sheet]; got != "eba_qAE:"+want {
			t.Errorf("%s has the member %q, want %s", sheet, got, want)
		}
	}
}
