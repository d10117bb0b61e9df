package market

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"time"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/parse"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/schema/spelling"
	"creditsheet/workbook/internal/xlsx"
)

var (
	// nameAndTenor splits such headers as ALDER_5Y and "ALDER CDS EUR SR 5Y D14 Corp" at their last tenor, as 3M is a name too.
	nameAndTenor  = regexp.MustCompile(`(?i)^(?:(.*)[\s_:/|-])?(\d{1,2}(?:\.\d+)? ?(?:y|yrs?|years?|m|months?))(?:[\s_:/|-](.*))?$`)
	recoveryWords = regexp.MustCompile(`(?i)recovery(?:[ _]rate)?`)
	// fillerWords are no part of a curve's name.
	fillerWords = spelling.WordSet("cds corp curncy spread spreads mid par bp bps px last")
	// otherMeasures mark a column that holds no spread.
	otherMeasures = spelling.WordSet("upfront pd recovery bid ask change chg rating")
)

// series is a column of a history: one name's quotes for one tenor.
type series struct {
	header      schema.MovedCell
	name, tenor string // the tenor keeps any unit of the header
}

// readSeries splits a header into a name, which may be "", and a tenor.
func readSeries(header schema.MovedCell) (series, bool) {
	text := parse.WithoutUnitBrackets(spelling.Tidy(header.Text))
	s := series{header: header}
	tenor, ok := tenorOfHeader(text)
	if parts := nameAndTenor.FindStringSubmatch(text); !ok && parts != nil {
		tenor, ok = tenorOfHeader(parts[2])
		s.name = parts[1] + " " + parts[3]
	}
	s.tenor = tenor + unitRemark(parse.ReadHeading(header.Text).Unit)
	isSpread := !slices.ContainsFunc(spelling.Words(s.name), func(word string) bool { return otherMeasures[word] })
	s.name = withoutFillers(s.name)
	return s, ok && isSpread && header.Kind == xlsx.Text
}

// unitRemark spells the unit of a rate for the end of a header, or gives "".
func unitRemark(unit parse.Unit) string {
	return map[parse.Unit]string{parse.InBasisPoints: " (bp)", parse.InPercent: " (%)", parse.InPerMille: " (‰)", parse.InFraction: " (fraction)"}[unit]
}

func withoutFillers(name string) string {
	words := strings.Fields(strings.ReplaceAll(name, "_", " "))
	return strings.Join(slices.DeleteFunc(words, func(word string) bool { return fillerWords[spelling.Fold(word)] || word == "-" || word == "%" }), " ")
}

func isDate(c xlsx.Cell) bool { return c.Kind == xlsx.Date || parse.IsDateText(c.String()) }

// history is a sheet with dates down its first column and a series in each other one.
type history struct {
	schema.Original
	header int // an index into the rows
	series []series
	unused []schema.MovedCell // other headers
	days   []schema.MovedCell
}

// findHistory reports false for a sheet that has a column of names, or no dates below its tenors.
func findHistory(o schema.Original) (history, bool) {
	for i, row := range o.Rows[:min(len(o.Rows), layoutDepth)] {
		cells := o.TakeRow(row)
		if isDate(cells[0].Cell) && len(cells) > 1 {
			break // the quotes have begun
		}
		h := history{Original: o, header: i}
		for _, c := range cells {
			if s, ok := readSeries(c); ok && c.From.Col > 0 {
				h.series = append(h.series, s)
			} else {
				h.unused = append(h.unused, c)
			}
		}
		if len(h.series) > 0 && h.findDays() {
			// Beside bare tenors, any other column may hold the names.
			isNamed := !slices.ContainsFunc(h.series, func(s series) bool { return s.name == "" })
			hasNames := slices.ContainsFunc(h.unused, func(c schema.MovedCell) bool { return columnNamed(c.Text) == quoteName })
			return h, !hasNames && (isNamed || len(h.unused) == 0)
		}
	}
	return history{}, false
}

// takeRecoveries makes series of the columns such as "ALDER Recovery". A Recovery column with no name applies to all names.
func (h *history) takeRecoveries() {
	var names []string
	for _, s := range h.series {
		names = append(names, s.name)
	}
	names = slices.Compact(slices.Sorted(slices.Values(names)))
	var unused []schema.MovedCell
	for _, c := range h.unused {
		text := parse.WithoutUnitBrackets(c.Text)
		if !recoveryWords.MatchString(text) {
			unused = append(unused, c)
			continue
		}
		own := withoutFillers(recoveryWords.ReplaceAllString(text, " "))
		owners := []string{own}
		if own == "" {
			owners = names
		}
		for _, name := range owners {
			h.series = append(h.series, series{header: c, name: name, tenor: quoteRecovery.Name + unitRemark(parse.ReadHeading(c.Text).Unit)})
		}
	}
	h.unused = unused
}

// findDays looks for dates left of the first series, a few rows below the header at most.
func (h *history) findDays() bool {
	const subheadings = 4
	body := h.Rows[h.header+1:]
	for i, row := range body[:min(len(body), subheadings+1)] {
		first := h.TakeRow(row)[0]
		if first.From.Col >= h.series[0].header.From.Col || !isDate(first.Cell) {
			continue
		}
		h.days = nil
		for _, row := range body[i:] {
			if c := h.Take(row, first.From.Col); isDate(c.Cell) {
				h.days = append(h.days, c)
			}
		}
		h.unused = slices.DeleteFunc(h.unused, func(c schema.MovedCell) bool { return c.From.Col == first.From.Col })
		return true
	}
	return false
}

// nameFromAbove names the series that have only a tenor, by the nearest cell
// above and to the left. It reports whether the row above was used so.
func (h *history) nameFromAbove() bool {
	used := false
	for i := range h.series {
		s := &h.series[i]
		if s.name != "" || h.header == 0 {
			continue
		}
		for col, c := range h.Cells(h.Rows[h.header-1]) {
			if col > h.days[0].From.Col && col <= s.header.From.Col && parse.OnlyUnit(c.Text) == parse.NoUnit {
				s.name = withoutFillers(parse.WithoutUnitBrackets(c.String()))
				used = true
			}
		}
	}
	return used
}

// rowOfTheDay gives the sheet's row for the valuation date. After an error it gives the first.
func (h *history) rowOfTheDay() int {
	days := h.ReadDates(h.days)
	day := h.ValuationDate()
	first := slices.IndexFunc(days, day.Equal)
	at := h.Place(h.days[0])
	switch {
	case slices.ContainsFunc(days, time.Time.IsZero): // reported
	case day.IsZero():
		h.Log.Errorf(at, "The sheet is a history of quotes, and there is no Valuation date to say which row to take. Give it on Questions, or in Settings.")
		q := sheets.ValuationDateQuestion(at, analysis.ValuationDate)
		q.Suggestion = slices.MaxFunc(days, time.Time.Compare).Format(time.DateOnly)
		h.Log.Ask(q)
	case first < 0:
		h.Log.Errorf(at, "%s", noQuotesOn(day, days))
	case slices.ContainsFunc(days[first+1:], day.Equal):
		h.Log.Errorf(h.Place(h.days[first]), "The valuation date has this row and another below it. Delete one.")
	default:
		h.Log.Notef(h.Place(h.days[first]), "The sheet is read as a history of quotes. Only this row, of the valuation date, is used.")
		return h.days[first].From.Row
	}
	return h.days[0].From.Row
}

// subheadingUnit gives the unit that a row between the header and the quotes states for a series.
func (h *history) subheadingUnit(s series) string {
	for _, row := range h.Rows[h.header+1:] {
		if row.Index >= h.days[0].From.Row {
			break
		}
		if unit := parse.OnlyUnit(h.Cell(row, s.header.From.Col).Text); unit.OfRate() && !strings.Contains(s.tenor, "(") {
			return unitRemark(unit)
		}
	}
	return ""
}

// plainTable gives the quotes of the valuation date, with one row for each name and tenors across.
func (h *history) plainTable() [][]schema.MovedCell {
	titles := h.Rows[:h.header]
	if h.nameFromAbove() {
		titles = titles[:len(titles)-1]
	}
	h.takeRecoveries()
	sheetRow := h.rowOfTheDay()
	if len(h.unused) > 0 {
		h.Log.Notef(h.Place(h.unused[0]), "Columns that were not used: %s.", spelling.SomeWords(spelling.Each(h.unused, func(c schema.MovedCell) string { return parse.Quoted(c.Cell) })))
	}
	header := []schema.MovedCell{h.series[0].header.Saying(quoteName.Name)}
	var rows [][]schema.MovedCell
	var lost []series
	quoted := make(map[string]bool)
	for _, s := range h.series {
		s.name = cmp.Or(s.name, unnamedCurve)
		from := xlsx.Ref{Row: sheetRow, Col: s.header.From.Col}
		quote := schema.MovedCell{Cell: h.At(from), From: from}
		if quote.Kind == xlsx.Empty || parse.IsNoValue(quote.Text) || strings.HasPrefix(quote.Text, "#N/A") { // as vendors mark a day without a quote
			lost = append(lost, s)
			continue
		}
		quoted[s.name] = true
		tenor := s.tenor + h.subheadingUnit(s)
		col := slices.IndexFunc(header, func(c schema.MovedCell) bool { return c.Text == tenor })
		if col < 0 {
			col = len(header)
			header = append(header, s.header.Saying(tenor))
		}
		// A row for each series keeps a name and tenor that stand twice from hiding one another.
		row := slices.Repeat([]schema.MovedCell{{From: from}}, col+1)
		row[0] = s.header.Saying(s.name)
		row[col] = quote
		rows = append(rows, row)
	}
	h.reportLost(lost, quoted)
	return slices.Concat(spelling.Each(titles, h.TakeRow), [][]schema.MovedCell{nil, header}, rows)
}

// reportLost reports the series that have no quote on the day. quoted holds the names that have some.
func (h *history) reportLost(lost []series, quoted map[string]bool) {
	var names, tenors []string
	for _, s := range lost {
		if quoted[s.name] {
			tenors = append(tenors, s.header.Text)
		} else if !slices.Contains(names, s.name) {
			names = append(names, s.name)
		}
	}
	if len(names) > 0 {
		h.Log.Warnf(h.Place(lost[0].header), lostNames, spelling.SomeWords(names))
	}
	if len(tenors) > 0 {
		h.Log.Notef(h.Place(lost[0].header), "These columns have no quote on the valuation date, and their curves are made without them: %s.", spelling.SomeWords(tenors))
	}
}
