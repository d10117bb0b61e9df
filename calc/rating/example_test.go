package rating_test

import (
	"fmt"

	"creditsheet/calc/rating"
)

func ExampleHistory_Durations() {
	const a, b, defaulted = 0, 1, 2
	h, err := rating.NewHistory([]rating.Event{
		{Obligor: 0, State: a},
		{Obligor: 1, State: a}, {Obligor: 1, Time: 0.5, State: b}, {Obligor: 1, Time: 1.5, State: defaulted},
	}, rating.HistoryOptions{Ratings: 2, End: 2})
	if err != nil {
		fmt.Println(err)
		return
	}
	g := h.Durations().Generator()
	fmt.Printf("A to B at %.1f a year; one-year PD of A %.3f\n", g.At(a, b), g.Matrix(1).PD(a))
	// Output: A to B at 0.4 a year; one-year PD of A 0.128
}
