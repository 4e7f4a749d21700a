package tui

import (
	"cmp"
	"strings"

	"github.com/charmbracelet/colorprofile"
	"github.com/muesli/termenv"
)

// terminal is what the environment says can be shown. The terminal itself is
// never asked, because one that does not answer would hold up the first picture.
type terminal struct {
	colors termenv.Profile
	ascii  bool
}

func detectTerminal(environ []string) terminal {
	env := map[string]string{}
	for _, entry := range environ {
		name, value, _ := strings.Cut(entry, "=")
		env[name] = value
	}
	locale := strings.ToLower(cmp.Or(env["LC_ALL"], env["LC_CTYPE"], env["LANG"]))
	utf8 := strings.Contains(locale, "utf-8") || strings.Contains(locale, "utf8")
	// The Linux console's fonts have no braille.
	t := terminal{colors: termenv.Ascii, ascii: !utf8 || env["TERM"] == "linux"}
	if env["NO_COLOR"] != "" || strings.HasPrefix(env["TERM"], "vt") {
		return t
	}
	switch colorprofile.Env(environ) {
	case colorprofile.TrueColor:
		t.colors = termenv.TrueColor
	case colorprofile.ANSI256:
		t.colors = termenv.ANSI256
	case colorprofile.ANSI:
		t.colors = termenv.ANSI
	}
	return t
}
