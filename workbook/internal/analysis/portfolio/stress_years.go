package portfolio

import (
	"fmt"
	"slices"

	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/schema/spelling"
)

var timeWords = spelling.WordSet("year years yr fy quarter qtr period horizon date jahr annee ano anno jaar")

// questionStressYears warns of an unused column that spreads the rows of Stress
// over time. A scenario has one horizon, so the rows of all its years would compound.
func questionStressYears(t *sheets.Table, log *issue.Log) {
	for _, u := range t.Unused() {
		if !slices.ContainsFunc(spelling.HeaderWords(u.Text), func(word string) bool { return timeWords[word] }) {
			continue
		}
		var years []string
		for row := u.From; row < u.To && len(years) < mostScenarios; row++ {
			if year := u.Cell(row).String(); year != "" && !slices.Contains(years, year) {
				years = append(years, year)
			}
		}
		if len(years) < 2 {
			continue
		}
		log.Warnf(u.At, `The column "%s" was not used, so all rows of a scenario strike at once and compound, whatever their time. Pick one on Questions or with the setting Row filter, or give each its own Scenario.`, u.Text)
		q := issue.Question{
			Place: u.At, Topic: "meaning of " + stressSheet.Name + " " + u.Whole,
			Text: fmt.Sprintf(`A stress scenario has one horizon. Which rows under "%s" should count?`, u.Text),
		}
		for _, year := range years {
			q.Choices = append(q.Choices, issue.Saying("only "+year, issue.Statement{Kind: issue.FiltersRows, Header: u.Text, Code: "=", Value: year}))
		}
		q.Choices = append(q.Choices, issue.Saying("all rows; the column is not needed", issue.Naming(stressSheet.Name, u.Text, issue.Ignore)))
		log.Ask(q)
	}
}
