package bond_test

import (
	"fmt"
	"log"

	"creditsheet/calc/bond"
	"creditsheet/calc/curve"
)

func ExampleBond_Price() {
	zero, err := bond.New(bond.Terms{Years: 5, Frequency: 1})
	if err != nil {
		log.Fatal(err)
	}
	m := bond.Model{Discount: curve.FlatDiscount(0.03), Hazard: curve.FlatHazard(0.02), Recovery: 0.4, Rule: bond.Treasury}
	fmt.Printf("%.8f\n", zero.Price(m))
	// Output: 0.81156366
}
