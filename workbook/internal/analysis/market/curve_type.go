package market

import (
	"fmt"
	"slices"

	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/schema/spelling"
)

var (
	typeHeaderWords = spelling.WordSet("type typ tipo kind instrument instruments inst instr product")
	typeCellWords   = spelling.WordSet("swap swaps irs ois deposit deposits depo mm cash fra future futures par")
)

// warnOfUnusedType warns of an unused column that seems to say which rates are
// deposits and swaps, as without a Type they are all read as zero rates.
func warnOfUnusedType(t *sheets.Table, log *issue.Log) {
	for _, u := range t.Unused() {
		if _, hasType := u.Naming(curveType); hasType || !looksLikeType(u) {
			continue
		}
		log.Warnf(u.At, `The column "%s" was not used, though it may give the kind of each rate; all are read as zero rates. Say what it is on Questions, or in the setting Column names. A Value map translates its codes.`, u.Text)
		log.Ask(issue.Question{
			Place: u.At, Topic: "meaning of " + curveSheet.Name + " " + u.Whole, Suggestion: "yes",
			Text: fmt.Sprintf(`Does the column "%s" say whether each rate is a zero rate, a deposit, a swap or an OIS?`, u.Text),
			Choices: []issue.Choice{
				issue.Saying("yes", issue.Naming(curveSheet.Name, u.Text, curveType.Name)),
				issue.Saying("no, it is not needed", issue.Naming(curveSheet.Name, u.Text, issue.Ignore)),
			},
		})
	}
}

func looksLikeType(u sheets.UnusedColumn) bool {
	codes := make(map[string]bool)
	for row := u.From; row < u.To; row++ {
		words := spelling.Words(u.Cell(row).String())
		if slices.Contains(words, "zero") || slices.Contains(words, "spot") || len(words) == 0 {
			continue
		}
		if slices.ContainsFunc(words, func(word string) bool { return typeCellWords[word] }) {
			return true
		}
		codes[words[0]] = true
	}
	saysType := slices.ContainsFunc(spelling.HeaderWords(u.Text), func(word string) bool { return typeHeaderWords[word] })
	return saysType && len(codes) > 0 || codes["s"] && (codes["m"] || codes["d"]) // ISDA's files mark money market and swap rates so
}
