package dsp

import "golang.org/x/sys/cpu"

// useAVX2 is false on an old processor, and under GODEBUG=cpu.avx2=off.
var useAVX2 = cpu.X86.HasAVX2 && cpu.X86.HasFMA

func dotBytes(x []byte, taps *byteTaps) (i, q int32) {
	if useAVX2 {
		return dotBytesAVX2(&x[0], &taps.toI[:len(x)][0], &taps.toQ[:len(x)][0], len(x))
	}
	return dotBytesPortable(x, taps)
}

func dotPairs(x, taps []float32) (even, odd float32) {
	if useAVX2 {
		return dotPairsAVX2(&x[0], &taps[:len(x)][0], len(x))
	}
	return dotPairsPortable(x, taps)
}

// In both, n is a positive multiple of vectorValues.

//go:noescape
func dotBytesAVX2(x *byte, toI, toQ *int16, n int) (i, q int32)

//go:noescape
func dotPairsAVX2(x, taps *float32, n int) (even, odd float32)
