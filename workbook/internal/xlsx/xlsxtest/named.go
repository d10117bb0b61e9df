package xlsxtest

import (
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// CheckNamed is Check for a file of a given name, whose content must suit its extension.
func CheckNamed(t testing.TB, name string, data []byte) {
	t.Helper()
	Check(t, data)
	ext := strings.ToLower(filepath.Ext(name))
	want := map[string]string{
		".xlsx": "spreadsheetml.sheet.main+xml", ".xltx": "spreadsheetml.template.main+xml",
		".xlsm": "ms-excel.sheet.macroEnabled.main+xml", ".xltm": "ms-excel.template.macroEnabled.main+xml",
	}[ext]
	parts := Unzip(t, data)
	if want == "" || !strings.Contains(parts["[Content_Types].xml"], want) {
		t.Errorf("%s does not have the content type of its extension", name)
	}
	if _, hasMacros := parts["xl/vbaProject.bin"]; hasMacros && !strings.HasSuffix(ext, "m") {
		t.Errorf("%s has macros", name)
	}
}

// tableReference matches the name before a column in brackets, as in Loans[RWA].
var tableReference = regexp.MustCompile(`(?:^|[^!\pL\pN_.])([\pL_][\pL\pN_.]*)\[`)

// checkTablesNamed finds formulas that name a table which the workbook does not have.
func (b *book) checkTablesNamed(part, formula string) {
	for _, m := range tableReference.FindAllStringSubmatch(quotedText.ReplaceAllString(formula, ""), -1) {
		if !b.hasTable(m[1]) {
			b.fault(part, "it refers to the table %s, which is missing", m[1])
		}
	}
}

func (b *book) hasTable(name string) bool {
	for _, root := range b.parts {
		if root != nil && root.name == "table" && strings.EqualFold(root.attr("displayName"), name) {
			return true
		}
	}
	return false
}
