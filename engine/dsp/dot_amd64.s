#include "go_asm.h"
#include "textflag.h"

// ACCUMULATE widens eight frames and adds I·a + Q·b to each part of one output.
#define ACCUMULATE(frames, sumI, sumQ) \
	VPMOVZXBW frames, Y10;    \
	VPMADDWD  Y8, Y10, Y11;   \
	VPMADDWD  Y9, Y10, Y10;   \
	VPADDD    Y11, sumI, sumI; \
	VPADDD    Y10, sumQ, sumQ

// func filterBytesAVX2(dst *float32, x *byte, stride, fours int, taps *byteTaps)
TEXT ·filterBytesAVX2(SB), NOSPLIT, $0-40
	MOVQ         dst+0(FP), DI
	MOVQ         x+8(FP), SI
	MOVQ         stride+16(FP), BX
	MOVQ         fours+24(FP), CX
	MOVQ         taps+32(FP), AX
	MOVQ         byteTaps_toI(AX), R8
	MOVQ         byteTaps_toQ(AX), R9
	MOVQ         (byteTaps_toI+8)(AX), R10 // its length
	VPBROADCASTQ byteTaps_zero(AX), Y12
	VBROADCASTSS byteTaps_scale(AX), Y13
	LEAQ         (BX)(BX*2), R11

outputs:
	// Four outputs at a time share the loads of the taps.
	VPXOR Y0, Y0, Y0
	VPXOR Y1, Y1, Y1
	VPXOR Y2, Y2, Y2
	VPXOR Y3, Y3, Y3
	VPXOR Y4, Y4, Y4
	VPXOR Y5, Y5, Y5
	VPXOR Y6, Y6, Y6
	VPXOR Y7, Y7, Y7
	XORQ  AX, AX
	MOVQ  SI, DX

taps:
	VMOVDQU (R8)(AX*2), Y8
	VMOVDQU (R9)(AX*2), Y9
	ACCUMULATE((DX), Y0, Y1)
	ACCUMULATE((DX)(BX*1), Y2, Y3)
	ACCUMULATE((DX)(BX*2), Y4, Y5)
	ACCUMULATE((DX)(R11*1), Y6, Y7)
	ADDQ    $16, DX
	ADDQ    $16, AX
	CMPQ    AX, R10
	JLT     taps

	// Fold each of the eight sums down to one lane, in order.
	VPHADDD    Y1, Y0, Y0
	VPHADDD    Y3, Y2, Y2
	VPHADDD    Y5, Y4, Y4
	VPHADDD    Y7, Y6, Y6
	VPHADDD    Y2, Y0, Y0
	VPHADDD    Y6, Y4, Y4
	VPERM2I128 $0x20, Y4, Y0, Y1
	VPERM2I128 $0x31, Y4, Y0, Y2
	VPADDD     Y2, Y1, Y0

	VPSUBD    Y12, Y0, Y0
	VCVTDQ2PS Y0, Y0
	VMULPS    Y13, Y0, Y0
	VMOVUPS   Y0, (DI)
	ADDQ      $32, DI
	LEAQ      (SI)(BX*4), SI
	DECQ      CX
	JNZ       outputs
	VZEROUPPER
	RET

// func dotPairsAVX2(x, taps *float32, n int) (even, odd float32)
TEXT ·dotPairsAVX2(SB), NOSPLIT, $0-32
	MOVQ   x+0(FP), SI
	MOVQ   taps+8(FP), DI
	MOVQ   n+16(FP), CX
	XORQ   AX, AX
	VXORPS Y0, Y0, Y0
	VXORPS Y1, Y1, Y1

values:
	VMOVUPS     (SI)(AX*4), Y2
	VMOVUPS     32(SI)(AX*4), Y3
	VFMADD231PS (DI)(AX*4), Y2, Y0
	VFMADD231PS 32(DI)(AX*4), Y3, Y1
	ADDQ        $16, AX
	CMPQ        AX, CX
	JLT         values

	// Fold down to one pair, keeping even and odd places apart.
	VADDPS       Y1, Y0, Y0
	VEXTRACTF128 $1, Y0, X1
	VADDPS       X1, X0, X0
	VMOVHLPS     X0, X0, X1
	VADDPS       X1, X0, X0
	VMOVSHDUP    X0, X1
	VMOVSS       X0, even+24(FP)
	VMOVSS       X1, odd+28(FP)
	VZEROUPPER
	RET
