package intensity_test

import (
	"fmt"
	"log"

	"creditsheet/calc/intensity"
)

func ExampleProcess_Hazard() {
	p := intensity.Process{Kind: intensity.OU, Start: 0.1, Mean: 0.1, Speed: 0.5, Volatility: 0.03}
	hazard, err := p.Hazard(1, 5)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.8f\n", hazard.Survival(5))
	// Output: 0.60907058
}
