package portfolio_test

import (
	"context"
	"fmt"
	"log"

	"creditsheet/calc/portfolio"
)

func Example() {
	var book portfolio.Book
	for i := range 100 {
		book.Obligors = append(book.Obligors, portfolio.Obligor{Correlation: 0.2})
		book.Facilities = append(book.Facilities, portfolio.Facility{Obligor: i, PD: 0.01, LGD: 0.5, EAD: 200})
	}
	levels := []float64{0.999}
	simulated, err := portfolio.Simulate(context.Background(), book, portfolio.Options{Levels: levels, Scenarios: 50_000, ImportanceSampling: true})
	if err != nil {
		log.Fatal(err)
	}
	exact, err := portfolio.Exact(context.Background(), book, portfolio.GridOptions{Levels: levels})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("VaR %.0f simulated, %.0f exact; ES %.0f\n", simulated.Tails[0].VaR.Value, exact.Tails[0].VaR.Value, exact.Tails[0].ES.Value)
	// Output: VaR 1600 simulated, 1600 exact; ES 1993
}
