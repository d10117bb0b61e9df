package forms

import "slices"

// irb checks C 08.01 to C 08.03, and CR6.
func (v *validator) irb() {
	both := []*Form{c0801, c0802}
	v.across(both, "v1663, v1665", blocking, "0070", "0040", "0050", "0060")
	v.across(both, "v1662, v0347", blocking, "0090", "0020", "0070", "0080")
	v.across(both, "v0341, v0348", warning, "0260", "0255", "0256", "0257")
	v.ofWhichColumns(both, "v0330 to v0336, v0342 to v0346",
		ofWhich{"0030", "0020"}, ofWhich{"0100", "0090"}, ofWhich{"0120", "0110"}, ofWhich{"0130", "0110"}, ofWhich{"0140", "0110"}, ofWhich{"0270", "0260"})
	v.bounds()
	v.down(v.rule("C 08.01: row 0010 = rows 0020 to 0060 (v0337)", warning), c0801, "0010", "0020", "0030", "0040", "0050", "0060")
	v.down(v.rule("C 08.01: row 0010 = rows 0070 + 0080 + 0160 + 0170 + 0180 (v0338)", blocking), c0801, "0010", "0070", "0080", "0160", "0170", "0180")
	v.grades()
	v.totals(c0801, "v4769, v4770")
	v.totals(c0803, "")
	v.totals(euCR6, "")
	v.totals(baselCR6, "")
	v.splitBands(c0803, v.layout.bands(), "v09753 to v09756")
	v.splitBands(euCR6, euBands, "")
	v.subtotals(euCR6)
	v.subtotals(baselCR6)
	v.rangesAgainstTotals()
}

func (v *validator) grades() {
	c := v.rule("C 08.01 row 0070 = the sum of C 08.02 (v0340)", blocking)
	for _, s := range v.of(c0801) {
		grades := v.find(c0802, s.Key)
		for column := range s.sums {
			var t sum
			for row := range grades.filled {
				t.add(grades.in(row, column))
			}
			c.compare(s, s.row("0070"), column, t)
		}
	}
}

// splitBands checks each band that has parts against the sum of its parts.
func (v *validator) splitBands(f *Form, bands []band, source string) {
	c := v.rule(f.Code+": each split PD range = the sum of its parts"+cite(source), warning)
	for _, whole := range mainBands {
		parts := slices.DeleteFunc(slices.Clone(bands), func(b band) bool { return !b.isPart || !whole.holds(b.from) })
		if len(parts) > 0 {
			v.down(c, f, whole.code, codesOf(parts)...)
		}
	}
}

func (v *validator) subtotals(f *Form) {
	c := v.rule(f.Code+": each subtotal = the sum of the eight main PD ranges", blocking)
	v.down(c, f, subtotalCode, codesOf(mainBands)...)
}

// obligorsColumn is the column of C 08.01 that counts obligors.
const obligorsColumn = "0300"

// rangesAgainstTotals checks C 08.03 against the total row of C 08.01. It takes
// slotting off the total too, which the published rule does not foresee.
func (v *validator) rangesAgainstTotals() {
	c := v.rule("C 08.01 row 0010, less netting sets and slotting = the eight main rows of C 08.03 (b0736 to b0740)", warning)
	for _, s := range v.of(c0801) {
		ranges := v.find(c0803, s.Key)
		hasNettingSets := s.row("0040").hasFigures() || s.row("0050").hasFigures()
		for _, columns := range []columnPair{{"0110", "0040"}, {obligorsColumn, "0060"}, {"0260", "0090"}, {"0280", "0100"}, {"0290", "0110"}} {
			if columns.here == obligorsColumn && hasNettingSets {
				continue // an obligor with a loan and a netting set counts on both rows
			}
			var t sum
			for _, b := range mainBands {
				t.add(ranges.at(b.code, columns.there))
			}
			for _, row := range []string{"0040", "0050", "0060", "0080"} {
				t.add(s.at(row, columns.here))
			}
			t.add(-s.figure(slottedNettingSets, columns.here), true)
			c.Equal(s.figure("0010", columns.here), t.total, t.size, s.cell("0010", columns.here))
		}
	}
}

// slottingAndScope checks C 08.06 and C 08.07.
func (v *validator) slottingAndScope() {
	v.rowSum(c0806, "v09782", "0110", "0010", "0030", "0050", "0070", "0090")
	v.rowSum(c0806, "v09783", "0120", "0020", "0040", "0060", "0080", "0100")
	v.ofWhichColumns([]*Form{c0806}, "v09784 to v09786", ofWhich{"0030", "0020"}, ofWhich{"0050", "0040"}, ofWhich{"0060", "0040"})
	slotting := v.rule("C 08.01 row 0080 = the sum of C 08.06", blocking)
	whole := v.find(c0801, Key{class: total, approach: foundation})
	for _, columns := range []columnPair{{"0020", "0010"}, {"0090", "0020"}, {"0110", "0040"}, {"0260", "0080"}, {"0280", "0090"}, {"0290", "0100"}} {
		var t sum
		for _, s := range v.of(c0806) {
			t.add(s.at("0110", columns.there))
			t.add(s.at("0120", columns.there))
		}
		if v.has(c0806) {
			slotting.Equal(whole.figure("0080", columns.here), t.total, t.size, whole.cell("0080", columns.here))
		}
	}

	v.down(v.rule("C 08.07: row 0170 = the sum of the classes", blocking), c0807, "0170", "0010", "0020", "0030", "0040", "0050", "0090", "0150", "0155", "0160")
	shares := v.rule("C 08.07: columns 0030 + 0040 + 0050 = 100% (v09796)", warning)
	for _, s := range v.of(c0807) {
		for row := range s.filled {
			if s.figure(row.Code, "0020") > 0 {
				shares.Equal(s.figure(row.Code, "0030")+s.figure(row.Code, "0040")+s.figure(row.Code, "0050"), 1, 0, s.cell(row.Code, "0050"))
			}
		}
	}
}
