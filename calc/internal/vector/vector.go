// Package vector has the two loops in which the models on a grid spend their time.
// With AVX2 they work on four values at once, in the same order of operations.
package vector

import "gonum.org/v1/gonum/floats"

// Taps is the length of a kernel for Correlate.
const Taps = 16

// AddScaledTo sets dst to y + alpha x. All are of one length, and dst overlaps neither unless it is y.
func AddScaledTo(dst, y []float64, alpha float64, x []float64) {
	if len(dst) != len(x) || len(y) != len(x) || !addScaled(dst, y, alpha, x) {
		floats.AddScaledTo(dst, y, alpha, x)
	}
}

// Correlate adds to each out[i] the product of the kernel and in[i:i+Taps].
func Correlate(out, in []float64, k *[Taps]float64) {
	if len(out) > 0 {
		done := correlateSome(out, in[:len(out)+Taps-1], k)
		correlatePlainly(out[done:], in[done:], k)
	}
}

func correlatePlainly(out, in []float64, k *[Taps]float64) {
	for i := range out {
		m := (*[Taps]float64)(in[i : i+Taps])
		out[i] += (k[0]*m[0] + k[1]*m[1] + k[2]*m[2] + k[3]*m[3]) + (k[4]*m[4] + k[5]*m[5] + k[6]*m[6] + k[7]*m[7]) +
			(k[8]*m[8] + k[9]*m[9] + k[10]*m[10] + k[11]*m[11]) + (k[12]*m[12] + k[13]*m[13] + k[14]*m[14] + k[15]*m[15])
	}
}
