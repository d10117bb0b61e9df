package book

import (
	"fmt"
	"math"
	"strings"
	"time"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/parse"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/schema/spelling"
	"creditsheet/workbook/internal/xlsx"
)

// reviewDates finds the columns that date the rows, and warns of a book that holds several dates.
func (b *Book) reviewDates(r *analysis.Run) {
	r.TitleDate = b.TitleDate
	if !b.TitleDate.IsZero() {
		b.checkTitleDate(r)
	}
	for _, c := range b.candidates(func(c *candidate) bool {
		return c.holdsDates() && (isDateHeader(c.Whole) || c.Whole == "date" && !b.OK())
	}) {
		dates, few := c.codes(everyRow)
		if !few && !isDateHeader(c.Whole) {
			continue
		}
		r.DateColumns = append(r.DateColumns, c.Text)
		if few && len(dates) < 2 {
			b.checkValuationDate(r, c, dates[0])
			continue
		}
		r.Log.Warnf(c.At, `The column "%s" was not used, and holds several dates, so a facility may count once for each. Answer on Questions, or keep one date with the setting Row filter, as in "%[1]s = Valuation date".`, c.Text)
		r.Log.Ask(yesOrIgnore(c, fmt.Sprintf(`The rows have several dates under "%s". Is the book just those of the valuation date, or with none set, of the latest date?`, c.Text),
			"yes", issue.Statement{Kind: issue.DatesRows, Header: c.Text}))
	}
}

func isDateHeader(folded string) bool {
	return dateHeaders[folded] || strings.HasPrefix(folded, "reportasof")
}

// sameWeek is the days by which an export's date may differ from the Valuation date, as it may be the last business day.
const sameWeek = 7

// checkTitleDate notes a Valuation date that is not the one above the table. That may be the day of printing, so it is no warning.
func (b *Book) checkTitleDate(r *analysis.Run) {
	if !r.Settings.Given(analysis.ValuationDate) || !b.hasMaturityDates() {
		return
	}
	valued := r.Settings.Date(analysis.ValuationDate)
	if math.Abs(xlsx.SerialOf(b.TitleDate)-xlsx.SerialOf(valued)) >= sameWeek {
		r.Log.Notef(b.Header(nil), "The date above the table is %s, but maturities count from the Valuation date, %s.", b.TitleDate.Format(time.DateOnly), valued.Format(time.DateOnly))
	}
}

// checkValuationDate warns where maturities count from a Valuation date that is not the date of the rows, as last month's would be.
func (b *Book) checkValuationDate(r *analysis.Run, c *candidate, dated parse.UnknownCode) {
	reader := parse.Reader{Column: analysis.ValuationDate}
	serial, known := reader.Peek(xlsx.Cell{Kind: xlsx.Text, Text: dated.Code})
	if !known || !r.Settings.Given(analysis.ValuationDate) || !b.hasMaturityDates() {
		return
	}
	if valued := r.Settings.Date(analysis.ValuationDate); math.Abs(serial-xlsx.SerialOf(valued)) >= sameWeek {
		r.Log.Warnf(dated.First, `The rows are dated %s, but maturities count from the Valuation date, %s. Correct that setting, or confirm it with the setting Column names, as in "%s = ignore".`,
			dated.Code, valued.Format(time.DateOnly), c.Text)
		r.Log.Ask(issue.Question{
			Place: dated.First, Topic: "meaning of " + Sheet.Name + " " + c.Whole,
			Text:    fmt.Sprintf(`Is the Valuation date right, whatever the rows say under "%s"? If it is not, correct it where it is set.`, c.Text),
			Choices: []issue.Choice{issue.Saying("yes", ignoring(c.Text))},
		})
	}
}

func (b *Book) hasMaturityDates() bool {
	for _, row := range b.Rows() {
		if row.Term(Maturity).IsDate() {
			return true
		}
	}
	return false
}

func isKindHeader(header string) bool {
	return (hasWord(header, productWords) || hasWord(header, kindWords)) && !hasWord(header, notProducts)
}

// reviewOtherLines asks about lines of cash and derivatives that stand among the loans and bonds.
func (b *Book) reviewOtherLines(r *analysis.Run) {
	isUnclassified := func(row int) bool {
		return b.Row(row).Blank(Transaction) && (b.Row(row).Blank(AssetClass) || b.Row(row).ByDefault(AssetClass))
	}
	for _, c := range b.candidates(func(c *candidate) bool {
		return isKindHeader(c.Text) || c.Whole == "instrument" || c.Whole == "securitytype"
	}) {
		codes, _ := c.codes(isUnclassified)
		for _, code := range codes {
			kept := "rows of " + c.Whole + " " + spelling.CodeKey(code.Code)
			if !notLoans[spelling.Fold(code.Code)] || r.Confirms(kept) {
				continue
			}
			r.Log.Warnf(code.First, `Rows that have "%s" under "%s" count like loans (%s). If they do not belong to the book, say so on Questions, or in the setting Row filter, as in "%[2]s <> %[1]s".`,
				code.Code, c.Text, spelling.Counted(code.Rows, "row"))
			r.Log.Ask(issue.Question{
				Place: code.First, Topic: kept, Rows: code.Rows, Suggestion: sheets.LeaveRowsOut,
				Text: fmt.Sprintf(`Do the rows that have "%s" under "%s" belong to the book of loans and bonds?`, code.Code, c.Text),
				Choices: []issue.Choice{
					issue.Saying("keep these rows", issue.Confirming(kept)),
					issue.Saying(sheets.LeaveRowsOut, issue.Statement{Kind: issue.FiltersRows, Header: c.Text, Code: "<>", Value: code.Code}),
				},
			})
		}
	}
}
