package dsp

import "golang.org/x/sys/cpu"

// useAVX2 is false on an old processor, and under GODEBUG=cpu.avx2=off.
var useAVX2 = cpu.X86.HasAVX2 && cpu.X86.HasFMA

func filterBytes(dst []float32, x []byte, stride int, taps *byteTaps) {
	if fours := len(dst) / 8; useAVX2 && fours > 0 {
		read := x[:(4*fours-1)*stride+len(taps.toI)]
		filterBytesAVX2(&dst[0], &read[0], stride, fours, taps)
		dst, x = dst[8*fours:], x[min(4*fours*stride, len(x)):]
	}
	filterBytesPortable(dst, x, stride, taps)
}

func dotPairs(x, taps []float32) (even, odd float32) {
	if useAVX2 {
		return dotPairsAVX2(&x[0], &taps[:len(x)][0], len(x))
	}
	return dotPairsPortable(x, taps)
}

// In both, the filter's length is a positive multiple of vectorValues.

//go:noescape
func filterBytesAVX2(dst *float32, x *byte, stride, fours int, taps *byteTaps)

//go:noescape
func dotPairsAVX2(x, taps *float32, n int) (even, odd float32)
