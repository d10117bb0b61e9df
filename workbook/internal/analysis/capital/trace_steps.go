package capital

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"creditsheet/workbook/internal/report"
)

// cells is the values of the trace by key, for the facility that it opens on.
type cells map[string]report.Value

// of gives a number, or NaN for a cell that holds none.
func (c cells) of(key string) float64 { return when(c[key].Unit > report.InWords, c[key].Number) }

func (c cells) is(key string, words ...string) bool { return slices.Contains(words, c[key].Text) }

func either(condition bool, yes, no float64) float64 {
	if condition {
		return yes
	}
	return no
}

// traceParameters gives the key by which the steps know each parameter that they use.
var traceParameters = [][2]string{
	{"pdCorporate", "PD floor of corporates and banks"}, {"pdPublic", "PD floor of the public sector"}, {"pdMortgage", "PD floor of mortgages"},
	{"pdRevolver", "PD floor of QRRE revolvers"}, {"pdRetail", "PD floor of transactors and other retail"},
	{"senior", "Supervisory LGD of senior corporates"}, {"seniorOther", "Supervisory LGD of other senior claims"},
	{"junior", "Supervisory LGD of subordinated claims"}, {"bond", "Supervisory LGD of covered bonds"},
	{"onReceivables", "LGD under receivables"}, {"onEstate", "LGD under real estate"}, {"onPhysical", "LGD under other physical collateral"},
	{"juniorReceivables", "Subordinated LGD under receivables"}, {"juniorEstate", "Subordinated LGD under real estate"},
	{"juniorPhysical", "Subordinated LGD under other physical collateral"},
	{"lgdCorporate", "LGD floor of unsecured corporates"}, {"lgdPublic", "LGD floor of the unsecured public sector"}, {"lgdRetail", "LGD floor of unsecured other retail"},
	{"lgdQRRE", "LGD floor of QRRE"}, {"lgdMortgage", "LGD floor of mortgages"},
	{"lgdReceivables", "LGD floor under receivables"}, {"lgdEstate", "LGD floor under real estate"}, {"lgdPhysical", "LGD floor under other physical collateral"},
	{"lgdSpecialised", "Share of the LGD floors for specialised lending"}, {"lgdInDefault", "LGD floors in default"},
	{"mLoan", "Maturity floor in years"}, {"mShort", "Maturity floor of short-term deals in years"}, {"mRepo", "Maturity floor of netted repos in years"},
	{"mMargin", "Maturity floor of margin lending in years"}, {"mSecured", "Maturity floor of netted secured lending in years"},
	{"mDerivative", "Maturity floor of collateralised derivatives in years"}, {"mCap", "Maturity cap in years"},
	{"hvcre", "HVCRE is a class of its own"}, {"smeLeast", "SME least turnover in millions"}, {"smeMost", "SME turnover limit in millions"},
	{"multiplier", "Correlation multiplier of large financials"},
	{"scale", "Scaling factor"}, {"scaleAll", "Scale defaulted and slotted"},
}

// step is a line of the calculation. Its formula names other cells as {key}, and
// value is the same in Go, for what shows until a spreadsheet has calculated it.
type step struct {
	key, name, how string
	unit           report.Unit
	unless         condition // under which the step does not apply
	formula        string
	value          func(cells) float64
	ours           string // the column of Capital that it must equal, if any
}

type condition struct {
	formula string
	holds   func(cells) bool
}

var (
	ifRetail = condition{`OR({class}="residential mortgage",{class}="QRRE",{class}="other retail")`, func(c cells) bool {
		return c.is("class", "residential mortgage", "QRRE", "other retail")
	}}
	ifPublic = condition{`OR({class}="regional government",{class}="public sector")`, func(c cells) bool {
		return c.is("class", "regional government", "public sector")
	}}
	ifDefaulted       = condition{`{pd}=1`, func(c cells) bool { return c.of("pd") == 1 }}
	ifCertain         = condition{`OR({pd}=0,{pd}=1)`, func(c cells) bool { return c.of("pd") == 0 || c.of("pd") == 1 }}
	ifRetailOrCertain = condition{"OR(" + ifRetail.formula + "," + ifCertain.formula + ")", func(c cells) bool { return ifRetail.holds(c) || ifCertain.holds(c) }}
	ifAdvanced        = condition{`{approach}="A-IRB"`, func(c cells) bool { return c.is("approach", "A-IRB") }}
	ifFoundation      = condition{`{approach}="F-IRB"`, func(c cells) bool { return c.is("approach", "F-IRB") }}
)

var steps = []step{
	{key: "pdFloor", name: "PD floor", how: "By class; sovereigns have none", unit: report.InPercent, unless: condition{},
		formula: `IF({class}="sovereign",0,IF(` + ifPublic.formula + `,{pdPublic},IF({class}="residential mortgage",{pdMortgage},IF(AND({class}="QRRE",{transactor}="no"),{pdRevolver},IF(` + ifRetail.formula + `,{pdRetail},{pdCorporate})))))`,
		value: func(c cells) float64 {
			floor := either(c.is("class", "QRRE") && c.is("transactor", "no"), c.of("pdRevolver"), either(ifRetail.holds(c), c.of("pdRetail"), c.of("pdCorporate")))
			return either(c.is("class", "sovereign"), 0, either(ifPublic.holds(c), c.of("pdPublic"), either(c.is("class", "residential mortgage"), c.of("pdMortgage"), floor)))
		}, ours: ""},
	{key: "pd", name: "PD used", how: "The higher of the PD given and its floor", unit: report.InPercent, unless: condition{},
		formula: `MAX({pdGiven},{pdFloor})`, value: func(c cells) float64 { return max(c.of("pdGiven"), c.of("pdFloor")) }, ours: "PD used"},
	{key: "rest", name: "Unsecured share", how: "What no collateral secures", unit: report.InPercent, unless: condition{},
		formula: `MAX(1+{growth}-{cash}-{receivables}-{estate}-{physical},0)`,
		value: func(c cells) float64 {
			return max(1+c.of("growth")-c.of("cash")-c.of("receivables")-c.of("estate")-c.of("physical"), 0)
		}, ours: ""},
	{key: "unsecured", name: "Supervisory LGD, unsecured", how: "F-IRB: by seniority and class", unit: report.InPercent, unless: ifAdvanced,
		formula: `IF({rank}="subordinated",{junior},IF({rank}="covered bond",{bond},IF(OR({class}="sovereign",{class}="bank",{class}="other financial",{large}="yes",` + ifPublic.formula + `),{seniorOther},{senior})))`,
		value: func(c cells) float64 {
			other := c.is("class", "sovereign", "bank", "other financial") || c.is("large", "yes") || ifPublic.holds(c)
			return either(c.is("rank", "subordinated"), c.of("junior"), either(c.is("rank", "covered bond"), c.of("bond"), either(other, c.of("seniorOther"), c.of("senior"))))
		}, ours: ""},
	{key: "supervisory", name: "Supervisory LGD", how: "F-IRB: each share at its own LGD; financial collateral at 0", unit: report.InPercent, unless: ifAdvanced,
		formula: `{rest}*{unsecured}+IF({rank}="subordinated",{receivables}*{juniorReceivables}+{estate}*{juniorEstate}+{physical}*{juniorPhysical},` +
			`{receivables}*MIN({onReceivables},{unsecured})+{estate}*MIN({onEstate},{unsecured})+{physical}*MIN({onPhysical},{unsecured}))`,
		value: func(c cells) float64 {
			junior := c.of("receivables")*c.of("juniorReceivables") + c.of("estate")*c.of("juniorEstate") + c.of("physical")*c.of("juniorPhysical")
			return c.of("rest")*c.of("unsecured") + either(c.is("rank", "subordinated"), junior, c.secured("unsecured", "onReceivables", "onEstate", "onPhysical"))
		}, ours: ""},
	{key: "openFloor", name: "LGD floor, unsecured", how: "A-IRB: by class; sovereigns have none", unit: report.InPercent, unless: ifFoundation,
		formula: `IF({class}="sovereign",0,IF({class}="residential mortgage",{lgdMortgage},IF({class}="QRRE",{lgdQRRE},IF({class}="other retail",{lgdRetail},IF(` + ifPublic.formula + `,{lgdPublic},{lgdCorporate})))))`,
		value: func(c cells) float64 {
			if key, ok := map[string]string{"residential mortgage": "lgdMortgage", "QRRE": "lgdQRRE", "other retail": "lgdRetail"}[c["class"].Text]; ok {
				return c.of(key)
			}
			return either(c.is("class", "sovereign"), 0, either(ifPublic.holds(c), c.of("lgdPublic"), c.of("lgdCorporate")))
		}, ours: ""},
	{key: "lgdFloor", name: "LGD floor", how: "A-IRB: each share at its own floor, but for mortgages and QRRE", unit: report.InPercent, unless: ifFoundation,
		formula: `IF(OR({class}="residential mortgage",{class}="QRRE"),{openFloor},{rest}*{openFloor}+{receivables}*MIN({lgdReceivables},{openFloor})+{estate}*MIN({lgdEstate},{openFloor})+{physical}*MIN({lgdPhysical},{openFloor}))` +
			`*IF(OR({class}="HVCRE",{class}="IPRE",{class}="project finance",{class}="object finance",{class}="commodity finance"),{lgdSpecialised},1)*IF(AND({pd}=1,{lgdInDefault}="no"),0,1)`,
		value: func(c cells) float64 {
			blend := c.of("rest")*c.of("openFloor") + c.secured("openFloor", "lgdReceivables", "lgdEstate", "lgdPhysical")
			return either(c.is("class", "residential mortgage", "QRRE"), c.of("openFloor"), blend) *
				either(c.is("class", "HVCRE", "IPRE", "project finance", "object finance", "commodity finance"), c.of("lgdSpecialised"), 1) *
				either(ifDefaulted.holds(c) && c.is("lgdInDefault", "no"), 0, 1)
		}, ours: ""},
	{key: "lgd", name: "LGD used", how: "The supervisory LGD, or the higher of the LGD given and its floor", unit: report.InPercent, unless: condition{},
		formula: `IF({approach}="F-IRB",{supervisory},MAX({lgdGiven}+{addOn},{lgdFloor}))`,
		value: func(c cells) float64 {
			return either(ifFoundation.holds(c), c.of("supervisory"), max(c.of("lgdGiven")+c.of("addOn"), c.of("lgdFloor")))
		}, ours: "LGD used"},
	{key: "m", name: "Maturity used, M", how: "The maturity given, held between its floor and its cap", unit: report.InYears, unless: ifRetail,
		formula: `MIN(MAX({mGiven},IF({deal}="loan",{mLoan},IF({deal}="short-term",{mShort},IF({deal}="repo",{mRepo},IF({deal}="derivative",{mDerivative},IF({deal}="margin lending",{mMargin},{mSecured})))))),{mCap})`,
		value: func(c cells) float64 {
			floors := map[string]string{"loan": "mLoan", "short-term": "mShort", "repo": "mRepo", "derivative": "mDerivative", "margin lending": "mMargin", "netted secured lending": "mSecured"}
			return min(max(c.of("mGiven"), c.of(floors[c["deal"].Text])), c.of("mCap"))
		}, ours: "Maturity used"},
	{key: "w", name: "Weight of the PD, w", how: "(1 - exp(-k PD)) / (1 - exp(-k)), with k = 35 for other retail and else 50", unit: report.InNumbers, unless: ifDefaulted,
		formula: `IF({class}="other retail",(1-EXP(-35*{pd}))/(1-EXP(-35)),(1-EXP(-50*{pd}))/(1-EXP(-50)))`,
		value: func(c cells) float64 {
			k := either(c.is("class", "other retail"), 35, 50)
			return (1 - math.Exp(-k*c.of("pd"))) / (1 - math.Exp(-k))
		}, ours: ""},
	{key: "base", name: "Correlation of the class", how: "0.12 w + 0.24 (1 - w); HVCRE 0.30 for 0.24; mortgages 0.15; QRRE 0.04; other retail 0.03 w + 0.16 (1 - w)", unit: report.InPercent, unless: ifDefaulted,
		formula: `IF(OR({class}="residential mortgage",{onProperty}="yes"),0.15,IF({class}="QRRE",0.04,IF({class}="other retail",0.03*{w}+0.16*(1-{w}),0.12*{w}+IF(AND({class}="HVCRE",{hvcre}="yes"),0.3,0.24)*(1-{w}))))`,
		value: func(c cells) float64 {
			w := c.of("w")
			wholesale := 0.12*w + either(c.is("class", "HVCRE") && c.is("hvcre", "yes"), 0.3, 0.24)*(1-w)
			return either(c.is("class", "residential mortgage") || c.is("onProperty", "yes"), 0.15, either(c.is("class", "QRRE"), 0.04, either(c.is("class", "other retail"), 0.03*w+0.16*(1-w), wholesale)))
		}, ours: ""},
	{key: "sme", name: "SME reduction", how: "0.04 at the lowest turnover, falling to 0 at the limit", unit: report.InPercent, unless: ifDefaulted,
		formula: `IF(ISNUMBER({sales}),0.04*(1-(MIN(MAX({sales},{smeLeast}),{smeMost})-{smeLeast})/({smeMost}-{smeLeast})),0)`,
		value: func(c cells) float64 {
			least := c.of("smeLeast")
			most := c.of("smeMost")
			return either(math.IsNaN(c.of("sales")), 0, 0.04*(1-(min(max(c.of("sales"), least), most)-least)/(most-least)))
		}, ours: ""},
	{key: "r", name: "Correlation, R", how: "The correlation of the class less the SME reduction, times the multiplier of a large financial", unit: report.InPercent, unless: ifDefaulted,
		formula: `({base}-{sme})*IF({large}="yes",{multiplier},1)`,
		value: func(c cells) float64 {
			return (c.of("base") - c.of("sme")) * either(c.is("large", "yes"), c.of("multiplier"), 1)
		}, ours: "Correlation"},
	{key: "bad", name: "PD in a bad year", how: "N((G(PD) + sqrt(R) G(0.999)) / sqrt(1 - R)); N is the normal distribution and G its inverse", unit: report.InPercent, unless: ifCertain,
		formula: `NORMSDIST((NORMSINV({pd})+SQRT({r})*NORMSINV(0.999))/SQRT(1-{r}))`,
		value: func(c cells) float64 {
			n := distuv.UnitNormal
			return n.CDF((n.Quantile(c.of("pd")) + math.Sqrt(c.of("r"))*n.Quantile(0.999)) / math.Sqrt(1-c.of("r")))
		}, ours: ""},
	{key: "b", name: "Maturity slope, b", how: "(0.11852 - 0.05478 ln PD) squared", unit: report.InNumbers, unless: ifRetailOrCertain,
		formula: `(0.11852-0.05478*LN({pd}))^2`, value: func(c cells) float64 { return math.Pow(0.11852-0.05478*math.Log(c.of("pd")), 2) }, ours: ""},
	{key: "ma", name: "Maturity adjustment", how: "(1 + (M - 2.5) b) / (1 - 1.5 b); 1 for retail", unit: report.InNumbers, unless: ifCertain,
		formula: `IF(ISNUMBER({b}),IF({m}=1,1,(1+({m}-2.5)*{b})/(1-1.5*{b})),1)`,
		value: func(c cells) float64 {
			return either(ifRetail.holds(c) || c.of("m") == 1, 1, (1+(c.of("m")-2.5)*c.of("b"))/(1-1.5*c.of("b")))
		}, ours: ""},
	{key: "loss", name: "Expected loss rate", how: "PD x LGD; in default under A-IRB, the ELBE", unit: report.InPercent, unless: condition{},
		formula: `IF(ISNUMBER({elbe}),{elbe},{pd}*{lgd})`, value: func(c cells) float64 { return either(math.IsNaN(c.of("elbe")), c.of("pd")*c.of("lgd"), c.of("elbe")) }, ours: ""},
	{key: "k", name: "Capital per unit, K", how: "LGD x (PD in a bad year - PD) x maturity adjustment, from 0 to the LGD; in default, LGD less the loss rate", unit: report.InPercent, unless: condition{},
		formula: `IF(ISNUMBER({override}),{override}/12.5,IF(` + ifCertain.formula + `,{pd}*MAX({lgd}-{loss},0),{lgd}*MIN(MAX(({bad}-{pd})*{ma},0),1)))`,
		value: func(c cells) float64 {
			if !math.IsNaN(c.of("override")) {
				return c.of("override") / 12.5
			}
			return either(ifCertain.holds(c), c.of("pd")*max(c.of("lgd")-c.of("loss"), 0), c.of("lgd")*min(max((c.of("bad")-c.of("pd"))*c.of("ma"), 0), 1))
		}, ours: "K"},
	{key: "own", name: "Borrower's risk weight", how: "12.5 x K x scaling factor, with the add-on of UK mortgages; or the override", unit: report.InPercent, unless: condition{},
		formula: `IF(ISNUMBER({override}),{override},12.5*{k}*IF(AND({pd}=1,{scaleAll}="no"),1,{scale})+{weightAddOn})`,
		value: func(c cells) float64 {
			byFormula := 12.5*c.of("k")*either(ifDefaulted.holds(c) && c.is("scaleAll", "no"), 1, c.of("scale")) + c.of("weightAddOn")
			return either(math.IsNaN(c.of("override")), byFormula, c.of("override"))
		}, ours: ""},
	{key: "weight", name: "Risk weight", how: "The borrower's and the guarantor's risk weights, weighted by their shares", unit: report.InPercent, unless: condition{},
		formula: `(1-{covered})*{own}+{covered}*{coveredWeight}`, value: func(c cells) float64 { return c.blend(c.of("own"), "coveredWeight") }, ours: "Risk weight"},
	{key: "rwa", name: "RWA", how: "EAD x risk weight, with the supporting factor on the borrower's share", unit: report.InMoney, unless: condition{},
		formula: `{ead}*((1-{covered})*{own}*{support}+{covered}*{coveredWeight})`,
		value:   func(c cells) float64 { return c.of("ead") * c.blend(c.of("own")*c.of("support"), "coveredWeight") }, ours: "RWA"},
	{key: "el", name: "EL", how: "EAD x the borrower's and the guarantor's loss rates, by their shares", unit: report.InMoney, unless: condition{},
		formula: `{ead}*((1-{covered})*{loss}+{covered}*{coveredLoss})`, value: func(c cells) float64 { return c.of("ead") * c.blend(c.of("loss"), "coveredLoss") }, ours: "EL"},
}

// secured weighs the rates of the three kinds of non-financial collateral, none above the unsecured one.
func (c cells) secured(unsecured, receivables, estate, physical string) float64 {
	most := c.of(unsecured)
	return c.of("receivables")*min(c.of(receivables), most) + c.of("estate")*min(c.of(estate), most) + c.of("physical")*min(c.of(physical), most)
}

func (c cells) blend(own float64, guarantors string) float64 {
	return (1-c.of("covered"))*own + c.of("covered")*c.of(guarantors)
}
