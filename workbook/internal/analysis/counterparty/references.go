package counterparty

import (
	"fmt"

	"creditsheet/workbook/internal/analysis"
)

const book = "McNeil, Frey and Embrechts, Quantitative Risk Management (2015)"

func references() []analysis.Reference {
	return []analysis.Reference{
		stateReference(),
		movingReference(),
		{
			Name: "CVA and DVA under a common CIR factor", Source: book + ", formula (17.33), by independent recomputation",
			Input: `[Settings]
Risk-free rate = 0.03
[Counterparty]
ID,Maturity,Probability,Buyer hazard,Reference hazard,Seller hazard,Factor start,Factor mean,Factor speed,Factor volatility,Buyer loading,Reference loading,Seller loading
A,5,1,0.002,0,0.005,0.03,0.03,0.5,0.15,0.2,1,0.8`,
			Figures: []analysis.Figure{
				analysis.Expect(adjustmentsTable, "ID=A", "Par spread (bp)", 177.8678, 1e-4),
				analysis.Expect(adjustmentsTable, "ID=A", "CVA", 6.9671e-4, 1e-8), analysis.Expect(adjustmentsTable, "ID=A", "DVA", 0.7994e-4, 1e-8),
			},
		},
		{
			Name: "CVA under a Gaussian copula, and on an exposure profile",
			Source: "Nore (2010), section 4.1, recomputed by quadrature: prepaid protection of 0.09286135 falls to 0.084663 if the seller can default. " +
				"The profile is flat, so its CVA is LGD x exposure x h / (r + h) x (1 - exp(-(r + h) T))",
			Input: `[Settings]
Risk-free rate = 0.05
[Counterparty]
ID,Maturity,Probability,Buyer hazard,Reference hazard,Seller hazard,LGD,Coupon (bp),Correlation
A,1,1,0,0.1,0.05,1,0,0.5
[Exposure profile]
ID,Time,Expected exposure,Hazard rate
A,4,1000,0.05`,
			Figures: []analysis.Figure{
				analysis.Expect(adjustmentsTable, "ID=A", "Risk-free value", 0.09286135, 1e-8), analysis.Expect(adjustmentsTable, "ID=A", "Adjusted value", 0.084663, 1e-6),
				analysis.Expect(adjustmentsTable, "ID=A", "CVA if independent", 0.09286135-0.090635, 1e-6), analysis.Expect(profilesTable, "ID=A", "CVA", 98.90398619, 1e-7),
			},
		},
		{
			Name: "Intensities along a history of defaults", Source: book + ", Figure 17.2 and the 2004 row of Table 12.5 scaled to 100%, recomputed in closed form",
			Input: `[Hidden states]
ID,Probability,Hazard rate,Count,Clayton theta
Strong,,0.02,100,1.030644
Weak,,0.02,100,0.253785
` + states2004() + `[Observed defaults]
ID,Time
Strong,4M
Weak,4M
2004,1`,
			Figures: []analysis.Figure{
				analysis.Expect(intensitiesTable, "ID=Strong; When=just before", "Intensity", 0.0119197, 1e-7), analysis.Expect(intensitiesTable, "ID=Strong; When=just after", "Intensity", 0.0242047, 1e-7),
				analysis.Expect(intensitiesTable, "ID=Weak; When=just before", "Intensity", 0.0171327, 1e-7), analysis.Expect(intensitiesTable, "ID=Weak; When=just after", "Intensity", 0.0214808, 1e-7),
				analysis.Expect(intensitiesTable, "ID=2004; Time=0", "Intensity", 74.5724e-4, 1e-8),
				analysis.Expect(intensitiesTable, "ID=2004; When=just before", "Intensity", 41.8221e-4, 1e-8), analysis.Expect(intensitiesTable, "ID=2004; When=just after", "Intensity", 69.1553e-4, 1e-8),
			},
		},
	}
}

func states2004() (rows string) {
	hazards := []float64{0.01, 0.3, 0.6, 1.2, 2.5, 4, 8, 20, 70}
	for k, p := range []float64{12.6, 22.9, 42, 17.6, 2.5, 1.45, 0.54, 0.13, 0.03} {
		rows += fmt.Sprintf("2004,%v,%v%%,125\n", p/99.75, hazards[k])
	}
	return rows
}

func stateReference() analysis.Reference {
	ref := analysis.Reference{
		Name:   "CVA and DVA in the state model, with collateral",
		Source: "Independent recomputation by quadrature, on the states of " + book + ", Table 17.2, held fixed",
		Input:  "[Settings]\nRisk-free rate = 0.015\n[Counterparty]\nID,Maturity,Probability,Buyer hazard,Reference hazard,Seller hazard,LGD,Threshold,State observed\n",
	}
	add := func(id, column string, want, tolerance float64) {
		ref.Figures = append(ref.Figures, analysis.Expect(adjustmentsTable, "ID="+id, column, want, tolerance))
	}
	for _, c := range []struct {
		id, threshold, observed string
		cva, dva                float64 // in basis points
	}{
		{id: "Seen 0", threshold: "0", observed: "yes", cva: 0, dva: 0}, {id: "Seen 2", threshold: "0.02", observed: "yes", cva: 17.0763, dva: 0.3203}, {
			id:        "Seen 5",
			threshold: "0.05",
			observed:  "yes",
			cva:       42.2177,
			dva:       0.7641,
		}, {
			id:        "Seen",
			threshold: "",
			observed:  "yes",
			cva:       113.4906,
			dva:       1.9094,
		},
		{id: "Hidden 0", threshold: "0", observed: "no", cva: 80.3536, dva: 0}, {id: "Hidden 2", threshold: "0.02", observed: "no", cva: 80.3536, dva: 0.0111}, {
			id:        "Hidden 5",
			threshold: "0.05",
			observed:  "no",
			cva:       80.3536,
			dva:       0.0243,
		}, {
			id:        "Hidden",
			threshold: "",
			observed:  "no",
			cva:       80.3536,
			dva:       0.0246,
		},
	} {
		for _, state := range []string{"0.0810,0,0.0031,0.0007", "0.2831,0.0027,0.1187,0.0482", "0.0548,0.0040,0.1482,0.0627", "0.5811,0.0195,0.3668,0.1840"} {
			ref.Input += fmt.Sprintf("%s,5,%s,0.5,%s,%s\n", c.id, state, c.threshold, c.observed)
		}
		add(c.id, "CVA", c.cva/1e4, 1e-8)
		add(c.id, "DVA", c.dva/1e4, 1e-8)
	}
	add("Seen", "Par spread (bp)", 1111.5253, 1e-4)
	add("Seen", "CVA if independent", 78.9991e-4, 1e-8)
	add("Seen", "DVA if independent", 12.6923e-4, 1e-8)
	return ref
}

func movingReference() analysis.Reference {
	ref := analysis.Reference{
		Name:   "CVA and DVA when the state moves",
		Source: "Independent recomputation by matrix exponentials, on the states of " + book + ", Table 17.2, with moves to each neighbour at 0.25 a year",
		Input:  "[Settings]\nRisk-free rate = 0.015\n[Counterparty]\nID,Maturity,Probability,Buyer hazard,Reference hazard,Seller hazard,LGD,Threshold,State observed\n",
	}
	states := []string{
		"0.0810,0,0.0031,0.0007", "0,0.0010,0.0669,0.0245", "0.2831,0.0027,0.1187,0.0482", "0.0548,0.0040,0.1482,0.0627",
		"0,0.0050,0.1687,0.0732", "0,0.0059,0.1855,0.0818", "0,0.0091,0.2393,0.1108", "0.5811,0.0195,0.3668,0.1840",
	}
	moves := "[State moves]\nID,From,To,Rate\n"
	add := func(id, column string, basisPoints float64) {
		ref.Figures = append(ref.Figures, analysis.Expect(adjustmentsTable, "ID="+id, column, basisPoints/1e4, 1e-8))
	}
	for _, c := range []struct {
		id, terms string
		cva, dva  float64 // in basis points
	}{{id: "Seen 2", terms: "0.02,yes", cva: 15.4971, dva: 0.3523}, {id: "Seen", terms: ",yes", cva: 86.4639, dva: 1.6685}, {
		id:    "Hidden 2",
		terms: "0.02,no",
		cva:   57.2343,
		dva:   0.0132,
	}} {
		for k, state := range states {
			ref.Input += fmt.Sprintf("%s,5,%s,0.5,%s\n", c.id, state, c.terms)
			if k > 0 {
				moves += fmt.Sprintf("%[1]s,%[2]d,%[3]d,0.25\n%[1]s,%[3]d,%[2]d,0.25\n", c.id, k, k+1)
			}
		}
		add(c.id, "CVA", c.cva)
		add(c.id, "DVA", c.dva)
	}
	ref.Input += moves
	add("Seen", "CVA if independent", 57.7931)
	add("Seen", "DVA if independent", 9.9919)
	ref.Figures = append(ref.Figures, analysis.Expect(adjustmentsTable, "ID=Seen", "Par spread (bp)", 1027.1949, 1e-4))
	return ref
}

var errata = []analysis.Erratum{{
	Source: book, Figure: "Table 17.3, CVA with no collateral, with the state seen and hidden", Published: "93 bp and 83 bp", Correct: "113.49 bp and 80.35 bp with the state held fixed; 86.46 bp and 57.23 bp if it moves to each neighbour at 0.25 a year, with no signal",
	Why: "The generator of the state, the strength of the signal, the maturity, the rate and the LGDs are not printed, so the table cannot be reproduced.",
}}
