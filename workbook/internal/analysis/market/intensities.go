package market

import (
	"slices"

	"creditsheet/calc/intensity"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/schema/spelling"
)

const intensityCurvesTable = "Intensity curves"

var (
	intensityName = &schema.Column{
		Name: "Name", Also: []string{"Reference entity", "Entity", "Reference", "Issuer", "Obligor"}, Required: true, Unique: true,
		Help: "The name, by which a trade can refer to it.",
	}
	intensityKinds = schema.Enum[intensity.Kind]{
		schema.Is(intensity.CIR, "CIR", "Cox-Ingersoll-Ross", "jump-CIR", "JCIR", "square root"),
		schema.Is(intensity.OU, "OU", "Ornstein-Uhlenbeck", "Vasicek", "Gaussian"),
		schema.Is(intensity.Lognormal, "lognormal", "GBM"),
	}
	intensityProcess = &schema.Column{
		Name: "Process", Also: []string{"Model", "Type"}, Kind: schema.Choice, Default: "CIR",
		Choices: intensityKinds.Options(),
		Help: "How the hazard rate moves. Its random part is Volatility times the square root of the rate (CIR), Volatility alone " +
			"(OU), or Volatility times the rate (lognormal).",
	}
	intensityStart = &schema.Column{
		Name: "Start", Also: []string{"Initial intensity", "Hazard rate", "Intensity"}, Kind: schema.Rate, Range: schema.Between(0, 5), Required: true,
		Help: "The risk-neutral hazard rate today.",
	}
	intensityMean = &schema.Column{
		Name: "Mean", Also: []string{"Long-run mean", "Theta"}, Kind: schema.Rate, Range: schema.Between(0, 5), Required: true,
		Help: "The level to which the hazard rate reverts, jumps aside.",
	}
	intensitySpeed = &schema.Column{
		Name: "Speed", Also: []string{"Mean reversion", "Kappa"}, Kind: schema.Number, Range: schema.Between(0, 20), Required: true,
		Help: "How fast the hazard rate reverts to the Mean, per year. With 0 it has no drift.",
	}
	intensityVolatility = &schema.Column{
		Name: "Volatility", Also: []string{"Vol", "Sigma"}, Kind: schema.Rate, Range: schema.Between(0, 3), Required: true,
		Help: "The size of the hazard rate's random moves: see Process. With 0 the hazard rate is known in advance.",
	}
	intensityJumpRate = &schema.Column{
		Name: "Jump rate", Also: []string{"Jump intensity"}, Kind: schema.Number, Range: schema.Between(0, 10),
		Help: "For CIR only: the mean number of upward jumps a year. If blank, there are none.",
	}
	intensityJumpMean = &schema.Column{
		Name: "Jump mean", Also: []string{"Jump size", "Mean jump"}, Kind: schema.Rate, Range: schema.Between(0, 5),
		Help: "The mean size of a jump; sizes are exponential. Needed with a Jump rate.",
	}
	intensityRecovery  = recoveryColumn("The recovery rate.")
	intensityFrequency = &schema.Column{
		Name: "Frequency", Also: []string{"CDS frequency"}, Kind: schema.Choice, Choices: Frequencies, Default: "quarterly",
		Help: "How often the premium is paid, for the CDS spreads of Intensity curves.",
	}

	// intensitiesSheet holds hazard rates that move at random.
	intensitiesSheet = &schema.Sheet{
		Name: "Intensities", Also: []string{"Intensity", "Intensity models"},
		Help: "Hazard rates that move at random, one row per name. They give survival and spreads by maturity, and price callable bonds.",
		Columns: []*schema.Column{
			intensityName, intensityProcess, intensityStart, intensityMean, intensitySpeed, intensityVolatility,
			intensityJumpRate, intensityJumpMean, intensityRecovery, intensityFrequency, rateLoading, rateFactor, hazardLoading,
		},
	}
)

// Intensity is a name's risk-neutral hazard process.
type Intensity struct {
	intensity.Process
	Name     string
	Recovery float64
	Rates    *intensity.RateLinked // nil if the hazard rate is independent of interest rates, and so is the Process

	row sheets.Row
}

// Model names the process.
func (in *Intensity) Model() string {
	name := in.row.Text(intensityProcess)
	if in.JumpRate*in.JumpMean > 0 {
		name = "jump-CIR"
	}
	if in.Rates != nil {
		return "rate-linked " + name
	}
	return name
}

// IntensitySet is the rows of the Intensities sheet that are fit to use.
type IntensitySet struct {
	all    []*Intensity
	byName map[string]*Intensity // nil for a name in error
}

// Find gives a name's process. One that is listed but in error is nil.
func (s IntensitySet) Find(name string) (in *Intensity, listed bool) {
	in, listed = s.byName[spelling.NameKey(name)]
	return in, listed
}

// Intensities reads the sheet; without it the set is empty.
var Intensities = analysis.NewShared(func(r *analysis.Run) (IntensitySet, bool) {
	s := IntensitySet{byName: make(map[string]*Intensity)}
	t := r.Table(intensitiesSheet)
	if t == nil {
		return s, true
	}
	for _, n := range quotedNames(t, intensityName) {
		in := readIntensity(n.Rows[0])
		if len(n.Rows) > 1 && n.OK() {
			n.Rows[1].Errorf(intensityName, "%s is in %s too. Rename or delete one.", n.Name, n.Rows[0].Place(intensityName).Cell())
		}
		s.byName[spelling.NameKey(n.Name)] = nil
		if n.OK() {
			s.byName[spelling.NameKey(n.Name)] = in
			s.all = append(s.all, in)
		}
	}
	for _, in := range s.all {
		in.linkToRates(s)
		if !in.row.OK() {
			s.byName[spelling.NameKey(in.Name)] = nil
		}
	}
	s.all = slices.DeleteFunc(s.all, func(in *Intensity) bool { return !in.row.OK() })
	return s, t.Len() > 0
})

// intensityYears are the maturities of Intensity curves.
var intensityYears = []float64{0.25, 0.5, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 15, 20, 30}

func readIntensity(row sheets.Row) *Intensity {
	in := &Intensity{Name: row.Text(intensityName), Recovery: row.Number(intensityRecovery), row: row, Process: intensity.Process{
		Kind:  intensityKinds.Value(row.Text(intensityProcess)),
		Start: row.Number(intensityStart), Mean: row.Number(intensityMean), Speed: row.Number(intensitySpeed), Volatility: row.Number(intensityVolatility),
		JumpRate: row.NumberOr(intensityJumpRate, 0), JumpMean: row.NumberOr(intensityJumpMean, 0),
	}}
	switch reach := in.Reach(); {
	case in.JumpRate > 0 && in.Kind != intensity.CIR:
		row.Errorf(intensityJumpRate, "Only a CIR process can jump. Change the Process, or clear Jump rate.")
	case in.JumpRate > 0 && row.Blank(intensityJumpMean):
		row.Errorf(intensityJumpMean, "There is a Jump rate but no Jump mean. Enter it, or clear Jump rate.")
	case in.JumpMean > 0 && row.Blank(intensityJumpRate):
		row.Errorf(intensityJumpRate, "There is a Jump mean but no Jump rate. Enter it, or clear Jump mean.")
	case reach < 1:
		row.Errorf(intensityVolatility, "This OU hazard rate is so often negative that survival would rise within a year. Lower the Volatility, which for OU is in points of hazard rate, or use CIR.")
	case reach < slices.Max(intensityYears):
		row.Warnf(intensityVolatility, "This OU hazard rate is so often negative that survival would rise after %.1f years, so the curve of %s stops there. Lower the Volatility, or use CIR.", reach, in.Name)
	}
	return in
}

// intensityRow is a row of the Intensity curves table.
type intensityRow struct {
	*Intensity
	years          float64
	survival, pd   float64
	bonds          [3]float64 // spreads, by bond.RecoveryRule
	cds, noAccrual float64
}

func (in *Intensity) rows(d curve.Discount) ([]intensityRow, error) {
	horizon := min(slices.Max(intensityYears), in.Reach())
	hazard, models, err := in.models(d, horizon)
	if err != nil {
		return nil, err
	}
	var rows []intensityRow
	for _, years := range intensityYears {
		if years > horizon {
			break
		}
		row := intensityRow{Intensity: in, years: years, survival: hazard.Survival(years), pd: hazard.PD(years)}
		swap := cds.Textbook{Years: years, Frequency: PerYear(in.row.Text(intensityFrequency)), Recovery: in.Recovery}
		with, errWith := swap.Price(models[bond.Face].Discount, models[bond.Face].Hazard)
		swap.NoAccrual = true
		without, errWithout := swap.Price(models[bond.Face].Discount, models[bond.Face].Hazard)
		zero, err := bond.New(bond.Terms{Years: years, Frequency: 1})
		if err := cmp.Or(errWith, errWithout, err); err != nil {
			return nil, err
		}
		row.cds, row.noAccrual = with.ParSpread, without.ParSpread
		for rule, model := range models {
			row.bonds[rule] = -math.Log(zero.Price(model)/d.Factor(years)) / years
		}
		rows = append(rows, row)
	}
	return rows, nil
}

func prepareIntensityCurves(r *analysis.Run) analysis.Calculation {
	set, _ := Intensities.Get(r)
	riskFree, ok := Discount.Get(r)
	seconds := 0.0
	for _, in := range set.all {
		if seconds += 0.003; in.Kind == intensity.Lognormal {
			seconds += 0.015 * max(2.4, in.Speed, in.Volatility*in.Volatility)
		}
	}
	if !ok || len(set.all) == 0 || !r.Affords(seconds, "The intensity curves", "List fewer names") {
		return nil
	}
	return func() error {
		var byName [][]intensityRow
		for i, in := range set.all {
			rows, err := in.rows(riskFree.Discount)
			if err = cmp.Or(err, r.Context.Err()); err != nil {
				return fmt.Errorf("%s: %w", in.Name, err)
			}
			byName = append(byName, rows)
			r.Progress("Intensity curves")(i+1, len(set.all))
		}
		r.Add(report.Page{Tables: []report.Table{intensityTable(slices.Concat(byName...))}, Charts: intensityCharts(byName)})
		top := slices.MaxFunc(byName, func(a, b []intensityRow) int { return cmp.Compare(oneYearPD(a), oneYearPD(b)) })
		r.Headline("Intensities (risk-neutral)", "Highest one-year PD: "+top[0].Name, report.InPercent.Of(oneYearPD(top)))
		return nil
	}
}

func oneYearPD(rows []intensityRow) float64 { return rows[slices.Index(intensityYears, 1)].pd }

func intensityTable(rows []intensityRow) report.Table {
	bondSpread := func(name string, rule bond.RecoveryRule) report.Column {
		return report.BasisPoints(name, func(i int) float64 { return rows[i].bonds[rule] })
	}
	return report.NewTable(intensityCurvesTable,
		"Risk-neutral survival and spreads under hazard rates that move at random. Bond spreads are those of zero-coupon bonds, by what a share is recovered of; "+
			"under recovery of face they can turn negative at long maturities. The CDS has equal periods and no calendar. An OU rate is not floored at 0.", len(rows),
		report.Text("Name", func(i int) string { return rows[i].Name }),
		report.Text("Process", func(i int) string { return rows[i].Model() }),
		report.Years("Years", func(i int) float64 { return rows[i].years }),
		report.Percent("Survival", func(i int) float64 { return rows[i].survival }),
		report.Percent("PD", func(i int) float64 { return rows[i].pd }),
		bondSpread("Bond spread, face (bp)", bond.Face),
		bondSpread("Bond spread, treasury (bp)", bond.Treasury),
		bondSpread("Bond spread, market value (bp)", bond.MarketValue),
		report.BasisPoints("CDS spread (bp)", func(i int) float64 { return rows[i].cds }),
		report.BasisPoints("CDS spread, no accrual (bp)", func(i int) float64 { return rows[i].noAccrual }))
}

func intensityCharts(byName [][]intensityRow) []report.Chart {
	shown, which := report.Top(byName, report.MaxSeries, "riskiest names", oneYearPD)
	survival := report.Chart{
		Title: "Survival under random hazard rates (risk-neutral)" + which,
		X:     report.YearsAxis(), Y: report.Axis{Title: "Probability of survival", Unit: report.InPercent, Max: new(1.0)},
	}
	spreads := report.Chart{Title: "CDS spreads under random hazard rates" + which, X: report.YearsAxis(), Y: report.Axis{Title: "Par spread (bp)", Unit: report.InBasisPoints, Min: new(0.0)}}
	for _, rows := range shown {
		alive, par := report.Series{Name: rows[0].Name, X: []float64{0}, Y: []float64{1}}, report.Series{Name: rows[0].Name}
		for _, row := range rows {
			alive.X, alive.Y = append(alive.X, row.years), append(alive.Y, row.survival)
			par.X, par.Y = append(par.X, row.years), append(par.Y, row.cds)
		}
		survival.Series, spreads.Series = append(survival.Series, alive), append(spreads.Series, par)
	}
	return []report.Chart{survival, spreads}
}
