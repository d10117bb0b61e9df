// Package analysis is the frame in which analyses run. Each package below it
// covers one subject and offers a Module: the sheets and settings it declares,
// its analyses, and its templates, samples and reference figures.
//
// An analysis reads checked input, calls into calc, and returns plain tables
// and charts. It never touches a file.
package analysis

import (
	"slices"

	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/xlsx"
)

// Module is what one subject adds to the product.
type Module struct {
	Sheets     []*schema.Sheet
	Settings   []*schema.Column
	Analyses   []*Analysis
	PDSources  []PDSource
	Wakers     []sheets.Waker // when the Dormant columns that its analyses need are read
	Templates  []Workbook
	Samples    []Workbook
	References func() []Reference
	Errata     []Erratum

	// Finish, if set, is called after all calculations, to add what they gathered together.
	Finish func(*Run)

	// Scale, if set, gives the rating grades that the module's sheets show, and those
	// of them that are surely default. It records no issue and uses no sheet.
	Scale func(*Run) (grades, defaults []string)
}

// Analysis is one calculation from input sheets to result sheets.
type Analysis struct {
	Keyword string // selects it in the setting Analyses; several analyses may share one
	Title   string // in lower case, as in "Not calculated: credit curves"

	// It runs when any of the sheets in On holds data and When, if set, agrees.
	On   []*schema.Sheet
	When func(*Run) bool

	// Prepare reads and checks the input, and reports all that is wrong with it.
	// It is all that `check` runs, so it leaves long work to the Calculation. It
	// returns nil if errors stop the analysis, or if it has said why it skips.
	Prepare func(*Run) Calculation
}

// Calculation does the work and adds its results to the run. If it returns an
// error, worded for the user with cause and remedy, those results are dropped.
type Calculation func() error

// Workbook is a template or a sample.
type Workbook struct {
	Name  string // as typed on the command line
	About string // a sentence for the listing
	Notes string // for the Read me sheet: where a sample's data come from, or that they are made up

	// Settings are listed on the Settings sheet with their help, whether or not
	// Text gives them a value.
	Settings []*schema.Column
	Text     func() string // its sheets, as package draft reads them

	// OwnColumnsOnly keeps a template's Read me to the columns that its sheets have.
	OwnColumnsOnly bool

	// Sheets, in place of Text, gives a workbook that is no input, such as a blank form.
	Sheets func() []xlsx.Sheet
}

// Fixed makes a Workbook's Text of a constant.
func Fixed(text string) func() string { return func() string { return text } }

// Reference is a case with known results, which the tests and `selftest` put
// through the real pipeline.
type Reference struct {
	Name    string
	Source  string // of the expected figures, as a validator could look it up
	Input   string // as package draft reads it
	Figures []Figure
}

// Figure is one expected result.
type Figure struct {
	Table  string
	Where  string // picks one row, as in "Measure=VaR; Level=0.999"
	Column string
	Want   float64 // as JSON gives it: fractions, or basis points under (bp)

	// It passes within Tolerance plus, if it is simulated, StdErrors times the
	// row's value in ErrorColumn ("Std error" if empty).
	Tolerance   float64
	StdErrors   float64
	ErrorColumn string
}

// Erratum is a published figure that does not reproduce.
type Erratum struct {
	Source, Figure     string
	Published, Correct string
	Why                string
}

// Catalog is all modules together.
type Catalog struct {
	Modules   []Module
	Analyses  []*Analysis
	PDSources []PDSource
	Format    sheets.Format

	Templates, Samples []Workbook

	Subjects []Subject // in the order in which their sheets stand

	// Selection is the setting Analyses, whose choices depend on the modules.
	Selection *schema.Column
}

const everything = "all"

// NewCatalog joins modules. Results appear in their order.
func NewCatalog(book *schema.Sheet, modules ...Module) *Catalog {
	c := &Catalog{Modules: modules, Format: sheets.Format{Book: book, ValuationDate: ValuationDate}}
	keywords := []string{everything}
	var settings []*schema.Column
	for _, m := range modules {
		c.Analyses = append(c.Analyses, m.Analyses...)
		c.Format.Sheets = append(c.Format.Sheets, m.Sheets...)
		c.Format.Wakers = append(c.Format.Wakers, m.Wakers...)
		settings = append(settings, m.Settings...)
		c.Templates = append(c.Templates, m.Templates...)
		c.Samples = append(c.Samples, m.Samples...)
		for _, a := range m.Analyses {
			if !slices.Contains(keywords, a.Keyword) {
				keywords = append(keywords, a.Keyword)
			}
		}
	}
	c.PDSources = joinPDSources(modules)
	PDSourceOrder.Choices = keywordOptions(c.PDSources)
	c.Selection = &schema.Column{
		Name: "Analyses", Also: []string{"Analysis", "Run"}, Kind: schema.Choice, List: true, Choices: schema.Options(keywords...), Default: everything,
		Help: "Which analyses to run. By default, all whose sheets hold data.",
	}
	c.Format.Selection = c.Selection
	c.Format.Settings = slices.Concat([]*schema.Column{c.Selection}, generalSettings, settings, sheets.ReadingSettings)
	return c
}
