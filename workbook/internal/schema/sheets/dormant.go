package sheets

import (
	"slices"

	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/layout"
	"creditsheet/workbook/internal/schema/parse"
	"creditsheet/workbook/internal/schema/spelling"
)

// Waker says when Dormant columns are read: in a workbook that has one of the
// sheets, gives one of the settings, or asks for an analysis by one of the keywords.
// A column may have several wakers.
type Waker struct {
	Columns  []*schema.Column
	Sheets   []*schema.Sheet
	Settings []*schema.Column
	Keywords []string
}

// leaveDormant settles which Dormant columns the workbook has no use for. Their headers are then the user's own.
func (in *finder) leaveDormant() error {
	var awake []*schema.Column
	for _, w := range in.format.Wakers {
		if in.wakes(w) {
			awake = append(awake, w.Columns...)
		}
	}
	in.asleep = func(c *schema.Column) bool { return c.Dormant && !slices.Contains(awake, c) && !in.isSpokenOf(c) }
	clear(in.matchers)
	return nil
}

func (in *finder) wakes(w Waker) bool {
	isClaimed := func(sheet *schema.Sheet) bool {
		c := in.claim(sheet)
		return len(c.stated)+len(c.named)+len(c.shared) > 0
	}
	isAsked := func(keyword string) bool {
		selection := in.format.Selection
		return slices.Contains(in.request.Wake, keyword) || in.Settings.Given(selection) && slices.Contains(in.Settings.Texts(selection), keyword)
	}
	return slices.ContainsFunc(w.Sheets, isClaimed) || slices.ContainsFunc(w.Settings, in.Settings.Given) || slices.ContainsFunc(w.Keywords, isAsked)
}

// isSpokenOf reports whether the setting Column names or Column defaults leads to a column by its own name.
func (in *finder) isSpokenOf(c *schema.Column) bool {
	isName := func(text string) bool { return spelling.Fold(parse.WithoutUnitBrackets(text)) == spelling.Fold(c.Name) }
	return slices.ContainsFunc(in.conv.Renamings, func(r *layout.Renaming) bool { return isName(r.Ours) }) ||
		slices.ContainsFunc(in.defaults, func(d columnDefault) bool { return isName(d.column) })
}

// readable gives a sheet with the columns that this workbook's headers may name.
func (in *finder) readable(sheet *schema.Sheet) *schema.Sheet {
	whole := opened(sheet)
	if in.asleep == nil || !slices.ContainsFunc(whole.Columns, in.asleep) {
		return whole
	}
	awake := *whole
	awake.Columns = slices.DeleteFunc(slices.Clone(whole.Columns), in.asleep)
	return &awake
}

// isUsersOwn reports whether a source has the name of a ByNameOnly sheet, and none of its required columns.
func (in *finder) isUsersOwn(sheet *schema.Sheet, src Source) (bool, error) {
	if sheet == nil || !sheet.ByNameOnly {
		return false, nil
	}
	top, err := src.top()
	if err != nil {
		return false, err
	}
	isRequired := func(m layout.Match) bool { return m.Column != nil && m.Column.Required }
	return !slices.ContainsFunc(layout.Headers(in.matcher(sheet), top), isRequired), nil
}
