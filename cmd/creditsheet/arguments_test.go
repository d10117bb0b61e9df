package main

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/urfave/cli/v2"
)

func TestAWorkbookNeedsNoCommand(t *testing.T) {
	inFolder(t, map[string]string{"a.CSV": goodMatrix, "b.csv": badMatrix})
	expect(t, "a.CSV b.csv", statusHasErrors, "Results: a.results.xlsx")
	expect(t, "none.xlsx", statusNotRun, "none.xlsx")
	expectFiles(t, "a.CSV, a.results.xlsx, b.csv, b.results.xlsx")
}

func TestAWindowOfOurOwnStaysOpenUnlessACommandWasGiven(t *testing.T) {
	inFolder(t, map[string]string{"a.csv": goodMatrix, "photo.jpg": ""})
	for line, want := range map[string]struct {
		says  string
		waits bool
	}{
		"":          {"drag it onto", true},
		"a.csv":     {"Results: a.results.xlsx", true},
		"photo.jpg": {"is no workbook", true},
		"run a.csv": {"Results: a.results.xlsx", false},
		"--version": {"version", false},
	} {
		var out bytes.Buffer
		keys := strings.NewReader("\n")
		executeInOwnWindow(t.Context(), strings.Fields("creditsheet "+line), keys, &out, &out)
		if waited := keys.Len() == 0; waited != want.waits || !strings.Contains(out.String(), want.says) {
			t.Errorf("%q: waited is %t after\n%s", line, waited, &out)
		}
	}
}

func TestWildcards(t *testing.T) {
	inFolder(t, nil)
	for _, name := range []string{"q1/a.xlsx", "q1/B.XLSX", "q1/~$a.xlsx", "q1/a.xlsx.bak", "q2/a [1].xlsx"} {
		if err := errors.Join(os.MkdirAll(filepath.Dir(name), 0o777), os.WriteFile(name, nil, 0o644)); err != nil {
			t.Fatal(err)
		}
	}
	for pattern, want := range map[string]string{
		"q1/*.xlsx": "q1/B.XLSX, q1/a.xlsx", "q?/a*x": "q1/a.xlsx, q2/a [1].xlsx", "q2/* [1].*": "q2/a [1].xlsx", "q*/a.xlsx": "q1/a.xlsx", "*.ods": "*.ods",
	} {
		if got := filepath.ToSlash(strings.Join(expandWildcards(pattern), ", ")); got != want {
			t.Errorf("%s gives %s, want %s", pattern, got, want)
		}
	}
}

func TestHelpQuotesAsEveryShellDoes(t *testing.T) {
	for _, command := range []string{"run", "watch", "check", "submit", "service install"} {
		expect(t, command+" --help", statusDone, `--set "Name=Value"`)
	}
}

func TestAServiceGetsItsFlagsWithWholePaths(t *testing.T) {
	inFolder(t, nil)
	here, _ := os.Getwd()
	app := newApp()
	var got service
	app.Command("service").Command("install").Action = func(c *cli.Context) (err error) {
		got, err = describeService(c)
		return err
	}
	line := "creditsheet service install . --in-place --limit 1h --set Seed=2 --set Scenarios=5000 --status s.json --name desk"
	if err := app.Run(flagsFirst(app, strings.Fields(line))); err != nil {
		t.Fatal(err)
	}
	want := []string{
		"service", "run", "--name=desk", "--in-place=true", "--limit=1h0m0s", "--set=Seed=2", "--set=Scenarios=5000", "--status=" + filepath.Join(here, "s.json"), here,
	}
	if !slices.Equal(got.args, want) {
		t.Errorf("the service is started with %q, want %q", got.args, want)
	}
	expect(t, "service install . --set Seed=x", statusNotRun, "--set")
	expect(t, "service install . --with none.xlsx", statusNotRun, "none.xlsx")
	expect(t, "service install none", statusNotRun, "cannot be watched")
	expect(t, "service install . --status s.xlsx", statusNotRun, "name of a workbook")
	expectFiles(t, "")
}
