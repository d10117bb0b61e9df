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
	marks      marks  // the decimal mark, if just one is proved
	orders     orders // likewise
	log        *Log
	at         Place
	noted      map[string]bool
	options    map[string]string // a Choice's names, by the text met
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

func (r *cellReader) misfit(c xlsx.Cell) value {
	return r.fail("%s is %s, but must be %s. Correct the cell.", r.label, quoted(c), r.column.Accepts())
}

func quoted(c xlsx.Cell) string {
	s := []rune(c.String())
	if len(s) > 60 {
		s = append(s[:60], '…')
	}
	if c.Kind == xlsx.Text {
		return `"` + string(s) + `"`
	}
	return string(s)
}

var (
	errorCodes = strings.Fields("#N/A #DIV/0! #VALUE! #REF! #NAME? #NUM! #NULL! #SPILL! #CALC!")
	noValue    = []string{"n/a", "na", "n.a.", "null", "-", "--", "–", "—"}
)

func (r *cellReader) read(c xlsx.Cell) value {
	if c.Kind == xlsx.Text {
		c.Text = tidy(c.Text)
	}
	switch text := c.Kind == xlsx.Text; {
	case c.Kind == xlsx.Empty || text && c.Text == "":
		return value{}
	case c.Kind == xlsx.Error || text && c.Text[0] == '#' && slices.Contains(errorCodes, c.Text):
		return r.fail("%s holds the error %s. Mend the formula, or type the value.", r.label, c.Text)
	case c.Kind == xlsx.Unsaved:
		return r.fail("%s is a formula with no saved value. Open the workbook in your spreadsheet program, let it calculate, and save it.", r.label)
	case text && r.column.Kind != Text && len(c.Text) < 5 && slices.Contains(noValue, strings.ToLower(c.Text)):
		r.once(Note, "%s is %s, here and maybe further down. That is read as a blank.", r.label, quoted(c))
		return value{}
	case r.column.List:
		return r.readList(c)
	}
	return r.readOne(c)
}

func (r *cellReader) readList(c xlsx.Cell) value {
	items := []xlsx.Cell{c}
	if c.Kind == xlsx.Text {
		items = nil
		for _, item := range splitList(c.Text, r.column.Kind) {
			items = append(items, xlsx.Cell{Kind: xlsx.Text, Text: item})
		}
	}
	if len(items) == 0 {
		return r.misfit(c)
	}
	all := value{form: plain}
	for _, item := range items {
		v := r.readOne(item)
		if v.form == invalid {
			return v
		}
		all.list = append(all.list, v)
	}
	return all
}

// splitList parts items at semicolons or commas, but not at a decimal comma:
// "99%, 99,9%" has two.
func splitList(text string, kind Kind) []string {
	text = strings.NewReplacer("\n", ";", "% ", "%;").Replace(text)
	if kind >= Number {
		text = strings.NewReplacer(", ", ";", "%,", "%;").Replace(text)
	}
	var items []string
	for item := range strings.SplitSeq(text, ";") {
		n, numeric := parseNumeral(strings.TrimSpace(item))
		whole := numeric && n.proves() == decimalComma && strings.Count(item, ",") == 1 && !strings.Contains(item, ".") &&
			(n.unit != noUnit || strings.Contains(text, ";"))
		if whole || kind == Text && strings.Contains(text, ";") {
			items = append(items, item)
		} else {
			items = append(items, strings.Split(item, ",")...)
		}
	}
	for i := range items {
		items[i] = strings.TrimSpace(items[i])
	}
	return slices.DeleteFunc(items, func(s string) bool { return s == "" })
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
	text := c.String()
	if name, ok := r.options[text]; ok {
		return value{form: plain, text: name}
	}
	key := Fold(text)
	for _, o := range r.column.Choices {
		if Fold(o.Name) == key || spelledAs(key, o.Also) {
			if r.options == nil {
				r.options = make(map[string]string)
			}
			r.options[text] = o.Name
			return value{form: plain, text: o.Name}
		}
	}
	return r.misfit(c)
}

func (r *cellReader) readFlag(c xlsx.Cell) value {
	switch strings.ToLower(c.String()) {
	case "yes", "y", "true", "t", "1", "1.0", "x", "on", "ja", "j", "oui", "si", "sí", "wahr", "vrai", "✓":
		return value{form: plain, number: 1}
	case "no", "n", "false", "f", "0", "0.0", "off", "nein", "non", "nee", "falsch", "faux":
		return value{form: plain}
	}
	return r.misfit(c)
}

// observe gathers what a cell proves about the decimal mark or the order of dates.
func (r *cellReader) observe(c xlsx.Cell) {
	if r.column.Kind < Number || r.column.List {
		return
	}
	if c.Kind == xlsx.Number && strings.Contains(c.Text, ".") {
		r.marks |= decimalPoint
	}
	if c.Kind != xlsx.Text {
		return
	}
	text := tidy(c.Text)
	if n, ok := parseNumeral(text); ok {
		r.marks |= n.proves()
	}
	if r.column.Kind >= Time {
		if d, ok := parseDateText(text); ok {
			r.orders |= d.proves()
		}
	}
}

// defaultValue gives the column's Default, which CheckDeclaration vouches for.
func (c *Column) defaultValue() value {
	c.once.Do(func() {
		r := cellReader{column: c, label: c.Name, unit: parseHeading(c.Name).unit, marks: decimalPoint, log: new(Log)}
		c.fallback = r.read(xlsx.Cell{Kind: xlsx.Text, Text: c.Default})
	})
	return c.fallback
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
