package sheets

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/layout"
	"creditsheet/workbook/internal/schema/parse"
	"creditsheet/workbook/internal/schema/spelling"
	"creditsheet/workbook/internal/xlsx"
)

// mapping is a row of the Value map, or an answer that says what a code means.
type mapping struct {
	at     issue.Place // of the value
	column string      // ours, or the user's header
	header string      // if not "", it holds under this header alone
	code   string
	value  string
	used   bool
}

// readValueMap gathers the rows of the Value map, and then the answers that stand for such rows.
func (in *finder) readValueMap() {
	if t := in.Table(schema.ValueMap); t != nil {
		in.mapFailed = !t.OK()
		first := make(map[[2]string]Row)
		for _, row := range t.Rows() {
			m := &mapping{at: row.Place(schema.MappedValue), column: row.Text(schema.MappedColumn), code: row.Text(schema.MappedCode), value: row.Text(schema.MappedValue)}
			key := [2]string{spelling.Fold(m.column), spelling.CodeKey(m.code)}
			earlier, repeated := first[key]
			switch {
			case !row.OK():
			case !repeated:
				first[key] = row
				in.mappings = append(in.mappings, m)
			case !strings.EqualFold(earlier.Text(schema.MappedValue), m.value):
				in.mapFailed = true
				row.Errorf(schema.MappedCode, `The code "%s" of %s is repeated with another value: it stands in row %d too. Delete one.`, m.code, m.column, earlier.Place(nil).Ref.Row+1)
			}
		}
	}
	for answer, s := range in.statements(issue.MapsCode) {
		in.mappings = append(in.mappings, &mapping{at: answer.At, column: s.Column, header: s.Header, code: s.Code, value: s.Value, used: true})
	}
}

// reportIdleMappings warns of a Column that is nobody's. A code that no row has is no fault: next month's may.
func (in *finder) reportIdleMappings() {
	reported := make(map[string]bool)
	for _, m := range in.mappings {
		isOurs := func(s *schema.Sheet) bool {
			if s.Matrix != nil {
				return false
			}
			c := layout.ColumnHeaded(s, m.column)
			return c != nil && c.Family == nil // some families take any header
		}
		if !m.used && !reported[m.column] && !slices.ContainsFunc(in.format.Sheets, isOurs) {
			reported[m.column] = true
			in.Log.Warnf(m.at, `"%s" is no column of ours, so this row of the Value map has no effect. Enter one such as Asset class; the setting Column names says which of yours that is.`, m.column)
		}
	}
}

// codeMap translates the codes of one column of a sheet.
type codeMap struct {
	reader     *parse.Reader
	byKey      map[string]*mapping
	bySpelling map[string]translation
	input      *Input // is told of each code that is met
}

type translation struct {
	value  parse.Value
	mapped bool
}

func (in *finder) codesFor(sheet *schema.Sheet, b *layout.BoundColumn) codeMap {
	codes := codeMap{input: in.Input, reader: &b.Reader, byKey: make(map[string]*mapping), bySpelling: make(map[string]translation)}
	for _, m := range in.mappings {
		named := in.matcher(sheet).Named(m.column).Column == b.Column || spelling.Fold(m.column) == b.Naming.Whole
		key := spelling.CodeKey(m.code)
		if named && (m.header == "" || spelling.Fold(m.header) == b.Naming.Whole) {
			m.used = true
			codes.byKey[key] = cmp.Or(codes.byKey[key], m)
		}
	}
	return codes
}

func (m *codeMap) isEmpty() bool { return len(m.byKey) == 0 }

// translate gives the value that the map has for a cell. A value that is in error is reported once, on the map.
func (m *codeMap) translate(c xlsx.Cell) (v parse.Value, mapped bool) {
	if m.isEmpty() || c.Kind == xlsx.Empty {
		return parse.Value{}, false
	}
	code := c.String()
	t, met := m.bySpelling[code]
	if met {
		return t.value, t.mapped
	}
	found := m.byKey[spelling.CodeKey(spelling.Tidy(code))]
	if found == nil && c.Kind != xlsx.Error && !parse.IsNoValue(code) {
		found = m.byKey[issue.AnyCode]
	}
	if found != nil {
		m.input.noteMappedCode(m.reader.Column, found.code)
		reader := parse.Reader{Column: m.reader.Column, Label: "The value for " + found.code, Log: m.reader.Log, At: found.at}
		reader.Marks = parse.DecimalPoint
		t = translation{value: reader.Read(xlsx.Cell{Kind: xlsx.Text, Text: found.value}), mapped: true}
	}
	const maxRemembered = 10_000 // a column of amounts has as many spellings as rows
	if len(m.bySpelling) < maxRemembered {
		m.bySpelling[code] = t
	}
	return t.value, t.mapped
}

func (in *Input) noteMappedCode(c *schema.Column, code string) {
	if in.mappedCodes == nil {
		in.mappedCodes = make(map[*schema.Column][]string)
	}
	if !slices.Contains(in.mappedCodes[c], code) {
		in.mappedCodes[c] = append(in.mappedCodes[c], code)
	}
}

// MappedCodes lists the user's codes that were met in a column and translated.
func (in *Input) MappedCodes(c *schema.Column) []string { return in.mappedCodes[c] }

// maxAskedCodes is how many unknown codes of a column are asked about. A column with more holds something else.
const maxAskedCodes = 60

// reportUnknownCodes gives one error, and one question, for each code that is none of its column's choices.
func (r *tableReader) reportUnknownCodes() {
	log := r.table.log
	for _, b := range r.columns {
		unknown := b.UnknownCodes()
		if len(unknown) > maxAskedCodes {
			log.Errorf(unknown[0].First, `%s is "%s", but must be %s. The column has %d such codes. Translate them on a Value map sheet, or set the column to ignore in Column names.`,
				b.Label, spelling.Shortened(unknown[0].Code, 60), b.Column.Accepts(), len(unknown))
			log.Ask(issue.Question{
				Place: unknown[0].First, Topic: "meaning of " + r.sheet.Name + " " + b.Naming.Whole,
				Text:    fmt.Sprintf(`The column "%s" holds %d codes that we do not know. Is it something other than the %s?`, b.Header, len(unknown), b.Column.Name),
				Choices: []issue.Choice{issue.Saying("yes, do not read it", issue.Naming(r.sheet.Name, b.Header, issue.Ignore))},
			})
			continue
		}
		for _, code := range unknown {
			log.Errorf(code.First, `%s is "%s", but must be %s. This code stands in %s. Correct the cell, or say what the code means on Questions or a Value map sheet.`,
				b.Label, spelling.Shortened(code.Code, 60), b.Column.Accepts(), spelling.Counted(code.Rows, "row"))
			log.Ask(CodeQuestion(r.sheet, b.Header, b.Column, code))
		}
	}
}

// Choices of a CodeQuestion that are no value of its column.
const (
	LeaveRowsOut = "leave these rows out"
	IgnoreColumn = "do not read this column"
)

// CodeQuestion asks which of a column's choices a code under a header stands for.
// An answer also says that the header is that column.
func CodeQuestion(sheet *schema.Sheet, header string, c *schema.Column, code parse.UnknownCode) issue.Question {
	q := issue.Question{
		Place: code.First, Topic: fmt.Sprintf("code %s %s %s %s", sheet.Name, spelling.Fold(header), c.Name, spelling.CodeKey(code.Code)),
		Text: fmt.Sprintf(`Which %s is "%s" under "%s"?`, strings.ToLower(c.Name), code.Code, header), Rows: code.Rows,
		Choices: issue.Choices(c.ChoiceNames()...),
		Says: []issue.Statement{
			issue.Naming(sheet.Name, header, c.Name),
			{Kind: issue.MapsCode, Header: header, Column: c.Name, Code: code.Code, Value: issue.TheAnswer},
		},
	}
	if c.Kind == schema.Flag {
		q.Text = fmt.Sprintf(`Does "%s" under "%s" mean %s?`, code.Code, header, strings.ToLower(c.Name))
	}
	if c.Suggest != nil {
		q.Suggestion = c.Suggest(header, code.Code)
	}
	q.Choices = append(q.Choices,
		issue.Saying(LeaveRowsOut, issue.Statement{Kind: issue.FiltersRows, Header: header, Code: "<>", Value: code.Code}),
		issue.Saying(IgnoreColumn, issue.Naming(sheet.Name, header, issue.Ignore)))
	return q
}
