package forms

import "slices"

// riskAmounts checks C 02.00.
func (v *validator) riskAmounts() {
	if !v.has(c0200) {
		return
	}
	s := v.find(c0200, Key{})
	var classRows []string
	againstSA := v.rule("C 02.00: each standardised class = its sheet of C 07.00 (v3332 to v3338, v4236 to v4244, v4744)", blocking)
	for _, c := range append(slices.Clone(saClassRows), saClassRow{class: total, c0200: "0060"}) {
		if c.c0200 != "" && c.class != total && !c.class.isAmong(propertyParts...) {
			classRows = append(classRows, c.c0200)
		}
		againstSA.link(s, c.c0200, v.saSheets(c.class), "0010", columnPair{"0010", "0220"})
	}
	v.down(v.rule("C 02.00: row 0060 = the sum of the standardised classes (v0207)", blocking), c0200, "0060", classRows...)

	againstIRB := v.rule("C 02.00: each IRB class = its sheet of C 08.01 (v3339, v3340, v4245 to v4259)", blocking)
	ofClasses := v.rule("C 02.00: rows 0250 and 0310 = the sum of their classes (v0210, v0211)", blocking)
	for _, whole := range []struct {
		approach approach
		code     string
	}{{foundation, "0250"}, {advanced, "0310"}} {
		var parts []string
		for _, c := range append(slices.Clone(irbClassRows[whole.approach]), irbClassRow{code: whole.code, class: total}) {
			if !c.class.repeatsOthers() {
				parts = append(parts, c.code)
			}
			if v.layout.Memo || !c.class.isAmong(memoClasses...) {
				againstIRB.link(s, c.code, []*Sheet{v.find(c0801, Key{class: c.class, approach: whole.approach})}, "0010", columnPair{"0010", "0260"})
			}
		}
		v.down(ofClasses, c0200, whole.code, parts...)
	}
	v.rowSum(c0200, "", "0240", "0250", "0310")
	v.rowSum(c0200, "v0205", "0040", "0050", "0240", "0470")
	risks := []string{"0040", "0490", "0520", "0590", "0640", "0690"}
	v.rowSum(c0200, "v0204", "0036", risks...)
	v.rowSum(c0200, "", "0010", "0036", "0035")
	v.floor(s, risks)
}

// floor checks the output floor in C 02.00 and C 04.00.
func (v *validator) floor(s *Sheet, risks []string) {
	if !v.layout.IRB {
		return
	}
	var t sum
	for _, row := range risks {
		t.add(s.at(row, "0020"))
	}
	v.rule("C 02.00, column 0020: row 0010 = the sum of all risks", blocking).compare(s, s.row("0010"), "0020", t)

	memo := v.find(c0400, Key{})
	c := v.rule("C 04.00: row 0880 = C 02.00 row 0035, and is no more than row 0870", blocking)
	c.Equal(memo.figure("0880", "0010"), s.figure("0035", "0010"), 0, memo.cell("0880", "0010"))
	c.atMost(memo.figure("0880", "0010"), memo.figure("0870", "0010"), memo.cell("0880", "0010"))
	if v.layout.UK {
		return // its floor adjusts for provisions
	}
	c = v.rule("C 04.00: row 0870 = what row 0900 of the standardised RWA adds to C 02.00 row 0036", blocking)
	before := s.figure("0036", "0010")
	c.Equal(memo.figure("0870", "0010"), max(memo.figure("0900", "0010")*s.figure("0010", "0020")-before, 0), before, memo.cell("0870", "0010"))
}

// ownFunds checks C 01.00, C 03.00 and C 04.00.
func (v *validator) ownFunds() {
	const amount = "0010"
	funds := v.find(c0100, Key{})
	memo := v.find(c0400, Key{})
	if v.layout.IRB && v.has(c0400) {
		c := v.rule("C 04.00: provisions and expected loss = those of C 08.01", blocking)
		var el, held sum
		for _, a := range []approach{advanced, foundation} {
			s := v.find(c0801, Key{class: total, approach: a})
			el.add(s.at("0010", "0280"))
			held.add(s.at("0010", "0290"))
		}
		c.Equal(memo.figure("0140", amount)+memo.figure("0155", amount), el.total, 0, memo.cell("0140", amount))
		if el.total > 0 { // or general provisions have no row in C 08.01
			c.Equal(memo.figure("0110", amount)+memo.figure("0150", amount), -held.total, 0, memo.cell("0110", amount))
		}
	}
	if !v.has(c0300) {
		return
	}
	v.rowSum(c0100, "", "0010", "0015", "0750")
	v.rowSum(c0100, "", "0015", "0020", "0530")
	ratios := v.find(c0300, Key{})
	rwa := v.find(c0200, Key{}).figure("0010", amount)
	c := v.rule("C 03.00: each ratio and surplus follows from C 01.00 and C 02.00 (v0218 to v0223)", blocking)
	for _, t := range tiers {
		capital := funds.figure(t.c0100, amount)
		c.Equal(ratios.figure(t.ratio, amount)*rwa, capital, 0, ratios.cell(t.ratio, amount))
		c.Equal(ratios.figure(t.surplus, amount), capital-t.minimum*rwa, rwa, ratios.cell(t.surplus, amount))
	}
	c = v.rule("C 03.00: row 0160 = row 0130 + C 04.00 row 0740 over the RWA (v6263)", blocking)
	c.Equal(ratios.figure("0160", amount), ratios.figure("0130", amount)+memo.figure("0740", amount)/rwa, 0, ratios.cell("0160", amount))
}

// disclosures checks EU OV1, CR4 and CR5, and holds them against COREP where that is prepared too.
func (v *validator) disclosures() {
	v.rowSum(euOV1, "", "1", "2", "3", "4", "5")
	v.rowSum(euOV1, "", "29", "1", "6", "10", "15", "16", "20", "24", otherRisksCode, "28")
	classRows := []string{"1", "2", "3", "EU 3a", "4", "5", "6", "7", "8", "9", "10", "EU 10a", "EU 10b", "EU 10c"}
	v.down(v.rule("EU CR4: the total = the sum of the classes", blocking), euCR4, "12", classRows...)
	v.down(v.rule("EU CR5: the total = the sum of the classes", blocking), euCR5, cr5Total, classRows...)
	var letters []string
	for _, w := range weightRows {
		letters = append(letters, w.letter)
	}
	v.sumOfColumns(v.rule("EU CR5: column z = the sum of the risk weights", blocking), []*Form{euCR5}, "z", letters)

	cr4 := v.find(euCR4, Key{})
	againstCR4 := v.rule("EU CR5: column z = EU CR4 columns c + d", blocking)
	for _, cr5 := range v.of(euCR5) {
		for _, row := range classRows {
			if v.has(euCR4) {
				againstCR4.Equal(cr5.figure(row, "z"), cr4.figure(row, "c")+cr4.figure(row, "d"), 0, cr5.cell(row, "z"))
			}
		}
	}
	if v.has(c0700) {
		c := v.rule("EU CR4: the total = C 07.00 rows 0070 and 0080", blocking)
		whole := []*Sheet{v.find(c0700, saTotal)}
		c.link(cr4, "12", whole, "0070", columnPair{"a", "0040"}, columnPair{"c", "0200"})
		c.link(cr4, "12", whole, "0080", columnPair{"b", "0040"}, columnPair{"d", "0200"})
	}
}
