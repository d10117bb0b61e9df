package main

import (
	"os"
	"testing"
)

func TestWatchOnce(t *testing.T) {
	inFolder(t, map[string]string{"old.xls": "\xD0\xCF\x11\xE0"})
	expect(t, "watch . --once --poll 1s", statusDone, "msg=answered")
	expectFiles(t, "old.results.xlsx, old.xls")
	if err := os.WriteFile("~$old.results.xlsx", nil, 0o644); err != nil {
		t.Fatal(err)
	}
	expect(t, "watch . --once --set Seed=2", statusNotRun, "is open in Excel")
	expect(t, "watch", statusNotRun, "name one folder")
	expect(t, "watch . --poll 0", statusNotRun, "above zero")
}
