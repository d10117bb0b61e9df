//go:build !amd64 || purego

package portfolio

// chargeEach adds an entry to each of the accounts.
func chargeEach(entries []entry, accounts []int32, e entry) {
	for _, account := range accounts {
		entries[account].amount += e.amount
		entries[account].timesGap += e.timesGap
	}
}
