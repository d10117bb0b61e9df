package into

import (
	"context"
	"regexp"
	"strings"

	"creditsheet/workbook/internal/xlsx"
)

// How many rows with content are searched for a title, and for the column codes.
const (
	titleDepth  = 12
	headerDepth = 60
)

var (
	// A name may be as bare as "8.3"; a title must have its letter.
	corepName  = regexp.MustCompile(`(?i)^(?:.*?(?:^|[^a-z])(?:c|of)[ _]?)?(\d\d?)[._](\d\d?)(?:[._ ]?([a-z]))?(?:$|[^a-z0-9.])`)
	corepTitle = regexp.MustCompile(`(?i)^\W*(?:(?:template|form|corep)\W+)?(?:c|of)[ _]?(\d\d?)[._](\d\d?)(?:[._]([a-z]))?(?:$|[^a-z0-9])`)
	pillar3    = regexp.MustCompile(`(?i)^(?:.*?[^a-z])?(?:eu|uk)?(cr ?[4568]|ov ?1)(-a\b)?`)
)

// formCode gives the form that a sheet's name or title names, as "C 08.03" or
// "CR6", and the letter of its part.
func formCode(text string, corep *regexp.Regexp) (form, part string) {
	if m := corep.FindStringSubmatch(text); m != nil {
		twoDigits := func(digits string) string { return strings.Repeat("0", 2-len(digits)) + digits }
		return "C " + twoDigits(m[1]) + "." + twoDigits(m[2]), strings.ToLower(m[3])
	}
	if m := pillar3.FindStringSubmatch(text); m != nil {
		return strings.ToUpper(strings.ReplaceAll(m[1], " ", "") + m[2]), "" // EU CR6-A is another form
	}
	return "", ""
}

// findBlanks reads the sheets that hold any of the forms.
func findBlanks(ctx context.Context, book *xlsx.Book, forms []string, figures []Figure) ([]*blankSheet, error) {
	wanted := make(map[string]string) // from the code that formCode gives to the name in the figures
	for _, form := range forms {
		key, _ := formCode(form, corepName)
		wanted[key] = form
	}
	var found []*blankSheet
	for _, tab := range book.Tabs {
		if !tab.Worksheet {
			continue
		}
		key, part := formCode(tab.Name, corepName)
		if key == "" || wanted[key] == "" && !strings.ContainsAny(tab.Name, "CcOo") { // "3.1" may be a chapter
			head, err := book.Head(ctx, tab, titleDepth)
			if err != nil {
				return nil, err
			}
			key, part = titleCode(head)
		}
		if key == "" || wanted[key] == "" {
			continue
		}
		b := &blankSheet{tab: tab, form: wanted[key], part: part}
		var err error
		b.grid, err = book.Grid(ctx, tab)
		if err != nil {
			return nil, err
		}
		b.formulas, err = book.Formulas(tab)
		if err != nil {
			return nil, err
		}
		known := codesOf(b.form, figures)
		if b.findCodes(known) { // a table of contents names forms too, but has no codes
			found = append(found, b.byApproach(known)...)
		}
	}
	return found, nil
}

// titleCode gives the form and the part that the first title among the top rows names.
func titleCode(head *xlsx.Grid) (form, part string) {
	for _, row := range head.Rows {
		for _, c := range head.Cells(row) {
			form, part = formCode(c.Text, corepTitle)
			if form != "" {
				return form, part
			}
		}
	}
	return "", ""
}
