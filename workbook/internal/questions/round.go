package questions

import (
	"cmp"
	"encoding/json"
	"regexp"
	"slices"
	"strings"

	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/schema/spelling"
	"creditsheet/workbook/internal/xlsx"
)

// Sources is where the answers of a run come from, the first ranking highest.
type Sources struct {
	Own     Stored // in the workbook itself
	Carried Stored // in the result of an earlier export
	Shared  Stored // in the shared file

	HasSharedFile bool // if not, the answers that Own has from one go on holding
}

// Round is the answers that hold for one run.
type Round struct {
	sheet string // the name of the result's Questions sheet
	held  []held
}

// held is an answer in force.
type held struct {
	row
	isOwn bool
	given *sheets.Answer // to the reader
}

// NewRound gathers one answer for each topic. sheet is the name that the result's Questions sheet will have.
func NewRound(from Sources, sheet string) *Round {
	round := &Round{sheet: sheet}
	for _, r := range from.Own {
		if !r.isShared() {
			round.hold(r, true, false)
		}
	}
	for _, r := range from.Carried {
		if !r.isShared() {
			round.hold(r, false, false)
		}
	}
	for _, r := range from.Own {
		if r.isShared() && !from.HasSharedFile {
			round.hold(r, true, true)
		}
	}
	for _, r := range from.Shared {
		round.hold(r, false, true)
	}
	return round
}

func (round *Round) hold(r row, isOwn, isShared bool) {
	if r.broken && !isOwn || !r.broken && round.index(r.Topic) >= 0 {
		return
	}
	// The place is provisional, until Close knows how many open questions stand above the answer.
	answer := &sheets.Answer{At: issue.AtCell(round.sheet, len(round.held), report.AnswerCol), Shared: isShared}
	if !r.broken {
		answer.Statements = r.statements()
	}
	round.held = append(round.held, held{row: r, isOwn: isOwn, given: answer})
}

func (round *Round) index(topic string) int {
	return slices.IndexFunc(round.held, func(h held) bool { return h.Topic == topic })
}

// Answers gives the answers for the reader of the input.
func (round *Round) Answers() []*sheets.Answer {
	return spelling.Each(round.held, func(h held) *sheets.Answer { return h.given })
}

// Check reports the answers that say nothing, and those that were given for
// another export and hold only for that. export names the export of this run.
func (round *Round) Check(log *issue.Log, export string) {
	for i := range round.held {
		h := &round.held[i]
		if h.Dated && !h.isOwn && h.Export != export && h.answer != "" && isTyped(h.row) && h.answer != ownCurrencyRate {
			h.Earlier = &earlier{Answer: h.answer, Says: h.given.Statements}
			h.answer = ""
		}
		switch {
		case h.broken:
			log.Errorf(h.given.At, `The answer "%s" cannot be used, as the hidden column that says what it means was changed or deleted. Clear the answer, and the question is asked again.`, h.answer)
		case len(h.given.Statements) == 0:
			log.Errorf(h.given.At, `The answer "%s" is none of the choices. Pick one from the list: %s.`, h.answer, spelling.SomeWords(labelsOf(h.Question)))
		case h.Dated && h.answer == "" && h.given.Applied:
			log.Warnf(h.given.At, `The answer "%s" was given for an earlier export, and is used again. Enter the one that holds now, or enter the same to confirm it. %s`, h.Earlier.Answer, h.text)
		}
	}
}

// ownCurrencyRate is the one dated answer that holds for ever.
const ownCurrencyRate = "1"

func isTyped(r row) bool {
	return !slices.ContainsFunc(r.Choices, func(c issue.Choice) bool { return c.Says != nil && strings.EqualFold(c.Label, r.answer) })
}

func labelsOf(q issue.Question) []string {
	return spelling.Each(q.Choices, func(c issue.Choice) string { return c.Label })
}

// Close gives a report its Questions: those that were asked, and below them the
// answers that were kept. It points the report's issues at the rows that the answers now have.
func (round *Round) Close(rep *report.Report, asked []issue.Question, export string) {
	rows := make([]int, len(round.held)) // by answer: its row of the sheet, or 0
	add := func(q report.Question, m meaning, answer int) {
		if answer >= 0 {
			rows[answer] = report.FirstAnswerRow + len(rep.Questions)
			if h := round.held[answer]; h.given.Shared {
				m.Shared = cmp.Or(h.answer, h.Shared, h.said())
			}
		}
		if m.Dated {
			m.Export = export
		}
		q.Choices = labelsOf(m.Question)
		q.Meaning = m.encoded()
		rep.Questions = append(rep.Questions, q)
	}
	for _, q := range asked {
		m := meaning{Question: q}
		i := round.index(q.Topic)
		if i >= 0 && len(round.held[i].given.Statements) == 0 {
			continue // its row stays, with the answer that is in error
		}
		if i >= 0 {
			m.Earlier = &earlier{Answer: round.held[i].said(), Says: round.held[i].given.Statements}
		}
		add(round.open(q), m, i)
	}
	// Answers that need another look go before the others.
	for _, needsLook := range []bool{true, false} {
		for i, h := range round.held {
			if rows[i] != 0 || (h.answer == "") != needsLook {
				continue
			}
			q := report.Question{Text: rowCount.ReplaceAllString(h.text, ""), Sheet: h.sheet, Cell: h.cell, Answer: h.answer}
			m := meaning{Question: h.Question}
			if needsLook {
				q.Suggestion = h.Earlier.Answer
				m.Earlier = h.Earlier
			}
			add(q, m, i)
		}
	}
	for i := range rep.Issues {
		if at := &rep.Issues[i].Place; at.Sheet == round.sheet && at.AtCell && at.Ref.Row < len(rows) {
			at.Ref = xlsx.Ref{Row: rows[at.Ref.Row], Col: report.AnswerCol}
		}
	}
}

// said gives the answer as the user spelled it.
func (r row) said() string {
	if r.answer == "" {
		return r.Earlier.Answer
	}
	return r.answer
}

// rowCount ends an open question. It would be out of date on one that is kept.
var rowCount = regexp.MustCompile(` \(\d+ rows?\)$`)

func (round *Round) open(q issue.Question) report.Question {
	row := report.Question{Text: spelling.Shortened(q.Text, 1000), Suggestion: q.Suggestion}
	if q.Rows > 0 {
		row.Text += " (" + spelling.Counted(q.Rows, "row") + ")"
	}
	if q.Sheet != "" && q.Sheet != round.sheet {
		row.Sheet = q.Sheet
		row.Cell = q.Cell()
	}
	if row.Cell != "" {
		row.Link = &xlsx.Link{Sheet: q.Sheet, To: q.Ref}
	}
	return row
}

// encoded drops the last choices, if that is needed to fit in a cell.
func (m meaning) encoded() string {
	const maxCellLength = 32_000
	for {
		text, _ := json.Marshal(m) // plain data cannot fail
		if len(text) <= maxCellLength || len(m.Choices) == 0 {
			return string(text)
		}
		m.Choices = m.Choices[:len(m.Choices)*3/4]
	}
}
