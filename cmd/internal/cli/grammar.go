package cli

import (
	"slices"
	"strings"

	"github.com/alecthomas/kong"
)

// The help, the manual, the completions and the config file are all read off
// the grammar, through these.

func findCommand(model *kong.Application, name string) *kong.Node {
	if i := slices.IndexFunc(model.Children, func(n *kong.Node) bool { return n.Name == name }); i >= 0 {
		return model.Children[i]
	}
	return nil
}

func findFlag(node *kong.Node, name string) *kong.Flag {
	if i := slices.IndexFunc(node.Flags, func(f *kong.Flag) bool { return f.Name == name }); i >= 0 {
		return node.Flags[i]
	}
	return nil
}

// spellings returns the ways to type a flag, the short one first.
func spellings(flag *kong.Flag) []string {
	if flag.Short != 0 {
		return []string{"-" + string(flag.Short), "--" + flag.Name}
	}
	return []string{"--" + flag.Name}
}

// placeholder returns the word that stands for a flag's value, or "" for a switch.
func placeholder(flag *kong.Flag) string {
	switch {
	case flag.IsBool():
		return ""
	case flag.PlaceHolder != "":
		return flag.PlaceHolder
	}
	return strings.ToUpper(flag.Name)
}

// flagUsage returns a flag as the help shows it, such as "-o, --output FILE".
func flagUsage(flag *kong.Flag) string {
	return strings.TrimSpace(strings.Join(spellings(flag), ", ") + " " + placeholder(flag))
}

// operandName returns the word that stands for an operand.
func operandName(operand *kong.Positional) string {
	if operand.Tag.PlaceHolder != "" {
		return operand.Tag.PlaceHolder
	}
	return strings.ToUpper(operand.Name)
}

// invocation returns how a command is typed.
func invocation(command *kong.Node) string {
	if command.Name == defaultCommand {
		return "tickscope"
	}
	return "tickscope " + command.Name
}

// synopsis returns a command with its operands and the flags that it requires.
func synopsis(command *kong.Node) string {
	words := []string{invocation(command)}
	for _, operand := range command.Positional {
		word := operandName(operand)
		if operand.IsCumulative() {
			word += "..."
		}
		if !operand.Required {
			word = "[" + word + "]"
		}
		words = append(words, word)
	}
	for _, flag := range command.Flags {
		if flag.Required {
			words = append(words, spellings(flag)[0], placeholder(flag))
		}
	}
	if len(command.Flags) > 0 {
		words = append(words, "[flags]")
	}
	return strings.Join(words, " ")
}

// flagGroup is the flags under one heading.
type flagGroup struct {
	title string // empty for a command's own flags
	flags []*kong.Flag
}

// flagGroups returns a node's visible flags, those in no group first.
func flagGroups(node *kong.Node) []flagGroup {
	groups := []flagGroup{{}}
	for _, flag := range node.Flags {
		title := ""
		if flag.Group != nil {
			title = flag.Group.Title
		}
		i := slices.IndexFunc(groups, func(g flagGroup) bool { return g.title == title })
		if i < 0 {
			i, groups = len(groups), append(groups, flagGroup{title: title})
		}
		if !flag.Hidden {
			groups[i].flags = append(groups[i].flags, flag)
		}
	}
	return slices.DeleteFunc(groups, func(g flagGroup) bool { return len(g.flags) == 0 })
}

// choices returns the values that a flag or an operand is limited to, if it is.
func choices(value *kong.Value) []string {
	return strings.FieldsFunc(value.Enum, func(r rune) bool { return r == ',' })
}
