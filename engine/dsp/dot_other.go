//go:build !amd64

package dsp

func filterBytes(dst []float32, x []byte, stride int, taps *byteTaps) {
	filterBytesPortable(dst, x, stride, taps)
}

func dotPairs(x, taps []float32) (even, odd float32) { return dotPairsPortable(x, taps) }
