package cli

import (
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/alecthomas/kong"
)

// defaultCommand runs when the command line names none.
const defaultCommand = "live"

// commandLine is a first look at the arguments, before the parser's. It finds
// the command wherever it stands among the flags, and what the config file must
// not override. It never fails, so that even a mistake is answered in the
// manner of its command.
type commandLine struct {
	command  *kong.Node
	named    bool              // the command was named, and is not the default
	rest     []string          // the arguments without the command
	flags    map[string]string // each flag as typed, with its last value
	operands []string
	unfilled string // a flag that needs a value, and has none or an empty one
}

func scan(model *kong.Application, args []string) commandLine {
	line := commandLine{command: findCommand(model, defaultCommand), flags: map[string]string{}}
	for i := 0; i < len(args); i++ {
		arg := args[i]
		switch {
		case arg == "--":
			line.rest, line.operands = append(line.rest, args[i:]...), append(line.operands, args[i+1:]...)
			return line
		case strings.HasPrefix(arg, "-") && arg != "-":
			name, value, joined := strings.Cut(arg, "=")
			line.rest = append(line.rest, arg)
			takesValue := line.takesValue(model, name)
			if takesValue && !joined && i+1 < len(args) {
				i++
				value, line.rest = args[i], append(line.rest, args[i])
			}
			if line.flags[name] = value; takesValue && value == "" {
				line.unfilled = name
			}
		case !line.takeCommand(model, arg):
			line.rest, line.operands = append(line.rest, arg), append(line.operands, arg)
		}
	}
	return line
}

// takeCommand takes the first word as the command, if it is one.
func (l *commandLine) takeCommand(model *kong.Application, word string) bool {
	switch command := findCommand(model, word); {
	case l.named || len(l.operands) > 0:
		return false
	case word == "help" || word == "version":
		l.flags["--"+word] = ""
	case command == nil:
		return false
	default:
		l.command, l.named = command, true
	}
	return true
}

// takesValue asks the command, or every command while that is not known yet.
func (l commandLine) takesValue(model *kong.Application, typed string) bool {
	nodes := []*kong.Node{model.Node, l.command}
	if !l.named {
		nodes = append(nodes, model.Children...)
	}
	for _, node := range nodes {
		for _, flag := range node.Flags {
			if slices.Contains(spellings(flag), typed) {
				return !flag.IsBool()
			}
		}
	}
	return false
}

// has reports whether any of the flags, such as "--json", was typed.
func (l commandLine) has(flags ...string) bool {
	return slices.ContainsFunc(flags, func(flag string) bool { _, typed := l.flags[flag]; return typed })
}

// ntpAlone reports whether the line asks about the servers that it names, and no receiver.
func (l commandLine) ntpAlone() bool {
	return l.has("--ntp") && len(l.operands) == 0 && (l.command.Name == "check" || l.command.Name == "decode")
}

// mistake refuses what the parser would let pass. An empty word is most likely a
// script's unset variable, and must not stand for the default.
func (l commandLine) mistake(model *kong.Application) error {
	switch {
	case l.unfilled != "":
		return usageError(fmt.Sprintf("%s needs a value; see %s --help", l.unfilled, invocation(l.command)))
	case slices.Contains(l.operands, ""):
		return usageError("an argument is empty; give it a value or leave it out")
	case l.has("--json") && l.has("--csv"):
		return usageError("choose --json or --csv, not both")
	}
	return l.mistypedCommand(model)
}

// mistypedCommand refuses a bare word that would otherwise be reported as a missing file.
func (l commandLine) mistypedCommand(model *kong.Application) error {
	if l.named || len(l.operands) == 0 {
		return nil
	}
	word := l.operands[0]
	if _, err := os.Lstat(word); err == nil || strings.ContainsAny(word, "./:") || slices.Contains(plainSources, word) {
		return nil
	}
	var names []string
	for _, command := range model.Children {
		names = append(names, command.Name)
	}
	return usageError(fmt.Sprintf("%q is not a command, and there is no such file; %s", word, suggest(word, names, "see tickscope --help")))
}

// plainSources are the SOURCEs that are one word.
var plainSources = []string{firstDongle, "sim", "-"}

// suggest offers the choice that word is a slip of the finger from, or else gives the fallback.
func suggest(word string, choices []string, fallback string) string {
	const maxSlips = 2
	best, least := "", min(maxSlips, len(word)/2)+1
	for _, choice := range choices {
		if slips := editDistance(strings.ToLower(word), choice); slips < least {
			best, least = choice, slips
		}
	}
	if best == "" {
		return fallback
	}
	return fmt.Sprintf("did you mean %q?", best)
}

func editDistance(a, b string) int {
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range len(a) {
		diagonal := row[0]
		row[0] = i + 1
		for j := range len(b) {
			if a[i] != b[j] {
				diagonal++
			}
			diagonal, row[j+1] = row[j+1], min(diagonal, row[j]+1, row[j+1]+1)
		}
	}
	return row[len(b)]
}
