package watch

import (
	"fmt"
	"math"
)

// minMemory is the lowest bound on memory: room for a few workers with small workbooks.
const minMemory = 100 << 20

const memoryRemedy = "Split it, or remove sheets and columns that are not needed. Or ask for more memory, and then delete this result to have it tried again"

// tooLarge is the cause of the refusal of a workbook that passes the bound by itself.
func tooLarge(bound int64) error {
	return &deathError{fmt.Sprintf("it needs more than the %s of memory that this folder is allowed (--memory). %s", spellBytes(bound), memoryRemedy)}
}

// defaultMemory leaves half of the machine to the file server and to all else.
func defaultMemory() int64 {
	const whereUnknown = 4 << 30
	total := machineMemory()
	if total <= 0 {
		return whereUnknown
	}
	return max(total/2, minMemory)
}

func spellBytes(n int64) string {
	if n < 1<<30 {
		return fmt.Sprintf("%d MB", n>>20)
	}
	return fmt.Sprintf("%.4g GB", math.Round(float64(n)/(1<<30)*10)/10)
}
