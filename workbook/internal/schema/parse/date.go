package parse

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"creditsheet/workbook/internal/schema/spelling"
)

// Orders records which orders of day and month some text gives proof of.
type Orders uint8

// The orders of day and month.
const (
	DayFirst Orders = 1 << iota
	MonthFirst
)

// dateText is a date written as text. If open, its day and month may be the other way round.
type dateText struct {
	year, month, day int
	open             bool
	short            bool // its year had two digits
}

var (
	timeOfDay  = regexp.MustCompile(`[t ]\d{1,2}:\d\d.*$`)
	dateFields = regexp.MustCompile(`^'?(?:\pL{2,10}\.?,? )??(\d{1,4}|\pL{3,10})(?:st|nd|rd|th)?[-/., ]+(\d{1,2}|\pL{3,10})(?:st|nd|rd|th)?[-/., ]+(\d{1,4})\.?$`)
	dateRun    = regexp.MustCompile(`^(\d{4})(\d\d)(\d\d)$|^(\d\d?)([a-z]{3})(\d{4}|\d\d)$`)
	// By month: English, German, French, Spanish, Italian and Dutch.
	monthNames = [][]string{
		{"january", "januar", "janvier", "enero", "gennaio", "januari"}, {"february", "februar", "février", "febrero", "febbraio", "februari"},
		{"march", "märz", "mrz", "mars", "marzo", "maart", "mrt"}, {"april", "avril", "abril", "aprile"}, {"may", "mai", "mayo", "maggio", "mei"},
		{"june", "juni", "juin", "junio", "giugno"}, {"july", "juli", "juillet", "julio", "luglio"}, {"august", "août", "agosto", "augustus"},
		{"september", "septembre", "septiembre", "settembre"}, {"october", "oktober", "octobre", "octubre", "ottobre"},
		{"november", "novembre", "noviembre"}, {"december", "dezember", "diciembre", "dicembre", "décembre"},
	}
	foldedMonths = spelling.Each(monthNames, func(names []string) []string { return spelling.Each(names, spelling.Fold) })
)

// monthNamed gives the one month, from 1, that has a name which starts so, or 0.
func monthNamed(text string) int {
	key := spelling.Fold(text)
	found := 0
	for i, names := range foldedMonths {
		if slices.ContainsFunc(names, func(name string) bool { return strings.HasPrefix(name, key) }) {
			if found != 0 {
				return 0
			}
			found = i + 1
		}
	}
	return found
}

// IsMonth reports whether a word is the name of a month, or its first three letters or more.
func IsMonth(word string) bool { return len(word) >= 3 && monthNamed(word) != 0 }

func readDateText(text string) (dateText, bool) {
	if len(text) < len("1/2/30") || len(text) > 60 {
		return dateText{}, false
	}
	m := numericFields(text)
	if m == nil {
		m = anyFields(text)
	}
	if m == nil {
		return dateText{}, false
	}
	var d dateText
	var year, month, day string
	switch first, second, third := m[0], m[1], m[2]; {
	case first[0] > '9':
		month = first
		day = second
		year = third
	case len(first) == 4:
		year = first
		month = second
		day = third
	default:
		day = first
		month = second
		year = third
		d.open = second[0] <= '9'
	}
	d.year, _ = strconv.Atoi(year)
	d.day, _ = strconv.Atoi(day)
	d.month, _ = strconv.Atoi(month)
	if month[0] > '9' {
		d.month = monthNamed(month)
	}
	if len(year) == 2 {
		d.year = 1970 + (d.year+30)%100
		d.short = true // 1970 to 2069
	}
	return d, len(year)%2 == 0
}

// numericFields is the short way for 2030-06-20, 20.06.2030 and their like.
func numericFields(text string) []string {
	i := strings.IndexAny(text, "-/.")
	if i < 0 {
		return nil
	}
	fields := strings.Split(text, text[i:i+1])
	if len(fields) != 3 || len(fields[1]) > 2 || slices.ContainsFunc(fields, func(s string) bool { return s == "" || len(s) > 4 || !spelling.IsDigits(s) }) {
		return nil
	}
	return fields
}

func anyFields(text string) []string {
	text = timeOfDay.ReplaceAllString(strings.ToLower(spelling.Narrow(text)), "")
	if m := dateFields.FindStringSubmatch(text); m != nil {
		return m[1:]
	}
	if m := dateRun.FindStringSubmatch(text); m != nil {
		return slices.DeleteFunc(m[1:], func(s string) bool { return s == "" })
	}
	return nil
}

// under gives the date if the order is the given one, and whether it exists then.
func (d dateText) under(order Orders) (time.Time, bool) {
	if d.open && order == MonthFirst {
		d.day, d.month = d.month, d.day
	}
	t := time.Date(d.year, time.Month(d.month), d.day, 0, 0, 0, 0, time.UTC)
	return t, t.Day() == d.day && int(t.Month()) == d.month
}

// proves gives the one order under which the text is a date, or 0.
func (d dateText) proves() Orders {
	_, day := d.under(DayFirst)
	_, month := d.under(MonthFirst)
	switch {
	case day && !month:
		return DayFirst
	case month && !day:
		return MonthFirst
	}
	return 0
}

// Term is a point in time as the user gave it: a date, a tenor, or years.
type Term struct {
	Date   time.Time // zero unless a date was given
	Months int       // of a tenor such as 6M or 5Y
	Days   int       // of a tenor such as 2W or 30D
	Years  float64   // of anything but a date
}

// IsDate reports whether the term depends on the valuation date.
func (t Term) IsDate() bool { return !t.Date.IsZero() }

// WholeMonths gives a tenor, or years such as 0.5, in months.
func (t Term) WholeMonths() (int, bool) {
	months := math.Round(t.Years * 12)
	return int(months), !t.IsDate() && t.Days == 0 && math.Abs(t.Years*12-months) < 1e-6
}

// YearsFrom gives the term in years. A date counts Actual/365 from start.
func (t Term) YearsFrom(start time.Time) float64 {
	if t.IsDate() {
		return float64(t.Date.Unix()-start.Unix()) / (365 * 86400)
	}
	return t.Years
}

// String spells the term as a label: 6M, 5Y, 2.5Y or 2030-06-20.
func (t Term) String() string {
	months, whole := t.WholeMonths()
	switch {
	case t.IsDate():
		return t.Date.Format(time.DateOnly)
	case t.Days > 0 && t.Days%7 == 0:
		return strconv.Itoa(t.Days/7) + "W"
	case t.Days > 0:
		return strconv.Itoa(t.Days) + "D"
	case whole && months%12 != 0:
		return strconv.Itoa(months) + "M"
	}
	return strconv.FormatFloat(t.Years, 'f', -1, 64) + "Y"
}

var tenorForm = regexp.MustCompile(`^(?:(\d{1,4}(?:[.,]\d+)?) ?-?(?:y|yrs?|years?)\.?)? ?(?:(\d{1,5}) ?-?(?:m|mos?|mths?|months?)\.?)?$|^(\d{1,5}) ?-?(?:(w|wks?|weeks?)|d|days?)$`)

// Tenor reads such text as 6M, 5Y, 1Y6M, 2 weeks or O/N.
func Tenor(text string) (Term, bool) {
	v, ok := tenorValue(spelling.Tidy(text))
	return v.Term(), ok
}

func tenorValue(text string) (Value, bool) {
	text = strings.ToLower(spelling.Narrow(text))
	if text == "on" || text == "o/n" {
		return Value{Form: days, Number: 1}, true
	}
	m := tenorForm.FindStringSubmatch(text)
	if m == nil || text == "" {
		return Value{}, false
	}
	number := func(s string) float64 {
		x, _ := strconv.ParseFloat(strings.Replace(s, ",", ".", 1), 64) // "" gives 0
		return x
	}
	switch total := 12*number(m[1]) + number(m[2]); {
	case m[4] != "":
		return Value{Form: days, Number: 7 * number(m[3])}, true
	case m[3] != "":
		return Value{Form: days, Number: number(m[3])}, true
	case total != math.Trunc(total):
		return Value{Form: Plain, Number: number(m[1]) + number(m[2])/12}, true
	default:
		return Value{Form: months, Number: total}, true
	}
}

// IsDateText reports whether text is written as a date.
func IsDateText(text string) bool {
	_, ok := readDateText(spelling.Tidy(text))
	return ok
}
