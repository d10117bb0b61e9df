package book

import (
	"math"
	"slices"

	"creditsheet/calc/capital"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/sheets"
)

var (
	fundKey = &schema.Column{Name: "Fund", Also: []string{"Fund ID"}, Required: true, References: ID, Help: "The ID of the holding on Obligors, whose Asset class is fund."}
	assetID = &schema.Column{Name: ID.Name, Help: "Names the asset, for your own use."}

	// FundAssetsSheet holds the assets of funds that are looked through.
	FundAssetsSheet = &schema.Sheet{
		Name: "Fund assets", Auxiliary: true, NoDefaults: true,
		Help: "The whole fund's assets, or the worst mix that its mandate allows, in the columns of Obligors. They take standardised weights, and come before Fund RWA.",
		Columns: slices.Concat([]*schema.Column{
			fundKey, assetID, Name, AssetClass, EAD, Drawn, Undrawn, UndrawnType, Currency, Maturity, OriginalMaturity, Defaulted, Provisions, Turnover,
			ExternalRating, Quality, Seniority, Transactor, Infrastructure, LTV, Property, IncomeProducing, Unhedged, realEstateCollateral, WeightReason,
		}, detailColumns),
	}
)

// readFunds gives each holding of a fund what is known of the whole fund.
func (b *Book) readFunds(r *analysis.Run) {
	if !b.Has(FundEquity) && !b.Has(FundRWA) && !r.Has(FundAssetsSheet) {
		return
	}
	var rows map[int][]sheets.Row
	var reader *assetReader
	if t := r.Table(FundAssetsSheet); t != nil {
		rows = t.Children(fundKey, b.Table)
		reader = b.newAssetReader(r, t)
		defer b.joined(t)
	}
	for i := range b.Facilities {
		f := &b.Facilities[i]
		switch {
		case len(rows[i]) == 0 && !f.Source.Has(FundRWA):
		case f.Terms.Class != capital.Fund:
			f.Source.Errorf(AssetClass, "The facility has Fund assets or a Fund RWA, but its Asset class is not fund. Correct one of them.")
		case f.Source.Blank(FundEquity):
			f.Source.Errorf(FundEquity, "The fund has Fund assets or a Fund RWA, but no Fund equity, so the share that you hold is not known. Enter the whole fund's equity.")
		case f.Source.Has(FundEquity):
			holding := &capital.FundHolding{Equity: f.Source.Number(FundEquity), RWA: f.Source.Number(FundRWA)}
			for _, row := range rows[i] {
				holding.Assets = append(holding.Assets, reader.read(row))
			}
			reviewHolding(f, holding)
			f.amend(func(d *capital.Details) { d.Fund = holding })
		}
	}
}

// reviewHolding warns of amounts that cannot all be those of the whole fund.
func reviewHolding(f *Facility, holding *capital.FundHolding) {
	const rounding = 0.01
	assets := 0.0
	for i := range holding.Assets {
		on, off := holding.Assets[i].Balances()
		assets += on + off
	}
	if len(holding.Assets) > 0 && assets < (1-rounding)*holding.Equity {
		f.Source.Warnf(FundEquity, "The Fund assets add up to %.0f%% of the Fund equity, so the rest has no weight. List all of the whole fund's assets.", 100*assets/holding.Equity)
	}
	if held, _ := f.Terms.Balances(); held > (1+rounding)*holding.Equity {
		f.Source.Warnf(FundEquity, "The holding is larger than the Fund equity. Enter the whole fund's equity, in the same units.")
	}
}

// assetReader decodes a row of Fund assets as a standardised exposure.
type assetReader struct {
	run     *analysis.Run
	terms   []termReader
	details *detailReader
	money   *sideConverter
}

func (b *Book) newAssetReader(r *analysis.Run, t *sheets.Table) *assetReader {
	terms := slices.DeleteFunc(termReaders(), func(reader termReader) bool { return !t.Has(reader.column) })
	return &assetReader{run: r, terms: terms, details: b.newDetailReader(r), money: newSideConverter(r, Currency)}
}

func (a *assetReader) read(row sheets.Row) capital.Exposure {
	a.check(row)
	for _, c := range []*schema.Column{EAD, Drawn, Undrawn, Provisions, Turnover, realEstateCollateral, PriorLiens, EqualLiens} {
		if row.Has(c) {
			row.SetNumber(c, a.money.convert(row, c))
		}
	}
	e := capital.NewExposure()
	for _, reader := range a.terms {
		if row.Has(reader.column) {
			reader.read(row, &e)
		}
	}
	settleAmounts(&e)
	e.Approach = capital.Standardised
	e.Defaulted = row.Flag(Defaulted)
	e.Turnover = row.Number(Turnover)
	e.Collateral[capital.RealEstate] = row.NumberOr(realEstateCollateral, 0)
	if row.Has(Maturity) {
		e.Maturity = math.Max(a.run.Years(row, Maturity), 0)
	}
	e.Details = a.details.keep(a.details.read(row))
	e.Group.Add(&e)
	return e
}

func (a *assetReader) check(row sheets.Row) {
	if row.Blank(EAD) && row.Blank(Drawn) && row.Blank(Undrawn) {
		row.Errorf(EAD, "The asset has no amount. Enter its EAD, or Drawn and Undrawn.")
	}
	for _, c := range []*schema.Column{EAD, Drawn, Undrawn} {
		if row.Number(c) < 0 {
			row.Errorf(c, "The asset's %s is negative. List only assets: what the fund owes shows in its Fund equity.", c.Name)
		}
	}
	if row.Blank(AssetClass) {
		row.Errorf(AssetClass, "The asset has no Asset class. Enter one, such as corporate, sovereign or equity.")
	}
	for _, c := range []*schema.Column{ExternalRating, ExternalRating2, ExternalRating3, SovereignRating} {
		a.details.ratings.checked(row, c)
	}
	for column, fault := range DetailFaults(row, a.details.regime) {
		row.Errorf(column, "%s", fault)
	}
}
