package main

import (
	"os"
	"path/filepath"
	"testing"
)

func TestGeneratedFilesAreCurrent(t *testing.T) {
	const root = "../../.."
	all, err := generated()
	if err != nil {
		t.Fatal(err)
	}
	for _, path := range workbooksUnder(root) {
		if all[path] == nil {
			t.Errorf("%s is left over: run make generate", path)
		}
	}
	for path, want := range all {
		got, _ := os.ReadFile(filepath.Join(root, path))
		if content(got) != content(want) {
			t.Errorf("%s is stale: run make generate", path)
		}
	}
}
