package report

import (
	"fmt"
	"slices"
	"strings"

	"creditsheet/workbook/internal/xlsx"
)

// QuestionsName is the sheet on which the user answers.
const QuestionsName = "Questions"

// The columns of that sheet that the next run reads.
const (
	QuestionColumn = "Question"
	AnswerColumn   = "Answer"
	MeaningColumn  = "Meaning (do not change)" // hidden
)

// Where the answers stand, counting from 0.
const (
	AnswerCol      = 3
	FirstAnswerRow = 3
)

// Question is a row of the sheet Questions.
type Question struct {
	Text        string
	Sheet, Cell string
	Link        *xlsx.Link // to that cell, if it is one of this run's
	Answer      string     // "" while the question is open
	Suggestion  string
	Choices     []string
	Meaning     string // from which the next run learns what an answer says
}

// OpenQuestions counts the questions that have no answer.
func (r *Report) OpenQuestions() int {
	return len(slices.DeleteFunc(slices.Clone(r.Questions), func(q Question) bool { return q.Answer != "" }))
}

func (r *Report) questionsTable() Table {
	q := r.Questions
	return NewTable(QuestionsName, "", len(q),
		Text(QuestionColumn, func(i int) string { return q[i].Text }),
		Text("Sheet", func(i int) string { return q[i].Sheet }),
		Text("Cell", func(i int) string { return q[i].Cell }),
		Text(AnswerColumn, func(i int) string { return q[i].Answer }),
		Text("Suggestion", func(i int) string { return q[i].Suggestion }),
		Text("Choices", func(i int) string { return strings.Join(q[i].Choices, "; ") }))
}

func (r *Report) questionsAbout() string {
	open := r.OpenQuestions()
	return fmt.Sprintf("%d to answer, and %d answered. Answers carry over to the next export.", open, len(r.Questions)-open)
}

func (r *Report) questionsColor() string {
	if r.OpenQuestions() > 0 {
		return amber
	}
	return grey
}

const questionsHelp = "Click a yellow cell, pick an answer from its list or type one, and save. In a watched folder, close the file and it comes back recalculated; otherwise run it again. " +
	"A suggestion counts only once you pick it, and a question that does not apply may stay blank. Answers carry over to the next export: change one here, or clear it to be asked again."

func (r *Report) questionsSheet() xlsx.Sheet {
	const shownCols, meaningCol = 5, 5
	c := NewCanvas(74, 16, 8, 32, 30)
	c.Title(QuestionsName, shownCols)
	c.Paragraph(20, questionsHelp, AboutStyle, shownCols)
	var header []Span
	for _, name := range []string{QuestionColumn, "Sheet", "Cell", AnswerColumn, "Suggestion"} {
		header = append(header, Span{Value: Words(name), Style: HeaderStyle})
	}
	c.Line(20, append(header, Span{Value: Words(MeaningColumn)})...)
	hiddenCols := 1
	for _, q := range r.Questions {
		answerStyle := wrapped(BodyStyle)
		suggestionStyle := wrapped(BodyStyle)
		placeStyle := BodyStyle
		answerStyle.Fill = paleGreen
		if q.Answer == "" {
			answerStyle.Fill = paleAmber
		}
		suggestionStyle.Color = grey
		if q.Link != nil {
			placeStyle = linkStyle
		}
		spans := []Span{
			{Value: Words(q.Text), Style: wrapped(BodyStyle)},
			{Value: Words(q.Sheet), Style: wrapped(placeStyle), Link: q.Link},
			{Value: Words(q.Cell), Style: placeStyle, Link: q.Link},
			{Value: Words(q.Answer), Style: answerStyle},
			{Value: Words(q.Suggestion), Style: suggestionStyle},
			{Value: Words(q.Meaning)},
		}
		prompt := xlsx.Prompt{At: xlsx.Block(c.Row, AnswerCol, 1, 1), Title: AnswerColumn, Help: q.help(), Choices: q.Choices}
		if !fitsInList(q.Choices) {
			prompt.Choices = nil
			prompt.ChoicesFrom = xlsx.Block(c.Row, meaningCol+1, 1, len(q.Choices)).Fixed()
			for _, choice := range q.Choices {
				spans = append(spans, Span{Value: Words(choice)})
			}
			hiddenCols = max(hiddenCols, 1+len(q.Choices))
		}
		c.Sheet.Prompts = append(c.Sheet.Prompts, prompt)
		c.Line(20, spans...)
	}
	c.Sheet.Entries = new(xlsx.Block(FirstAnswerRow, AnswerCol, len(r.Questions), 1))
	c.Sheet.Frozen.Row = FirstAnswerRow
	c.Sheet.Print.TitleRow = FirstAnswerRow
	c.Sheet.Print.Areas = []xlsx.Range{xlsx.Block(0, 0, c.Row, shownCols)}
	c.Sheet.Columns = append(c.Sheet.Columns, slices.Repeat([]xlsx.ColumnLook{{Width: 10, Hidden: true}}, hiddenCols)...)
	return c.Finish()
}

func (q Question) help() string {
	help := "Type your answer."
	if len(q.Choices) > 0 {
		help = "Pick your answer from the list."
	}
	if q.Suggestion != "" {
		help += " We suggest: " + q.Suggestion
	}
	return help
}

// fitsInList reports whether choices can stand in a drop-down itself, whose text is short and parted by commas.
func fitsInList(choices []string) bool {
	const maxListLength = 250
	list := strings.Join(choices, ";")
	return len(list) <= maxListLength && !strings.ContainsAny(list, `,"`) && !strings.HasPrefix(list, "=")
}
