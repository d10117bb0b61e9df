//go:build !purego

#include "textflag.h"

// func chargeEach(entries []entry, accounts []int32, e entry)
TEXT ·chargeEach(SB), NOSPLIT, $0-64
	MOVQ   entries_base+0(FP), DI
	MOVQ   accounts_base+24(FP), SI
	MOVQ   accounts_len+32(FP), CX
	MOVSD  e_amount+48(FP), X0
	MOVHPD e_timesGap+56(FP), X0
	TESTQ  CX, CX
	JZ     done

next:
	MOVL   (SI), AX
	SHLQ   $4, AX
	MOVUPD (DI)(AX*1), X1
	ADDPD  X0, X1
	MOVUPD X1, (DI)(AX*1)
	ADDQ   $4, SI
	DECQ   CX
	JNZ    next

done:
	RET
