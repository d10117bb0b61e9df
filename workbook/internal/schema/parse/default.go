package parse

import (
	"errors"
	"strings"
	"sync"
	"time"

	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/xlsx"
)

var (
	defaults  sync.Map // of *value, by *Column
	noDefault Value
)

// DefaultOf gives a column's Default, which CheckDeclaration vouches for.
func DefaultOf(c *schema.Column) *Value {
	if c.Default == "" {
		return &noDefault
	}
	if known, ok := defaults.Load(c); ok {
		return known.(*Value)
	}
	r := Reader{Column: c, Label: c.Name, Unit: ReadHeading(c.Name).Unit, Evidence: Evidence{Marks: DecimalPoint}, Log: new(issue.Log)}
	v := r.Read(xlsx.Cell{Kind: xlsx.Text, Text: c.Default})
	defaults.Store(c, &v)
	return &v
}

// CheckDeclaration finds mistakes in a declaration. The catalogue's test calls it.
func CheckDeclaration(c *schema.Column) error {
	switch {
	case DefaultOf(c).Form == Invalid:
		return errors.New("its default is not a valid value")
	case !strings.HasSuffix(c.Help, "."):
		return errors.New("its help is not a sentence")
	case c.Family != nil && c.Default != "":
		return errors.New("it is a family, which has no default")
	case (c.Kind == schema.Choice) != (len(c.Choices) > 0):
		return errors.New("its kind and its choices disagree")
	}
	return nil
}

// Spell gives a single value as text that reads back the same.
func Spell(c *schema.Column, v Value) string {
	switch {
	case v.Form <= Invalid:
		return ""
	case c.Kind == schema.Text || c.Kind == schema.Choice:
		return v.Text
	case c.Kind == schema.Flag:
		return c.ChoiceNames()[1-int(v.Number)]
	case v.Form == serial:
		return v.Term().Date.Format(time.DateOnly)
	case v.Form != Plain:
		return v.Term().String()
	}
	return c.Show(v.Number)
}
