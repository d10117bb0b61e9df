package sheets

import (
	"strings"
	"testing"

	"creditsheet/workbook/internal/schema"
)

func TestSettingsLayouts(t *testing.T) {
	const want = "500; 6M"
	for _, c := range []tableCase{
		expect("header", "Run settings\n\n|Setting|Value|Meaning\n|Scenarios|500|How many\n|Horizon|6M\n|Levels||A list", want),
		expect("no header", "Scenarios|500\nhorizon|0.5|half a year", want),
		expect("a spacer", "Scenarios||500\nHorizon||6M", want),
		expect("across", "Scenarios|Horizon\n500|6M", want),
		expect("in one cell", "Scenarios = 500\nHorizon: 6M", want),
		expect("unit in the name", "Scenarios|500\nHorizon (months)|6", want),
		expect("column of units", "Parameter|Value|Unit\nScenarios|500\nHorizon|6|months", want),
		expect("slip in the first name", "Scenaros|500\nHorizon|6M", "; 6M", "warning B1 If you mean Scenarios"),
		expect("a second list", "Scenarios|500||Horizon|6M", "500; 1Y", "warning D1 outside the list"),
		expect("value astray", "Setting|Value\nScenarios|500\nHorizon||6M", "500; 1Y", "warning C3 move it there"),
		expect("repeated", "Scenarios|500\nScenarios|600", "; 1Y", "error B2 repeated"),
		expect("split at a comma", "Scenarios|100|000", "; 1Y", "error B1 two values side by side"),
		expect("unit of the wrong kind", "Scenarios (000)|5", "; 1Y", "error B1 does not suit"),
	} {
		t.Run(c.name, func(t *testing.T) {
			in := read(t, "Settings\n"+c.sheet)
			if got := in.Settings.Spelled(scenarios) + "; " + in.Settings.Term(horizon).String(); got != c.want {
				t.Errorf("got %s, want %s", got, c.want)
			}
			wantIssues(t, in, c.issues...)
		})
	}
}

func TestLists(t *testing.T) {
	for _, c := range []struct {
		column     *schema.Column
		text, want string // want is "" for an error
	}{
		{levels, "99%, 99.9%", "99%, 99.9%"}, {levels, "99%,99.9%", "99%, 99.9%"}, {levels, "0.99,0.999", "99%, 99.9%"},
		{levels, "99 %; 99,9 %", "99%, 99.9%"}, {levels, "99% and 99.9%", "99%, 99.9%"}, {levels, "99% 99.9%", "99%, 99.9%"},
		{levels, "99%|99.9%|as agreed", "99%, 99.9%"}, {levels, "0,99; 0,999", "99%, 99.9%"}, {levels, "99,9%", "99.9%"}, {levels, "0,999", "99.9%"},
		{levels, "0,3%,7%", "0, 3%, 7%"}, {levels, "0, 3%, 7%", "0, 3%, 7%"}, {levels, "99, 99.9", ""},
		{distances, "1,2,3", "1, 2, 3"}, {distances, "1,5; 2", "1.5, 2"}, {distances, "2,5", ""},
		{analyses, "Capital and portfolio", "capital, portfolio"}, {analyses, "capital|portfolio", "capital, portfolio"}, {analyses, "capitol", ""},
	} {
		in := read(t, "Settings\n"+c.column.Name+"|"+c.text)
		if got := in.Settings.Spelled(c.column); got != c.want || (in.Log.Errors() > 0) != (c.want == "") {
			t.Errorf("%s: got %q, want %q; %v", c.text, got, c.want, in.Log.Issues())
		}
	}
}

func TestOverrides(t *testing.T) {
	if in := readCSV(t, "ID\nL1", "scenarios=100,000", "Risk-free rate (%)=0.5"); in.Settings.Int(scenarios) != 100000 || in.Settings.Number(riskFree) != 0.005 {
		t.Errorf("got %v and %v", in.Settings.Int(scenarios), in.Settings.Number(riskFree))
	}
	for pair, want := range map[string]string{"Scenarios": "has no value", "Scenaros=5": "If you mean Scenarios", "Scenarios=1.5": "whole number"} {
		if err := CheckOverrides(format.Settings, []string{pair}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", pair, err)
		}
	}
}
