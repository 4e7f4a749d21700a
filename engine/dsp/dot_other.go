//go:build !amd64

package dsp

func dotBytes(x []byte, taps *byteTaps) (i, q int32) { return dotBytesPortable(x, taps) }

func dotPairs(x, taps []float32) (even, odd float32) { return dotPairsPortable(x, taps) }
