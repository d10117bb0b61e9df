//go:build !purego

#include "textflag.h"

#define AXPY(at, Y) VMULPD at(SI)(AX*8), Y7, Y; VADDPD at(DX)(AX*8), Y, Y; VMOVUPD Y, at(DI)(AX*8)

// func addScaledAVX2(dst []float64, y *float64, alpha float64, x *float64)
TEXT ·addScaledAVX2(SB), NOSPLIT, $0-48
	MOVQ         dst_base+0(FP), DI
	MOVQ         dst_len+8(FP), CX
	MOVQ         y+24(FP), DX
	VBROADCASTSD alpha+32(FP), Y7
	MOVQ         x+40(FP), SI
	XORL         AX, AX
	JMP          sixteens

sixteen:
	AXPY(0, Y0)
	AXPY(32, Y1)
	AXPY(64, Y2)
	AXPY(96, Y3)
	ADDQ $16, AX

sixteens:
	SUBQ $16, CX
	JGE  sixteen
	ADDQ $16, CX
	JMP  fours

four:
	AXPY(0, Y0)
	ADDQ $4, AX

fours:
	SUBQ $4, CX
	JGE  four
	ADDQ $4, CX
	JEQ  done

one:
	VMULSD (SI)(AX*8), X7, X0
	VADDSD (DX)(AX*8), X0, X0
	VMOVSD X0, (DI)(AX*8)
	INCQ   AX
	DECQ   CX
	JNE    one

done:
	VZEROUPPER
	RET

// QUARTER gives in Y the sum over four taps.
#define TAP(t, Y) VBROADCASTSD ((t)*8)(DX), Y; VMULPD ((t)*8)(SI), Y, Y
#define MORE(t, Y) TAP(t, Y7); VADDPD Y7, Y, Y
#define QUARTER(t, Y) TAP(t, Y); MORE(t+1, Y); MORE(t+2, Y); MORE(t+3, Y)

// func correlateAVX2(out []float64, in *float64, k *[Taps]float64)
TEXT ·correlateAVX2(SB), NOSPLIT, $0-40
	MOVQ out_base+0(FP), DI
	MOVQ out_len+8(FP), CX
	MOVQ in+24(FP), SI
	MOVQ k+32(FP), DX

four:
	QUARTER(0, Y0)
	QUARTER(4, Y1)
	QUARTER(8, Y2)
	QUARTER(12, Y3)
	VADDPD  Y1, Y0, Y0
	VADDPD  Y2, Y0, Y0
	VADDPD  Y3, Y0, Y0
	VADDPD  (DI), Y0, Y0
	VMOVUPD Y0, (DI)
	ADDQ    $32, SI
	ADDQ    $32, DI
	SUBQ    $4, CX
	JNE     four

	VZEROUPPER
	RET
