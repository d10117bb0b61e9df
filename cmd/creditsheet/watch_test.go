package main

import (
	"encoding/json"
	"os"
	"strings"
	"testing"
)

// TestMain lets the watcher start the test program as its worker.
func TestMain(m *testing.M) {
	if len(os.Args) > 1 && os.Args[1] == workerName {
		main()
	}
	m.Run()
}

func TestWatchOnce(t *testing.T) {
	inFolder(t, map[string]string{"old.xls": "\xD0\xCF\x11\xE0"})
	expect(t, "watch . --once --poll 1s", statusDone, "msg=answered")
	expectFiles(t, "old.results.xlsx, old.xls")
	if err := os.WriteFile("~$old.results.xlsx", nil, 0o644); err != nil {
		t.Fatal(err)
	}
	expect(t, "watch . --once --set Seed=2", statusNotRun, "is open in Excel")
	expect(t, "watch . --once --set Seed=2 --log-format json", statusNotRun, `"msg":"ended"`)
}

func TestWatchRefusesBadFlags(t *testing.T) {
	inFolder(t, nil)
	for flags, text := range map[string]string{
		"":                        "name one folder",
		". --poll 0":              "above zero",
		". --memory 4":            "with its unit",
		". --memory 0GB":          "above zero",
		". --memory 10MB":         "at least 100 MB",
		". --log-format xml":      "text or json",
		". --log-file book.xlsx":  "name of a workbook",
		". --status book.xlsx":    "name of a workbook",
		". --status none/s.json":  "cannot be written",
		". --exclude [":           "no pattern",
		". --exclude ../upstairs": "below the watched folder",
	} {
		expect(t, "watch --once "+flags, statusNotRun, text)
	}
	expectFiles(t, "")
}

func TestSizes(t *testing.T) {
	for text, want := range map[string]int64{"800MB": 838_860_800, "4g": 4_294_967_296, "1.5 GiB": 1_610_612_736} {
		if got, err := parseSize(text); got != want {
			t.Errorf("%s is %d (%v), want %d", text, got, err, want)
		}
	}
}

func TestTheJSONLogHasEachFilesNameHashAndOutcome(t *testing.T) {
	inFolder(t, map[string]string{"abc.xls": "abc"})
	expect(t, "sample ratings", statusDone, "")
	expect(t, "template ratings -o blank.xlsx", statusDone, "")
	expect(t, "watch . --once --threads 1 --log-format json --log-file watch.log", statusDone, "")
	log, err := os.ReadFile("watch.log")
	if err != nil {
		t.Fatal(err)
	}
	type entry struct{ Msg, File, SHA256, Outcome string }
	answers := make(map[string]entry)
	for line := range strings.Lines(string(log)) {
		var e entry
		if err := json.Unmarshal([]byte(line), &e); err != nil {
			t.Fatalf("%v in %s", err, line)
		}
		answers[e.File] = e
	}
	const abc = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad" // FIPS 180-2, appendix B.1
	want := entry{Msg: "answered", File: "abc.xls", SHA256: abc, Outcome: "refused"}
	if answers["abc.xls"] != want || answers["ratings.xlsx"].Outcome != "calculated" || answers["blank.xlsx"].Outcome != "errors" {
		t.Errorf("the log is\n%s", log)
	}
}
