package schema

import (
	"errors"
	"slices"
	"strings"

	"creditsheet/workbook/internal/xlsx"
)

// value is a cell as its column understands it.
type value struct {
	form   form
	number float64
	text   string
	list   []value
}

type form uint8

const (
	blank   form = iota
	invalid      // and reported
	plain
	months
	days
	serial // a date
)

func (v value) term() Term {
	switch v.form {
	case serial:
		return Term{Date: xlsx.DayOf(v.number)}
	case months:
		return Term{Months: int(v.number), Years: v.number / 12}
	case days:
		return Term{Days: int(v.number), Years: v.number / 365}
	}
	return Term{Years: v.number}
}

// cellReader turns the cells of one column into values.
type cellReader struct {
	column     *Column
	label      string // names the column in messages
	unit       unit   // of the header
	complement bool
	evidence
	log      *Log
	at       Place
	noted    map[string]bool
	options  map[string]string // a Choice's names, by the text met
	currency string            // the first sign met
}

// largest bounds every number, so that sums and squares of them stay finite.
const largest = 1e18

func (r *cellReader) fail(format string, args ...any) value {
	r.log.Errorf(r.at, format, args...)
	return value{form: invalid}
}

// once records an issue at the first cell of the column that it holds for.
func (r *cellReader) once(severity Severity, format string, args ...any) {
	if r.noted == nil {
		r.noted = make(map[string]bool)
	}
	if !r.noted[format] {
		r.noted[format] = true
		r.log.Addf(severity, r.at, format, args...)
	}
}

// quiet gives a copy whose issues go nowhere.
func (r *cellReader) quiet() cellReader {
	quiet := *r
	quiet.log, quiet.noted = new(Log), nil
	return quiet
}

// peek gives a cell's figure, even one out of range, and reports nothing.
func (r *cellReader) peek(c xlsx.Cell) (float64, bool) {
	if r.column.Kind < Number || r.column.List || c.Kind == xlsx.Empty {
		return 0, false
	}
	quiet := r.quiet()
	quiet.column = &Column{Name: r.column.Name, Kind: r.column.Kind}
	v := quiet.read(c)
	return v.number, v.form > invalid
}

func (r *cellReader) misfit(c xlsx.Cell) value {
	return r.fail("%s is %s, but must be %s. Correct the cell.", r.label, quoted(c), r.column.Accepts())
}

func quoted(c xlsx.Cell) string {
	if c.Kind == xlsx.Text {
		return `"` + shortened(c.Text, 60) + `"`
	}
	return shortened(c.String(), 60)
}

var (
	errorCodes = wordSet("#N/A #DIV/0! #VALUE! #REF! #NAME? #NUM! #NULL! #SPILL! #CALC! #NV #WERT! #BEZUG! #ZAHL! #VALEUR! #NOM?")
	noValues   = []string{"n/a", "na", "n.a.", "null", "-", "--", "–", "—"}
)

// isNoValue reports whether text is a way of writing a blank.
func isNoValue(text string) bool {
	return len(text) < 5 && slices.ContainsFunc(noValues, func(s string) bool { return len(s) == len(text) && strings.EqualFold(s, text) })
}

func (r *cellReader) read(c xlsx.Cell) value {
	if c.Kind == xlsx.Text {
		c.Text = tidy(c.Text)
	}
	switch text := c.Kind == xlsx.Text; {
	case c.Kind == xlsx.Empty || text && c.Text == "":
		return value{}
	case c.Kind == xlsx.Error || text && c.Text[0] == '#' && errorCodes[c.Text]:
		return r.fail("%s holds the error %s. Mend the formula, or type the value.", r.label, c.Text)
	case c.Kind == xlsx.Unsaved:
		return r.fail("%s is a formula with no saved value. Open the workbook in your spreadsheet program, let it calculate, and save it.", r.label)
	case text && isNoValue(c.Text) && !(r.column.Kind == Text && r.column.Required) && r.choice(c.Text) == "":
		// Taken as a name, n/a would make one obligor of all who have none.
		r.once(Note, "%s is %s, here and maybe further down. That is read as a blank.", r.label, quoted(c))
		return value{}
	case r.column.List:
		return r.readList(c)
	}
	return r.readOne(c)
}

func (r *cellReader) readOne(c xlsx.Cell) value {
	switch r.column.Kind {
	case Text:
		return value{form: plain, text: c.String()}
	case Choice:
		return r.readChoice(c)
	case Flag:
		return r.readFlag(c)
	case Time, Date:
		return r.readTime(c)
	}
	return r.readNumber(c)
}

func (r *cellReader) readChoice(c xlsx.Cell) value {
	if name := r.choice(c.String()); name != "" {
		return value{form: plain, text: name}
	}
	return r.misfit(c)
}

// choice gives the name of the option that text spells, or "".
func (r *cellReader) choice(text string) string {
	name, known := r.options[text]
	if known || r.column.Kind != Choice {
		return name
	}
	key := Fold(text)
	if i := slices.IndexFunc(r.column.Choices, func(o Option) bool {
		return slices.Contains(o.Also, text) || key != "" && (Fold(o.Name) == key || spelledAs(key, o.Also))
	}); i >= 0 {
		name = r.column.Choices[i].Name
	}
	if r.options == nil {
		r.options = make(map[string]string)
	}
	r.options[text] = name
	return name
}

func (r *cellReader) readFlag(c xlsx.Cell) value {
	switch strings.TrimSuffix(strings.ToLower(narrow(c.String())), ".") {
	case "yes", "y", "true", "t", "1", "1.0", "x", "on", "ja", "j", "oui", "si", "sí", "wahr", "vrai", "✓", "✔":
		return value{form: plain, number: 1}
	case "no", "n", "false", "f", "0", "0.0", "off", "nein", "non", "nee", "falsch", "faux":
		return value{form: plain}
	}
	return r.misfit(c)
}

// defaultValue gives the column's Default, which CheckDeclaration vouches for.
func (c *Column) defaultValue() *value {
	if c.Default != "" {
		c.once.Do(c.readDefault)
	}
	return &c.fallback
}

func (c *Column) readDefault() {
	r := cellReader{column: c, label: c.Name, unit: parseHeading(c.Name).unit, evidence: evidence{marks: decimalPoint}, log: new(Log)}
	c.fallback = r.read(xlsx.Cell{Kind: xlsx.Text, Text: c.Default})
}

// CheckDeclaration finds slips in a declaration. The catalogue's test calls it.
func (c *Column) CheckDeclaration() error {
	switch {
	case c.defaultValue().form == invalid:
		return errors.New("its default is not a valid value")
	case !strings.HasSuffix(c.Help, "."):
		return errors.New("its help is not a sentence")
	case (c.Kind == Choice) != (len(c.Choices) > 0):
		return errors.New("its kind and its choices disagree")
	}
	return nil
}
