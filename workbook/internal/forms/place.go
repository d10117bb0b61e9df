package forms

import (
	"slices"
	"strings"
)

// buckets holds the buckets of one leg: for each of two portions and two sides,
// one bucket, and a second where its original exposure is on another row.
type buckets [8]*bucket

// tracedRow is a row that Return mapping names for a bucket.
type tracedRow struct {
	form *Form
	key  Key
	code *string // a grade has its code only once its sheet is finished
}

// Place is where a leg went. Legs that went to the same rows share it. Ask it only after Builder.Sheets.
type Place struct {
	buckets buckets
	sheets  string
	rows    map[*Form]string
}

func (b *Builder) placeOf(at buckets) *Place {
	if b.places[at] == nil {
		b.places[at] = &Place{buckets: at}
	}
	return b.places[at]
}

// Traced lists the forms whose rows a Place can name.
func (b *Builder) Traced() []*Form {
	return slices.DeleteFunc(slices.Clone(b.forms), func(f *Form) bool { return !f.isTraced })
}

// Sheets names the class and approach of the leg. A loan that is split may have two.
func (p *Place) Sheets() string {
	if p.sheets == "" {
		p.sheets = p.list(" and ", func(b *bucket) []string {
			if b.profile.isSA() && len(b.traced) == 0 {
				return []string{"none: standardised"}
			}
			return []string{Key{class: b.profile.class, approach: b.profile.approach}.Name()}
		})
	}
	return p.sheets
}

// Country names the leg's sheet of C 09, or gives "".
func (p *Place) Country() string { return p.buckets[0].profile.country }

// Rows gives the rows of a form on which the leg counts, without totals and of-which rows. It is "" if there are none.
func (p *Place) Rows(form *Form) string {
	rows, known := p.rows[form]
	if known {
		return rows
	}
	rows = p.list(", ", func(b *bucket) (codes []string) {
		for _, row := range b.traced {
			if row.form == form {
				codes = append(codes, row.name())
			}
		}
		return codes
	})
	if p.rows == nil {
		p.rows = make(map[*Form]string)
	}
	p.rows[form] = rows
	return rows
}

// name gives the row's code, and its sheet too where neither Place.Sheets nor Place.Country tells that.
func (r tracedRow) name() string {
	if r.key.approach == "" && r.key.class != noClass {
		return *r.code + " of " + r.key.Name()
	}
	return *r.code
}

// list joins the texts of all buckets, each text once and in order.
func (p *Place) list(separator string, textsOf func(*bucket) []string) string {
	var texts []string
	for _, b := range p.buckets {
		if b != nil {
			texts = append(texts, textsOf(b)...)
		}
	}
	slices.Sort(texts)
	return strings.Join(slices.Compact(texts), separator)
}
