package book

import (
	"cmp"
	"slices"

	"creditsheet/calc/capital"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/sheets"
)

// collateralColumn is a column that holds the value of one kind of collateral.
type collateralColumn struct {
	kind   capital.ProtectionKind
	column *schema.Column
}

var collateralColumns = []collateralColumn{
	{capital.FinancialCollateral, financialCollateral},
	{capital.ReceivablesCollateral, receivablesCollateral},
	{capital.RealEstateCollateral, realEstateCollateral},
	{capital.PhysicalCollateral, physicalCollateral},
}

// protectionReader decodes the collateral and the guarantee in a facility's own row.
type protectionReader struct {
	run           *analysis.Run
	hasCollateral bool // the book has a column of collateral values
	hasGuarantees bool
	ratings       steps
}

func newProtectionReader(r *analysis.Run, t *sheets.Table) *protectionReader {
	byKind := slices.ContainsFunc(collateralColumns, func(c collateralColumn) bool { return t.Has(c.column) })
	return &protectionReader{run: r, hasCollateral: byKind || t.Has(CollateralValue), hasGuarantees: t.Has(Guaranteed), ratings: make(steps)}
}

func (p *protectionReader) read(f *Facility) {
	if p.hasCollateral {
		p.readCollateral(f)
	}
	if p.hasGuarantees && f.Source.NumberOr(Guaranteed, 0) > 0 {
		f.Protection = append(f.Protection, p.guarantee(f.Source))
	}
}

// readCollateral makes one item of each kind of collateral that the row has.
func (p *protectionReader) readCollateral(f *Facility) {
	row := f.Source
	typeName := row.Text(CollateralType)
	isTyped := typeName != "" && typeName != noCollateral && row.Has(CollateralValue)
	if isTyped && typeName == residentialCollateral {
		f.Terms.Property = cmp.Or(f.Terms.Property, capital.Residential)
	}
	for _, c := range collateralColumns {
		item := capital.NewProtection(c.kind, row.NumberOr(c.column, 0))
		if isTyped && collateralTypes.Value(typeName) == c.kind {
			item.Value += row.Number(CollateralValue)
		}
		if item.Value == 0 {
			continue
		}
		if c.kind == capital.FinancialCollateral {
			item.Security = p.security(row)
		}
		if item.Security.Instrument == capital.SovereignBond {
			item.Provider.Class = capital.Sovereign
		}
		f.Protection = append(f.Protection, item)
	}
}

func (p *protectionReader) security(row sheets.Row) capital.Security {
	return capital.Security{
		Haircut:          row.Number(CollateralHaircut),
		Maturity:         p.run.Years(row, CollateralMaturity),
		Instrument:       instruments.Value(row.Text(CollateralInstrument)),
		Step:             p.ratings.of(row.Text(CollateralRating)),
		CurrencyMismatch: row.Flag(CollateralMismatch),
	}
}

func (p *protectionReader) guarantee(row sheets.Row) capital.Protection {
	item := capital.NewProtection(capital.UnfundedProtection, row.Number(Guaranteed))
	item.CreditDerivative = row.Flag(CreditDerivative)
	item.Provider = capital.Provider{
		PD:             row.Number(GuarantorPD),
		LGD:            row.Number(GuarantorLGD),
		Class:          guarantorClasses.Value(row.Text(GuarantorClass)),
		Step:           p.ratings.of(row.Text(GuarantorRating)),
		LargeFinancial: row.Flag(GuarantorLarge),
	}
	return item
}
