//go:build !purego

#include "go_asm.h"
#include "textflag.h"

DATA lane<>+0(SB)/8, $0x0000000100000000
DATA lane<>+8(SB)/8, $0x0000000300000002
DATA lane<>+16(SB)/8, $0x0000000500000004
DATA lane<>+24(SB)/8, $0x0000000700000006
GLOBL lane<>(SB), RODATA|NOPTR, $64 // 0 to 7, and then zeros

// SPLAT fills Y, whose lower half is X, with a 32-bit constant.
#define SPLAT(bits, X, Y) MOVL $bits, AX; VMOVD AX, X; VPBROADCASTD X, Y

// XORSHIFT is Y0 ^= Y0 >> n.
#define XORSHIFT(n) VPSRLD $n, Y0, Y1; VPXOR Y1, Y0, Y0

// Each step is a loop of its own, as the processor overlaps short chains of
// instructions better than one long one. Between them a process has 64 bytes of
// scratch: its eight random words or gaps, and its eight slots.

// func roundVectors(p *Points, processes []Process, key *Key) (left int)
TEXT ·roundVectors(SB), NOSPLIT, $0-48
	MOVQ p+0(FP), CX
	MOVQ processes_base+8(FP), R8
	MOVQ processes_len+16(FP), R9
	MOVQ key+32(FP), R10
	MOVQ Points_scratch(CX), R11
	SHLQ $6, R9
	ADDQ R11, R9                  // the end of the scratch space

	// The random words: see hash.
	VPBROADCASTD 0(R10), Y15
	VPADDD       lane<>(SB), Y15, Y15
	VPBROADCASTD 4(R10), Y14
	SPLAT(0xED5AD4BB, X13, Y13)
	SPLAT(0xAC4C1B51, X12, Y12)
	SPLAT(0x31848BAB, X11, Y11)
	MOVQ         R8, SI
	MOVQ         R11, DI

words:
	VPBROADCASTD Process_Counter(SI), Y0
	VPADDD       Y15, Y0, Y0
	XORSHIFT(17)
	VPMULLD      Y13, Y0, Y0
	VPADDD       Y14, Y0, Y0
	XORSHIFT(11)
	VPMULLD      Y12, Y0, Y0
	XORSHIFT(15)
	VPMULLD      Y11, Y0, Y0
	XORSHIFT(14)
	VMOVDQU      Y0, (DI)
	ADDQ         $Process__size, SI
	ADDQ         $64, DI
	CMPQ         DI, R9
	JB           words

	// The slots, and the gaps: see exponential.
	SPLAT(1, X15, Y15)
	SPLAT(0x4EB504F3, X14, Y14)   // root 1/2, times 2^31
	SPLAT(0x007FFFFF, X13, Y13)
	SPLAT(0x3F3504F3, X12, Y12)   // root 1/2
	SPLAT(0x3F800000, X11, Y11)   // 1
	SPLAT(0x3E924925, X10, Y10)   // 2/7
	SPLAT(0x3ECCCCCD, X9, Y9)     // 2/5
	SPLAT(0x3F2AAAAB, X8, Y8)     // 2/3
	SPLAT(0x40000000, X7, Y7)     // 2
	SPLAT(0xBF317218, X6, Y6)     // -ln 2
	SPLAT(const_slotMultiplier, X5, Y5)
	VPBROADCASTD 8(R10), Y4
	MOVQ         R8, SI
	MOVQ         R11, DI

gaps:
	VMOVDQU      (DI), Y0
	VPMULLD      Y5, Y0, Y1
	VPADDD       Y4, Y1, Y1
	VPBROADCASTD Process_Slots(SI), Y2
	VPMULUDQ     Y2, Y1, Y3       // the even lanes
	VPSHUFD      $0xF5, Y1, Y1
	VPMULUDQ     Y2, Y1, Y1       // the odd ones
	VPSHUFD      $0xF5, Y3, Y3
	VPBLENDD     $0xAA, Y1, Y3, Y1
	VMOVDQU      Y1, 32(DI)

	VPSRLD    $1, Y0, Y0
	VPOR      Y15, Y0, Y0
	VCVTDQ2PS Y0, Y0
	VPSUBD    Y14, Y0, Y0         // bits
	VPAND     Y13, Y0, Y1
	VPADDD    Y12, Y1, Y1         // m
	VADDPS    Y11, Y1, Y2
	VSUBPS    Y11, Y1, Y1
	VDIVPS    Y2, Y1, Y1          // s
	VMULPS    Y1, Y1, Y2          // z
	VMULPS    Y10, Y2, Y3
	VADDPS    Y9, Y3, Y3
	VMULPS    Y2, Y3, Y3
	VADDPS    Y8, Y3, Y3
	VMULPS    Y2, Y3, Y3
	VADDPS    Y7, Y3, Y3
	VMULPS    Y1, Y3, Y3          // ln m
	VPSRAD    $23, Y0, Y0
	VCVTDQ2PS Y0, Y0
	VMULPS    Y6, Y0, Y0
	VSUBPS    Y3, Y0, Y0
	VMOVUPS   Y0, (DI)
	ADDQ      $Process__size, SI
	ADDQ      $64, DI
	CMPQ      DI, R9
	JB        gaps

	// The times. All eight points are written to both lists, which then grow by those that count.
	MOVQ    Points_Early(CX), R10
	MOVQ    Points_Early+8(CX), R14
	MOVQ    Points_Late(CX), R12
	MOVQ    Points_LateTimes(CX), R13
	MOVQ    Points_Late+8(CX), BX
	SPLAT(7, X14, Y14)
	MOVQ    R8, SI
	MOVQ    R8, DX                // where the next process that goes on is put
	MOVQ    R11, DI
	LEAQ    lane<>(SB), R11

times:
	VMOVUPS      (DI), Y0
	VPSLLDQ      $4, Y0, Y1
	VADDPS       Y1, Y0, Y0
	VPSLLDQ      $8, Y0, Y1
	VADDPS       Y1, Y0, Y0
	VPSHUFD      $0xFF, Y0, Y1
	VPERM2F128   $0x08, Y1, Y1, Y1
	VADDPS       Y1, Y0, Y0
	VBROADCASTSS Process_Time(SI), Y1
	VADDPS       Y1, Y0, Y0

	VBROADCASTSS Process_End(SI), Y1
	VCMPPS       $0x11, Y1, Y0, Y1 // time < End
	VMOVMSKPS    Y1, AX
	VBROADCASTSS Process_Late(SI), Y1
	VCMPPS       $0x11, Y1, Y0, Y1 // time < Late
	VMOVMSKPS    Y1, CX
	ANDL         AX, CX
	INCL         AX
	BSFL         AX, AX            // the number of points, up to the first that does not count
	INCL         CX
	BSFL         CX, CX            // that of the early ones

	VPBROADCASTD Process_First(SI), Y2
	VPADDD       32(DI), Y2, Y2
	VMOVDQU      Y2, (R10)(R14*4)
	ADDQ         CX, R14
	VMOVDQU      (R11)(CX*4), Y3   // the lanes from the first late point on
	VPERMD       Y2, Y3, Y2
	VMOVDQU      Y2, (R12)(BX*4)
	VPERMPS      Y0, Y3, Y2
	VMOVUPS      Y2, (R13)(BX*4)
	ADDQ         AX, BX
	SUBQ         CX, BX

	// The process is copied in any case, and kept only if all eight count.
	MOVL    Process_Counter(SI), CX
	ADDL    $8, CX
	VMOVDQU (SI), Y1
	VMOVDQU Y1, (DX)
	MOVL    CX, Process_Counter(DX)
	VPERMPS Y0, Y14, Y0
	VMOVSS  X0, Process_Time(DX)
	ANDL    $8, AX
	LEAQ    (DX)(AX*4), DX
	ADDQ    $Process__size, SI
	ADDQ    $64, DI
	CMPQ    DI, R9
	JB      times

	MOVQ p+0(FP), CX
	MOVQ R14, Points_Early+8(CX)
	MOVQ BX, Points_Late+8(CX)
	MOVQ BX, Points_LateTimes+8(CX)
	SUBQ R8, DX
	SHRQ $5, DX
	MOVQ DX, left+40(FP)
	VZEROUPPER
	RET
