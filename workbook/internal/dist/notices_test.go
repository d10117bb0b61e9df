package main

import (
	"runtime"
	"strings"
	"testing"
)

func TestTheNoticesAreThoseOfWhatIsLinked(t *testing.T) {
	notices, err := gatherNotices(runtime.GOOS, runtime.GOARCH)
	if err != nil {
		t.Fatal(err)
	}
	for words, want := range map[string]bool{
		"==== Go ====": true, "The excelize Authors": true, "Apache License": true, "THIRD_PARTY_LICENSES/Cephes-LICENSE": true,
		"pgregory.net/rapid": false, "gzhttp/LICENSE": false,
	} {
		if strings.Contains(string(notices.data), words) != want {
			t.Errorf("the notices hold %q: %t", words, !want)
		}
	}
	if _, err := (library{dir: t.TempDir(), folders: map[string]bool{".": true}}).terms(); err == nil {
		t.Error("a library with no licence passes")
	}
}
