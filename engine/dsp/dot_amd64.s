#include "textflag.h"

// func dotBytesAVX2(x *byte, toI, toQ *int16, n int) (i, q int32)
TEXT ·dotBytesAVX2(SB), NOSPLIT, $0-40
	MOVQ  x+0(FP), SI
	MOVQ  toI+8(FP), DI
	MOVQ  toQ+16(FP), DX
	MOVQ  n+24(FP), CX
	XORQ  AX, AX
	VPXOR Y0, Y0, Y0
	VPXOR Y1, Y1, Y1

frames:
	// Eight frames: widen the bytes, then I·a + Q·b for each part of the output.
	VPMOVZXBW (SI)(AX*1), Y2
	VPMADDWD  (DI)(AX*2), Y2, Y3
	VPMADDWD  (DX)(AX*2), Y2, Y4
	VPADDD    Y3, Y0, Y0
	VPADDD    Y4, Y1, Y1
	ADDQ      $16, AX
	CMPQ      AX, CX
	JLT       frames

	// Interleave the two sums, and fold them down to one pair.
	VPUNPCKLDQ   Y1, Y0, Y2
	VPUNPCKHDQ   Y1, Y0, Y3
	VPADDD       Y3, Y2, Y0
	VEXTRACTI128 $1, Y0, X1
	VPADDD       X1, X0, X0
	VPSHUFD      $0x4e, X0, X1
	VPADDD       X1, X0, X0
	VMOVQ        X0, AX
	MOVL         AX, i+32(FP)
	SHRQ         $32, AX
	MOVL         AX, q+36(FP)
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
