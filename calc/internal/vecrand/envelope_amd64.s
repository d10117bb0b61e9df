//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// CELLS is Table.Cell of the four values in Y, into its lower half X.
#define CELLS(Y, X) VSUBPD Y11, Y, Y; VMULPD Y10, Y, Y; VMAXPD Y9, Y, Y; VMINPD Y8, Y, Y; VCVTTPD2DQY Y, X

// ENDS gives the cells of both ends of the envelope for four lanes, in the lower halves of two vectors.
#define ENDS(at, upper, upperHalf, lower, lowerHalf) \
	VMULPD at(R9)(CX*8), Y13, Y4; \
	VANDPD at(R10)(CX*8), Y7, Y5; VMULPD Y12, Y5, Y5; \
	VMULPD at(SI)(CX*8), Y15, upper; VADDPD Y4, upper, upper; VADDPD Y5, upper, upper; CELLS(upper, upperHalf); \
	VMULPD at(SI)(CX*8), Y14, lower; VADDPD Y4, lower, lower; VSUBPD Y5, lower, lower; CELLS(lower, lowerHalf)

// LOOKUP gives in Y2 the members times the values that start at an offset of the table.
#define LOOKUP(values, cells) \
	VPCMPEQD Y3, Y3, Y3; VXORPS Y2, Y2, Y2; VGATHERDPS Y3, values(R8)(cells*4), Y2; VMULPS Y4, Y2, Y2

// func limitAVX2(e *Envelope, p *Processes, t *Table, scales []float64, middles, widths *float64) float32
TEXT ·limitAVX2(SB), NOSPLIT, $0-68
	MOVQ         e+0(FP), BX
	MOVQ         p+8(FP), DI
	MOVQ         t+16(FP), R8
	MOVQ         scales_base+24(FP), SI
	MOVQ         scales_len+32(FP), DX
	MOVQ         middles+48(FP), R9
	MOVQ         widths+56(FP), R10
	VBROADCASTSD Envelope_Highest(BX), Y15
	VBROADCASTSD Envelope_Lowest(BX), Y14
	VBROADCASTSD Envelope_Slope(BX), Y13
	VBROADCASTSD Envelope_Spread(BX), Y12
	VBROADCASTSD Table_From(R8), Y11
	VBROADCASTSD Table_Per(R8), Y10
	VXORPD       Y9, Y9, Y9
	MOVL         $(const_Cells-1), AX
	VCVTSI2SDL   AX, X9, X8
	VBROADCASTSD X8, Y8
	VPCMPEQQ     Y7, Y7, Y7
	VPSRLQ       $1, Y7, Y7                // all but the sign bits
	VXORPS       Y6, Y6, Y6                // the greatest End
	XORL         CX, CX

vector:
	ENDS(0, Y0, X0, Y1, X1)
	ENDS(32, Y2, X2, Y3, X3)
	VINSERTI128  $1, X2, Y0, Y0
	VINSERTI128  $1, X3, Y1, Y1
	VBROADCASTSS Envelope_Members(BX), Y4
	LOOKUP((Table_Values+4), Y0)
	VMOVUPS      Y2, Processes_End(DI)(CX*4)
	VMAXPS       Y2, Y6, Y6
	LOOKUP(Table_Values, Y1)
	VMOVUPS      Y2, Processes_Late(DI)(CX*4)
	ADDQ         $const_Width, CX
	CMPQ         CX, DX
	JB           vector

	VEXTRACTF128 $1, Y6, X0
	VMAXPS       X0, X6, X6
	VPSHUFD      $0x0E, X6, X0
	VMAXPS       X0, X6, X6
	VPSHUFD      $0x01, X6, X0
	VMAXPS       X0, X6, X6
	VMOVSS       X6, ret+64(FP)
	VZEROUPPER
	RET
