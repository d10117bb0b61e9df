package xlsxtest

import (
	_ "embed"
	"regexp"
	"strings"
	"testing"
)

//go:embed host.txt
var hostText string

var partStart = regexp.MustCompile(`(?m)^-- (.+) --\n`)

// Host gives a made-up macro workbook with much to lose: formulas and their
// chain, names, a chart, a chart sheet, a table, a comment, a pivot cache, links,
// passwords, a hidden sheet, a sheet called Summary, and gaps in its part numbers.
func Host(t testing.TB) []byte {
	t.Helper()
	namespaces := strings.NewReplacer(
		"{main}", "http://schemas.openxmlformats.org/spreadsheetml/2006/main",
		"{drawing}", "http://schemas.openxmlformats.org/drawingml/2006",
		"{package}", "http://schemas.openxmlformats.org/package/2006",
		"{link}", "http://schemas.openxmlformats.org/officeDocument/2006/relationships",
		"{type}", "application/vnd.openxmlformats-officedocument")
	parts := make(map[string]string)
	bodies := partStart.Split(hostText, -1)[1:]
	for i, m := range partStart.FindAllStringSubmatch(hostText, -1) {
		parts[m[1]] = namespaces.Replace(bodies[i])
	}
	return Zip(t, parts)
}
