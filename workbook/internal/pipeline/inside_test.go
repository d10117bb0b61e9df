package pipeline

import (
	"errors"
	"os"
	"path/filepath"
	"testing"
)

func TestASettingNamesAFileInsideItsFolderOnly(t *testing.T) {
	top := t.TempDir()
	dir := filepath.Join(top, "drop")
	if err := os.MkdirAll(filepath.Join(dir, "2026"), 0o777); err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"outside.csv", "drop/june.csv", "drop/2026/may.csv"} {
		if err := os.WriteFile(filepath.Join(top, name), []byte(name), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	folder := Folder{Dir: dir, Asker: filepath.Join(dir, "june.csv")}
	for name, want := range map[string]string{
		"june.csv": "drop/june.csv", `"./june.csv"`: "drop/june.csv", "2026/may.csv": "drop/2026/may.csv", `2026\may.csv`: "drop/2026/may.csv",
	} {
		if file, err := folder.Load(name); err != nil || string(file.Data) != want {
			t.Errorf("%s gives %q, %v", name, file.Data, err)
		}
	}
	refused := map[string]error{
		"../outside.csv": errOutside, `..\outside.csv`: errOutside, "2026/../june.csv": errOutside, filepath.Join(top, "outside.csv"): errOutside,
		`C:\june.csv`: errOutside, `\\server\share\june.csv`: errOutside, "": errOutside, "july.csv": ErrNotFound, "2026": errNoFile,
	}
	if os.Symlink(filepath.Join(top, "outside.csv"), filepath.Join(dir, "link.csv")) == nil && os.Symlink(top, filepath.Join(dir, "up")) == nil {
		refused["link.csv"] = errIsLink
		refused["up/outside.csv"] = errIsLink
	}
	for name, want := range refused {
		if file, err := folder.Load(name); !errors.Is(err, want) || file.Data != nil {
			t.Errorf("%q gives %q, %v; want %v", name, file.Data, err, want)
		}
	}
	if _, err := (Folder{}).Load("june.csv"); !errors.Is(err, errNoFolder) {
		t.Errorf("with no folder: %v", err)
	}
}
