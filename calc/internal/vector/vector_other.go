//go:build !amd64 || purego

package vector

func addScaled(_, _ []float64, _ float64, _ []float64) bool { return false }

func correlateSome(_, _ []float64, _ *[Taps]float64) int { return 0 }
