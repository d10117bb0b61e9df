package report

// Correction is a mistake of the releases before 1.1.0 that bears on this workbook. It lets
// verify tell the figures of a stored result that were corrected since from those that were edited.
type Correction struct {
	What string // a sentence on what those releases did

	Analyses  []string // the keywords of the analyses whose results it may change
	Tables    []string // further tables that it may change
	Portfolio bool     // it may change every figure of the portfolio models
	PDSource  string   // the label of a source of PDs that it may change, and with it all that rests on the book

	// Only, if set, narrows all that to some figures, by the label of their row and by their column.
	Only func(row, column string) bool
}

// Origins says which analysis, by keyword, gave each table and each section of the Summary.
type Origins struct {
	Tables, Sections map[string]string
	PDSources        []string // the labels of the sources that gave a facility its PD
}

// Credit notes that an analysis gave these pages and headlines.
func (o *Origins) Credit(keyword string, pages []Page, headlines []Headline) {
	if o.Tables == nil {
		o.Tables = make(map[string]string)
		o.Sections = make(map[string]string)
	}
	for _, p := range pages {
		for _, t := range p.Tables {
			o.Tables[t.Name] = keyword
		}
	}
	for _, h := range headlines {
		o.Sections[h.Section] = keyword
	}
}
