package ratings

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"time"
)

// SampleHistory makes up a Rating history sheet: obligors that enter over the ten
// years to September 2026, move as a Markov chain, and are now and then withdrawn or
// reviewed without change.
func SampleHistory(obligors int) string {
	const (
		days        = 3652
		perThousand = 1000.0
	)
	labels := strings.Fields("AAA AA A BBB BB B CCC D NR")
	// Events per thousand years, to each label. Default and withdrawal lead to re-entries.
	rates := [][]int{
		{100, 90, 6, 0, 0, 0, 0, 0, 30}, {8, 100, 95, 5, 0, 0, 0, 0, 40}, {0, 25, 100, 65, 5, 0, 0, 0, 40}, {0, 2, 45, 100, 55, 7, 1, 1, 50},
		{0, 0, 3, 70, 100, 100, 7, 7, 70}, {0, 0, 0, 3, 65, 100, 85, 32, 90}, {0, 0, 0, 0, 5, 140, 100, 260, 100},
		{0, 0, 0, 0, 0, 20, 30, 0, 0}, {0, 0, 5, 15, 15, 10, 0, 0, 0},
	}
	first := []int{3, 9, 21, 29, 20, 14, 4}
	random := rand.New(rand.NewPCG(6, 1))
	start := time.Date(2016, time.September, 30, 0, 0, 0, 0, time.UTC)
	draw := func(weights []int) (index, total int) {
		for _, w := range weights {
			total += w
		}
		for left := random.IntN(total); left >= weights[index]; index++ {
			left -= weights[index]
		}
		return index, total
	}
	var b strings.Builder
	b.WriteString("\n[Rating history]\nObligor,Date,Rating\n")
	for obligor := range obligors {
		state, _ := draw(first)
		for day := max(random.IntN(2*days)-5*days/4, 0); day <= days; {
			fmt.Fprintf(&b, "R%04d,%s,%s\n", obligor+1, start.AddDate(0, 0, day).Format(time.DateOnly), labels[state])
			next, total := draw(rates[state])
			state = next
			day = day + int(math.Round(random.ExpFloat64()*365.25*perThousand/float64(total)))
		}
	}
	return b.String()
}
