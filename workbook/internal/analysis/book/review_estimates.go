package book

import (
	"fmt"
	"slices"

	"creditsheet/calc/capital"
	"creditsheet/workbook/internal/grade"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/layout"
	"creditsheet/workbook/internal/schema/parse"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/schema/spelling"
)

func (v *capitalReview) pdCandidates() []*candidate {
	return v.candidates(func(c *candidate) bool { return hasWord(c.Text, pdWords) && c.holdsNumbers() && c.largest() <= 100 })
}

// rateChoice makes an unused column of numbers a column of rates, in per cent if they are too large for fractions.
func rateChoice(c *candidate, name string) issue.Choice {
	if c.Unit == parse.NoUnit && c.largest() > 1 {
		return issue.Saying("the column "+c.Text+" (in per cent)", naming(c.Text, name+" (%)"))
	}
	return issue.Saying("the column "+c.Text, naming(c.Text, name))
}

// reviewPDs asks where the PDs are to come from: a column, a PD for each grade, or one for all.
func (v *capitalReview) reviewPDs() {
	if !v.holdsForAny(v.lacksPD) {
		return
	}
	const unlessStandardised = " The standardised approach needs none."
	grades := v.groupBy(Rating, v.lacksPD)
	all := Assumption{Column: PD, Question: "What is the one-year PD of the facilities that have none? Type one for all, such as 1.5%." + unlessStandardised}
	if !v.Has(PD) {
		for _, c := range v.pdCandidates() {
			all.Choices = append(all.Choices, rateChoice(c, PD.Name))
			all.Suggestion = all.Choices[0].Label
			all.Question = "Which column is the one-year PD? Or type one PD for all, such as 1.5%." + unlessStandardised
		}
	}
	if len(all.Choices) > 0 || len(grades) > maxCodes || v.holdsForAny(func(f *Facility) bool { return v.lacksPD(f) && f.Source.Blank(Rating) }) {
		all.ask(v.run, v.Header(PD), 0)
	}
	if len(all.Choices) > 0 || len(grades) > maxCodes {
		return
	}
	slices.SortFunc(grades, func(x, y codeGroup) int { return grade.Compare(x.code, y.code) })
	for _, g := range grades {
		v.run.Log.Ask(GradeQuestion(g.first.Place(Rating), g.code, g.rows))
	}
	if !v.Has(Rating) && !v.askForGrades(Sheet, v.Unused()) {
		v.askForGrades(Customers, v.unusedOfCustomers())
	}
}

func (v *capitalReview) unusedOfCustomers() []sheets.UnusedColumn {
	if customers := v.run.PeekTable(Customers); customers != nil {
		return customers.Unused()
	}
	return nil
}

// askForGrades asks for the PD of each grade in the first unused column of a sheet that looks like a rating.
func (v *capitalReview) askForGrades(sheet *schema.Sheet, unused []sheets.UnusedColumn) (asked bool) {
	for _, u := range unused {
		if !hasWord(u.Text, ratingWords) {
			continue
		}
		codes, _ := newCandidate(u).codes(everyRow)
		slices.SortFunc(codes, func(x, y parse.UnknownCode) int { return grade.Compare(x.Code, y.Code) })
		for _, code := range codes {
			v.run.Log.Ask(GradeQuestion(code.First, code.Code, code.Rows, issue.Naming(sheet.Name, u.Text, Rating.Name)))
		}
		if len(codes) > 0 {
			return true
		}
	}
	return false
}

func (v *capitalReview) reviewLGD() {
	a := Assumption{
		Column: LGD, Assumed: "the supervisory LGD",
		Holds: func(f *Facility) bool {
			return f.Terms.Approach == capital.Foundation && f.Source.Blank(LGD) && f.Source.Blank(Approach)
		},
		Remedy:   `Or add the column, or a setting such as Column defaults: "LGD = 45%" or "Approach = F-IRB".`,
		Question: "What is the loss given default of the facilities that have none? Type one for all, such as 45%. Retail and A-IRB need your own; the standardised approach needs none.",
	}
	if !v.Has(LGD) {
		for _, c := range v.candidates(func(c *candidate) bool { return hasWord(c.Text, lgdWords) && c.holdsNumbers() && c.largest() <= 100 }) {
			name := LGD.Name
			if slices.Contains(spelling.HeaderWords(c.Text), "recovery") {
				name = LGD.Complement[0]
			}
			a.Choices = append(a.Choices, rateChoice(c, name))
			a.Suggestion = a.Choices[0].Label
		}
	}
	a.Choices = append(a.Choices, issue.Saying("the supervisor's (F-IRB)", a.Confirming()))
	a.Choices = append(a.Choices, issue.Choices("10%", "25%", "45%", "60%", "75%", "90%")...)
	mayNeedLGD := func(f *Facility) bool {
		approach := v.applied(f)
		return f.Source.Blank(LGD) && (approach == capital.Advanced || v.classIsOpen && approach == capital.Foundation)
	}
	if !v.Assume(v.run, a) && v.holdsForAny(mayNeedLGD) {
		a.ask(v.run, v.Header(LGD), 0)
	}
}

// reviewUnitOfPDs warns of bare PDs that are all below 1, and so pass as fractions, but look like per cent.
func (v *capitalReview) reviewUnitOfPDs() {
	const (
		fewFacilities      = 10
		highPD             = 0.25 // for the middle of a performing book
		highInvestmentPD   = 0.03 // for an agency's investment grade
		worstInvestmentCQS = 3
	)
	for _, span := range v.Sheets() {
		taken, has := span.Naming(PD)
		if !has || !taken.Bare {
			continue
		}
		var all, investmentGrade []float64
		for i := span.From; i < span.To; i += 1 + (span.To-span.From)/sampledRows {
			f := &v.Facilities[i]
			if f.Terms.Defaulted || !f.Source.Has(PD) {
				continue
			}
			all = append(all, f.Terms.PD)
			if f.Terms.Step > 0 && f.Terms.Step <= worstInvestmentCQS {
				investmentGrade = append(investmentGrade, f.Terms.PD)
			}
		}
		isHigh := func(pds []float64, bound float64) bool {
			slices.Sort(pds)
			return len(pds) >= fewFacilities && pds[len(pds)/2] > bound && pds[0] < pds[len(pds)-1]
		}
		if isHigh(all, highPD) || isHigh(investmentGrade, highInvestmentPD) {
			v.run.Log.Warnf(span.Header(PD), `The numbers under "%s" are read as fractions, so that %v is %s. That is very high: they may be in per cent. Say which on Questions, or in the header, as in "PD (%%)" or "PD (fraction)".`,
				taken.Text, all[len(all)/2], PD.Show(all[len(all)/2]))
			v.run.Log.Ask(parse.UnitQuestion(span.Header(PD), Sheet.Name, taken.Text, PD, parse.InPercent))
		}
	}
}

// reviewRivalEstimate asks which estimate is for capital, where an unused one says that it is and the one taken does not.
func (v *capitalReview) reviewRivalEstimate(column *schema.Column, words map[string]bool) {
	for _, span := range v.Sheets() {
		taken, has := span.Naming(column)
		if !has || taken.Mapped || hasWord(taken.Text, forCapital) {
			continue
		}
		rivals := v.candidates(func(c *candidate) bool {
			return c.From == span.From && hasWord(c.Text, words) && hasWord(c.Text, forCapital) && c.holdsNumbers() && c.largest() <= 100 && v.differsFrom(column, c)
		})
		if len(rivals) == 0 || !v.holdsForAny(func(f *Facility) bool { return usesFormula(v.applied(f)) }) {
			continue
		}
		v.run.Log.Warnf(rivals[0].At, `The column "%s" was not used, and "%s" is taken for the %s. Say which is for capital, on Questions or in the setting Column names, as in "%[1]s = %[3]s".`,
			rivals[0].Text, taken.Text, column.Name)
		q := issue.Question{Place: rivals[0].At, Topic: layout.ColumnTopic(Sheet, column), Text: fmt.Sprintf("Which column is the %s for capital?", column.Name)}
		q.Choices = spelling.Each(rivals, func(c *candidate) issue.Choice { return rateChoice(c, column.Name) })
		q.Suggestion = q.Choices[0].Label
		confirming := spelling.Each(rivals, func(c *candidate) issue.Statement { return ignoring(c.Text) })
		addChoice(&q, "the column "+taken.Text, confirming...)
		v.run.Log.Ask(q)
	}
}

// reviewTurnover asks about an unused column of sales, by which IRB and standardised rules alike tell SMEs and large firms.
func (v *capitalReview) reviewTurnover() {
	isCorporate := func(f *Facility) bool { return f.Terms.Class == capital.Corporate }
	for _, c := range v.candidates(func(c *candidate) bool {
		return !v.Has(Turnover) && hasWord(c.Text, turnoverWords) && !hasWord(c.Text, notTurnover) && c.holdsNumbers() && c.Unit.Fits(schema.Amount)
	}) {
		topic := "meaning of " + Sheet.Name + " " + c.Whole
		if v.run.Log.Asked(topic) || !v.holdsForAny(isCorporate) {
			continue
		}
		v.warnIfUsed(v.run, c, "If it is the firm's annual sales, small and large firms have weights of their own.")
		q := issue.Question{Place: c.At, Topic: topic, Text: fmt.Sprintf(`Is "%s" the annual sales of the firm's group? They tell small firms from large ones.`, c.Text)}
		if c.Unit != parse.NoUnit {
			q.Suggestion = "yes"
			addChoice(&q, "yes", naming(c.Text, parse.WithoutUnitBrackets(Turnover.Name)))
		} else {
			addChoice(&q, "yes, in whole units", naming(c.Text, "Turnover (units)"))
			addChoice(&q, "yes, in thousands", naming(c.Text, parse.NameWithUnit(Turnover, parse.InThousands)))
			addChoice(&q, "yes, in millions", naming(c.Text, Turnover.Name))
		}
		addChoice(&q, "no", ignoring(c.Text))
		v.run.Log.Ask(q)
	}
}

// reviewUnitOfTurnover asks for the unit of a Turnover whose header gives none, where it is read as billions for most firms.
func (v *capitalReview) reviewUnitOfTurnover() {
	const billion = 1000 // in millions
	for _, span := range v.Sheets() {
		header, has := span.Naming(Turnover)
		if !has || header.Mapped || header.Unit != parse.NoUnit {
			continue
		}
		var given, billions int
		for i := span.From; i < span.To; i++ {
			if v.Row(i).Has(Turnover) {
				given++
			}
			if v.Row(i).NumberOr(Turnover, 0) > billion {
				billions++
			}
		}
		if 2*billions <= given {
			continue
		}
		v.AskedUnitOfTurnover = true
		at := span.Header(Turnover)
		v.run.Log.Warnf(at, `The numbers under "%s" are read as millions, which gives most firms sales of over a billion. Say which unit they are in on Questions, or in the setting Column names, as in "%[1]s = Turnover (units)".`, header.Text)
		q := issue.Question{Place: at, Topic: "unit of " + Sheet.Name + " " + spelling.Fold(header.Text), Text: fmt.Sprintf(`In which unit are the annual sales under "%s"?`, header.Text)}
		addChoice(&q, "whole units", naming(header.Text, "Turnover (units)"))
		addChoice(&q, "thousands", naming(header.Text, parse.NameWithUnit(Turnover, parse.InThousands)))
		addChoice(&q, "millions", naming(header.Text, Turnover.Name))
		v.run.Log.Ask(q)
	}
}
