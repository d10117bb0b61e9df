//go:build !amd64 || purego

package vecrand

const fastest = plainGo

const noVectors = "no vector code"

func stepAVX2(*Points, int, uint32, uint32, bool) int             { panic(noVectors) }
func stepAVX512(*Points, int, uint32, uint32, bool) int           { panic(noVectors) }
func pickAVX2([]uint32, *Key, int32, int32, *int32, *int32) int   { panic(noVectors) }
func pickAVX512([]uint32, *Key, int32, int32, *int32, *int32) int { panic(noVectors) }
func rankAVX2([]int32, *int32, []int32, *int32) bool              { panic(noVectors) }

func limitAVX2(*Envelope, *Processes, *Table, []float64, *float64, *float64) float32 {
	panic(noVectors)
}
