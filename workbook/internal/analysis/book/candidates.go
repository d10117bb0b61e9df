package book

import (
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/parse"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/schema/spelling"
	"creditsheet/workbook/internal/xlsx"
)

// candidate is an unused column of the book, with what its first cells show.
type candidate struct {
	sheets.UnusedColumn
	sampled int
	filled  int
	numbers []float64
	dates   int
	isTenor bool // its first cell is one
}

// sampledRows is how many rows show what kind of cells a column holds.
const sampledRows = 2000

var (
	anyNumber = &schema.Column{Name: "number", Kind: schema.Number}
)

func numberReader() *parse.Reader {
	reader := &parse.Reader{Column: anyNumber}
	reader.Marks = parse.DecimalPoint
	return reader
}

func newCandidate(u sheets.UnusedColumn) *candidate {
	c := &candidate{UnusedColumn: u}
	_, c.isTenor = parse.Tenor(u.Cell(u.From).String())
	reader := numberReader()
	for i := u.From; i < u.To; i += 1 + (u.To-u.From)/sampledRows {
		c.sampled++
		cell := u.Cell(i)
		if cell.Kind == xlsx.Empty || parse.IsNoValue(cell.Text) {
			continue
		}
		c.filled++
		if cell.Kind == xlsx.Date || cell.Kind == xlsx.Text && parse.IsDateText(cell.Text) {
			c.dates++
		} else if x, ok := reader.Peek(cell); ok {
			c.numbers = append(c.numbers, x)
		}
	}
	return c
}

func (c *candidate) holdsNumbers() bool { return len(c.numbers) > 0 && 10*len(c.numbers) >= 9*c.filled }

func (c *candidate) holdsDates() bool { return c.dates > 0 && 10*c.dates >= 9*c.filled }

func (c *candidate) holdsTenors() bool { return c.isTenor }

func (c *candidate) largest() float64 { return slices.Max(c.numbers) }

// average counts a blank as 0.
func (c *candidate) average() float64 { return floats.Sum(c.numbers) / float64(c.sampled) }

// firstNegative gives the first row that has a number below 0, and how many have one.
func (c *candidate) firstNegative() (first, count int) {
	reader := numberReader()
	for i := c.To - 1; i >= c.From; i-- {
		if x, ok := reader.Peek(c.Cell(i)); ok && x < 0 {
			first = i
			count++
		}
	}
	return first, count
}

// exceeds reports whether any of the chosen rows has a number above a bound.
func (c *candidate) exceeds(bound float64, chosen func(row int) bool) bool {
	reader := numberReader()
	for i := c.From; i < c.To; i++ {
		if x, ok := reader.Peek(c.Cell(i)); ok && x > bound && chosen(i) {
			return true
		}
	}
	return false
}

// maxCodes is how many different cells a column of codes may hold.
const maxCodes = 40

// codes lists the column's codes beside the chosen rows, or reports that it holds too many to be codes.
func (c *candidate) codes(chosen func(row int) bool) (codes []parse.UnknownCode, ok bool) {
	bySpelling := make(map[string]int)
	for i := c.From; i < c.To; i++ {
		text := c.Cell(i).String()
		if text == "" || parse.IsNoValue(text) || !chosen(i) {
			continue
		}
		k, met := bySpelling[text]
		if !met {
			code := spelling.Tidy(text)
			k = slices.IndexFunc(codes, func(known parse.UnknownCode) bool { return spelling.CodeKey(known.Code) == spelling.CodeKey(code) })
			if k < 0 && len(codes) == maxCodes {
				return nil, false
			}
			if k < 0 {
				k = len(codes)
				codes = append(codes, parse.UnknownCode{Code: code, First: c.Place(i)})
			}
			bySpelling[text] = k
		}
		codes[k].Rows++
	}
	return codes, true
}

func everyRow(int) bool { return true }

// candidates lists the unused columns that pass a test.
func (b *Book) candidates(passes func(*candidate) bool) []*candidate {
	if b.unused == nil {
		for _, u := range b.Unused() {
			if u.From < u.To {
				b.unused = append(b.unused, newCandidate(u))
			}
		}
	}
	return slices.DeleteFunc(slices.Clone(b.unused), func(c *candidate) bool { return !passes(c) })
}

// naming says that a header of the book is a column of ours.
func naming(header, ours string) issue.Statement { return issue.Naming(Sheet.Name, header, ours) }

// ignoring says that a column of the book is not needed.
func ignoring(header string) issue.Statement { return naming(header, issue.Ignore) }

// defaulting gives a column of the book a default.
func defaulting(c *schema.Column, value string) issue.Statement {
	return issue.Statement{Kind: issue.SetsDefault, Code: Sheet.Name, Column: c.Name, Value: value}
}

// addChoice adds a choice to a question, unless it has one with that label.
func addChoice(q *issue.Question, label string, says ...issue.Statement) {
	if !slices.ContainsFunc(q.Choices, func(c issue.Choice) bool { return strings.EqualFold(c.Label, label) }) {
		q.Choices = append(q.Choices, issue.Saying(label, says...))
	}
}

// yesOrIgnore asks whether an unused column is what yes says. The answer no confirms that it is not needed.
func yesOrIgnore(c *candidate, text, suggestion string, yes ...issue.Statement) issue.Question {
	return issue.Question{
		Place: c.At, Topic: "meaning of " + Sheet.Name + " " + c.Whole, Text: text, Suggestion: suggestion,
		Choices: []issue.Choice{issue.Saying("yes", yes...), issue.Saying("no", ignoring(c.Text))},
	}
}

// confirmUnused ends a warning on an unused column.
const confirmUnused = `Answer on Questions, or confirm in the setting Column names that it is not needed, as in "%[1]s = ignore".`
