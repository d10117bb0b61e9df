//go:build !purego

package vector

import "golang.org/x/sys/cpu"

// addScaled reports whether it has done the work.
func addScaled(dst, y []float64, alpha float64, x []float64) bool {
	if len(dst) < 4 || !cpu.X86.HasAVX2 {
		return false
	}
	addScaledAVX2(dst, &y[0], alpha, &x[0])
	return true
}

// correlateSome gives the number of outputs that it has done.
func correlateSome(out, in []float64, k *[Taps]float64) int {
	n := len(out) &^ 3
	if n == 0 || !cpu.X86.HasAVX2 {
		return 0
	}
	correlateAVX2(out[:n], &in[0], k)
	return n
}

//go:noescape
func addScaledAVX2(dst []float64, y *float64, alpha float64, x *float64)

// correlateAVX2 takes a positive multiple of four outputs.
//
//go:noescape
func correlateAVX2(out []float64, in *float64, k *[Taps]float64)
