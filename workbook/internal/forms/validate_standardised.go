package forms

import "slices"

// standardised checks C 07.00.
func (v *validator) standardised() {
	form := []*Form{c0700}
	v.across(form, "v0010", blocking, "0040", "0010", "0030")
	v.across(form, "v0305", blocking, "0090", "0050", "0060", "0070", "0080")
	v.across(form, "v0306", blocking, "0110", "0040", "0090", "0100")
	v.across(form, "v0307", blocking, "0150", "0110", "0120", "0130")
	v.conversionFactors()
	v.supportingFactors(c0700, "v0329", "0220", "0215", "0216", "0217")
	v.ofWhichColumns(form, "v4753, v09744", ofWhich{"0210", "0200"}, ofWhich{"0211", "0210"}, ofWhich{"0230", "0220"})
	v.rowSum(c0700, "v0310", "0010", "0070", "0080", "0090", "0110", "0130")
	v.weights()
	v.ofWhichRows(c0700, "v5730 to v5738", "0010", "0015", "0020", "0030", "0035", "0050", "0060", "0061", "0062", "0063")
	v.totals(c0700, "v4906")

	property := v.rule("C 07.00: all property = the sum of its eleven parts", blocking)
	parts := slices.DeleteFunc(v.of(c0700), func(s *Sheet) bool { return !s.class.isAmong(propertyParts...) })
	property.sheetSum(v.find(c0700, Key{class: saProperty, approach: standardised}), parts, sameRow)
}

func (v *validator) conversionFactors() {
	c := v.rule("C 07.00: column 0200 = 0150, less what each conversion factor takes off (v0308)", blocking)
	for _, s := range v.of(c0700) {
		for row := range s.filled {
			var t sum
			t.add(s.in(row, "0150"))
			for _, column := range ccfColumns {
				t.add((column.ccf-1)*s.figure(row.Code, column.c0700), true)
			}
			t.add((v.layout.CancellableCCF-1)*s.figure(row.Code, "0195"), true)
			c.compare(s, row, "0200", t)
		}
	}
}

// supportingFactors checks the RWA against its parts. In framework 4.2 it also takes the uplift for a currency mismatch.
func (v *validator) supportingFactors(f *Form, source, whole string, parts ...string) {
	c := v.rule(f.Code+": column "+whole+" = the RWA before supporting factors, with those factors and any currency mismatch"+cite(source), warning)
	for _, s := range v.of(f) {
		for row := range s.filled {
			var t sum
			t.add(row.uplift, true)
			for _, part := range parts {
				t.add(s.in(row, part))
			}
			c.compare(s, row, whole, t)
		}
	}
}

func (v *validator) weights() {
	product := v.rule("C 07.00: column 0215 = column 0200 times the row's risk weight (v0316 to v0328)", blocking)
	byWeights := v.rule("C 07.00: row 0010 = the sum of the rows by risk weight (v0312, v0313)", warning)
	for _, s := range v.of(c0700) {
		for _, w := range weightRows[:otherWeights] {
			if row := s.row(w.code); row != nil && row.hasFigures() {
				product.Equal(s.figure(w.code, "0215"), w.weight*s.figure(w.code, "0200"), 0, s.cell(w.code, "0215"))
			}
		}
		for column := range s.sums {
			var t sum
			for _, w := range weightRows {
				x, open := s.at(w.code, column)
				t.add(x, open || w.code == rowWithoutOriginal)
			}
			if whole := s.row("0010"); whole != nil {
				byWeights.compare(s, whole, column, t)
			}
		}
	}
}

// countries checks C 09.01 and C 09.02.
func (v *validator) countries() {
	for _, f := range []*Form{c0901, c0902} {
		c := v.rule(f.Code+": all countries = the sum of the countries", blocking)
		if sheets := v.of(f); len(sheets) > 1 {
			c.sheetSum(sheets[0], sheets[1:], sameRow)
		}
	}
	v.supportingFactors(c0901, "v0407", "0090", "0080", "0081", "0082")
	v.across([]*Form{c0902}, "v4785", warning, "0125", "0110", "0121", "0122")
	v.ofWhichColumns([]*Form{c0902}, "v4783, v4784", ofWhich{"0030", "0010"}, ofWhich{"0120", "0110"})
	v.rowSum(c0902, "v6052", "0150", "0010", "0012", "0013", "0020", "0030", "0060", "0132", "0140")
	v.rowSum(c0902, "", "0030", "0052", "0057", "0058")
	v.rowSum(c0902, "", "0060", "0095", "0100", "0105", "0110")

	var classRows []string
	againstSA := v.rule("C 09.01, all countries: each class = its sheet of C 07.00 (v5745 to v5816)", blocking)
	for _, c := range append(slices.Clone(saClassRows), saClassRow{class: total, c0901: "0170"}) {
		if c.c0901 != "" && c.class != total && !c.class.isAmong(propertyParts...) {
			classRows = append(classRows, c.c0901)
		}
		againstSA.link(v.find(c0901, Key{country: allCountries}), c.c0901, v.saSheets(c.class), "0010",
			columnPair{"0010", "0010"}, columnPair{"0075", "0200"}, columnPair{"0080", "0215"}, columnPair{"0090", "0220"})
	}
	v.down(v.rule("C 09.01: row 0170 = the sum of the classes", blocking), c0901, "0170", classRows...)

	againstIRB := v.rule("C 09.02, all countries: each class = its sheets of C 08.01 (v0415 to v0478)", blocking)
	for _, c := range irbCountryClasses {
		sheets := slices.DeleteFunc(v.of(c0801), func(s *Sheet) bool { return s.class != c.class })
		againstIRB.link(v.find(c0902, Key{country: allCountries}), c.code, sheets, "0010",
			columnPair{"0010", "0020"}, columnPair{"0105", "0110"}, columnPair{"0110", "0255"}, columnPair{"0125", "0260"}, columnPair{"0130", "0280"})
	}
}

var irbCountryClasses = []struct {
	code  string
	class class
}{
	{"0010", sovereigns}, {"0012", regional}, {"0013", publicSector}, {"0020", institutions}, {"0052", specialised},
	{"0058", otherCorporate}, {"0095", residential}, {"0100", revolving}, {"0110", otherRetail}, {"0150", total},
}

// saSheets gives the sheets of C 07.00 that make up a class.
func (v *validator) saSheets(c class) []*Sheet {
	return slices.DeleteFunc(v.of(c0700), func(s *Sheet) bool { return s.class.repeatsOthers() || !s.class.isWithin(c) })
}
