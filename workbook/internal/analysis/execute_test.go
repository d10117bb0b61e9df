package analysis

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/xlsx"
)

var testSheet = &schema.Sheet{Name: "Things", Columns: []*schema.Column{{Name: "Thing"}}}

// headliner adds a headline of what value gives.
func headliner(title string, value func(*Run) (float64, error)) *Analysis {
	return &Analysis{Keyword: title, Title: title, On: []*schema.Sheet{testSheet}, Prepare: func(r *Run) Calculation {
		return func() error {
			r.Headline("", title+" before", report.InNumbers.Of(0))
			x, err := value(r)
			r.Headline("", title, report.InNumbers.Of(x))
			return err
		}
	}}
}

func execute(t *testing.T, overrides []string, analyses ...*Analysis) *Run {
	t.Helper()
	c := NewCatalog(nil, Module{Sheets: []*schema.Sheet{testSheet}, Analyses: analyses})
	in, err := c.Format.Read(sheets.Request{Sources: []sheets.Source{{Name: "Things", Read: func(int) (*xlsx.Grid, error) { return xlsx.ReadCSV("Things", []byte("Thing\na")) }}}, Overrides: overrides})
	if err != nil {
		t.Fatal(err)
	}
	r, err := c.Execute(t.Context(), in, Environment{Budget: time.Minute}, false)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestAFailedAnalysisLeavesNothingAndStopsNoOther(t *testing.T) {
	for name, value := range map[string]func(*Run) (float64, error){
		"error":       func(*Run) (float64, error) { return 1, errors.New("no fit") },
		"panic":       func(*Run) (float64, error) { panic("broken") },
		"NaN":         func(*Run) (float64, error) { return math.NaN(), nil },
		"bad setting": func(r *Run) (float64, error) { return r.Settings.Number(Scenarios), nil },
	} {
		r := execute(t, []string{"Scenarios=many"}, headliner("bad", value), headliner("good", func(*Run) (float64, error) { return 1, nil }))
		if h := r.Report.Headlines; len(h) != 2 || h[1].Label != "good" || fmt.Sprint(r.Report.Stopped) != "[bad]" {
			t.Errorf("%s: headlines %v, stopped %v", name, h, r.Report.Stopped)
		}
		if want := map[bool]int{true: 1, false: 2}[name == "bad setting"]; r.Log.Errors() != want {
			t.Errorf("%s: issues %v", name, r.Log.Issues())
		}
	}
}

func TestSharedInputIsLoadedOnceAndStopsAllThatNeedIt(t *testing.T) {
	loads := 0
	shared := NewShared(func(r *Run) (uint64, bool) { loads++; return r.Seed(), true })
	user := func(title string) *Analysis {
		return &Analysis{Title: title, Keyword: title, On: []*schema.Sheet{testSheet}, Prepare: func(r *Run) Calculation {
			if _, ok := shared.Get(r); ok {
				t.Error("input that read a bad setting is fit to use")
			}
			return nil
		}}
	}
	if r := execute(t, []string{"Seed=-1"}, user("a"), user("b")); loads != 1 || len(r.Report.Stopped) != 2 {
		t.Errorf("%d loads, stopped %v", loads, r.Report.Stopped)
	}
}

func TestTheSettingAnalysesSelects(t *testing.T) {
	one := func(*Run) (float64, error) { return 1, nil }
	idle := &Analysis{Keyword: "idle", On: []*schema.Sheet{{Name: "Absent"}}}
	r := execute(t, []string{"Analyses=B, idle"}, headliner("a", one), headliner("b", one), idle)
	if h := r.Report.Headlines; len(h) != 2 || h[1].Label != "b" || !strings.Contains(r.Log.Issues()[0].Message, "sheet named Absent") {
		t.Errorf("headlines %v, issues %v", h, r.Log.Issues())
	}
}

func TestTheBudgetCoversTheWholeRun(t *testing.T) {
	r := execute(t, nil)
	if !r.Affords(40, "One", "Less") || r.Affords(40, "Two", "Less") {
		t.Error("two tasks of 40 seconds fit in a minute, or one does not")
	}
}
