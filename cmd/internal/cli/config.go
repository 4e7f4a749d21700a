package cli

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/alecthomas/kong"

	"tickscope/cmd/internal/config"
)

// sourceKey is the one key that is an operand and not a flag.
const sourceKey = "source"

// scope is the runs that a setting applies to; each lies within the one before.
// A dongle's rate must not be taken for a file's, nor its latency for another's.
type scope int

const (
	everyRun scope = iota
	realRuns
	liveRuns
	ownSource
)

var scopeTitles = [...]string{
	everyRun:  "For every run",
	realRuns:  "For all but the simulator",
	liveRuns:  "For any live receiver and for NTP, but not for a file or the simulator",
	ownSource: "For the source below alone, or for the first dongle where there is none",
}

func scopeOf(flag *kong.Flag) scope {
	switch {
	case flag.Name == "locator":
		return realRuns
	case slices.Contains([]string{"freq", "gain", "metrics"}, flag.Name):
		return liveRuns
	case flag.Group == nil || flag.Group.Key == "Lane" || flag.Group.Key == "Screen":
		return everyRun
	case flag.Group.Key == "NTP":
		return liveRuns
	}
	return ownSource
}

// rivals are the flags that override a key beside the flag of its own name.
var rivals = map[string][]string{
	"poll": {"--min-poll", "--max-poll"}, "min-poll": {"--poll"}, "max-poll": {"--poll"},
	"iq": {"--audio"}, "audio": {"--iq"},
}

// keyFlags returns the flags that can be set in the file: the live screen's, but for those that end one run.
func keyFlags(live *kong.Node) []*kong.Flag {
	return slices.DeleteFunc(slices.Clone(live.Flags), func(f *kong.Flag) bool { return f.Group != nil && f.Group.Key == "Run" })
}

func keyNames(live *kong.Node) []string {
	names := []string{sourceKey}
	for _, flag := range keyFlags(live) {
		names = append(names, flag.Name)
	}
	return names
}

// findKey returns what a key sets, or nil for an unknown one.
func findKey(live *kong.Node, key string) *kong.Value {
	switch {
	case key == sourceKey:
		return live.Positional[0]
	case slices.Contains(keyNames(live), key):
		return findFlag(live, key).Value
	}
	return nil
}

// examples are the template's values, for the keys that are neither switches nor choices.
var examples = map[string]string{
	sourceKey: `"rtlsdr"`, "freq": `"10M"`, "gain": "28.0", "center": `"9.9M"`, "rate": `"240k"`, "channel": "1",
	"upconverter": `"125M"`, "ntp": `["ntp1.lan", "ntp2.lan"]`, "poll": `"64s"`, "min-poll": `"64s"`, "max-poll": `"1024s"`,
	"huff-puff": `"4h"`, "locator": `"DN40bs"`, "latency": `"12ms"`, "refclock": `["sock:/run/chrony/wwv.sock"]`,
	"metrics": "9559", "theme": `"dark"`, "a-order": "2", "b-order": "4",
}

type configCmd struct {
	Path bool `help:"Print where the file is looked for."`
}

func (*configCmd) Help() string {
	return `Every key is the name of a flag, and the flag overrides it.

Examples:

  mkdir -p ~/.config/tickscope
  tickscope config > ~/.config/tickscope/config.toml`
}

func (c *configCmd) Run(e *env) error {
	text := config.DefaultPath() + "\n"
	if !c.Path {
		text = configTemplate(findCommand(e.model, defaultCommand))
	}
	_, err := io.WriteString(e.stdout, text)
	return err
}

func configTemplate(live *kong.Node) string {
	var text strings.Builder
	text.WriteString("# Settings for tickscope, read from ~/.config/tickscope/config.toml or --config.\n" +
		"# Remove the # before a key to set it. The flag of the same name overrides it.\n")
	key := func(value *kong.Value) {
		comment := strings.ReplaceAll(wrap(value.Help, helpWidth-len("## ")), "\n", "\n## ")
		fmt.Fprintf(&text, "\n## %s\n# %s = %s\n", comment, value.Name, example(value))
	}
	for s := ownSource; s >= everyRun; s-- {
		fmt.Fprintf(&text, "\n\n### %s\n", scopeTitles[s])
		if s == ownSource {
			key(live.Positional[0])
		}
		for _, flag := range keyFlags(live) {
			if scopeOf(flag) == s {
				key(flag.Value)
			}
		}
	}
	return text.String()
}

func example(value *kong.Value) string {
	if text, ok := examples[value.Name]; ok {
		return text
	}
	if allowed := choices(value); len(allowed) > 0 {
		return fmt.Sprintf("%q", cmp.Or(value.Default, allowed[0]))
	}
	return "false"
}
