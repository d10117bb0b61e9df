//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// SPLAT fills the vector Y with a 32-bit constant, by way of X.
#define SPLAT(bits, X, Y) MOVL $bits, AX; VMOVD AX, X; VPBROADCASTD X, Y

// XORSHIFT is x ^= x >> n.
#define XORSHIFT(n, x, scratch) VPSRLD $n, x, scratch; VXORPS scratch, x, x

// HASHKEY loads the key at R, and the constants, into five vectors for HASH, which is hash of x.
#define HASHKEY(R, key0, key1, mix1, mix2, mix3) \
	VPBROADCASTD 0(R), key0; VPBROADCASTD 4(R), key1; \
	SPLAT(const_mix1, X0, mix1); SPLAT(const_mix2, X0, mix2); SPLAT(const_mix3, X0, mix3)

#define HASH(x, scratch, key0, key1, mix1, mix2, mix3) \
	VPADDD key0, x, x; \
	XORSHIFT(17, x, scratch); VPMULLD mix1, x, x; VPADDD key1, x, x; \
	XORSHIFT(11, x, scratch); VPMULLD mix2, x, x; \
	XORSHIFT(15, x, scratch); VPMULLD mix3, x, x; \
	XORSHIFT(14, x, scratch)

// func pickAVX2(counters []uint32, key *Key, from, to int32, members, values *int32) (n int)
TEXT ·pickAVX2(SB), NOSPLIT, $0-64
	MOVQ         counters_base+0(FP), SI
	MOVQ         counters_len+8(FP), R9
	MOVQ         key+24(FP), R10
	MOVQ         members+40(FP), R12
	MOVQ         values+48(FP), R13
	LEAQ         (SI)(R9*4), R9
	LEAQ         ·packings(SB), R11
	HASHKEY(R10, Y15, Y14, Y13, Y12, Y11)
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
	HASH(Y0, Y1, Y15, Y14, Y13, Y12, Y11)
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

// func pickAVX512(counters []uint32, key *Key, from, to int32, members, values *int32) (n int)
TEXT ·pickAVX512(SB), NOSPLIT, $0-64
	MOVQ         counters_base+0(FP), SI
	MOVQ         counters_len+8(FP), R9
	MOVQ         key+24(FP), R10
	MOVQ         members+40(FP), R12
	MOVQ         values+48(FP), R13
	HASHKEY(R10, Z15, Z14, Z13, Z12, Z11)
	VPBROADCASTD R9, Z6
	MOVL         from+32(FP), CX
	MOVL         to+36(FP), AX
	SUBL         CX, AX
	XORL         BX, BX
	TESTL        AX, AX
	CMOVLLT      BX, AX
	VPBROADCASTD CX, Z10
	VPBROADCASTD AX, Z9            // the number of values that are surely usual
	SPLAT(const_widest, X0, Z8)
	VMOVDQU32    ·everyLane(SB), Z7 // the indexes

pick:
	VPCMPGTD      Z7, Z6, K1       // those that there are
	VMOVDQU32.Z   (SI), K1, Z0
	HASH(Z0, Z1, Z15, Z14, Z13, Z12, Z11)
	VPSRLD        $2, Z0, Z0
	VPSUBD        Z10, Z0, Z1
	VPCMPUD       $5, Z9, Z1, K1, K1 // at or above, as is any value below from
	VPCOMPRESSD.Z Z0, K1, Z0
	VMOVDQU32     Z0, (R13)(BX*4)
	VPCOMPRESSD.Z Z7, K1, Z1
	VMOVDQU32     Z1, (R12)(BX*4)
	KMOVW         K1, AX
	POPCNTL       AX, AX
	ADDQ          AX, BX
	VPADDD        Z8, Z7, Z7
	ADDQ          $64, SI
	SUBQ          $const_widest, R9
	JG            pick

	MOVQ BX, n+56(FP)
	VZEROUPPER
	RET

// func rankAVX2(values []int32, ranks *int32, most []int32, least *int32) (sure bool)
TEXT ·rankAVX2(SB), NOSPLIT, $0-65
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
	VPXOR        Y13, Y13, Y13     // any that is unsure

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
	VPOR     Y2, Y13, Y13
	VPADDD   Y2, Y1, Y1
	VMOVDQU  Y1, (DI)
	ADDQ     $32, SI
	ADDQ     $32, DI
	CMPQ     SI, R9
	JB       eight

	VPTEST Y13, Y13
	SETEQ  sure+64(FP)
	VZEROUPPER
	RET
