package issue

import (
	"slices"
	"strings"
)

// Question is something that only the user can say. It stands beside a warning
// or an error, and its answer does the work of a setting or a map.
type Question struct {
	Place      `json:"-"` // the cell that gave rise to the question
	Text       string     `json:"-"` // in plain words, for someone who knows nothing of our settings
	Rows       int        `json:"-"` // that the question bears on, or 0
	Suggestion string     `json:"-"` // shown, but never applied

	// Topic tells the question from all others, in every month's run.
	Topic string `json:"topic"`
	// Choices fill the drop-down. An answer may also be typed.
	Choices []Choice `json:"choices,omitempty"`
	// Says is what an answer means, unless its choice says otherwise. A Value that
	// holds TheAnswer, or a Header that is TheAnswer, takes the answer in its place.
	Says []Statement `json:"says,omitempty"`
	// Dated marks an answer that holds for one export only, such as a date or an
	// exchange rate. It is asked again for another export.
	Dated bool `json:"dated,omitempty"`
}

// TheAnswer stands for the user's answer in Question.Says.
const TheAnswer = "{answer}"

// Choice is an entry of a question's drop-down.
type Choice struct {
	Label string      `json:"label"`
	Says  []Statement `json:"says,omitempty"` // nil takes those of the question
}

// Choices makes choices that each mean what their question says.
func Choices(labels ...string) []Choice {
	choices := make([]Choice, len(labels))
	for i, label := range labels {
		choices[i].Label = label
	}
	return choices
}

// Statement is one entry of a setting or one row of a map. Stored results hold
// statements, so their kinds and fields must keep their meaning.
type Statement struct {
	Kind   StatementKind `json:"kind"`
	Header string        `json:"header,omitempty"` // the user's name for a column or a sheet
	Column string        `json:"column,omitempty"` // our name for a column or a setting
	Code   string        `json:"code,omitempty"`
	Value  string        `json:"value,omitempty"`
}

// StatementKind says which setting or map a statement belongs to.
type StatementKind string

// The kinds of statement.
const (
	SetsSetting  StatementKind = "setting"  // the setting Column is Value
	NamesColumn  StatementKind = "column"   // Column names: Header = Value; on our sheet Code alone, if one is given
	SetsDefault  StatementKind = "default"  // Column defaults: Column = Value; on our sheet Code and the user's sheet Header alone, if given
	NamesSheet   StatementKind = "sheet"    // Sheet names: Header = Value
	NamesLookup  StatementKind = "look-up"  // Lookup sheets: Header
	FiltersRows  StatementKind = "filter"   // Row filter: Header, with the test Code, against Value
	MapsCode     StatementKind = "code"     // Value map: Column, Code, Value; under Header alone, if one is given
	AddsRow      StatementKind = "row"      // the sheet of ours named Header has a row with the key Code and Value in Column
	DatesRows    StatementKind = "date"     // the column Header holds the date of each row
	DatesByTitle StatementKind = "title"    // the text above the book's header holds the valuation date
	ConfirmsFact StatementKind = "confirms" // the assumption Code is right
)

// AboutSetting asks for the value of a setting.
func AboutSetting(at Place, text, setting string, choices []string, suggestion string) Question {
	return Question{
		Place: at, Text: text, Topic: "setting " + setting, Choices: Choices(choices...), Suggestion: suggestion,
		Says: []Statement{{Kind: SetsSetting, Column: setting, Value: TheAnswer}},
	}
}

// NotNeeded is the choice that leaves a column or a sheet unused.
const NotNeeded = "not needed"

// AnyCode is the Code of a MapsCode that stands for every cell that is not blank.
const AnyCode = "{any}"

// Ignore is what Column names and Sheet names call a column or a sheet that is not needed.
const Ignore = "ignore"

// IgnoringColumn is the choice that confirms that a column is not needed.
func IgnoringColumn(label, header string) Choice {
	return Choice{Label: label, Says: []Statement{{Kind: NamesColumn, Header: header, Value: Ignore}}}
}

// Naming says that a header of the user's is one of our columns, or Ignore. It
// holds on the sheet of ours that has the given name.
func Naming(sheet, header, ours string) Statement {
	return Statement{Kind: NamesColumn, Code: sheet, Header: header, Value: ours}
}

// Saying makes a choice that means the statements.
func Saying(label string, statements ...Statement) Choice {
	return Choice{Label: label, Says: statements}
}

// Confirming says that an assumption is right. See Input.Confirms in package sheets.
func Confirming(fact string) Statement { return Statement{Kind: ConfirmsFact, Code: fact} }

// Statements gives what an answer to the question means.
func (q Question) Statements(answer string) []Statement {
	says := q.Says
	for _, choice := range q.Choices {
		if choice.Says != nil && strings.EqualFold(choice.Label, answer) {
			says = choice.Says
		}
	}
	says = slices.Clone(says)
	for i := range says {
		says[i].Value = strings.ReplaceAll(says[i].Value, TheAnswer, answer)
		if says[i].Header == TheAnswer {
			says[i].Header = answer
		}
	}
	return says
}

// maxQuestions bounds the questions of one run. The rest are asked once those are answered.
const maxQuestions = 500

// Ask records a question, unless one on its topic stands already.
func (l *Log) Ask(q Question) {
	if len(l.questions) < maxQuestions && !l.Asked(q.Topic) {
		l.questions = append(l.questions, q)
	}
}

// Asked reports whether a question on the topic stands.
func (l *Log) Asked(topic string) bool {
	return slices.ContainsFunc(l.questions, func(q Question) bool { return q.Topic == topic })
}

// Questions lists what was asked, in order.
func (l *Log) Questions() []Question { return l.questions }
