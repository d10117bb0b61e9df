package report

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

// spread is the range of sizes among some numbers, zeros apart.
type spread struct{ least, most float64 }

func (s *spread) add(x float64) {
	x = math.Abs(x)
	if x > 0 {
		s.most = max(s.most, x)
		if s.least == 0 || x < s.least {
			s.least = x
		}
	}
}

// numberFormat is how the numbers of one unit are shown in one column.
type numberFormat struct {
	unit       Unit
	decimals   int
	scientific bool
}

// decimalsFor is enough to show that many significant digits of x, within limits.
func decimalsFor(x float64, digits, fewest, most int) int {
	if x == 0 {
		return fewest
	}
	return min(max(digits-1-int(math.Floor(math.Log10(x))), fewest), most)
}

// fullDecimals is enough to show ten digits of a small number without an exponent.
func fullDecimals(x float64) int { return decimalsFor(x, 10, 1, 24) }

func formatFor(unit Unit, s spread) numberFormat {
	f := numberFormat{unit: unit}
	switch unit {
	case InMoney:
		f.decimals = decimalsFor(s.most, 5, 0, 6)
		if f.decimals == 1 {
			f.decimals = 2
		}
	case InNumbers:
		f.decimals = max(decimalsFor(s.most, 5, 0, 6), decimalsFor(s.least, 2, 0, 6))
	case InPercent:
		f.decimals = decimalsFor(100*s.least, 2, 2, 4)
	case InBasisPoints:
		f.decimals = decimalsFor(s.most, 3, 2, 4)
	case InYears:
		f.decimals = 2
	case InFull:
		f.decimals = decimalsFor(s.most, 10, 0, 12)
	}
	// Below this, a figure is as good as 0 to a reader. The cell keeps all its digits.
	const smallestShown, small = 1e-9, 1e-5
	isSmall := s.most > 0 && s.most < small
	switch {
	case s.most >= 1e15:
		f.scientific = true
	case isSmall && unit == InFull:
		f.decimals = decimalsFor(s.most, 6, 0, 18)
	case isSmall && s.most < smallestShown:
		f.decimals = 2
	case isSmall && unit == InPercent:
		f.decimals = decimalsFor(100*s.most, 2, 2, 8)
	case isSmall && unit != InYears:
		f.decimals = decimalsFor(s.most, 2, 2, 10)
	}
	return f
}

// code gives the spreadsheet's format code.
func (f numberFormat) code() string {
	fraction := strings.TrimSuffix("."+strings.Repeat("0", f.decimals), ".")
	switch {
	case f.unit <= InWords:
		return ""
	case f.unit == InDates:
		return "yyyy-mm-dd"
	case f.unit == InCalendarYears:
		return "0"
	case f.scientific && f.unit == InFull:
		return "0.0####E+00"
	case f.unit == InFull && f.decimals > 0:
		return "#,##0.0" + strings.Repeat("#", f.decimals-1)
	case f.scientific:
		return "0.0E+00"
	case f.unit == InPercent:
		return "0" + fraction + "%"
	}
	return "#,##0" + fraction
}

// show gives what a spreadsheet shows for a number.
func (f numberFormat) show(x float64) string {
	switch {
	case f.unit == InDates:
		return Value{Unit: InDates, Number: x}.cell().String()
	case f.unit == InFull && !f.scientific && math.Abs(x) < 1e-4: // for which 'g' gives an exponent
		digits := strconv.FormatFloat(x, 'f', fullDecimals(math.Abs(x)), 64)
		return strings.TrimSuffix(strings.TrimRight(digits, "0"), ".")
	case f.unit == InFull, f.unit == InCalendarYears:
		return strconv.FormatFloat(x, 'g', 10, 64)
	case f.scientific:
		return strconv.FormatFloat(x, 'E', 1, 64)
	case f.unit == InPercent:
		return f.rounded(100*x) + "%"
	}
	s := f.rounded(x)
	whole, _, _ := strings.Cut(s, ".")
	for i := len(whole) - 3; i > 0 && s[i-1] != '-'; i -= 3 {
		s = s[:i] + "," + s[i:]
	}
	return s
}

// rounded rounds a half away from zero, as a spreadsheet does. Left to strconv, a
// sentence would give 9.125% as 9.12%, beside a cell that shows 9.13%.
func (f numberFormat) rounded(x float64) string {
	const nudge = 1 + 1e-15 // beyond the digits that a spreadsheet shows
	if math.Abs(x)*math.Pow10(f.decimals) < 1e14 {
		x *= nudge
	}
	return strconv.FormatFloat(x, 'f', f.decimals, 64)
}

func (v Value) format() numberFormat {
	var s spread
	s.add(v.Number)
	return formatFor(v.Unit, s)
}

// String shows the value as a sheet would if it stood alone.
func (v Value) String() string {
	switch {
	case v.Unit <= InWords:
		return v.Text
	case !v.finite():
		return "?"
	case v.Unit == InBasisPoints:
		return v.format().show(v.Number) + " bp"
	}
	return v.format().show(v.Number)
}

// Level spells a confidence level or another round rate for a label: 99.9%.
func Level(x float64) string { return strconv.FormatFloat(100*x, 'g', 10, 64) + "%" }

// columnLook is what a pass over a column's values decides.
type columnLook struct {
	formats [unitCount]numberFormat
	used    [unitCount]bool
	width   float64 // in characters
	numeric bool
	wraps   bool
}

// widestText is the width at which a column's text starts to wrap.
const widestText = 90

// looks gives the look of each column.
func (t Table) looks() []columnLook {
	if t.Uniform {
		return append([]columnLook{lookOf(t.Len, t.Columns[0])}, slices.Repeat([]columnLook{lookOf(t.Len, t.Columns[1:]...)}, len(t.Columns)-1)...)
	}
	looks := make([]columnLook, len(t.Columns))
	for j, c := range t.Columns {
		looks[j] = lookOf(t.Len, c)
	}
	narrowProse(looks)
	return looks
}

// narrowProse makes several columns of long text share the width of a page.
func narrowProse(looks []columnLook) {
	const prose, page = 40.0, 190.0
	room := page
	long := 0.0
	for _, look := range looks {
		if look.width > prose {
			long++
		} else {
			room -= look.width
		}
	}
	for j := range looks {
		if share := max(room/long, prose); long > 1 && looks[j].width > share {
			looks[j].width = share
			looks[j].wraps = true
		}
	}
}

// lookOf gives one look that suits all of the columns.
func lookOf(rows int, columns ...Column) columnLook {
	var look columnLook
	var spreads [unitCount]spread
	text := 0
	for _, c := range columns {
		for i := range rows {
			v := c.Value(i)
			look.used[v.Unit] = true
			spreads[v.Unit].add(v.Number)
			if len(v.Text) > text {
				text = max(text, utf8.RuneCountInString(v.Text))
			}
		}
	}
	// Short text may be all capitals, which are wider than the digits that widths count in.
	look.width = min(float64(text)+0.2*float64(min(text, 20))+3, widestText)
	look.wraps = look.width == widestText
	for u := InNumbers; u < unitCount; u++ {
		if look.used[u] {
			look.formats[u] = formatFor(u, spreads[u])
			look.numeric = true
			look.width = max(look.width, float64(len(look.formats[u].show(spreads[u].most))+4))
		}
	}
	if look.used[InFull] {
		look.width = max(look.width, 20, float64(fullDecimals(spreads[InFull].least)+5))
	}
	look.numeric = look.numeric || !look.used[InWords]
	for _, c := range columns {
		look.width = max(look.width, headerWidth(c.Name))
	}
	return look
}

// headerWidth lets a header take two lines, and leaves room for its filter button.
func headerWidth(name string) float64 {
	longest := min(utf8.RuneCountInString(name), 24)/2 + 1
	for word := range strings.FieldsSeq(name) {
		longest = max(longest, utf8.RuneCountInString(word))
	}
	return float64(longest + 6)
}

// Lines estimates how many lines wrapped text takes in a cell of that width.
func Lines(text string, width float64) int {
	room := max(int(1.06*width)-3, 1)
	lines := 0 // prose is a little narrower than digits
	for paragraph := range strings.SplitSeq(text, "\n") {
		used := 0
		lines++
		for word := range strings.FieldsSeq(paragraph) {
			n := utf8.RuneCountInString(word)
			if used > 0 && used+n > room {
				lines++
				used = 0
			}
			lines += (n - 1) / room
			used += (n-1)%room + 2
		}
	}
	return lines
}
