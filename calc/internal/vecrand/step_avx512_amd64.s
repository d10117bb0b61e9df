//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "step_amd64.h"

#define A(pick) pick(Z0, Z1, Z2, Z3)
#define B(pick) pick(Z4, Z5, Z6, Z7)
#define C(pick) pick(Z8, Z9, Z10, Z11)
#define V Z12
#define POINTS(pick) pick(Z16, Z17, Z18, Z19)
#define POWERS(pick) pick(Z20, Z21, Z22, Z23)

#define EVENS(x, y) VPSHUFD $0xF5, x, K7, y

// PACK stores the places of a vector that a mask picks, and after them anything.
// A compression straight to memory is very slow on some processors.
#define PACK(from, mask, to) VPCOMPRESSD.Z from, mask, V; VMOVDQU32 V, to

// LIST adds one point of each process to the early or the late ones. K1 has a bit
// for each process that has not ended.
#define LIST(k, skip) \
	VCMPPS $0x11, END(SI), B(k), K1, K1; \
	VCMPPS $0x11, LATE(SI), B(k), K1, K2; \
	PACK(POINTS(k), K2, (R10)(R11*4)); KMOVW K2, AX; POPCNTL AX, AX; ADDQ AX, R11; \
	KXORW K1, K2, K2; KMOVW K2, AX; POPCNTL AX, AX; JZ skip; \
	PACK(POINTS(k), K2, (R12)(BX*4)); PACK(B(k), K2, (R13)(BX*4)); ADDQ AX, BX; \
skip:

#define KEEP(from, column) VPERMD from, V, Z13; VMOVDQU32 Z13, column(DI)

// func stepAVX512(p *Points, n int, counter, members uint32, second bool) (left int)
TEXT ·stepAVX512(SB), NOSPLIT, $0-40
	OPEN(p+0(FP), n+8(FP))
	MOVL      $0x5555, AX
	KMOVW     AX, K7
	VMOVDQU32 ·everyLane(SB), Z14

vector:
	WORDS(counter+16(FP))
	MEMBERS(members+20(FP))
	GAPS
	TIMES
	KXNORW        K0, K0, K1
	LIST(P0, listed0)
	LIST(P1, listed1)
	LIST(P2, listed2)
	LIST(P3, listed3)
	CMPB          second+24(FP), $0
	REACHED(first, reached)
	VPCOMPRESSD.Z Z14, K1, V
	KEEPALL
	KMOVW         K1, AX
	POPCNTL       AX, AX
	LEAQ          (DI)(AX*4), DI
	ADDQ          $64, SI
	CMPQ          SI, DX
	JB            vector

	CLOSE(p+0(FP))
	MOVQ DI, left+32(FP)
	RET
