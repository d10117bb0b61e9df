package parse

import (
	"fmt"
	"strings"

	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/spelling"
	"creditsheet/workbook/internal/xlsx"
)

// UnknownCode is a code that is none of its column's choices.
type UnknownCode struct {
	Code  string
	First issue.Place
	Rows  int
}

// unknownCode counts a code under a header, for UnknownCodes. Anywhere else it is an error at once.
func (r *Reader) unknownCode(c xlsx.Cell) Value {
	if r.Header == "" {
		return r.failAsWrongKind(c)
	}
	key := spelling.CodeKey(c.String())
	i, met := r.unknownIndex[key]
	if !met {
		if r.unknownIndex == nil {
			r.unknownIndex = make(map[string]int)
		}
		i = len(r.unknown)
		r.unknownIndex[key] = i
		r.unknown = append(r.unknown, UnknownCode{Code: c.String(), First: r.At})
	}
	r.unknown[i].Rows++
	return Value{Form: Invalid}
}

// UnknownCodes lists the codes that were read as Invalid and are still to be reported.
func (r *Reader) UnknownCodes() []UnknownCode { return r.unknown }

// UnitQuestion asks in which unit the bare numbers under a header are. sheet is our name for its sheet.
func UnitQuestion(at issue.Place, sheet, header string, c *schema.Column, suggestion Unit) issue.Question {
	units := []Unit{InYears, InMonths, InDays}
	if c.Kind == schema.Rate {
		units = []Unit{InPercent, InBasisPoints, InFraction}
	}
	q := issue.Question{Place: at, Topic: "unit of " + sheet + " " + spelling.Fold(header), Suggestion: suggestion.String()}
	q.Text = fmt.Sprintf(`Are the numbers under "%s" %s?`, header, spelling.JoinWords(spelling.Each(units, Unit.String), "or"))
	for _, u := range units {
		name := NameWithUnit(c, u)
		q.Choices = append(q.Choices, issue.Choice{Label: u.String(), Says: []issue.Statement{issue.Naming(sheet, header, name)}})
	}
	return q
}

// NameWithUnit gives a header that says which unit a column is in, such as "Maturity (months)".
func NameWithUnit(c *schema.Column, u Unit) string {
	if u == NoUnit {
		return c.Name
	}
	return WithoutUnitBrackets(c.Name) + " (" + strings.Replace(u.String(), "fractions", "fraction", 1) + ")"
}

// askUnit asks for the unit of the column being read, if it has a header that names none.
func (r *Reader) askUnit(suggestion Unit) {
	if r.Header == "" || r.Unit != NoUnit || r.noted[unitAsked] {
		return
	}
	if r.noted == nil {
		r.noted = make(map[string]bool)
	}
	r.noted[unitAsked] = true
	named := r.Column
	if r.Complement {
		named = &schema.Column{Name: r.Column.Complement[0], Kind: r.Column.Kind}
	}
	r.Log.Ask(UnitQuestion(r.At, r.Sheet, r.Header, named, suggestion))
}

const unitAsked = "the unit was asked for"

// Settings that decide what the cells of a column leave open.
const (
	DecimalMarkSetting = "Decimal mark"
	DateOrderSetting   = "Date order"
)

func (r *Reader) askDecimalMark(c xlsx.Cell, suggestion string) {
	text := fmt.Sprintf("Which is the decimal mark in your figures, such as %s?", Quoted(c))
	r.Log.Ask(issue.AboutSetting(r.At, text, DecimalMarkSetting, []string{"point", "comma"}, suggestion))
}

func (r *Reader) askDateOrder(c xlsx.Cell) {
	text := fmt.Sprintf("Does the day or the month come first in your dates, such as %s?", Quoted(c))
	r.Log.Ask(issue.AboutSetting(r.At, text, DateOrderSetting, []string{"day first", "month first"}, ""))
}
