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

// HASHKEY loads the key at R, and the constants, for HASH, which is hash of Y0.
#define HASHKEY(R) \
	VPBROADCASTD 0(R), Y15; VPBROADCASTD 4(R), Y14; \
	SPLAT(0xED5AD4BB, X13, Y13); SPLAT(0xAC4C1B51, X12, Y12); SPLAT(0x31848BAB, X11, Y11)

#define HASH \
	VPADDD Y15, Y0, Y0; \
	XORSHIFT(17); VPMULLD Y13, Y0, Y0; VPADDD Y14, Y0, Y0; \
	XORSHIFT(11); VPMULLD Y12, Y0, Y0; \
	XORSHIFT(15); VPMULLD Y11, Y0, Y0; \
	XORSHIFT(14)

// Each step of a round is a loop of its own, as the processor overlaps short chains of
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
	HASHKEY(R10)
	VPADDD       lane<>(SB), Y15, Y15
	MOVQ         R8, SI
	MOVQ         R11, DI

words:
	VPBROADCASTD Process_Counter(SI), Y0
	HASH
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

	// The times, and how many of them count.
	MOVQ R8, SI
	MOVQ R11, DI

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
	MOVL         AX, Process_Counts(SI)
	MOVL         CX, (Process_Counts+4)(SI)
	VMOVUPS      Y0, (DI)
	ADDQ         $Process__size, SI
	ADDQ         $64, DI
	CMPQ         DI, R9
	JB           times

	// All eight points are written to both lists, which then grow by those that count.
	MOVQ    p+0(FP), CX
	MOVQ    Points_Early(CX), R10
	MOVQ    Points_Early+8(CX), R14
	MOVQ    Points_Late(CX), R12
	MOVQ    Points_LateTimes(CX), R13
	MOVQ    Points_Late+8(CX), BX
	MOVQ    R8, SI
	MOVQ    R8, DX                // where the next process that goes on is put
	MOVQ    R11, DI
	LEAQ    lane<>(SB), R11
	SPLAT(const_lanes, X14, Y14)

lists:
	MOVL         Process_Counts(SI), AX
	MOVL         (Process_Counts+4)(SI), CX
	VMOVUPS      (DI), Y0
	VPBROADCASTD Process_First(SI), Y2
	VPADDD       32(DI), Y2, Y2
	VMOVDQU      (R11)(CX*4), Y3   // the lanes from the first late point on
	VMOVDQU      (SI), Y4
	VMOVD        Process_Counter(SI), X5
	VPADDD       X14, X5, X5
	VMOVSS       28(DI), X6

	VMOVDQU Y2, (R10)(R14*4)
	ADDQ    CX, R14
	VPERMD  Y2, Y3, Y2
	VMOVDQU Y2, (R12)(BX*4)
	VPERMPS Y0, Y3, Y0
	VMOVUPS Y0, (R13)(BX*4)
	ADDQ    AX, BX
	SUBQ    CX, BX

	// The process is copied in any case, and kept only if all eight count.
	VMOVDQU Y4, (DX)
	VMOVD   X5, Process_Counter(DX)
	VMOVSS  X6, Process_Time(DX)
	ANDL    $8, AX
	LEAQ    (DX)(AX*4), DX
	ADDQ    $Process__size, SI
	ADDQ    $64, DI
	CMPQ    DI, R9
	JB      lists

	MOVQ p+0(FP), CX
	MOVQ R14, Points_Early+8(CX)
	MOVQ BX, Points_Late+8(CX)
	MOVQ BX, Points_LateTimes+8(CX)
	SUBQ R8, DX
	SHRQ $5, DX
	MOVQ DX, left+40(FP)
	VZEROUPPER
	RET

// func pickVectors(counters []uint32, key *Key, from, to int32, members, values *int32) (n int)
TEXT ·pickVectors(SB), NOSPLIT, $0-64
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

// func rankVectors(values []int32, ranks *int32, most []int32, least *int32)
TEXT ·rankVectors(SB), NOSPLIT, $0-64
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

// Each register holds the upper end of an envelope and then the lower.

// func limitVectors(processes []Process, envelopes *Envelope, t *Table, scale float64, factors *float64) float32
TEXT ·limitVectors(SB), NOSPLIT, $0-60
	MOVQ      processes_base+0(FP), DI
	MOVQ      processes_len+8(FP), CX
	MOVQ      envelopes+24(FP), SI
	MOVQ      t+32(FP), R8
	MOVQ      factors+48(FP), R9
	VMOVSD    scale+40(FP), X14
	VMOVDDUP  X14, X14
	VMOVDDUP  Table_From(R8), X13
	VMOVDDUP  Table_Per(R8), X12
	VXORPD    X11, X11, X11
	MOVL      $(const_Cells-1), AX
	VCVTSI2SDL AX, X11, X10
	VMOVDDUP  X10, X10
	VPCMPEQQ  X9, X9, X9
	VPSLLQ    $63, X9, X9         // the sign bits
	VPSLLDQ   $8, X9, X8          // that of the lower end only
	VXORPS    X7, X7, X7          // the greatest value

process:
	MOVL       Envelope_Middle(SI), AX
	MOVL       Envelope_Width(SI), BX
	VMOVDDUP   (R9)(AX*8), X1
	VMOVDDUP   Envelope_Slope(SI), X2
	VMULPD     X2, X1, X1
	VMOVDDUP   (R9)(BX*8), X2
	VANDNPD    X2, X9, X2
	VORPD      X8, X2, X2
	VMOVDDUP   Envelope_Spread(SI), X3
	VMULPD     X3, X2, X2
	VMULPD     Envelope_Highest(SI), X14, X0
	VADDPD     X1, X0, X0
	VADDPD     X2, X0, X0
	VSUBPD     X13, X0, X0
	VMULPD     X12, X0, X0
	VMAXPD     X11, X0, X0
	VMINPD     X10, X0, X0
	VCVTTPD2DQX X0, X0
	VMOVQ      X0, AX
	MOVL       AX, BX
	SHRQ       $32, AX
	VMOVSS     (Table_Values+4)(R8)(BX*4), X0
	VMAXSS     X0, X7, X7
	VINSERTPS  $0x10, Table_Values(R8)(AX*4), X0, X0
	VPBROADCASTD Process_Slots(DI), X1
	VCVTDQ2PS  X1, X1
	VMULPS     X1, X0, X0
	VMOVQ      X0, Process_End(DI) // and Late, which follows it
	ADDQ       $Envelope__size, SI
	ADDQ       $Process__size, DI
	DECQ       CX
	JNZ        process

	VMOVSS X7, ret+56(FP)
	RET
