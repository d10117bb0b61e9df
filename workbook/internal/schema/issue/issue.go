// Package issue gathers the errors, warnings and notes on a workbook, each with its place.
package issue

import (
	"cmp"
	"fmt"
	"slices"

	"creditsheet/workbook/internal/schema/spelling"
	"creditsheet/workbook/internal/xlsx"
)

// Severity says how much an issue matters.
type Severity uint8

// The severities, gravest first.
const (
	Error   Severity = iota // what needs this input is not calculated
	Warning                 // calculated, but the user should look
	Note                    // says how the input was read
)

func (s Severity) String() string { return [...]string{"error", "warning", "note"}[s] }

// Place is where an issue lies: a cell, a whole sheet, or (the zero Place) nowhere.
type Place struct {
	Sheet  string
	Ref    xlsx.Ref
	AtCell bool
}

// AtCell gives the place of a cell. Rows and columns count from 0.
func AtCell(sheet string, row, col int) Place {
	return Place{Sheet: sheet, Ref: xlsx.Ref{Row: row, Col: col}, AtCell: true}
}

// Cell gives the address, such as B7, or "".
func (p Place) Cell() string {
	if !p.AtCell {
		return ""
	}
	return p.Ref.String()
}

// Issue is something that the user should know of their input. Its message
// gives the cause and then the remedy.
type Issue struct {
	Severity Severity
	Place
	Message string
}

// MaxIssuesPerCause is how many issues of one cause are listed. The rest are counted.
const MaxIssuesPerCause = 100

const (
	// Once a log lists this many, one wording on one sheet is one cause, whatever its column.
	manyIssues     = 1000
	longestMessage = 2000
)

// Log gathers issues. Its zero value is ready to use.
type Log struct {
	issues []Issue
	causes map[cause]*tally
	order  []cause
	errors int

	questions []Question
}

// cause is what repeats down a column: one wording in one place.
type cause struct {
	severity Severity
	sheet    string
	col      int
	wording  string
}

type tally struct {
	count   int
	listed  map[Issue]bool
	next    Issue             // the first that was not listed
	counted map[xlsx.Ref]bool // as two analyses may make the same check
}

// Errorf records an error. The format string names the cause, so keep it constant.
func (l *Log) Errorf(at Place, format string, args ...any) { l.Addf(Error, at, format, args...) }

// Warnf records a warning.
func (l *Log) Warnf(at Place, format string, args ...any) { l.Addf(Warning, at, format, args...) }

// Notef records a note.
func (l *Log) Notef(at Place, format string, args ...any) { l.Addf(Note, at, format, args...) }

// Addf records an issue, unless the very same one stands already.
func (l *Log) Addf(severity Severity, at Place, format string, args ...any) {
	if severity == Error {
		l.errors++
	}
	c := cause{severity: severity, sheet: at.Sheet, col: at.Ref.Col, wording: format}
	if len(l.issues) >= manyIssues && l.causes[c] == nil {
		c.col = -1
	}
	t := l.tally(c)
	if t.count > MaxIssuesPerCause {
		if !at.AtCell || !t.counted[at.Ref] {
			t.counted[at.Ref] = true
			t.count++
		}
		return
	}
	issue := Issue{severity, at, spelling.Shortened(fmt.Sprintf(format, args...), longestMessage)}
	if t.listed[issue] {
		return
	}
	t.count++
	if t.count > MaxIssuesPerCause {
		t.counted[at.Ref] = true
		t.next = issue
		return
	}
	t.listed[issue] = true
	t.counted[at.Ref] = true
	l.issues = append(l.issues, issue)
}

func (l *Log) tally(c cause) *tally {
	if l.causes[c] == nil {
		if l.causes == nil {
			l.causes = make(map[cause]*tally)
		}
		l.causes[c] = &tally{listed: make(map[Issue]bool), counted: make(map[xlsx.Ref]bool)}
		l.order = append(l.order, c)
	}
	return l.causes[c]
}

// Holds reports whether the very same issue is listed already.
func (l *Log) Holds(found Issue) bool { return slices.Contains(l.issues, found) }

// Errors counts the errors recorded so far, repeats included. Compare two
// counts to learn whether a step found any.
func (l *Log) Errors() int { return l.errors }

// Count gives the number of listed issues of one severity.
func (l *Log) Count(severity Severity) int {
	n := 0
	for _, issue := range l.issues {
		if issue.Severity == severity {
			n++
		}
	}
	return n
}

// Absorb moves another log's issues and questions into this one.
func (l *Log) Absorb(other *Log) {
	l.issues = append(l.issues, other.Issues()...)
	l.errors += other.errors
	for _, q := range other.questions {
		l.Ask(q)
	}
	*other = Log{}
}

// Issues lists what was recorded, gravest first.
func (l *Log) Issues() []Issue {
	all := slices.Clone(l.issues)
	for _, c := range l.order {
		if t := l.causes[c]; t.count > MaxIssuesPerCause {
			rest := t.next
			rest.Message = fmt.Sprintf("%d more of this kind are not listed. The first of them: %s", t.count-MaxIssuesPerCause, rest.Message)
			all = append(all, rest)
		}
	}
	slices.SortStableFunc(all, func(a, b Issue) int { return cmp.Compare(a.Severity, b.Severity) })
	return all
}
