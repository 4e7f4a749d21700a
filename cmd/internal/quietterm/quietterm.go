// Package quietterm keeps Bubble Tea from questioning the terminal while the
// program starts.
//
// Bubble Tea's init asks for the background colour and waits 5 s for a terminal
// that does not answer, unless TERM is "dumb". Go initializes a package as soon
// as its imports are ready, earliest import path first. This package must
// therefore import nothing but os, to be ready before Bubble Tea is.
package quietterm

import "os"

var term, wasSet = os.LookupEnv("TERM")

func init() { _ = os.Setenv("TERM", "dumb") } // fails only for a malformed name

// Restore puts TERM back. It is the first thing that main calls.
func Restore() {
	if wasSet {
		_ = os.Setenv("TERM", term)
	} else {
		_ = os.Unsetenv("TERM")
	}
}
