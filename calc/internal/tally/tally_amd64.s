//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// A lane is the lowest byte of a point or a charge. But for moveAVX2 only SSE2 is used, which every amd64 has.

// FOURS does STEP(k) for CX items, four at a time and then singly. NEXT(n) moves on by n items.
#define FOURS(STEP, NEXT, four, rest, one) \
	JMP rest; \
four: \
	STEP(0); STEP(1); STEP(2); STEP(3); NEXT(4); \
rest: \
	SUBQ $4, CX; JGE four; \
	ADDQ $4, CX; JEQ done; \
one: \
	STEP(0); NEXT(1); DECQ CX; JNE one

// The carry says that the mark is below the visit. Otherwise the loss is cleared.
#define CHARGE(k) \
	MOVL (k*4)(SI), AX; MOVBLZX AX, DX; \
	LEAQ (AX)(R10*1), R13; MOVQ R13, (DI)(R14*8); \
	CMPB (R8)(AX*1), BX; MOVB BX, (R8)(AX*1); \
	SBBQ R13, R13; SUBQ R13, R14; \
	SHRL $8, AX; ANDQ (R11)(AX*8), R13; MOVQ R13, X0; \
	ADDSD (R12)(DX*8), X0; MOVSD X0, (R12)(DX*8)

#define NEXTPOINT(n) ADDQ $(n*4), SI

// func charge(v *Visits, charges []Charge, points []vecrand.Point, first Charge, losses []float64, totals *[lanes]float64) (n int)
TEXT ·charge(SB), NOSPLIT, $0-104
	MOVQ    v+0(FP), AX
	MOVQ    Visits_marks(AX), R8
	MOVBLZX Visits_visit(AX), BX
	MOVQ    charges_base+8(FP), DI
	MOVQ    points_base+32(FP), SI
	MOVQ    points_len+40(FP), CX
	MOVQ    first+56(FP), R10
	MOVQ    losses_base+64(FP), R11
	MOVQ    totals+88(FP), R12
	XORL    R14, R14
	FOURS(CHARGE, NEXTPOINT, four, rest, one)

done:
	MOVQ R14, n+96(FP)
	RET

// UNIT gives a charge's unit in X0, and ADD adds X0 to its entry.
#define UNIT(k) MOVBLZX (k*8)(SI), DX; ADDL DX, DX; MOVUPD (R8)(DX*8), X0
#define ADD(k) MOVQ (k*8)(SI), AX; SHRQ $8, AX; ADDQ AX, AX; MOVUPD (DI)(AX*8), X1; ADDPD X1, X0; MOVUPD X0, (DI)(AX*8)

#define ONCE(k) UNIT(k); ADD(k)
#define TIMES(k) UNIT(k); MOVSD (k*8)(R9), X1; UNPCKLPD X1, X1; MULPD X1, X0; ADD(k)
#define NEXTCHARGE(n) ADDQ $(n*8), SI
#define NEXTAMOUNT(n) NEXTCHARGE(n); ADDQ $(n*8), R9

// func enter(entries []Entry, units *[lanes]Entry, charges []Charge, amounts []float64)
TEXT ·enter(SB), NOSPLIT, $0-80
	MOVQ entries_base+0(FP), DI
	MOVQ units+24(FP), R8
	MOVQ charges_base+32(FP), SI
	MOVQ charges_len+40(FP), CX
	MOVQ amounts_base+56(FP), R9
	CMPQ amounts_len+64(FP), $0
	JNE  amounts
	FOURS(ONCE, NEXTCHARGE, four, rest, one)
	RET

amounts:
	FOURS(TIMES, NEXTAMOUNT, fourTimes, restTimes, oneTimes)

done:
	RET

// func moveAVX2(charges *Charge, amounts *float64, members []int32, ranks *int32, first Charge, table *float64, states int)
TEXT ·moveAVX2(SB), NOSPLIT, $0-72
	MOVQ         charges+0(FP), DI
	MOVQ         amounts+8(FP), R8
	MOVQ         members_base+16(FP), SI
	MOVQ         members_len+24(FP), DX
	MOVQ         ranks+40(FP), R9
	VPBROADCASTQ first+48(FP), Y7
	MOVQ         table+56(FP), R10
	VPBROADCASTQ states+64(FP), Y6
	XORL         CX, CX

four:
	VPMOVZXDQ  (SI)(CX*4), Y0
	VPMOVZXDQ  (R9)(CX*4), Y1
	VPMULUDQ   Y6, Y0, Y2
	VPADDQ     Y2, Y1, Y1
	VPCMPEQD   Y2, Y2, Y2
	VXORPD     Y3, Y3, Y3
	VGATHERQPD Y2, (R10)(Y1*8), Y3
	VMOVUPD    Y3, (R8)(CX*8)
	VPSLLQ     $8, Y0, Y0
	VPADDQ     Y7, Y0, Y0
	VMOVDQU    Y0, (DI)(CX*8)
	ADDQ       $4, CX
	CMPQ       CX, DX
	JB         four

	VZEROUPPER
	RET
