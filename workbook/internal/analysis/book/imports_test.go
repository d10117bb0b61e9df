package book_test

import (
	"go/build"
	"strings"
	"testing"
)

// Capital would otherwise depend on bubbles and tranches.
func TestTheBookImportsNoOtherAnalysis(t *testing.T) {
	book, err := build.ImportDir(".", 0)
	if err != nil || len(book.Imports) == 0 {
		t.Fatalf("no imports were found: %v", err)
	}
	for _, path := range book.Imports {
		if strings.Contains(path, "/internal/analysis/") {
			t.Errorf("book imports %s", path)
		}
	}
}
