package watch

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"testing"
	"time"
)

func (f *folder) status() status {
	f.Helper()
	var s status
	f.must(json.Unmarshal(f.get("status.json"), &s))
	return s
}

func TestTheStatusFileHasTheQueueAndTheLastAnswer(t *testing.T) {
	inFolder(t, func(f *folder) {
		f.put(input, f.book(100))
		f.put("5m-"+input, f.book(200))
		stop := f.watch(Options{Status: f.path("status.json"), Poll: time.Hour})
		f.pass(time.Minute)
		s := f.status()
		if s.State != "watching" || time.Since(s.Time) > beatEvery || s.Queued != 1 || s.Queue[0].File != f.path("5m-"+input) || s.Queue[0].State != "calculating" {
			f.Errorf("the status is %+v", s)
		}
		last := s.LastAnswer
		if s.Answered != 1 || last.File != f.path(input) || last.Result != f.path(result) || last.SHA256 != fmt.Sprintf("%x", sha256.Sum256(f.book(100))) {
			f.Errorf("the last of %d answers is %+v", s.Answered, last)
		}
		f.pass(5 * time.Minute)
		stop()
		if s := f.status(); s.State != "stopped" || s.Queued != 0 || s.Answered != 2 {
			f.Errorf("at the end the status is %+v", s)
		}
	})
}

func TestFoldersAreLeftOutByNameOrPath(t *testing.T) {
	inFolder(t, func(f *folder) {
		const old = "\xD0\xCF\x11\xE0"
		names := []string{"ARCHIVE/a.xls", "desk/archive/below/a.xls", "desk/2024/a.xls", "2024/a.xls", "archive.xls"}
		for _, name := range names {
			f.put(name, []byte(old))
		}
		f.must(f.once(Options{Exclude: []string{"Archive*/", "./desk/20??"}}))
		f.holds(append(names, "2024/a.results.xlsx", "archive.results.xlsx")...)
	})
}
