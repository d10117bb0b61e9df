package pipeline

import (
	"context"
	"slices"
	"strings"

	"creditsheet/workbook/internal/questions"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/xlsx"
)

func isQuestions(sheet string) bool { return strings.HasPrefix(sheet, report.QuestionsName) }

// HasQuestions reports whether the file has a Questions sheet, and so may hold answers.
func (p *Prior) HasQuestions() bool {
	return p != nil && p.book != nil && hasQuestions(p.book)
}

func hasQuestions(book *xlsx.Book) bool {
	return slices.ContainsFunc(book.Tabs, func(tab xlsx.Tab) bool { return tab.Result && isQuestions(tab.Name) })
}

// answersChanged reports whether Questions differs from what the last run wrote.
// A change beside the Answer column counts, as it may have moved an answer.
func (p *Prior) answersChanged() bool {
	return slices.ContainsFunc(p.changes.Entries, isQuestions) || slices.ContainsFunc(p.changes.Written, isQuestions)
}

// answeredQuestions gives the rows of Questions that have an answer, as a run that asks nothing would
// write them. It leaves out those that a shared file answered, unless the copies in the file stand in for that.
func (p *Prior) answeredQuestions(ctx context.Context) []report.Question {
	if !p.HasQuestions() {
		return nil
	}
	stored, err := questions.Read(ctx, p.book)
	if err != nil {
		return nil
	}
	var rep report.Report
	questions.NewRound(questions.Sources{Own: stored, HasSharedFile: p.hadWith()}, report.QuestionsName).Close(&rep, nil, "")
	return rep.Questions
}

// hadWith reports whether the last run had a shared file.
func (p *Prior) hadWith() bool { return Recorded(p.record, withItem) != "" }

// isCopy reports whether a result sheet is the copy of a sheet of the shared file. A copy is input.
func (p *Prior) isCopy(sheet string) bool {
	return Recorded(p.record, copyItem+sheet) != "" || Recorded(p.record, editedCopyItem+sheet) != ""
}

func (p *Prior) copiesChanged() bool { return slices.ContainsFunc(p.changes.Written, p.isCopy) }

// reliesOnCopies reports whether the file's copies of shared sheets hold input that no shared file has.
func (p *Prior) reliesOnCopies() bool {
	return p.copiesChanged() || slices.ContainsFunc(p.record, func(e report.Entry) bool {
		return strings.HasPrefix(e.Item, editedCopyItem) || strings.HasPrefix(e.Item, copyItem) && !p.hadWith()
	})
}

// CheckWith returns why a file cannot serve as the shared file, or nil. It reads every sheet of the user's.
func CheckWith(ctx context.Context, with File) (err error) {
	defer recoverInto(&err)
	src, err := openSource(ctx, []File{with})
	if err != nil {
		return err
	}
	for _, s := range src.sheets {
		if _, err := s.Read(xlsx.MaxRows + 1); err != nil {
			return err
		}
	}
	_, err = src.answers(ctx)
	return err
}
