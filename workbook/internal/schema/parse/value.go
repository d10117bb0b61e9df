// Package parse turns a cell into a value of its declared column: a number in
// any convention, a rate with its unit, a date, a tenor, a choice or a list. It also splits a header into its name and its unit.
package parse

import (
	"math"
	"slices"
	"strings"

	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/spelling"
	"creditsheet/workbook/internal/xlsx"
)

// Value is a cell as its column understands it.
type Value struct {
	Form   Form
	Number float64
	Text   string
	List   []Value
}

// Form says whether a value is there, and for a time, how it was given.
type Form uint8

// The forms. Those above Invalid hold a value.
const (
	Blank   Form = iota
	Invalid      // and reported
	Plain
	months
	days
	serial // a date
)

// Term gives the value of a Time or a Date column.
func (v Value) Term() Term {
	switch v.Form {
	case serial:
		return Term{Date: xlsx.DayOf(v.Number)}
	case months:
		return Term{Months: int(v.Number), Years: v.Number / 12}
	case days:
		return Term{Days: int(v.Number), Years: v.Number / 365}
	}
	return Term{Years: v.Number}
}

// Reader turns the cells of one column into values.
type Reader struct {
	Column     *schema.Column
	Label      string // names the column in messages
	Header     string // as the user wrote it, if the cells stand under one that Column names can name
	Sheet      string // our name for the sheet that has the Header
	Unit       Unit   // of the header
	Complement bool
	Evidence
	Log          *issue.Log
	At           issue.Place
	noted        map[string]bool
	options      map[string]string // a Choice's names, by the text met
	unknown      []UnknownCode     // in order of first appearance
	inPercent    int               // how many bare rates were in range only as per cent
	unknownIndex map[string]int    // by spelling.CodeKey
	currency     string            // the first sign met
}

// Largest bounds every number, so that sums and squares of them stay finite.
const Largest = 1e18

// Fail records an error at the cell being read, and gives an invalid value.
func (r *Reader) Fail(format string, args ...any) Value {
	r.Log.Errorf(r.At, format, args...)
	return Value{Form: Invalid}
}

// once records an issue at the first cell of the column that it holds for.
func (r *Reader) once(severity issue.Severity, format string, args ...any) {
	if r.noted == nil {
		r.noted = make(map[string]bool)
	}
	if !r.noted[format] {
		r.noted[format] = true
		r.Log.Addf(severity, r.At, format, args...)
	}
}

// quiet gives a copy whose issues go nowhere.
func (r *Reader) quiet() Reader {
	quiet := *r
	quiet.Header = ""
	quiet.Log = new(issue.Log)
	quiet.noted = nil
	return quiet
}

// Peek gives a cell's figure, even one out of range, and reports nothing.
func (r *Reader) Peek(c xlsx.Cell) (float64, bool) {
	if r.Column.Kind < schema.Number || r.Column.List || c.Kind == xlsx.Empty {
		return 0, false
	}
	isQuantity := r.Column.Kind == schema.Amount || r.Column.Kind == schema.Number
	if c.Kind == xlsx.Number && c.Shown == xlsx.Plain && isQuantity && r.Unit.Exponent() == 0 && !r.Column.InMillions() {
		return c.Number, true
	}
	if c.Kind == xlsx.Date && r.Column.Kind == schema.Date {
		return math.Floor(c.Number + 1e-9), true
	}
	quiet := r.quiet()
	quiet.Column = &schema.Column{Name: r.Column.Name, Kind: r.Column.Kind}
	v := quiet.Read(c)
	return v.Number, v.Form > Invalid
}

func (r *Reader) failAsWrongKind(c xlsx.Cell) Value {
	return r.Fail("%s is %s, but must be %s. Correct the cell.", r.Label, Quoted(c), r.Column.Accepts())
}

// Quoted spells a cell for a message.
func Quoted(c xlsx.Cell) string {
	if c.Kind == xlsx.Text {
		return `"` + spelling.Shortened(c.Text, 60) + `"`
	}
	return spelling.Shortened(c.String(), 60)
}

var (
	errorCodes = spelling.WordSet("#N/A #DIV/0! #VALUE! #REF! #NAME? #NUM! #NULL! #SPILL! #CALC! #NV #WERT! #BEZUG! #ZAHL! #VALEUR! #NOM?")
	noValues   = []string{"n/a", "na", "n.a.", "null", "-", "--", "–", "—"}
)

// IsNoValue reports whether text is a way of writing a blank.
func IsNoValue(text string) bool {
	return len(text) < 5 && slices.ContainsFunc(noValues, func(s string) bool { return len(s) == len(text) && strings.EqualFold(s, text) })
}

// Read gives the value of the cell at r.At, and reports what is wrong with the cell.
func (r *Reader) Read(c xlsx.Cell) Value {
	if c.Kind == xlsx.Text {
		c.Text = spelling.Tidy(c.Text)
	}
	switch text := c.Kind == xlsx.Text; {
	case c.Kind == xlsx.Empty || text && c.Text == "":
		return Value{}
	case c.Kind == xlsx.Error || text && c.Text[0] == '#' && errorCodes[c.Text]:
		return r.Fail("%s holds the error %s. Correct the formula, or type the value.", r.Label, c.Text)
	case c.Kind == xlsx.Unsaved:
		return r.Fail("%s is a formula with no saved value. Open the workbook in your spreadsheet program, let it calculate, and save it.", r.Label)
	case text && IsNoValue(c.Text) && !(r.Column.Kind == schema.Text && r.Column.Required) && r.choice(c.Text) == "":
		// Taken as a name, n/a would make one obligor of all who have none.
		r.once(issue.Note, "%s is %s, which is read as a blank. The same holds for any such cell further down.", r.Label, Quoted(c))
		return Value{}
	case r.Column.List:
		return r.readList(c)
	}
	return r.readOne(c)
}

func (r *Reader) readOne(c xlsx.Cell) Value {
	switch r.Column.Kind {
	case schema.Text:
		return Value{Form: Plain, Text: c.String()}
	case schema.Choice:
		return r.readChoice(c)
	case schema.Flag:
		return r.readFlag(c)
	case schema.Time, schema.Date:
		return r.readTime(c)
	}
	return r.readNumber(c)
}

func (r *Reader) readChoice(c xlsx.Cell) Value {
	if name := r.choice(c.String()); name != "" {
		return Value{Form: Plain, Text: name}
	}
	return r.unknownCode(c)
}

// choice gives the name of the option that text spells, or "".
func (r *Reader) choice(text string) string {
	name, known := r.options[text]
	if known || r.Column.Kind != schema.Choice {
		return name
	}
	key := spelling.Fold(text)
	if i := slices.IndexFunc(r.Column.Choices, func(o schema.Option) bool {
		return slices.Contains(o.Also, text) || key != "" && (spelling.Fold(o.Name) == key || spelling.SpelledAs(key, o.Also))
	}); i >= 0 {
		name = r.Column.Choices[i].Name
	}
	if r.options == nil {
		r.options = make(map[string]string)
	}
	r.options[text] = name
	return name
}

func (r *Reader) readFlag(c xlsx.Cell) Value {
	switch strings.TrimSuffix(strings.ToLower(spelling.Narrow(c.String())), ".") {
	case "yes", "y", "true", "t", "1", "1.0", "x", "on", "ja", "j", "oui", "sim", "tak", "sì", "si", "sí", "wahr", "vrai", "✓", "✔":
		return Value{Form: Plain, Number: 1}
	case "no", "n", "false", "f", "0", "0.0", "off", "nein", "não", "nie", "nej", "non", "nee", "falsch", "faux":
		return Value{Form: Plain}
	}
	return r.unknownCode(c)
}
