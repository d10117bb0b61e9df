//go:build !amd64 || purego

package arrivals

const hasVectors = false

func roundVectors(p *Points, processes []Process, key *Key) (left int) {
	return p.round(processes, key)
}
