package ratings

import (
	"regexp"
	"slices"
	"time"

	"creditsheet/workbook/internal/grade"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/layout"
	"creditsheet/workbook/internal/schema/parse"
	"creditsheet/workbook/internal/schema/spelling"
	"creditsheet/workbook/internal/xlsx"
)

// yearHeader matches such headers as 2024, FY2024 and "Rating 2024".
var yearHeader = regexp.MustCompile(`(?i)^(?:(?:rating|grade|year|fy|ye|y|x)[ _.-]*)?((?:19|20)\d\d)(?:[ _]*(?:rating|grade))?$`)

// snapshotDate gives a header that is a date, or a year as its 31 December.
func snapshotDate(c schema.MovedCell) (schema.MovedCell, bool) {
	text := spelling.Tidy(c.String())
	if year := yearHeader.FindStringSubmatch(text); year != nil {
		return c.Saying(year[1] + "-12-31"), true
	}
	return c, c.Kind == xlsx.Date || parse.IsDateText(text)
}

// splitHeader parts a row into the cells that are years or dates, and the others.
func splitHeader(o schema.Original, row xlsx.Row) (dates, others []schema.MovedCell) {
	for _, c := range o.TakeRow(row) {
		if date, ok := snapshotDate(c); ok {
			dates = append(dates, date)
		} else {
			others = append(others, c)
		}
	}
	return dates, others
}

// findYearsAcross gives the index of a header with years or dates across, or -1.
func findYearsAcross(o schema.Original) int {
	const depth = 20
	names := layout.NewMatcher([]*schema.Column{eventDate, eventRating})
	header, most := -1, 1
	for i, row := range o.Rows[:min(len(o.Rows), depth)] {
		dates, others := splitHeader(o, row)
		heads := func(c *schema.Column) bool {
			return slices.ContainsFunc(others, func(cell schema.MovedCell) bool { return names.Named(cell.Text).Column == c })
		}
		switch {
		case heads(eventDate) && heads(eventRating):
			return -1
		case len(dates) > most:
			header = i
			most = len(dates)
		case len(dates) == most && header == i-1:
			header = -1 // rows of events that each have two dates
		}
	}
	return header
}

// snapshot is a column of ratings as they stood on one day.
type snapshot struct {
	header schema.MovedCell
	day    time.Time
}

// reshapeYearsAcross turns one row per obligor, with years or dates across, into one row per rating.
func reshapeYearsAcross(o schema.Original) [][]schema.MovedCell {
	h := findYearsAcross(o)
	if h < 0 || h == len(o.Rows)-1 {
		return nil
	}
	dates, kept := splitHeader(o, o.Rows[h])
	if corner := dates[0].From.Col - 1; len(kept) == 0 && corner >= 0 {
		kept = append(kept, o.Take(o.Rows[h], corner).Saying(eventObligor.Name))
	}
	// A column of today's Rating would rival the one that is made here.
	rivals := layout.NewMatcher([]*schema.Column{eventDate, eventRating})
	kept = slices.DeleteFunc(kept, func(c schema.MovedCell) bool { return rivals.Named(c.Text).Column != nil })
	var snapshots []snapshot
	for i, day := range o.ReadDates(dates) {
		snapshots = append(snapshots, snapshot{dates[i], day})
	}
	slices.SortStableFunc(snapshots, func(a, b snapshot) int { return a.day.Compare(b.day) })
	table := [][]schema.MovedCell{append(slices.Clip(kept), dates[0].Saying(eventDate.Name), dates[0].Saying(eventRating.Name))}
	for _, row := range o.Rows[h+1:] {
		obligor := spelling.Each(kept, func(c schema.MovedCell) schema.MovedCell { return o.Take(row, c.From.Col) })
		rated := false
		for _, s := range snapshots {
			rating := o.Take(row, s.header.From.Col)
			text := spelling.Tidy(rating.String())
			isBlank := rating.Kind == xlsx.Empty || parse.IsNoValue(text)
			if isBlank {
				rating = rating.Saying("NR")
			}
			if !isBlank || rated {
				day := schema.MovedCell{Cell: xlsx.Cell{Kind: xlsx.Date, Number: xlsx.SerialOf(s.day)}, From: s.header.From}
				table = append(table, slices.Concat(obligor, []schema.MovedCell{day, rating}))
			}
			rated = !isBlank && !grade.IsWithdrawn(text)
		}
	}
	o.Log.Notef(o.Place(dates[0]), "Each of these columns is read as the ratings on one day; a year is its 31 December. A blank after a rating is a withdrawal.")
	return table
}
