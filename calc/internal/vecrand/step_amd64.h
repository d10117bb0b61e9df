// The arithmetic of Points.step, at any width of vector.
//
// It works on four points of each process at once, as the processor would otherwise
// wait on one long chain of instructions. The including file defines the sets A, B
// and C, each a vector for each point; the sets POINTS and POWERS, which may be in
// memory; the vector V; and EVENS(x, y), which puts the even places of x into y.

#define FOURV(pick) V
#define P0(a, b, c, d) a
#define P1(a, b, c, d) b
#define P2(a, b, c, d) c
#define P3(a, b, c, d) d

// These do an instruction for each point. ALL has one first operand for all, and WITH one of the stepConstants.
#define TWO(OP, X, Y) OP X(P0), Y(P0); OP X(P1), Y(P1); OP X(P2), Y(P2); OP X(P3), Y(P3)
#define EACH(OP, X, Y, Z) OP X(P0), Y(P0), Z(P0); OP X(P1), Y(P1), Z(P1); OP X(P2), Y(P2), Z(P2); OP X(P3), Y(P3), Z(P3)
#define ALL(OP, x, Y, Z) OP x, Y(P0), Z(P0); OP x, Y(P1), Z(P1); OP x, Y(P2), Z(P2); OP x, Y(P3), Z(P3)
#define WITH(OP, name, Y, Z) VPBROADCASTD ·stepConstants+name(SB), V; ALL(OP, V, Y, Z)

// The columns of the queue.
#define KEY(k) (queue_Processes+Processes_keys+k*4*const_padded)
#define END (queue_Processes+Processes_End)
#define LATE (queue_Processes+Processes_Late)

// OPEN points SI at the processes to read, up to DX, and DI at where those that go on
// are put. R10 and R11 are the early points and their number, and R12, R13 and BX the
// late ones, their times and their number.
#define OPEN(p, n) \
	MOVQ p, CX; \
	MOVQ Points_Early(CX), R10; MOVQ Points_Early+8(CX), R11; \
	MOVQ Points_Late(CX), R12; MOVQ Points_LateTimes(CX), R13; MOVQ Points_Late+8(CX), BX; \
	MOVQ Points_running(CX), SI; MOVQ SI, DI; MOVQ n, DX; LEAQ (SI)(DX*4), DX

// CLOSE stores the lengths of the lists, and leaves in DI the number of processes that go on.
#define CLOSE(p) \
	MOVQ p, CX; \
	MOVQ R11, Points_Early+8(CX); MOVQ BX, Points_Late+8(CX); MOVQ BX, Points_LateTimes+8(CX); \
	MOVQ Points_running(CX), SI; SUBQ SI, DI; SHRQ $2, DI; \
	VZEROUPPER

#define XORSHIFT(n) ALL(VPSRLD, $n, A, B); EACH(VXORPS, B, A, A)

// WORDS gives in A the random words: see hash.
#define WORDS(counter) \
	VBROADCASTSS counter, A(P0); VPADDD KEY(0)(SI), A(P0), A(P0); \
	VPBROADCASTD ·stepConstants+constants_lowBit(SB), V; \
	VPADDD V, A(P0), A(P1); VPADDD V, A(P1), A(P2); VPADDD V, A(P2), A(P3); \
	XORSHIFT(17); WITH(VPMULLD, constants_mix1, A, A); ALL(VPADDD, KEY(1)(SI), A, A); \
	XORSHIFT(11); WITH(VPMULLD, constants_mix2, A, A); \
	XORSHIFT(15); WITH(VPMULLD, constants_mix3, A, A); \
	XORSHIFT(14)

// MEMBERS makes the words into POINTS, from the upper halves of products that are
// made for the even places and then for the odd.
#define MEMBERS(members) \
	WITH(VPMULLD, constants_memberMultiplier, A, B); ALL(VPADDD, KEY(2)(SI), B, B); \
	VBROADCASTSS members, V; VPSLLD $const_laneBits, V, V; \
	ALL(VPMULUDQ, V, B, C); ALL(VPSHUFD, $0xF5, B, B); ALL(VPMULUDQ, V, B, B); \
	EVENS(C(P0), B(P0)); EVENS(C(P1), B(P1)); EVENS(C(P2), B(P2)); EVENS(C(P3), B(P3)); \
	WITH(VANDPS, constants_memberMask, B, B); ALL(VORPS, queue_lane(SI), B, B); \
	TWO(VMOVUPS, B, POINTS)

// GAPS makes the words into gaps: see exponential. A holds its bits, B m and then -s, and C z.
#define GAPS \
	ALL(VPSRLD, $1, A, A); WITH(VORPS, constants_lowBit, A, A); TWO(VCVTDQ2PS, A, A); \
	WITH(VPSUBD, constants_rootWhole, A, A); \
	WITH(VANDPS, constants_fraction, A, B); WITH(VPADDD, constants_rootHalf, B, B); \
	WITH(VADDPS, constants_one, B, C); EACH(VSUBPS, B, FOURV, B); EACH(VDIVPS, C, B, B); \
	ALL(VPSRAD, $23, A, A); TWO(VCVTDQ2PS, A, A); WITH(VMULPS, constants_minusLn2, A, A); \
	TWO(VMOVUPS, A, POWERS); \
	EACH(VMULPS, B, B, C); \
	WITH(VMULPS, constants_series7, C, A); WITH(VADDPS, constants_series5, A, A); \
	EACH(VMULPS, C, A, A); WITH(VADDPS, constants_series3, A, A); \
	EACH(VMULPS, C, A, A); WITH(VADDPS, constants_two, A, A); \
	EACH(VMULPS, B, A, A); EACH(VADDPS, POWERS, A, A)

// TIMES makes the gaps into their totals, and gives the times in B.
#define TIMES \
	VADDPS A(P2), A(P3), A(P3); VADDPS A(P1), A(P2), A(P2); VADDPS A(P0), A(P1), A(P1); \
	VADDPS A(P0), A(P2), A(P2); VADDPS A(P1), A(P3), A(P3); \
	ALL(VADDPS, queue_odd(SI), A, B); ALL(VADDPS, queue_time(SI), B, B)

// REACHED leaves the two parts of the time reached in B(P3) and A(P3). It follows a comparison of second with 0.
#define REACHED(first, reached) \
	JEQ first; \
	VXORPS A(P3), A(P3), A(P3); JMP reached; \
first: \
	VMOVUPS queue_time(SI), B(P3); \
reached:

// KEEPALL moves the processes that go on, by the including file's KEEP(from, column).
#define KEEPALL \
	KEEP(KEY(0)(SI), KEY(0)); KEEP(KEY(1)(SI), KEY(1)); KEEP(KEY(2)(SI), KEY(2)); \
	KEEP(queue_lane(SI), queue_lane); KEEP(END(SI), END); KEEP(LATE(SI), LATE); \
	KEEP(B(P3), queue_time); KEEP(A(P3), queue_odd)
