// Package questions keeps the user's answers: it reads them from the Questions
// sheet of a result, hands them to the reader of the input, and gives the next
// result its Questions, with the answers still in place.
//
// A row of the sheet holds, in a hidden column, what each answer would say. So
// an answer means the same to any later run, whatever that run would ask.
package questions

import (
	"context"
	"encoding/json"
	"strings"

	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/spelling"
	"creditsheet/workbook/internal/xlsx"
)

// row is a row of a Questions sheet.
type row struct {
	text, sheet, cell string
	answer            string // "" if none was given
	meaning

	broken bool // its meaning could not be read
}

// meaning is what the hidden column holds, as JSON.
type meaning struct {
	issue.Question
	// Export names the export for which a dated answer was given.
	Export string `json:"export,omitempty"`
	// Shared is the answer, if the shared file gave it. Once changed, it is the workbook's own.
	Shared string `json:"shared,omitempty"`
	// Earlier is an answer that holds until the question, which is asked again, gets a new one.
	Earlier *earlier `json:"earlier,omitempty"`
}

type earlier struct {
	Answer string            `json:"answer"`
	Says   []issue.Statement `json:"says"`
}

func (r row) isAnswered() bool { return r.answer != "" || r.Earlier != nil }

// isShared holds until the user changes the answer or, where it is asked for again, enters the same one.
func (r row) isShared() bool {
	isConfirmed := r.Dated && r.Earlier != nil && r.answer != ""
	return r.Shared != "" && !isConfirmed && (r.answer == r.Shared || r.answer == "")
}

// statements gives what the row's answer says. It gives none for an answer that is none of the choices and may not be typed.
func (r row) statements() []issue.Statement {
	if r.answer == "" {
		return r.Earlier.Says
	}
	return r.Statements(r.answer)
}

// Stored is the answered rows of a Questions sheet.
type Stored []row

// Read gives the answers in a workbook, which has none unless it is a result.
func Read(ctx context.Context, book *xlsx.Book) (Stored, error) {
	var stored Stored
	for _, tab := range book.Tabs {
		if !tab.Result || !tab.Worksheet || !strings.HasPrefix(tab.Name, report.QuestionsName) {
			continue
		}
		g, err := book.Grid(ctx, tab)
		if err != nil {
			return nil, err
		}
		stored = append(stored, readRows(g)...)
	}
	return stored, nil
}

func readRows(g *xlsx.Grid) Stored {
	var stored Stored
	var cols map[string]int // nil until the header is met
	for _, line := range g.Rows {
		if cols == nil {
			cols = headerOf(g, line)
			continue
		}
		text := func(column string) string {
			if col, has := cols[column]; has {
				return spelling.Tidy(g.Cell(line, col).String())
			}
			return ""
		}
		r := row{text: text(report.QuestionColumn), sheet: text("Sheet"), cell: text("Cell"), answer: text(report.AnswerColumn)}
		r.broken = json.Unmarshal([]byte(text(report.MeaningColumn)), &r.meaning) != nil || r.Topic == ""
		if r.isAnswered() && r.text != "" {
			stored = append(stored, r)
		}
	}
	return stored
}

// headerOf gives the columns by name if the line is the header, or else nil.
func headerOf(g *xlsx.Grid, line xlsx.Row) map[string]int {
	cols := make(map[string]int)
	for col, c := range g.Cells(line) {
		cols[c.Text] = col
	}
	if _, isHeader := cols[report.AnswerColumn]; !isHeader {
		return nil
	}
	return cols
}
