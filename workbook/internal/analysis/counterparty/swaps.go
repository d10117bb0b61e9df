package counterparty

import (
	"math"
	"slices"

	"creditsheet/calc/counterparty"
	"creditsheet/calc/curve"
	"creditsheet/calc/tranche"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/market"
	"creditsheet/workbook/internal/analysis/pools"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/sheets"
)

func hazardColumn(party, who string) *schema.Column {
	return &schema.Column{
		Name: party + " hazard", Also: []string{party + " hazard rate", party + " intensity"}, Kind: schema.Rate, Range: schema.Between(0, 10), Required: true,
		Help: "The risk-neutral hazard rate in this state of " + who + ". With a common factor, the constant part of that hazard rate.",
	}
}

func loadingColumn(party string) *schema.Column {
	return &schema.Column{
		Name: party + " loading", Kind: schema.Number, Range: schema.Between(0, 100),
		Help: "The weight of the common factor in this party's hazard rate; 0 if blank.",
	}
}

var (
	swapID = &schema.Column{Name: "ID", Also: []string{"Trade ID", "Case"}, Required: true, Help: "Identifies the CDS. Its rows are the states of the economy."}

	swapMaturity = &schema.Column{
		Name: "Maturity", Also: []string{"Tenor", "Term", "Years", "Maturity date"}, Kind: schema.Time, Range: schema.Between(0, 50).ExceptMin(), Required: true,
		Help: "The life of the CDS. Premiums are quarterly, counted back from it, and none accrues on default.",
	}
	swapProbability = &schema.Column{
		Name: "Probability", Also: []string{"State probability"}, Kind: schema.Rate, Range: schema.Fraction, Required: true,
		Help: "The risk-neutral probability of the state. The probabilities of an ID add up to 1, so a single row has 1.",
	}
	swapHazards = partyColumns{
		buyer:     hazardColumn("Buyer", "the buyer of protection"),
		reference: hazardColumn("Reference", "the reference entity"),
		seller:    hazardColumn("Seller", "the seller of protection"),
	}
	swapLGD = &schema.Column{
		Name: "LGD", Also: []string{"Loss given default", "Reference LGD"}, Complement: []string{"Recovery", "Recovery rate"}, Kind: schema.Rate, Range: schema.Fraction, Default: "60%",
		Help: "The loss given default of the reference, and of the buyer and the seller unless they have their own. One row of an ID is enough, here and in the columns that follow.",
	}
	swapBuyerLGD  = &schema.Column{Name: "Buyer LGD", Kind: schema.Rate, Range: schema.Fraction, Help: "The buyer's loss given default; LGD if blank."}
	swapSellerLGD = &schema.Column{Name: "Seller LGD", Kind: schema.Rate, Range: schema.Fraction, Help: "The seller's loss given default; LGD if blank."}
	swapThreshold = &schema.Column{
		Name: "Threshold", Also: []string{"Collateral threshold", "Seller threshold"}, Kind: schema.Rate, Range: schema.NonNegative,
		Help: "How much a party may owe, as a share of the notional, before it posts the rest as collateral. If blank, there is no collateral.",
	}
	swapBuyerThreshold = &schema.Column{Name: "Buyer threshold", Kind: schema.Rate, Range: schema.NonNegative, Help: "The buyer's threshold, if it is not the same as the seller's."}
	swapObserved       = &schema.Column{
		Name: "State observed", Also: []string{"Observed", "State seen"}, Kind: schema.Flag, Default: "yes",
		Help: "Whether the market sees the state. If not, it learns only from defaults, and the value of the CDS jumps when a party fails.",
	}
	swapCoupon = &schema.Column{
		Name: "Coupon (bp)", Also: []string{"Contract spread", "Running spread"}, Kind: schema.Rate, Range: schema.Between(0, 10),
		Help: "The yearly premium. If blank, the par spread between parties that cannot default.",
	}
	swapModel = pools.NewModelColumns(slices.Delete(slices.Clone(pools.Dependences[:tranche.FirstPassage]), int(tranche.DoubleT), int(tranche.DoubleT)+1),
		"For an ID of one row, with a Correlation or a Clayton theta: the copula that joins the reference and the seller.",
		"The asset correlation of the reference and the seller; under the mixed copula, the probability that they move as one. If blank, they are independent.")
	factorStart      = &schema.Column{Name: "Factor start", Also: []string{"Start"}, Kind: schema.Rate, Range: schema.Between(0, 5), Help: "For an ID of one row: today's level of a CIR factor that the three hazard rates share."}
	factorMean       = &schema.Column{Name: "Factor mean", Also: []string{"Mean"}, Kind: schema.Rate, Range: schema.Between(0, 5), Help: "The level to which the factor reverts."}
	factorSpeed      = &schema.Column{Name: "Factor speed", Also: []string{"Speed"}, Kind: schema.Number, Range: schema.Between(0, 20), Help: "How fast the factor reverts, per year."}
	factorVolatility = &schema.Column{Name: "Factor volatility", Also: []string{"Volatility"}, Kind: schema.Rate, Range: schema.Between(0, 3), Help: "The factor's random part is this figure times the square root of the factor."}
	swapFactor       = []*schema.Column{factorStart, factorMean, factorSpeed, factorVolatility}
	swapLoadings     = partyColumns{buyer: loadingColumn("Buyer"), reference: loadingColumn("Reference"), seller: loadingColumn("Seller")}

	swapsSheet = &schema.Sheet{
		Name: "Counterparty", Also: []string{"Counterparty risk", "CVA"},
		Help: "CDS between two parties that can default, one row per state of the economy. They give CVA, DVA and wrong-way risk.",
		Columns: slices.Concat(
			[]*schema.Column{swapID, swapMaturity, swapProbability}, swapHazards.all(),
			[]*schema.Column{swapLGD, swapThreshold, swapObserved, swapCoupon, swapBuyerLGD, swapSellerLGD, swapBuyerThreshold},
			swapModel.All(), swapFactor, swapLoadings.all()),
	}
)

// swapCase is an ID of the Counterparty sheet.
type swapCase struct {
	*rows
	swap    counterparty.Swap
	states  []counterparty.State
	moves   []counterparty.Move
	model   counterparty.Model
	words   string  // for the model
	seconds float64 // a rough estimate of the work
}

// swapCases reads the sheet, cases in error included.
var swapCases = analysis.NewShared(func(r *analysis.Run) ([]*swapCase, bool) {
	cases, whole := byID(r.Table(swapsSheet), swapID)
	var all []*swapCase
	for _, c := range cases {
		s := &swapCase{rows: c}
		s.readSwap(r)
		s.moves = s.readMoves(r, numberedStates(len(s.all)))
		s.readModel()
		all = append(all, s)
	}
	return all, whole
})

func (s *swapCase) readSwap(r *analysis.Run) {
	riskFree, _ := market.Discount.Get(r)
	maturity := s.giving(swapMaturity)
	lgd := s.number(swapLGD, 0)
	s.swap = counterparty.Swap{
		Years: r.Years(maturity, swapMaturity), Discount: riskFree.Discount,
		LGD: counterparty.Parties{Buyer: s.number(swapBuyerLGD, lgd), Reference: lgd, Seller: s.number(swapSellerLGD, lgd)},
	}
	if s.swap.Years <= 0 || s.swap.Years > 50 {
		maturity.Errorf(swapMaturity, "The CDS does not mature within 50 years after the valuation date. Correct one of the two dates.")
	}
	if row := s.giving(swapCoupon); row.Has(swapCoupon) {
		s.swap.Coupon = new(row.Number(swapCoupon))
	}
	seller := s.number(swapThreshold, math.Inf(1))
	if buyer := s.number(swapBuyerThreshold, seller); !math.IsInf(min(buyer, seller), 1) {
		s.swap.Collateral = &counterparty.Thresholds{Buyer: buyer, Seller: seller}
	}
	for _, c := range []*schema.Column{swapThreshold, swapBuyerThreshold} {
		if row := s.giving(c); row.Number(c) > 1 {
			row.Warnf(c, "The %s is more than the whole notional, so it is never reached. Give it as a share of the notional, such as 2%%.", c.Name)
		}
	}
}

// partyColumns holds a column for each party to a CDS.
type partyColumns struct{ buyer, reference, seller *schema.Column }

func (c partyColumns) all() []*schema.Column { return []*schema.Column{c.buyer, c.reference, c.seller} }

// read takes a blank for 0.
func (c partyColumns) read(row sheets.Row) counterparty.Parties {
	return counterparty.Parties{Buyer: row.NumberOr(c.buyer, 0), Reference: row.NumberOr(c.reference, 0), Seller: row.NumberOr(c.seller, 0)}
}

// filled gives the first of the columns that the row fills, or nil.
func filled(row sheets.Row, columns ...*schema.Column) *schema.Column {
	if at := slices.IndexFunc(columns, func(c *schema.Column) bool { return !row.Blank(c) }); at >= 0 {
		return columns[at]
	}
	return nil
}

func (s *swapCase) readModel() {
	total := s.total(s.all, swapProbability)
	for _, row := range s.all {
		s.states = append(s.states, counterparty.State{Probability: row.Number(swapProbability) / total, Hazards: swapHazards.read(row)})
	}
	states := counterparty.States{States: s.states, Hidden: !s.giving(swapObserved).Flag(swapObserved), Moves: s.moves}
	s.model = states
	s.words = "independent"
	s.seconds = 1e-5 * float64(len(s.all)) * s.swap.Years * s.swap.Years
	if len(s.all) > 1 {
		s.words = "states, seen"
		if states.Hidden {
			s.words = "states, hidden"
		}
	}
	if len(s.moves) > 0 {
		s.words = "moving " + s.words
		s.seconds *= 20
	}
	for _, row := range s.all {
		copula := filled(row, swapModel.All()...)
		factor := filled(row, slices.Concat(swapFactor, swapLoadings.all())...)
		switch {
		case copula != nil && (factor != nil || len(s.all) > 1):
			row.Errorf(copula, "A copula takes the place of states and of a common factor. Give %s one row and no factor, or clear this cell.", s.id)
		case factor != nil && len(s.all) > 1:
			row.Errorf(factor, "A common factor takes the place of states. Give %s one row, or clear this cell.", s.id)
		case copula != nil:
			s.readCopula(row)
		case factor != nil:
			s.readFactor(row)
		}
	}
}

func (s *swapCase) readCopula(row sheets.Row) {
	model := swapModel.Read(row, true)
	h := s.states[0].Hazards
	swapModel.Require(row, model)
	s.model = counterparty.Copula{Buyer: curve.FlatHazard(h.Buyer), Reference: curve.FlatHazard(h.Reference), Seller: curve.FlatHazard(h.Seller), Model: model}
	s.words = pools.Describe(model)
	s.seconds = 0.04 * s.swap.Years * s.swap.Years
}

func (s *swapCase) readFactor(row sheets.Row) {
	for _, c := range swapFactor {
		if row.Blank(c) {
			row.Errorf(c, "A common factor needs its start, mean, speed and volatility, and %s is blank. Enter it.", c.Name)
		}
	}
	if filled(row, swapLoadings.all()...) == nil {
		row.Errorf(factorStart, "The common factor is in no party's hazard rate. Enter a Buyer loading, a Reference loading or a Seller loading.")
	}
	if !row.Flag(swapObserved) {
		row.Errorf(swapObserved, "A common factor is always seen. Clear the cell, or describe the economy by states.")
	}
	s.model = counterparty.CommonFactor{
		Start: row.Number(factorStart), Mean: row.Number(factorMean), Speed: row.Number(factorSpeed), Volatility: row.Number(factorVolatility),
		Constants: s.states[0].Hazards, Loadings: swapLoadings.read(row),
	}
	s.words = "common CIR factor"
	s.seconds = 0.02 * s.swap.Years * s.swap.Years
}
