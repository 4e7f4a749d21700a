package cli

import (
	"fmt"
	"io"
	"strings"

	"github.com/alecthomas/kong"
	"github.com/charmbracelet/x/ansi"
)

const (
	helpWidth  = 80
	termsWidth = 24 // of the column of flags, with its margins
)

const about = `tickscope listens to the time stations WWV and WWVH through a software radio, polls NTP servers, and shows both on one live screen.`

// page is help in the making.
type page struct{ strings.Builder }

func writeHelp(w io.Writer, model *kong.Application, line commandLine) error {
	var p page
	command := line.command
	if line.named {
		p.prose("Usage: " + synopsis(command) + "\n\n" + command.Help)
	} else {
		p.prose(about + "\n\nUsage: " + synopsis(command) + "\n       tickscope COMMAND [flags]\n\nCommands:")
		for _, child := range model.Children {
			p.term(child.Name, child.Help, len("  completion  "))
		}
	}
	if command.Detail != "" {
		p.prose("\n" + command.Detail)
	}
	if len(command.Positional) > 0 {
		p.prose("\nArguments:")
	}
	for _, operand := range command.Positional {
		p.term(operandName(operand), operand.Help, termsWidth)
	}
	for _, group := range flagGroups(command) {
		p.flags(group)
	}
	p.flags(flagGroup{"Common", model.Flags})
	if !line.named {
		p.prose("\nFor a command's own flags and examples: tickscope COMMAND --help")
	}
	_, err := io.WriteString(w, p.String())
	return err
}

// prose wraps text, but for its indented lines.
func (p *page) prose(text string) {
	for line := range strings.SplitSeq(text, "\n") {
		if !preformatted(line) {
			line = wrap(line, helpWidth)
		}
		p.WriteString(line + "\n")
	}
}

func preformatted(line string) bool {
	return strings.HasPrefix(line, " ") || strings.HasPrefix(line, "\t")
}

func (p *page) flags(group flagGroup) {
	if group.title == "" {
		p.prose("\nFlags:")
	} else {
		p.prose("\n" + group.title + " flags:")
	}
	for _, flag := range group.flags {
		p.term(flagUsage(flag), flag.Help, termsWidth)
	}
}

// term writes a name, and its meaning from the given column on.
func (p *page) term(name, meaning string, column int) {
	margin := "\n" + strings.Repeat(" ", column)
	if name = "  " + name + "  "; len(name) > column {
		name = strings.TrimRight(name, " ") + margin
	}
	fmt.Fprintf(p, "%-*s%s\n", column, name, strings.ReplaceAll(wrap(meaning, helpWidth-column), "\n", margin))
}

// wrap breaks text at spaces only, as a flag split at a hyphen could not be searched for.
func wrap(text string, width int) string {
	const unbroken = "\u2011"
	return strings.ReplaceAll(ansi.Wordwrap(strings.ReplaceAll(text, "-", unbroken), width, ""), unbroken, "-")
}
