package capital_test

import (
	"fmt"
	"log"

	"creditsheet/calc/capital"
)

func Example() {
	loan := capital.NewExposure()
	loan.PD = 0.01
	loan.LGD = 0.45
	loan.EAD = 1_000_000
	loan.Maturity = 7
	for _, regime := range []capital.Regime{capital.CRR, capital.BaselIII} {
		rules, err := capital.New(capital.Options{Regime: regime})
		if err != nil {
			log.Fatal(err)
		}
		result := rules.Assess(&loan)
		fmt.Printf("%s: RWA %.0f (%s)\n", regime, result.RWA, result.Notes)
	}
	// Output:
	// CRR: RWA 1314904 (maturity cap)
	// Basel III: RWA 1240475 (maturity cap)
}
