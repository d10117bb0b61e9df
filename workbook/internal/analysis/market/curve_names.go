package market

import (
	"fmt"
	"slices"
	"strings"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/parse"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/schema/spelling"
)

// The qualifiers, which tell the curves of one reference entity apart.
var (
	quoteTier = &schema.Column{
		Name: "Tier", Also: []string{"Seniority", "Debt tier", "Seniority tier", "Rank", "Payment rank"},
		Help: "The rank of the debt, such as SNRFOR or SUBLT2. Where a name has several, each makes a curve, named as in ALDER SNRFOR.",
	}
	quoteCurrency = &schema.Column{
		Name: "Currency", Also: []string{"Ccy", "Curr", "Crncy"},
		Help: "The contract's currency. Where a name has several, each makes a curve. All are discounted on the one Curve.",
	}
	quoteClause = &schema.Column{
		Name: "Clause", Also: []string{"Doc clause", "Restructuring", "Restructuring clause", "Restructuring type", "Documentation clause"},
		Help: "The restructuring clause, such as MM14 or XR14. Where a name has several, each makes a curve.",
	}
	qualifiers = []*schema.Column{quoteTier, quoteCurrency, quoteClause}
)

// Tiers and clauses as Markit and Bloomberg spell them, folded.
var (
	seniorTiers = spelling.WordSet("snrfor snr sr sen senior seniorunsecured srunsecured snrunsec seniorpreferred")
	otherTiers  = spelling.WordSet("sublt2 sub subordinated snrlac sla secdom jrsubut2 preft1")
	clauses     = spelling.WordSet("cr mr mm xr cr14 mr14 mm14 xr14 d14 d03")
)

// curveName is the rows of one curve, under the name that the results show.
type curveName struct {
	quotedName
	entity         string
	tier, currency string
	qualifiers     []string // all that the curve has, in the order of tier, currency and clause
}

// curveNames gathers the rows into curves. A curve's name is that of its entity,
// with each qualifier in which the entity's rows differ.
func curveNames(t *sheets.Table, rows []sheets.Row) []curveName {
	var names []curveName
	for _, entity := range sheets.GroupRows(rows, func(row sheets.Row) string { return row.Text(quoteName) }) {
		if entity.Name == "" {
			continue
		}
		differing := slices.DeleteFunc(slices.Clone(qualifiers), func(c *schema.Column) bool { return !differIn(entity, c) })
		nameOf := func(row sheets.Row) string {
			return strings.TrimSpace(entity.Name + " " + strings.Join(spelling.Each(differing, row.Text), " "))
		}
		for _, group := range sheets.GroupRows(entity.Rows, nameOf) {
			n := curveName{quotedName: quotedName{group}, entity: entity.Name, tier: firstText(group, quoteTier), currency: firstText(group, quoteCurrency)}
			n.qualifiers = spelling.Each(qualifiers, func(c *schema.Column) string { return firstText(group, c) })
			if t.Reshaped() {
				n.splitQualifiers()
			}
			names = append(names, n)
		}
	}
	return names
}

func firstText(g sheets.Group, c *schema.Column) string {
	for _, row := range g.Rows {
		if row.Has(c) {
			return row.Text(c)
		}
	}
	return ""
}

// differIn reports whether an entity's rows differ in a qualifier. One row is enough
// to give it, but a blank is an error where it could mean another curve.
func differIn(entity sheets.Group, c *schema.Column) bool {
	first := firstText(entity, c)
	differ := slices.ContainsFunc(entity.Rows, func(row sheets.Row) bool {
		return row.Has(c) && spelling.NameKey(row.Text(c)) != spelling.NameKey(first)
	})
	blank := slices.IndexFunc(entity.Rows, func(row sheets.Row) bool { return row.Blank(c) })
	if blank >= 0 && (differ || c == quoteTier && otherTiers[spelling.Fold(first)]) {
		entity.Rows[blank].Errorf(c, "%s is blank, so it is not known to which curve of %s the row belongs. Enter it in every row of that name.", c.Name, entity.Name)
		return true
	}
	return differ
}

// splitQualifiers takes the qualifiers off the end of a name that came from a header, such as ALDER EUR SR D14.
func (n *curveName) splitQualifiers() {
	words := strings.Fields(n.entity)
	var clause string
	for ; len(words) > 1; words = words[:len(words)-1] {
		word := words[len(words)-1]
		key := spelling.Fold(word)
		switch {
		case seniorTiers[key] || otherTiers[key]:
			n.tier = word
		case parse.IsCurrency(key):
			n.currency = word
		case clauses[key]:
			clause = word
		default:
			n.entity = strings.Join(words, " ")
			n.qualifiers = []string{n.tier, n.currency, clause}
			return
		}
	}
	n.entity = words[0]
	n.qualifiers = []string{n.tier, n.currency, clause}
}

// spellings gives the entity's name with every choice of the curve's qualifiers, as keys.
func (n curveName) spellings() []string {
	all := []string{n.entity}
	for _, qualifier := range n.qualifiers {
		if qualifier != "" {
			all = append(all, spelling.Each(all, func(name string) string { return name + " " + qualifier })...)
		}
	}
	return spelling.Each(all, spelling.NameKey)
}

// curveIndex finds a CDS curve by a name that leaves out some of its qualifiers, or adds some.
type curveIndex struct {
	run        *analysis.Run
	candidates map[string][]curveName
}

func newCurveIndex(r *analysis.Run, names []curveName) curveIndex {
	index := curveIndex{run: r, candidates: make(map[string][]curveName)}
	for _, n := range names {
		for _, key := range n.spellings() {
			index.candidates[key] = append(index.candidates[key], n)
		}
	}
	return index
}

// choose gives the curve that a name means: its only one, the one that the user
// picked, or else the senior one in the reporting currency. It gives "" after an error.
func (index curveIndex) choose(name string) string {
	r := index.run
	all := index.candidates[spelling.NameKey(name)]
	if len(all) == 1 {
		return all[0].Name
	}
	fact := func(n curveName) string {
		return "the curve of " + spelling.NameKey(name) + " is " + spelling.NameKey(n.Name)
	}
	if i := slices.IndexFunc(all, func(n curveName) bool { return r.Confirms(fact(n)) }); i >= 0 {
		return all[i].Name
	}
	usual := preferred(all, func(n curveName) bool { return seniorTiers[spelling.Fold(n.tier)] })
	if len(usual) > 1 {
		reporting := r.Settings.Text(analysis.Currency)
		usual = preferred(usual, func(n curveName) bool {
			return reporting != "" && parse.CurrencyCode(n.currency) == parse.CurrencyCode(reporting)
		})
	}
	at := usual[0].Rows[0].Place(quoteName)
	listed := spelling.SomeWords(spelling.Each(all, func(n curveName) string { return n.Name }))
	if len(usual) == 1 {
		r.Log.Notef(at, "%s has the curves %s. Where another sheet says just %[1]s, %[3]s is taken. For another, give its full name there.", name, listed, usual[0].Name)
		return usual[0].Name
	}
	r.Log.Errorf(at, "%s has the curves %s, and there is no way to choose where another sheet says just %[1]s. Give the full name there, pick one on Questions, or keep one with the setting Row filter.", name, listed)
	q := issue.Question{Place: at, Topic: "curve of " + spelling.NameKey(name), Text: fmt.Sprintf("Which CDS curve is meant by %s?", name)}
	for _, n := range all {
		q.Choices = append(q.Choices, issue.Saying(n.Name, issue.Confirming(fact(n))))
	}
	r.Log.Ask(q)
	return ""
}

// preferred keeps the names that pass a test, or all of them if none does.
func preferred(names []curveName, passes func(curveName) bool) []curveName {
	if !slices.ContainsFunc(names, passes) {
		return names
	}
	return slices.DeleteFunc(slices.Clone(names), func(n curveName) bool { return !passes(n) })
}
