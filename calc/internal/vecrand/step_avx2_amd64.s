//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "step_amd64.h"

#define A(pick) pick(Y0, Y1, Y2, Y3)
#define B(pick) pick(Y4, Y5, Y6, Y7)
#define C(pick) pick(Y8, Y9, Y10, Y11)
#define V Y12

// These are on the stack, at the aligned address in R14.
#define POINTS(pick) pick(0(R14), 32(R14), 64(R14), 96(R14))
#define POWERS(pick) pick(128(R14), 160(R14), 192(R14), 224(R14))

#define EVENS(x, y) VPSHUFD $0xF5, x, x; VPBLENDD $0x55, x, y, y

// LIST adds one point of each process to the early or the late ones. R8 has a bit
// for each process that has not ended.
#define LIST(k, skip) \
	VCMPPS $0x11, END(SI), B(k), V; VMOVMSKPS V, AX; ANDL AX, R8; \
	VCMPPS $0x11, LATE(SI), B(k), V; VMOVMSKPS V, AX; ANDL R8, AX; \
	VPMOVZXBD (R9)(AX*8), V; VPERMD POINTS(k), V, V; VMOVDQU V, (R10)(R11*4); \
	POPCNTL AX, CX; ADDQ CX, R11; \
	XORL R8, AX; JZ skip; \
	VPMOVZXBD (R9)(AX*8), V; VPERMD POINTS(k), V, Y13; VMOVDQU Y13, (R12)(BX*4); \
	VPERMPS B(k), V, V; VMOVUPS V, (R13)(BX*4); \
	POPCNTL AX, AX; ADDQ AX, BX; \
skip:

#define KEEP(from, column) VPERMD from, V, Y13; VMOVDQU Y13, column(DI)

// func stepAVX2(p *Points, n int, counter, members uint32, second bool) (left int)
TEXT ·stepAVX2(SB), NOSPLIT, $288-40
	OPEN(p+0(FP), n+8(FP))
	LEAQ ·packings(SB), R9
	LEAQ 31(SP), R14
	ANDQ $~31, R14

vector:
	WORDS(counter+16(FP))
	MEMBERS(members+20(FP))
	GAPS
	TIMES
	MOVL      $0xFF, R8
	LIST(P0, listed0)
	LIST(P1, listed1)
	LIST(P2, listed2)
	LIST(P3, listed3)
	CMPB second+24(FP), $0
	REACHED
	VPMOVZXBD (R9)(R8*8), V
	KEEPALL
	POPCNTL   R8, R8
	LEAQ      (DI)(R8*4), DI
	ADDQ      $32, SI
	CMPQ      SI, DX
	JB        vector

	CLOSE(p+0(FP))
	MOVQ DI, left+32(FP)
	RET
