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
