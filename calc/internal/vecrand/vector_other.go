//go:build !amd64 || purego

package vecrand

const hasVectors = false

func roundVectors(*Points, []Process, *Key) int                    { panic("no vector code") }
func pickVectors([]uint32, *Key, int32, int32, *int32, *int32) int { panic("no vector code") }
func rankVectors([]int32, *int32, []int32, *int32)                 { panic("no vector code") }

func limitVectors([]Process, *Envelope, *Table, float64, *float64) float32 { panic("no vector code") }
