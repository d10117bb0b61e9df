package selftest

import (
	"strings"
	"testing"
	"time"

	"creditsheet/workbook/internal/analysis"
)

func TestTheReportFailsAWrongOrMissingFigure(t *testing.T) {
	figure := func(column string, want float64) analysis.Figure {
		return analysis.Figure{Table: "Cumulative PD", Where: "Rating=A", Column: column, Want: want, Tolerance: 1e-12}
	}
	r, err := validate(t.Context(), []analysis.Reference{{
		Name: "two states", Input: "[Transition matrix]\nFrom,A,D\nA,0.9,0.1",
		Figures: []analysis.Figure{figure("2Y", 0.19), figure("2Y", 0.1900001), figure("99Y", 0)},
	}}, nil, time.Time{}, func(int, int) {})
	if err != nil {
		t.Fatal(err)
	}
	table, _ := r.Table("Figures")
	column, _ := table.Column("Verdict")
	for i, want := range []string{"pass", "fail", "fail"} {
		if got := column.Value(i).Text; got != want {
			t.Errorf("figure %d: %s, want %s", i+1, got, want)
		}
	}
	if len(r.Issues) != 2 || !strings.HasPrefix(r.Status(), "2 of 3 figures do not reproduce") {
		t.Errorf("status %q, issues %v", r.Status(), r.Issues)
	}
}
