package main

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

const (
	goodMatrix = "From,A,D\nA,0.9,0.1\n"
	badMatrix  = "From,A,D\nA,0.9,0.3\n"
)

// inFolder moves the test to a new folder that holds the given files.
func inFolder(t *testing.T, files map[string]string) {
	t.Helper()
	t.Chdir(t.TempDir())
	for name, text := range files {
		if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
}

// expect runs a command line, whose words are parted by spaces, with _ for a
// space within a word. It checks the status and that the output has some text.
func expect(t *testing.T, line string, status int, text string) string {
	t.Helper()
	args := strings.Fields("creditsheet " + line)
	for i := range args {
		args[i] = strings.ReplaceAll(args[i], "_", " ")
	}
	var stdout, stderr bytes.Buffer
	if got := execute(t.Context(), args, &stdout, &stderr); got != status || !strings.Contains(stdout.String()+stderr.String(), text) {
		t.Errorf("%s: status %d, want %d and %q in:\n%s%s", line, got, status, text, &stdout, &stderr)
	}
	return stdout.String()
}

func expectFiles(t *testing.T, want string) {
	t.Helper()
	if got, _ := filepath.Glob("*"); strings.Join(got, ", ") != want {
		t.Errorf("the folder holds %q, want %s", got, want)
	}
}

func TestASampleRunsAndRunsAgain(t *testing.T) {
	inFolder(t, nil)
	expect(t, "sample", statusDone, "ratings")
	expect(t, "sample ratings", statusDone, "ratings.xlsx")
	expect(t, "sample ratings", statusNotRun, "may hold your work")
	expect(t, "check ratings.xlsx", statusDone, "has no errors")
	expectFiles(t, "ratings.xlsx")
	expect(t, "run ratings.xlsx", statusDone, "Results: ratings.results.xlsx")
	expect(t, "run ratings.results.xlsx --in-place", statusDone, "1.94%")
	expect(t, "run ratings.xlsx -o ratings.xlsx", statusNotRun, "--in-place")
	expectFiles(t, "ratings.results.xlsx, ratings.xlsx")
}

func TestFlagsMayFollowNamesAndAListKeepsItsCommas(t *testing.T) {
	inFolder(t, map[string]string{"matrix.csv": goodMatrix})
	expect(t, "run matrix.csv -o out.xlsx --set Confidence_levels=95%,99.5% --json --csv tables --threads=1", statusDone, `"Value": "95%, 99.5%"`)
	expectFiles(t, "matrix.csv, out.xlsx, tables")
	if text, err := os.ReadFile("tables/Cumulative PD.csv"); !strings.HasPrefix(string(text), "Rating,1Y,2Y") {
		t.Errorf("got %q, %v", text, err)
	}
}

func TestJSONComesWithErrorsTooAndWritesNoWorkbook(t *testing.T) {
	inFolder(t, map[string]string{"matrix.csv": badMatrix})
	var got struct {
		Issues []struct{ Severity, Sheet, Cell string }
	}
	err := json.Unmarshal([]byte(expect(t, "run matrix.csv --json", statusHasErrors, "adds up to 120%")), &got)
	if err != nil || len(got.Issues) != 1 || got.Issues[0].Cell != "A2" {
		t.Errorf("got %+v, %v", got, err)
	}
	expectFiles(t, "matrix.csv")
}

func TestOneBadFileStopsNoOther(t *testing.T) {
	inFolder(t, map[string]string{"a.xlsx": "no workbook", "b.csv": badMatrix, "c.csv": goodMatrix})
	expect(t, "run b.csv c.csv", statusHasErrors, "c.results.xlsx")
	expect(t, "run a.xlsx c.csv", statusNotRun, "c.results.xlsx")
	expectFiles(t, "a.xlsx, b.csv, b.results.xlsx, c.csv, c.results.xlsx")
}

func TestMistakesOnTheCommandLine(t *testing.T) {
	inFolder(t, map[string]string{"matrix.csv": goodMatrix})
	for line, text := range map[string]string{
		"run":                               "name a workbook",
		"run absent.xlsx":                   "absent.xlsx",
		"run matrix.csv --colour":           "colour",
		"run matrix.csv -o":                 "needs an argument",
		"run matrix.csv -o out.xls":         "must end in .xlsx",
		"run matrix.csv --set Scenaros=5":   "If you mean Scenarios",
		"run matrix.csv --set Scenarios=-5": "whole number",
		"run matrix.csv --set Scenarios":    "Name=Value",
		"template nonesuch":                 "ratings",
		"frobnicate":                        "no command",
	} {
		expect(t, line, statusNotRun, text)
	}
	expectFiles(t, "matrix.csv")
}

func TestVersionAndCompletion(t *testing.T) {
	expect(t, "--version", statusDone, "creditsheet version ")
	for shell := range completionScripts {
		expect(t, "completion "+shell, statusDone, "--in-place")
	}
}
