package filing

import (
	"regexp"
	"strings"

	"creditsheet/workbook/internal/forms"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/spelling"
	"creditsheet/workbook/internal/xlsx"
)

// accountingMember reads the setting Accounting standard, or gives "".
func accountingMember(setting string) string {
	folded := spelling.Fold(setting)
	isIFRS := strings.Contains(folded, "ifrs") || folded == "ias"
	isNational := strings.Contains(folded, "gaap") || strings.Contains(folded, "national") && !strings.Contains(folded, "international") || folded == "hgb"
	switch {
	case isIFRS == isNational:
		return ""
	case isIFRS:
		return ifrs
	}
	return nationalGAAP
}

var scopeMembers = map[string]string{
	"individual": individual, "ind": individual, "solo": individual,
	"consolidated": consolidated, "con": consolidated, "group": consolidated,
	"subconsolidated": subConsolidated,
}

// naturePage gives C 00.01 and the cell of one of its rows. The page is nil if the layout lacks it.
func (f *Filled) naturePage(row string) (*page, xlsx.Ref) {
	for _, p := range f.pages {
		if at, found := p.cellOf(report.FormFigure{Row: row, Column: natureColumn}); found && p.table == natureTable {
			return p, at
		}
	}
	return nil, xlsx.Ref{}
}

// enterNature fills C 00.01 from the settings, and gives what its cells held where that was something else.
func (f *Filled) enterNature() (earlier []earlierValue) {
	enter := func(row, code string) {
		p, at := f.naturePage(row)
		if p == nil || code == "" || p.formulas[at] || f.nature(row) == code {
			return
		}
		if typed, isTyped := p.values[at]; isTyped {
			earlier = append(earlier, earlierValue{page: p, at: at, cell: typed})
		}
		if chosen, found := choose(membersIn(p.comment(at)), code); found {
			p.set(at, words(chosen.String()), "")
		}
	}
	enter(accountingRow, accountingMember(f.filer.Accounting.Value))
	enter(scopeRow, scopeMembers[spelling.Fold(f.filer.Scope.Value)])
	return earlier
}

// nature gives the member that a row of C 00.01 holds, or "".
func (f *Filled) nature(row string) string {
	p, at := f.naturePage(row)
	if p == nil {
		return ""
	}
	chosen, _ := choose(membersIn(p.comment(at)), p.values[at].String())
	return chosen.code
}

var currencyForm = regexp.MustCompile(`^[A-Z]{3}$`)

// checkFiler records an error for each setting that keeps the package from having its name and its parameters.
func (f *Filled) checkFiler() {
	filer := f.filer
	require := func(s report.FilerSetting, isValid bool, wanted string) {
		switch {
		case isValid:
		case s.Value == "":
			f.log.Errorf(s.Place, "There is no package, as the setting %s is missing. Add it to the Settings sheet, with %s.", s.Name, wanted)
		default:
			f.log.Errorf(s.Place, `There is no package, as the setting %s is "%s". Enter %s.`, s.Name, s.Value, wanted)
		}
	}
	require(filer.LEI, forms.IsLEI(filer.LEI.Value), "the entity's LEI, which has 20 capitals and digits and ends in two check digits")
	require(filer.Country, filer.Country.Value != "", "the two-letter ISO code of the entity's country, such as DE")
	require(filer.Date, filer.Date.Value >= firstReferenceDate, "the reference date of the return; edition "+Edition+" applies from "+firstReferenceDate)
	require(filer.Currency, currencyForm.MatchString(filer.Currency.Value), "the three-letter ISO code of the currency, such as EUR")
	require(filer.Regime, filer.Regime.Value == "CRR3", "CRR3, which edition "+Edition+" is for")
	isScopeRead := filer.Scope.Value == "" || scopeMembers[spelling.Fold(filer.Scope.Value)] != ""
	require(filer.Scope, isScopeRead && f.nature(scopeRow) != "", "individual, consolidated or sub-consolidated")
	if f.nature(accountingRow) == "" && filer.Accounting.Value == "" {
		f.log.Warnf(filer.Accounting.Place, "C 00.01 lacks its accounting framework, which a supervisor expects. Add the setting %s, with IFRS or national GAAP.", filer.Accounting.Name)
		return
	}
	require(filer.Accounting, filer.Accounting.Value == "" || accountingMember(filer.Accounting.Value) != "", "IFRS or national GAAP")
}

// entity gives the LEI with the scope, as the package names its filer.
func (f *Filled) entity() string {
	if f.nature(scopeRow) == individual {
		return f.filer.LEI.Value + ".IND"
	}
	return f.filer.LEI.Value + ".CON"
}
