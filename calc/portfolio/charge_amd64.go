//go:build !purego

package portfolio

// chargeEach adds an entry to each of the accounts, which must all exist. It adds
// both halves at once, which the compiler does not.
//
//go:noescape
func chargeEach(entries []entry, accounts []int32, e entry)
