package cli

import (
	"fmt"
	"io"
	"strings"

	"github.com/alecthomas/kong"
)

type manCmd struct{}

func (*manCmd) Help() string {
	return `Examples:

  tickscope man | man -l -`
}

func (*manCmd) Run(e *env) error {
	var m manual
	fmt.Fprintf(&m, ".nr HY 0\n.TH TICKSCOPE 1 \"\" \"tickscope %s\" \"User Commands\"\n.nh\n.ad l\n", roff(buildVersion()))
	m.section("NAME", "tickscope - a terminal instrument for time, by WWV, WWVH and NTP")
	var synopses []string
	for _, command := range e.model.Children {
		synopses = append(synopses, "  "+synopsis(command))
	}
	m.section("SYNOPSIS", strings.Join(synopses, "\n"))
	m.section("DESCRIPTION", about+" What it has not measured it shows as missing. Offsets are true minus local.")
	m.section("COMMANDS", "")
	live := findCommand(e.model, defaultCommand)
	for _, command := range e.model.Children {
		m.command(command, live)
	}
	m.section("OPTIONS", "")
	for _, group := range append([]flagGroup{{"Common", e.model.Flags}}, flagGroups(live)...) {
		fmt.Fprintf(&m, ".SS %s\n", roff(group.title))
		for _, flag := range group.flags {
			m.term(flagUsage(flag), flag.Help)
		}
	}
	m.closing()
	_, err := io.WriteString(e.stdout, m.String())
	return err
}

// manual is a man page in the making.
type manual struct{ strings.Builder }

// command describes a command. The flags that it shares with the live screen are only named.
func (m *manual) command(command, live *kong.Node) {
	fmt.Fprintf(m, ".SS \"%s\"\n", roff(synopsis(command)))
	m.prose(command.Help + "\n\n" + command.Detail)
	for _, operand := range command.Positional {
		m.term(operandName(operand), operand.Help)
	}
	var shared []string
	for _, group := range flagGroups(command) {
		for _, flag := range group.flags {
			if same := findFlag(live, flag.Name); same != nil && same.Help == flag.Help {
				shared = append(shared, "--"+flag.Name)
			} else {
				m.term(flagUsage(flag), flag.Help)
			}
		}
	}
	if len(shared) > 0 {
		m.prose("\nFrom OPTIONS it takes " + strings.Join(shared, ", ") + ".")
	}
}

func (m *manual) closing() {
	m.section("EXIT STATUS", "0 for success, 1 for a failure, 2 for a mistake in the command line or the config file. check has codes of its own.")
	m.section("ENVIRONMENT", "")
	m.term("NO_COLOR", "Turns colour off.")
	m.term("LC_ALL, LC_CTYPE, LANG", "The screen is drawn in ASCII unless the locale is UTF-8.")
	m.term("XDG_CONFIG_HOME", "Takes the place of ~/.config.")
	m.section("FILES", "")
	m.term("~/.config/tickscope/config.toml", "Settings, which flags override. tickscope config prints a template.")
	m.term("~/.config/tickscope/themes/NAME.toml", "A theme for --theme NAME.")
	m.section("SEE ALSO", "chronyd(8), ntpq(1), rtl_tcp(1)")
}

func (m *manual) section(title, text string) {
	fmt.Fprintf(m, ".SH %s\n", title)
	m.prose(text)
}

// prose writes paragraphs, and keeps indented lines as they are.
func (m *manual) prose(text string) {
	newParagraph := false
	for line := range strings.SplitSeq(text, "\n") {
		if line == "" {
			newParagraph = true
			continue
		}
		if newParagraph {
			m.WriteString(".PP\n")
		}
		if newParagraph = false; preformatted(line) {
			fmt.Fprintf(m, ".EX\n%s\n.EE\n", roff(line))
		} else {
			m.WriteString(roff(line) + "\n")
		}
	}
}

func (m *manual) term(name, meaning string) {
	fmt.Fprintf(m, ".TP\n\\fB%s\\fR\n%s\n", roff(name), roff(meaning))
}

var roffEscapes = strings.NewReplacer(`\`, `\e`, "-", `\-`, `"`, `\(dq`, "'", `\(aq`, "`", `\(ga`, "~", `\(ti`,
	"±", `\(+-`, "µ", `\(mc`, "\t", "  ")

// roff escapes one line of text.
func roff(text string) string {
	if strings.HasPrefix(text, ".") {
		return `\&` + roffEscapes.Replace(text)
	}
	return roffEscapes.Replace(text)
}
