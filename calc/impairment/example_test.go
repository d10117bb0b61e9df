package impairment_test

import (
	"fmt"

	"creditsheet/calc/impairment"
	"creditsheet/calc/repayment"
)

func Example() {
	model, _ := impairment.New(impairment.Economy{}, impairment.Method{StepsPerYear: 12, Staging: impairment.Staging{Stage2Days: 30, Stage3Days: 90, PDRatio: 3}})
	f := impairment.NewFacility()
	f.Exposure.Profile = repayment.Profile{Drawn: 1e6, Life: 5, Rate: 0.05, Kind: repayment.Annuity}
	f.Credit.PD = 0.02
	f.Origination.PD = 0.005
	f.Recovery.LGD = 0.4
	result, _ := model.Assess(&f, nil)
	fmt.Printf("%s (%s): %.2f\n", result.Stage, result.Reason, result.ECL)
	// Output: Stage 2 (PD increase): 19002.23
}
