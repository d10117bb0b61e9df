package pipeline

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"time"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/analysis/movement"
	"creditsheet/workbook/internal/analysis/returns"
	"creditsheet/workbook/internal/catalog"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/schema/spelling"
	"creditsheet/workbook/internal/xlsx"
)

// previous is all that the previous period is read from. It comes from a file, from the
// copies that a result holds of such a file, or from twins in the workbook.
type previous struct {
	file      string // "" for twins
	hash      string // see inputHash
	isResult  bool
	bySetting bool            // the copies are of a file that the setting Previous file named
	forFolder bool            // that setting stands in the shared file
	own       []sheets.Source // each is named as in the result, and Called as in its own workbook
	shared    []sheets.Source
	borrowed  []sheets.Source // from this period's shared file
	overrides []string
	answers   []previousAnswer
	reported  map[string]float64
	twins     []string // the names of the twins among own

	digests []report.Entry        // of the sheets that were read whole
	grids   map[string]*xlsx.Grid // those sheets, by name, if they are to be copied
}

// previousAnswer is an answer that holds for the previous period.
type previousAnswer struct {
	Says   []issue.Statement `json:"says"`
	Shared bool              `json:"shared,omitempty"`
	text   string            // the question and the answer, in words
}

// fromTwins gives the workbook with each twin in the place of its sheet. It gives nil if the book has no twin.
func fromTwins(in *input) *previous {
	twins := in.twins
	if !slices.ContainsFunc(twins, func(twin sheets.Source) bool { return in.IsTwinOfBook(twin, in.own) }) {
		return nil
	}
	hasTwin := func(src sheets.Source) bool {
		return slices.ContainsFunc(twins, func(twin sheets.Source) bool { return in.Replaces(twin, src) })
	}
	p := &previous{
		own:    append(slices.DeleteFunc(slices.Clone(in.own), hasTwin), twins...),
		shared: slices.DeleteFunc(spelling.Each(in.shared, sourceOf), hasTwin),
		twins:  spelling.Each(twins, sourceName),
	}
	for i, src := range p.own {
		if src.CSV != nil && src.Called == "" { // reading this period has given the grid its final name
			p.own[i].Name = src.CSV.Name
			p.own[i].Called = src.CSV.Name
		}
	}
	for _, answer := range in.round.Answers() {
		p.answers = append(p.answers, previousAnswer{Says: answer.Statements, Shared: answer.Shared})
	}
	return p
}

// implied takes a file that was named for this workbook as a request for the movement, whatever Analyses says. A return by itself needs no more than its RWA flow.
func (in *input) implied() []string {
	if in.previous == nil || in.previous.file == "" || in.previous.forFolder || !in.Has(book.Sheet) {
		return nil
	}
	if slices.Equal(in.Settings.Texts(catalog.All.Selection), []string{returns.Keyword}) {
		return nil
	}
	return []string{movement.Keyword}
}

// reader gives the function that reads the previous period for the analyses. It is nil if there is no such period.
func (in *input) reader(ctx context.Context) func() (*analysis.Previous, error) {
	if in.previous == nil {
		return nil
	}
	return func() (p *analysis.Previous, err error) {
		defer recoverInto(&err)
		p, err = in.previous.read(in.Input)
		return p, cmp.Or(ctx.Err(), err)
	}
}

func (p *previous) request() sheets.Request {
	p.digests = nil
	p.grids = make(map[string]*xlsx.Grid)
	request := sheets.Request{
		Sources: digested(p.keeping(p.own), &p.digests), Shared: digested(p.keeping(slices.Concat(p.shared, p.borrowed)), &p.digests),
		Overrides: slices.Clone(p.overrides), Wake: []string{movement.Keyword},
	}
	for _, answer := range p.answers {
		request.Answers = append(request.Answers, &sheets.Answer{Statements: answer.Says, Shared: answer.Shared})
	}
	return request
}

func (p *previous) read(current *sheets.Input) (*analysis.Previous, error) {
	request := p.request()
	settings, err := catalog.All.Format.ReadSettings(request)
	if err != nil {
		return nil, err
	}
	request.Overrides = append(request.Overrides, p.inheritedOverrides(current, settings)...)
	request.Overrides = append(request.Overrides, dateOverride(current.Settings, settings)...)
	in, err := catalog.All.Format.Read(request)
	if err != nil {
		return nil, err
	}
	read := &analysis.Previous{Input: in, File: p.file, Sheets: p.twins, ForFolder: p.forFolder, IsResult: p.isResult, Reported: p.reported}
	if p.file != "" {
		read.Sheets = slices.Collect(maps.Keys(p.grids))
	}
	for _, found := range in.Found() {
		if slices.Contains(spelling.Each(p.borrowed, sourceName), found.Name) {
			read.Borrows = append(read.Borrows, found.Sheet)
		}
	}
	return read, nil
}

func (p *previous) sources() []sheets.Source { return slices.Concat(p.own, p.shared, p.borrowed) }

// dateOverride makes the setting Previous date the Valuation date of a period that has no date but this period's.
func dateOverride(current, own sheets.Settings) []string {
	if !current.Given(movement.PreviousDate) {
		return nil
	}
	date := analysis.ValuationDate
	hasOwnDate := own.Has(date) && !(current.Given(date) && own.Date(date).Equal(current.Date(date)))
	if hasOwnDate || !current.Has(movement.PreviousDate) {
		return nil
	}
	return []string{date.Name + "=" + current.Date(movement.PreviousDate).Format(time.DateOnly)}
}

// inheritedOverrides gives this run's overrides that hold for the previous period too. All do where the periods
// share their settings. None do for a result, which was run with its own. Otherwise they fill blanks.
func (p *previous) inheritedOverrides(current *sheets.Input, own sheets.Settings) []string {
	isTwinOfSettings := func(name string) bool {
		return catalog.All.Format.SheetNamed(sheets.TwinOf(name)) == schema.SettingsSheet
	}
	sharesSettings := p.file == "" && !slices.ContainsFunc(p.twins, isTwinOfSettings)
	return current.Overrides(func(c *schema.Column) bool {
		return sharesSettings || !p.isResult && !own.Given(c) && c != analysis.ValuationDate && c != book.ControlTotal
	})
}
