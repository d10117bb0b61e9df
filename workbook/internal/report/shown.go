package report

import "slices"

// Shown gives the report as its sheets have it: without what is for JSON and CSV only.
func (r *Report) Shown() *Report {
	shown := *r
	shown.Headlines = slices.DeleteFunc(slices.Clone(r.Headlines), func(h Headline) bool { return h.DataOnly })
	shown.Pages = slices.Clone(r.Pages)
	for i, p := range shown.Pages {
		if p.Shown != nil {
			shown.Pages[i].Tables = p.Shown
		}
	}
	if r.MainOnly {
		shown.Pages = shown.mainPages()
	}
	slices.SortStableFunc(shown.Pages, func(a, b Page) int { return a.Subject.Rank - b.Subject.Rank })
	return &shown
}

// mainPages gives the pages that are marked so, and those to which the Summary links.
func (r *Report) mainPages() []Page {
	linked := make(map[string]bool)
	for _, f := range r.shownFindings() {
		linked[r.sheetOf(f.Table)] = true
	}
	for _, k := range r.shownKeyFigures() {
		linked[r.sheetOf(k.Table)] = true
	}
	return slices.DeleteFunc(r.Pages, func(p Page) bool { return !p.Main && !linked[p.name()] })
}

// Without gives the table without the named columns.
func (t Table) Without(names ...string) Table {
	t.Columns = slices.DeleteFunc(slices.Clone(t.Columns), func(c Column) bool { return slices.Contains(names, c.Name) })
	return t
}

// WithoutRows gives the table without the rows that have one of these texts in the first column.
func (t Table) WithoutRows(labels ...string) Table {
	var kept []int
	for i := range t.Len {
		if !slices.Contains(labels, t.Columns[0].Value(i).Text) {
			kept = append(kept, i)
		}
	}
	t.Len = len(kept)
	t.Columns = slices.Clone(t.Columns)
	for j, c := range t.Columns {
		t.Columns[j].Value = func(i int) Value { return c.Value(kept[i]) }
	}
	return t
}
