package capital

import (
	"cmp"
	"fmt"
	"slices"

	"creditsheet/calc/capital"
	"creditsheet/workbook/internal/report"
)

// addStandardisedInputs looks up the facility's rule on Capital rules, and its legs on Capital by leg.
func (t *trace) addStandardisedInputs(locate report.Locator) {
	formula, rule := t.ours(locate, ruleColumn)
	t.add(traceLine{key: "rule", name: "Rule", how: "From Capital", formula: formula}, rule)

	rules := t.a.rulesTable()
	used := t.a.Rules.Used()
	row := slices.IndexFunc(used, func(p capital.Parameter) bool { return p.Name == rule.Text })
	names, _ := column(locate, rules, "Parameter")
	for _, line := range []struct{ key, name, column string }{{"article", "Its article", "Article"}, {"ruleWeight", "Its weight", "Value"}} {
		cells, _ := column(locate, rules, line.column)
		var v report.Value
		c, _ := rules.Column(line.column)
		if row >= 0 {
			v = c.Value(row)
		}
		t.add(traceLine{
			key: line.key, name: line.name, how: "From " + rules.Name, format: formatOf(report.InPercent),
			formula: fmt.Sprintf(`IF({rule}="n/a","n/a",INDEX(%s,MATCH({rule},%s,0)))`, cells, names),
		}, v)
	}
	t.addLegSums(locate)
}

func (t *trace) addLegSums(locate report.Locator) {
	var property, covered capital.Portion // covered.RWA is before supporting factors
	if split := t.a.Legs[t.facility].Split; split != nil {
		property = split.Property
		property.RiskWeight = either(property.EAD > 0, property.RiskWeight, 0)
		for _, use := range split.Items {
			covered.EAD += use.EAD
			covered.RWA += use.EAD * use.RiskWeight
		}
	}
	cells := func(name string) string {
		found, _ := column(locate, t.legs, name)
		return found
	}
	const ofProperty = `EXACT(%[1]s,{id}&"")*EXACT(%[2]s,"` + propertyLeg + `")`
	const ofItems = `EXACT(%[1]s,{id}&"")*(1-EXACT(%[2]s,"` + propertyLeg + `")-EXACT(%[2]s,"` + unsecuredLeg + `"))`
	for _, sum := range []struct {
		key, name, terms string
		value            report.Value
	}{
		{key: "propertyEAD", name: "EAD on property", terms: ofProperty + "*%[3]s", value: report.InMoney.Of(property.EAD)},
		{key: "propertyWeight", name: "Weight on property", terms: ofProperty + "*%[4]s", value: report.InPercent.Of(property.RiskWeight)},
		{key: "coveredEAD", name: "EAD that protection covers", terms: ofItems + "*%[3]s", value: report.InMoney.Of(covered.EAD)},
		{key: "coveredRWA", name: "That EAD times its weights", terms: ofItems + "*%[3]s*%[4]s", value: report.InMoney.Of(covered.RWA)},
	} {
		line := traceLine{key: sum.key, name: sum.name, how: "None in the whole book", format: formatOf(sum.value.Unit)}
		if t.legs.Len > 0 {
			line.how = "From " + legsTable
			line.formula = fmt.Sprintf("SUMPRODUCT("+sum.terms+")", cells("ID"), cells("Leg"), cells("EAD"), cells("Risk weight"))
		}
		t.add(line, sum.value)
	}
}

var ifNoEAD = condition{`{ead}=0`, func(c cells) bool { return c.of("ead") == 0 }}

var standardisedSteps = []step{
	{
		key: "openEAD", name: "Unsecured EAD", how: "The EAD, with any haircut on securities lent, less what protection covers and what is on property", unit: report.InMoney,
		formula: `MAX({ead}+{lent}-{coveredEAD}-{propertyEAD},0)`,
		value:   func(c cells) float64 { return max(c.of("ead")+c.of("lent")-c.of("coveredEAD")-c.of("propertyEAD"), 0) },
	}, {
		key: "openWeight", name: "Unsecured weight", how: "The weight of the rule, or else the one that no single rule gives", unit: report.InPercent,
		formula: `IF(ISNUMBER({ruleWeight}),{ruleWeight},N({ownWeight}))`,
		value:   func(c cells) float64 { return cmp.Or(c["ruleWeight"].Number, c["ownWeight"].Number) },
	}, {
		key: "ownRWA", name: "RWA on the obligor", how: "The unsecured EAD and the EAD on property, each times its weight", unit: report.InMoney,
		formula: `{openEAD}*{openWeight}+{propertyEAD}*{propertyWeight}`,
		value: func(c cells) float64 {
			return c.of("openEAD")*c.of("openWeight") + c.of("propertyEAD")*c.of("propertyWeight")
		},
	}, {
		key: "standardWeight", name: "Standardised risk weight", how: "The RWA on the obligor plus the RWA on the protection, divided by the EAD", unit: report.InPercent, unless: ifNoEAD, ours: "Risk weight",
		formula: `({ownRWA}+{coveredRWA})/{ead}`,
		value:   func(c cells) float64 { return (c.of("ownRWA") + c.of("coveredRWA")) / c.of("ead") },
	}, {
		key: "standardRWA", name: "RWA at standardised weights", how: "The RWA on the obligor times the supporting factor, plus the RWA on the protection", unit: report.InMoney, ours: "RWA",
		formula: `{ownRWA}*{support}+{coveredRWA}`,
		value:   func(c cells) float64 { return c.of("ownRWA")*c.of("support") + c.of("coveredRWA") },
	},
}
