// Package dsp holds the signal-processing blocks: mixer, decimator, resampler,
// filters, windows and AGC. Each is designed from its specification at run
// time, keeps its own state, and runs on buffers without allocating.
package dsp
