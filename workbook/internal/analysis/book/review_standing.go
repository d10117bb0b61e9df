package book

import (
	"fmt"
	"slices"
	"strings"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/parse"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/schema/spelling"
)

// reviewStanding asks about each unused column that may show facilities to be in default, where they count as performing.
func (b *Book) reviewStanding(r *analysis.Run) {
	hasAmounts := b.hasAmounts()
	performs := func(row int) bool { // and is not repaid
		f := &b.Facilities[row]
		return !f.Terms.Defaulted && (f.EAD != 0 || !hasAmounts)
	}
	var doubtful []*candidate
	isTold := b.Has(Defaulted) // something says which facilities are in default
	for _, c := range b.candidates(func(c *candidate) bool { return c.filled > 0 && !c.holdsDates() }) {
		isStanding := isStandingHeader(c.Text)
		if !isStanding && (c.holdsNumbers() || hasWord(c.Text, historyWords)) {
			continue
		}
		codes, few := c.codes(performs)
		suggestions := spelling.Each(codes, func(code parse.UnknownCode) string { return b.suggestStanding(c.Text, code.Code) })
		countsArrears := isStanding && c.holdsNumbers() && hasWord(c.Text, arrearsWords)
		switch {
		case countsArrears && hasWord(c.Text, monthWords):
			b.askAboutMonthsInArrears(r, c, performs)
		case countsArrears && (!few || hasWord(c.Text, dayWords) || c.largest() > maxCodes):
			b.askAboutArrears(r, c, performs)
		case isStanding && slices.Contains(suggestions, "yes"), !isStanding && showsStanding(suggestions):
			b.askAboutStanding(r, c)
			isTold = true
		case isStanding && slices.ContainsFunc(suggestions, func(s string) bool { return s != "no" }):
			doubtful = append(doubtful, c)
		}
	}
	if !isTold {
		b.askAboutDoubtful(r, doubtful)
		b.askAboutDefaultDates(r, performs)
	}
}

// askAboutDoubtful asks about columns whose codes are not known to mean performing, but for arrears where the days past due are given.
func (b *Book) askAboutDoubtful(r *analysis.Run, doubtful []*candidate) {
	for _, c := range doubtful {
		if !b.Has(DaysPastDue) || !hasWord(c.Text, arrearsWords) {
			b.askAboutStanding(r, c)
		}
	}
}

// askAboutDefaultDates asks about each unused column of default dates in which a performing facility has one.
func (b *Book) askAboutDefaultDates(r *analysis.Run, performs func(row int) bool) {
	for _, c := range b.candidates(func(c *candidate) bool { return c.holdsDates() && hasWord(c.Text, defaultWords) }) {
		if codes, few := c.codes(performs); !few || len(codes) > 0 {
			b.mayGainDefaults = true
			r.Log.Warnf(c.At, `The column "%s" was not used, and facilities that have a date there count as performing. `+confirmUnused, c.Text)
			r.Log.Ask(yesOrIgnore(c, fmt.Sprintf(`Is a facility in default if it has a date under "%s"?`, c.Text), "yes",
				naming(c.Text, Defaulted.Name), issue.Statement{Kind: issue.MapsCode, Header: c.Text, Column: Defaulted.Name, Code: issue.AnyCode, Value: "yes"}))
		}
	}
}

// suggestStanding is suggestDefaulted, but leaves a status such as Late to the days past due, where the book has them.
func (b *Book) suggestStanding(header, code string) string {
	suggestion := suggestDefaulted(header, code)
	if suggestion == "" && b.Has(DaysPastDue) && hasWord(code, arrearsWords) {
		return "no"
	}
	return suggestion
}

// isStandingHeader holds for "Loan status", "IFRS 9 stage" and "Arrears", but not for "Marital status" or "Times late".
func isStandingHeader(header string) bool {
	if hasWord(header, historyWords) && !hasWord(header, dayWords) && !strings.Contains(spelling.Fold(header), "arrears") {
		return false
	}
	if hasWord(header, defaultWords) || hasWord(header, arrearsWords) {
		return !hasWord(header, pdWords)
	}
	isOther := func(word string) bool { return !statusWords[word] && !statusOf[word] }
	return hasWord(header, statusWords) && !slices.ContainsFunc(spelling.HeaderWords(header), isOther)
}

// showsStanding reports whether the codes of a column, whatever its header, are mostly known for a loan's standing, and some for default.
func showsStanding(suggestions []string) bool {
	known := len(slices.DeleteFunc(slices.Clone(suggestions), func(s string) bool { return s == "" }))
	return slices.Contains(suggestions, "yes") && known > 1 && 2*known > len(suggestions)
}

// askAboutStanding asks of each code of a column whether it means default.
func (b *Book) askAboutStanding(r *analysis.Run, c *candidate) {
	b.mayGainDefaults = true
	r.Log.Warnf(c.At, `The column "%s" was not used, so facilities count as performing whatever it says. `+confirmUnused, c.Text)
	codes, few := c.codes(everyRow)
	if !few {
		r.Log.Ask(yesOrIgnore(c, fmt.Sprintf(`Does "%s" say which facilities are in default?`, c.Text), "", naming(c.Text, Defaulted.Name)))
	}
	for _, code := range codes {
		q := sheets.CodeQuestion(Sheet, c.Text, Defaulted, code)
		q.Text = fmt.Sprintf(`Does "%s" under "%s" mean that a facility is in default?`, code.Code, c.Text)
		q.Suggestion = b.suggestStanding(c.Text, code.Code)
		if own, has := c.Naming(Defaulted); has {
			q.Says = append(q.Says, naming(own.Text, Defaulted.Name)) // both columns count
		}
		r.Log.Ask(q)
	}
}

// askAboutArrears asks about a column of days or amounts in arrears, if a facility that performs has any.
func (b *Book) askAboutArrears(r *analysis.Run, c *candidate, performs func(int) bool) {
	if b.Has(DaysPastDue) || b.Has(Defaulted) && !hasWord(c.Text, dayWords) {
		return
	}
	harmless := 0.0
	if hasWord(c.Text, dayWords) {
		harmless = r.Settings.Number(defaultDays)
	}
	if !c.exceeds(harmless, performs) {
		return
	}
	b.mayGainDefaults = true
	r.Log.Warnf(c.At, `The column "%s" was not used, so facilities in arrears count as performing. `+confirmUnused, c.Text)
	r.Log.Ask(yesOrIgnore(c, fmt.Sprintf(`Does "%s" give the days past due? Too many of them are a default.`, c.Text),
		report.YesNo(hasWord(c.Text, dayWords)), naming(c.Text, DaysPastDue.Name)))
}

// askAboutMonthsInArrears asks about a column of months or missed payments, if a facility that performs has too many.
func (b *Book) askAboutMonthsInArrears(r *analysis.Run, c *candidate, performs func(int) bool) {
	if b.Has(DaysPastDue) || !c.exceeds(r.Settings.Number(defaultDays)/parse.DaysInMonth, performs) {
		return
	}
	b.mayGainDefaults = true
	r.Log.Warnf(c.At, `The column "%s" was not used, so facilities in arrears count as performing. `+confirmUnused, c.Text)
	r.Log.Ask(yesOrIgnore(c, fmt.Sprintf(`Does "%s" give the months in arrears? Each counts as %d days past due, and too many of those are a default.`, c.Text, parse.DaysInMonth),
		"yes", naming(c.Text, parse.NameWithUnit(DaysPastDue, parse.InMonths))))
}

// MayHaveDefaults reports whether an answer, or next month's export, may put facilities in default.
func (b *Book) MayHaveDefaults() bool {
	return b.mayGainDefaults || b.Has(Defaulted) || b.Has(DaysPastDue)
}
