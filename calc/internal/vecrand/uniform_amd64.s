//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// SPLAT fills Y, whose lower half is X, with a 32-bit constant.
#define SPLAT(bits, X, Y) MOVL $bits, AX; VMOVD AX, X; VPBROADCASTD X, Y

// XORSHIFT is Y0 ^= Y0 >> n.
#define XORSHIFT(n) VPSRLD $n, Y0, Y1; VPXOR Y1, Y0, Y0

// HASHKEY loads the key at R, and the constants, for HASH, which is hash of Y0.
#define HASHKEY(R) \
	VPBROADCASTD 0(R), Y15; VPBROADCASTD 4(R), Y14; \
	SPLAT(const_mix1, X13, Y13); SPLAT(const_mix2, X12, Y12); SPLAT(const_mix3, X11, Y11)

#define HASH \
	VPADDD Y15, Y0, Y0; \
	XORSHIFT(17); VPMULLD Y13, Y0, Y0; VPADDD Y14, Y0, Y0; \
	XORSHIFT(11); VPMULLD Y12, Y0, Y0; \
	XORSHIFT(15); VPMULLD Y11, Y0, Y0; \
	XORSHIFT(14)

// func pickAVX2(counters []uint32, key *Key, from, to int32, members, values *int32) (n int)
TEXT ·pickAVX2(SB), NOSPLIT, $0-64
	MOVQ         counters_base+0(FP), SI
	MOVQ         counters_len+8(FP), R9
	MOVQ         key+24(FP), R10
	MOVQ         members+40(FP), R12
	MOVQ         values+48(FP), R13
	LEAQ         (SI)(R9*4), R9
	LEAQ         ·packings(SB), R11
	HASHKEY(R10)
	MOVL         from+32(FP), AX
	VMOVD        AX, X10
	VPBROADCASTD X10, Y10
	MOVL         to+36(FP), AX
	DECL         AX
	VMOVD        AX, X9
	VPBROADCASTD X9, Y9
	SPLAT(8, X8, Y8)
	VPXOR        Y7, Y7, Y7        // the index of the first lane
	XORL         BX, BX

pick:
	VMOVDQU   (SI), Y0
	HASH
	VPSRLD    $2, Y0, Y0
	VPCMPGTD  Y0, Y10, Y1          // from > value
	VPCMPGTD  Y9, Y0, Y2           // value > to - 1
	VPOR      Y2, Y1, Y1
	VMOVMSKPS Y1, AX
	VPMOVZXBD (R11)(AX*8), Y1
	VPERMD    Y0, Y1, Y0
	VMOVDQU   Y0, (R13)(BX*4)
	VPADDD    Y7, Y1, Y1
	VMOVDQU   Y1, (R12)(BX*4)
	POPCNTL   AX, AX
	ADDQ      AX, BX
	VPADDD    Y8, Y7, Y7
	ADDQ      $32, SI
	CMPQ      SI, R9
	JB        pick

	MOVQ BX, n+56(FP)
	VZEROUPPER
	RET

// func rankAVX2(values []int32, ranks *int32, most []int32, least *int32)
TEXT ·rankAVX2(SB), NOSPLIT, $0-64
	MOVQ         values_base+0(FP), SI
	MOVQ         values_len+8(FP), R9
	MOVQ         ranks+24(FP), DI
	MOVQ         most_base+32(FP), R10
	MOVQ         most_len+40(FP), R11
	MOVQ         least+56(FP), R12
	LEAQ         (SI)(R9*4), R9
	VMOVD        R11, X15
	VPBROADCASTD X15, Y15
	SPLAT(const_Unsure, X14, Y14)

eight:
	// Both counts start from all thresholds, and lose each that is above the value.
	VMOVDQU (SI), Y0
	VMOVDQU Y15, Y1
	VMOVDQU Y15, Y2
	XORL    CX, CX

threshold:
	VPBROADCASTD (R10)(CX*4), Y3
	VPCMPGTD     Y0, Y3, Y3
	VPADDD       Y3, Y1, Y1
	VPBROADCASTD (R12)(CX*4), Y4
	VPCMPGTD     Y0, Y4, Y4
	VPADDD       Y4, Y2, Y2
	INCQ         CX
	CMPQ         CX, R11
	JB           threshold

	VPCMPGTD Y1, Y2, Y2
	VPAND    Y14, Y2, Y2
	VPADDD   Y2, Y1, Y1
	VMOVDQU  Y1, (DI)
	ADDQ     $32, SI
	ADDQ     $32, DI
	CMPQ     SI, R9
	JB       eight

	VZEROUPPER
	RET
