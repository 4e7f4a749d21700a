package cli

import (
	"embed"
	"slices"
	"strings"
	"text/template"

	"github.com/alecthomas/kong"

	"tickscope/themes"
)

//go:embed completion/*.tmpl
var completionScripts embed.FS

type completionCmd struct {
	Shell string `arg:"" enum:"bash,zsh,fish" help:"bash, zsh or fish."`
}

func (*completionCmd) Help() string {
	return `Examples:

  source <(tickscope completion bash)
  tickscope completion zsh > ~/.zfunc/_tickscope
  tickscope completion fish > ~/.config/fish/completions/tickscope.fish`
}

// offer is what a shell may put in one place.
type offer struct {
	Words []string
	Files bool
}

// completedFlag and completedCommand are the grammar as the scripts' templates see it.
type (
	completedFlag struct {
		Name, Short, Help, Placeholder string
		Spellings                      []string
		offer
	}
	completedCommand struct {
		Name, Help string
		Flags      []completedFlag
		offer
	}
)

func (c *completionCmd) Run(e *env) error {
	script, err := template.New(c.Shell+".tmpl").Funcs(template.FuncMap{
		"join": strings.Join,
		"zsh":  strings.NewReplacer(`'`, `'\''`, "[", `\[`, "]", `\]`, ":", `\:`).Replace,
		"fish": strings.NewReplacer(`'`, `\'`, `\`, `\\`).Replace,
	}).ParseFS(completionScripts, "completion/"+c.Shell+".tmpl")
	if err != nil {
		return err
	}
	var commands []completedCommand
	for _, node := range e.model.Children {
		commands = append(commands, completeCommand(node))
	}
	return script.Execute(e.stdout, commands)
}

func completeCommand(node *kong.Node) completedCommand {
	command := completedCommand{Name: node.Name, Help: firstSentence(node.Help)}
	for _, operand := range node.Positional {
		command.offer = offerFor(operand, operandName(operand))
	}
	for _, flag := range slices.Concat(node.Flags, node.Parent.Flags) {
		if flag.Hidden {
			continue
		}
		completed := completedFlag{
			Name: flag.Name, Help: firstSentence(flag.Help), Placeholder: placeholder(flag),
			Spellings: spellings(flag), offer: offerFor(flag.Value, placeholder(flag)),
		}
		if flag.Short != 0 {
			completed.Short = string(flag.Short)
		}
		command.Flags = append(command.Flags, completed)
	}
	return command
}

// offerFor goes by the word that stands for the value in the help.
func offerFor(value *kong.Value, word string) offer {
	switch {
	case word == "SOURCE":
		return offer{Words: []string{firstDongle, "sim"}, Files: true}
	case word == "FILE" || word == "LOG" || word == "NAME" && value.Name == "output":
		return offer{Files: true}
	case word == "SCENARIO":
		return offer{Words: scenarioNames()}
	case word == "THEME":
		return offer{Words: themes.Names()}
	case value.Name == "freq":
		return offer{Words: []string{"2.5M", "5M", "10M", "15M", "20M", "25M"}}
	}
	return offer{Words: choices(value)}
}

func firstSentence(text string) string {
	sentence, _, _ := strings.Cut(text, ". ")
	return strings.TrimSuffix(sentence, ".")
}
