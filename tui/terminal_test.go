package tui

import (
	"strings"
	"testing"

	"github.com/muesli/termenv"
)

func TestTheEnvironmentSaysWhatCanBeShown(t *testing.T) {
	for environ, want := range map[string]terminal{
		"TERM=xterm-256color LANG=en_US.UTF-8":                 {colors: termenv.ANSI256},
		"TERM=xterm-256color LANG=de_DE.utf8 CI=true":          {colors: termenv.ANSI256},
		"TERM=xterm-256color LANG=C.UTF-8 COLORTERM=truecolor": {colors: termenv.TrueColor},
		"TERM=xterm-256color LANG=C.UTF-8 NO_COLOR=yes":        {colors: termenv.Ascii},
		"TERM=xterm-256color LANG=C.UTF-8 NO_COLOR=":           {colors: termenv.ANSI256},
		"TERM=xterm-256color LANG=C.UTF-8 LC_ALL=C":            {colors: termenv.ANSI256, ascii: true},
		"TERM=xterm-256color LANG=C LC_CTYPE=UTF-8":            {colors: termenv.ANSI256},
		"TERM=xterm-256color LANG=en_US.ISO-8859-1":            {colors: termenv.ANSI256, ascii: true},
		"TERM=xterm":              {colors: termenv.ANSI, ascii: true},
		"TERM=linux LANG=C.UTF-8": {colors: termenv.ANSI, ascii: true},
		"TERM=vt100":              {colors: termenv.Ascii, ascii: true},
		"TERM=dumb":               {colors: termenv.Ascii, ascii: true},
	} {
		if got := detectTerminal(strings.Fields(environ)); got != want {
			t.Errorf("%s: got %+v, want %+v", environ, got, want)
		}
	}
}

func TestWithoutColourOnlyBoldAndReverseAreSent(t *testing.T) {
	s := newScreen(troubledFrame(), plainTerminal, 200, 60).typed("t")
	s.everyPicture(func(name string) {
		for _, sequence := range styleSequence.FindAllString(s.View(), -1) {
			for code := range strings.SplitSeq(strings.Trim(sequence, "\x1b[m"), ";") {
				if code != "0" && code != "1" && code != "7" {
					t.Fatalf("%s sends %q", name, sequence)
				}
			}
		}
	})
}
