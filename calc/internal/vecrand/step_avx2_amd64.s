//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "step_amd64.h"

#define A(pick) pick(Y0, Y1, Y2, Y3)
#define B(pick) pick(Y4, Y5, Y6, Y7)
#define C(pick) pick(Y8, Y9, Y10, Y11)
#define V Y12

// Sixteen processes are drawn in two halves, and then listed together. Each half has a
// FRAME on the stack, from the aligned address in R14: its points, its times, and its total.
#define FRAME 288
#define POINTS(pick) pick(0(R14), 32(R14), 64(R14), 96(R14))
#define POWERS(pick) pick(128(R14), 160(R14), 192(R14), 224(R14))
#define POINT(half, k) (half*FRAME+k*32)(R14)
#define TIME(half, k) (half*FRAME+128+k*32)(R14)
#define TOTAL(half) (half*FRAME+256)(R14)
#define LIMIT (2*FRAME)(R14)

#define EVENS(x, y) VPSHUFD $0xF5, x, x; VPBLENDD $0x55, x, y, y

#define DRAW \
	WORDS(counter+16(FP)); MEMBERS(members+20(FP)); GAPS; TIMES; \
	TWO(VMOVUPS, B, POWERS); VMOVUPS Y3, TOTAL(0)

// LIST adds one point of each process of a half to the early or the late ones. going
// has a bit for each that has not ended.
#define LIST(half, k, going, skip) \
	VMOVUPS TIME(half, k), Y0; \
	VCMPPS $0x11, (END+half*32)(SI), Y0, V; VMOVMSKPS V, AX; ANDL AX, going; \
	VCMPPS $0x11, (LATE+half*32)(SI), Y0, V; VMOVMSKPS V, AX; ANDL going, AX; \
	VPMOVZXBD (R9)(AX*8), V; VPERMD POINT(half, k), V, V; VMOVDQU V, (R10)(R11*4); \
	POPCNTL AX, CX; ADDQ CX, R11; \
	XORL going, AX; JZ skip; \
	VPMOVZXBD (R9)(AX*8), V; VPERMD POINT(half, k), V, Y13; VMOVDQU Y13, (R12)(BX*4); \
	VPERMPS Y0, V, V; VMOVUPS V, (R13)(BX*4); \
	POPCNTL AX, AX; ADDQ AX, BX; \
skip:

#define KEEP(from, column) VPERMD from, V, Y13; VMOVDQU Y13, column(DI)

// GOON keeps the processes of a half that go on, and moves SI to the next half.
#define GOON(half, going, first, reached) \
	VMOVUPS TIME(half, 3), Y7; VMOVUPS TOTAL(half), Y3; \
	REACHED(first, reached); \
	VPMOVZXBD (R9)(going*8), V; KEEPALL; \
	POPCNTL going, AX; LEAQ (DI)(AX*4), DI; ADDQ $32, SI

// func stepAVX2(p *Points, n int, counter, members uint32, second bool) (left int)
TEXT ·stepAVX2(SB), NOSPLIT, $616-40
	OPEN(p+0(FP), n+8(FP))
	LEAQ ·packings(SB), R9
	LEAQ 31(SP), R14
	ANDQ $~31, R14
	MOVQ DX, LIMIT

sixteen:
	DRAW
	MOVL $0xFF, R8
	LEAQ 32(SI), AX
	CMPQ AX, LIMIT
	JAE  eight
	ADDQ $32, SI
	ADDQ $FRAME, R14
	DRAW
	SUBQ $32, SI
	SUBQ $FRAME, R14
	MOVL $0xFF, DX
	LIST(0, 0, R8, listed00)
	LIST(1, 0, DX, listed10)
	LIST(0, 1, R8, listed01)
	LIST(1, 1, DX, listed11)
	LIST(0, 2, R8, listed02)
	LIST(1, 2, DX, listed12)
	LIST(0, 3, R8, listed03)
	LIST(1, 3, DX, listed13)
	CMPB second+24(FP), $0
	GOON(0, R8, first0, reached0)
	CMPB second+24(FP), $0
	GOON(1, DX, first1, reached1)
	CMPQ SI, LIMIT
	JB   sixteen
	JMP  done

eight:
	LIST(0, 0, R8, listed0)
	LIST(0, 1, R8, listed1)
	LIST(0, 2, R8, listed2)
	LIST(0, 3, R8, listed3)
	CMPB second+24(FP), $0
	GOON(0, R8, first, reached)

done:
	CLOSE(p+0(FP))
	MOVQ DI, left+32(FP)
	RET
