package forms

import "slices"

// The forms of own funds. C 01.00 and C 04.00 have only the rows that are known here.
var (
	c0100 = bankForm("C 01.00", "Own funds", ownFundsRows)
	c0300 = bankForm("C 03.00", "Capital ratios and capital levels", ratioRows)
	c0400 = bankForm("C 04.00", "Memorandum items", memorandumItemRows)
)

// bankForm is a form with one sheet, and one column that holds each row's figure.
func bankForm(code, title string, rows func(Layout) []rowSpec) *Form {
	return &Form{
		Code:     code,
		Title:    title,
		columns:  func(Layout) []column { return []column{always("0010", "Amount", rwa)} },
		rows:     func(l Layout, _ Key) []rowSpec { return rows(l) },
		labels:   labelColumn{heading: "Item", width: 70},
		crr3Only: true,
	}
}

func ownFundsRows(Layout) []rowSpec {
	return []rowSpec{
		bankRow("0010", "Own funds", ofOwnFunds((*OwnFunds).total)).inBold(),
		bankRow("0015", "Tier 1 capital", ofOwnFunds((*OwnFunds).tier1)).inBold(),
		bankRow("0020", "Common equity tier 1 capital", ofOwnFunds((*OwnFunds).cet1)),
		bankRow("0380", "(-) IRB shortfall of provisions to expected losses", ofProvisions(func(p *Provisions) float64 { return unlessZero(-p.Shortfall) })).indent(),
		bankRow("0530", "Additional tier 1 capital", ofOwnFunds(func(f *OwnFunds) float64 { return f.AT1 })),
		bankRow("0750", "Tier 2 capital", ofOwnFunds(func(f *OwnFunds) float64 { return f.Tier2 })),
		bankRow("0910", "IRB excess of provisions over expected losses", ofProvisions(func(p *Provisions) float64 { return unlessZero(p.Tier2Credit) })).indent(),
	}
}

// tier is a measure of capital, with its minimum (CRR Art. 92(1)) and its rows in C 01.00 and C 03.00.
type tier struct {
	name    string
	capital func(*OwnFunds) float64
	minimum float64

	c0100, ratio, surplus, unfloored, fullyLoaded string
}

var tiers = []tier{
	{name: "CET1", capital: (*OwnFunds).cet1, minimum: 0.045, c0100: "0020", ratio: "0010", surplus: "0020", unfloored: "0070", fullyLoaded: "0330"},
	{name: "Tier 1", capital: (*OwnFunds).tier1, minimum: 0.06, c0100: "0015", ratio: "0030", surplus: "0040", unfloored: "0080", fullyLoaded: "0340"},
	{name: "Total", capital: (*OwnFunds).total, minimum: 0.08, c0100: "0010", ratio: "0050", surplus: "0060", unfloored: "0090", fullyLoaded: "0350"},
}

func ratioRows(Layout) []rowSpec {
	var ratios, unfloored, fullyLoaded []rowSpec
	for _, t := range tiers {
		capital := ofOwnFunds(t.capital)
		ratios = append(ratios,
			rateRow(t.ratio, t.name+" capital ratio", func(b *Bank) float64 { return capital(b) / b.FlooredRWA }).inBold(),
			bankRow(t.surplus, "Surplus (+) or deficit (-) of "+t.name+" capital", func(b *Bank) float64 { return capital(b) - t.minimum*b.FlooredRWA }))
		unfloored = append(unfloored,
			rateRow(t.unfloored, t.name+" capital ratio before the output floor", func(b *Bank) float64 { return overRWA(capital(b), b.RWA) }))
		fullyLoaded = append(fullyLoaded,
			rateRow(t.fullyLoaded, t.name+" capital ratio with the output floor fully loaded", ofFloor(func(b *Bank, f *Floor) float64 { return overRWA(capital(b), b.RWA+f.FullyLoaded) })))
	}
	return slices.Concat(ratios, unfloored, []rowSpec{
		rateRow("0130", "Total SREP capital requirement ratio (TSCR)", ofOwnFunds(func(f *OwnFunds) float64 { return f.Ratios.Total.Minimum })),
		rateRow("0140", "TSCR: to be made up of CET1 capital", ofOwnFunds(func(f *OwnFunds) float64 { return f.Ratios.CET1.Minimum })).indent(),
		rateRow("0150", "TSCR: to be made up of Tier 1 capital", ofOwnFunds(func(f *OwnFunds) float64 { return f.Ratios.Tier1.Minimum })).indent(),
		rateRow("0160", "Overall capital requirement ratio (OCR)", ofOwnFunds(func(f *OwnFunds) float64 { return f.Ratios.Total.WithBuffers })),
		rateRow("0170", "OCR: to be made up of CET1 capital", ofOwnFunds(func(f *OwnFunds) float64 { return f.Ratios.CET1.WithBuffers })).indent(),
		rateRow("0180", "OCR: to be made up of Tier 1 capital", ofOwnFunds(func(f *OwnFunds) float64 { return f.Ratios.Tier1.WithBuffers })).indent(),
		bankRow("0220", "Surplus (+) or deficit (-) of CET1 capital after Pillars 1 and 2", shareOfRWA(func(f *OwnFunds) float64 { return f.Ratios.LeftForBuffers })),
	}, fullyLoaded)
}

// overRWA gives no ratio where only the output floor gives the bank any RWA.
func overRWA(capital, rwa float64) float64 { return capital / unlessZero(rwa) }

func shareOfRWA(share func(*OwnFunds) float64) func(*Bank) float64 {
	return ofOwnFunds(func(f *OwnFunds) float64 { return share(f) * f.RWA })
}

const conservationBuffer = 0.025 // CRD Art. 129

func memorandumItemRows(l Layout) []rowSpec {
	var abroad rule
	if l.Home != "" {
		abroad = func(p *profile) bool { return p.country != l.Home }
	}
	return []rowSpec{
		bankRow("0100", "IRB excess (+) or shortfall (-) of provisions, performing", ofProvisions(func(p *Provisions) float64 { return p.General + p.Specific - p.EL })),
		bankRow("0110", "Total credit risk adjustments", ofProvisions(func(p *Provisions) float64 { return p.General + p.Specific })).indent(),
		bankRow("0120", "General credit risk adjustments", ofProvisions(func(p *Provisions) float64 { return p.General })).indent(),
		bankRow("0130", "Specific credit risk adjustments", ofProvisions(func(p *Provisions) float64 { return p.Specific })).indent(),
		bankRow("0140", "Total expected loss", ofProvisions(func(p *Provisions) float64 { return p.EL })).indent(),
		bankRow("0145", "IRB excess (+) or shortfall (-) of provisions, defaulted", ofProvisions(func(p *Provisions) float64 { return p.DefaultedSpecific - p.DefaultedEL })),
		bankRow("0150", "Specific credit risk adjustments", ofProvisions(func(p *Provisions) float64 { return p.DefaultedSpecific })).indent(),
		bankRow("0155", "Total expected loss", ofProvisions(func(p *Provisions) float64 { return p.DefaultedEL })).indent(),
		groupRow("0160", "RWA for the cap on excess provisions in Tier 2", (*profile).isIRB),
		bankRow("0740", "Combined buffer requirement", shareOfRWA(func(f *OwnFunds) float64 { return f.Ratios.CombinedBuffer })),
		bankRow("0750", "Capital conservation buffer", shareOfRWA(func(*OwnFunds) float64 { return conservationBuffer })).indent(),
		bankRow("0770", "Institution specific countercyclical buffer", shareOfRWA(func(f *OwnFunds) float64 { return f.Countercyclical })).indent(),
		bankRow("0780", "Systemic risk buffer", shareOfRWA(func(f *OwnFunds) float64 { return unlessZero(f.SystemicRisk) })).indent(),
		bankRow("0800", "G-SII buffer", shareOfRWA(func(f *OwnFunds) float64 { return unlessZero(f.GSII) })).indent(),
		bankRow("0810", "O-SII buffer", shareOfRWA(func(f *OwnFunds) float64 { return unlessZero(f.OSII) })).indent(),
		bankRow("0820", "Own funds requirements for Pillar 2", shareOfRWA(func(f *OwnFunds) float64 { return unlessZero(f.Pillar2) })),
		{code: "0850", label: "Non-domestic original exposures", takes: abroad, shows: (*tally).original},
		{code: "0860", label: "Total original exposures", takes: everything, shows: (*tally).original},
		bankRow("0870", "Floor adjustment before the transitional cap", floorBeforeCap),
		bankRow("0880", "Floor adjustment after the transitional cap", floorAddOn),
		bankRow("0890", "Fully loaded floor adjustment", ofFloor(func(_ *Bank, f *Floor) float64 { return f.FullyLoaded })),
		rateRow("0900", "Output floor applied (%)", floorShare),
	}
}
