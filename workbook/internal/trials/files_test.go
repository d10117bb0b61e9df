//go:build ooxml || wine || samba || slurm

package trials

import (
	"os"
	"path/filepath"
	"testing"
)

func succeed(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func contentOf(t *testing.T, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	succeed(t, err)
	return data
}

func put(t *testing.T, path string, data []byte) string {
	t.Helper()
	succeed(t, os.MkdirAll(filepath.Dir(path), 0o777))
	succeed(t, os.WriteFile(path, data, 0o666))
	return path
}
