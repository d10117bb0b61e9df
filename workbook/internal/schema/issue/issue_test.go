package issue

import (
	"strings"
	"testing"
)

func TestIssuesAreCappedPerCause(t *testing.T) {
	var log Log
	for range 2 { // as when two analyses make the same check
		for row := range 250 {
			log.Errorf(AtCell("A", row, 0), "Row %d is bad.", row)
		}
	}
	log.Errorf(AtCell("A", 0, 1), "Another cause.")
	issues := log.Issues()
	if last := issues[len(issues)-1]; len(issues) != MaxIssuesPerCause+2 || !strings.HasPrefix(last.Message, "150 more") || last.Cell() != "A101" {
		t.Errorf("%d issues, the last %v", len(issues), last)
	}
	for cell := range 300 * 300 {
		log.Errorf(AtCell("B", cell%300, cell/300), "Bad.")
	}
	if n := len(log.Issues()); n > 1300 {
		t.Errorf("%d issues of one wording", n)
	}
}
