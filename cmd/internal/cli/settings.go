package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"reflect"
	"slices"
	"strings"
	"syscall"

	"github.com/alecthomas/kong"

	"tickscope/cmd/internal/config"
)

// settings are the config file's. They act as flags put before the typed ones.
type settings []config.Setting

// loadSettings reads the config file, unless the command has no use for it.
func loadSettings(model *kong.Application, line commandLine) (settings, error) {
	path, named := line.flags["--config"]
	if !named {
		path = config.DefaultPath()
	}
	if path == "" || !takesSource(line.command) && findFlag(line.command, "poll") == nil {
		return nil, nil
	}
	file, err := config.Read(path)
	if !named && (errors.Is(err, fs.ErrNotExist) || errors.Is(err, syscall.ENOTDIR)) {
		return nil, nil
	}
	if err != nil {
		return nil, fmt.Errorf("config: %w", err)
	}
	for _, setting := range file {
		if err := validate(setting, findCommand(model, defaultCommand)); err != nil {
			return nil, fmt.Errorf("config: %s, line %d: %w", path, setting.Line, err)
		}
	}
	return file, nil
}

func takesSource(command *kong.Node) bool {
	return len(command.Positional) > 0 && command.Positional[0].Name == sourceKey
}

// validate tries a setting on the live screen's flags, which are all the keys there are.
// It puts a choice in lower case.
func validate(setting config.Setting, live *kong.Node) error {
	value := findKey(live, setting.Key)
	switch {
	case value == nil && findFlag(live, setting.Key) != nil:
		return fmt.Errorf("unknown key %q; that is for one run, so give it as --%[1]s", setting.Key)
	case value == nil:
		return fmt.Errorf("unknown key %q; %s", setting.Key, suggest(setting.Key, keyNames(live), "`tickscope config` lists the keys"))
	case setting.List && !value.IsSlice():
		return fmt.Errorf("%s takes one value, not a list", setting.Key)
	}
	for i, text := range setting.Values {
		if allowed := choices(value); len(allowed) > 0 {
			if setting.Values[i] = strings.ToLower(text); !slices.Contains(allowed, setting.Values[i]) {
				return fmt.Errorf("%s is %q; it must be one of %s", setting.Key, text, strings.Join(allowed, ", "))
			}
		}
		tokens := kong.ScanFromTokens(kong.Token{Type: kong.FlagValueToken, Value: text})
		if err := value.Mapper.Decode(&kong.DecodeContext{Value: value, Scan: tokens}, reflect.New(value.Target.Type()).Elem()); err != nil {
			return fmt.Errorf("%s: %w", setting.Key, err)
		}
	}
	return nil
}

// source returns the configured source, or "".
func (s settings) source() string {
	for _, setting := range s {
		if setting.Key == sourceKey {
			return expandHome(setting.Values[0])
		}
	}
	return ""
}

// expandHome does for a path what a shell would have done.
func expandHome(path string) string {
	home, err := os.UserHomeDir()
	if rest, ok := strings.CutPrefix(path, "~/"); ok && err == nil {
		return home + "/" + rest
	}
	return path
}

// flagsFor returns, as flags, the settings that apply to a command line and that it does not override.
func (s settings) flagsFor(line commandLine) (flags []string) {
	reach := s.reach(line)
	for _, setting := range s {
		flag := findFlag(line.command, setting.Key)
		if flag == nil || scopeOf(flag) > reach || line.overrides(setting.Key) {
			continue
		}
		for _, value := range setting.Values {
			flags = append(flags, "--"+setting.Key+"="+value)
		}
	}
	return flags
}

// overrides reports whether the command line has its own say on a key.
func (l commandLine) overrides(key string) bool {
	if key == "ntp" && l.command.Name == "ntp" && (len(l.operands) > 0 || l.has("--replay")) {
		return true
	}
	return l.has("--"+key) || l.has(rivals[key]...)
}

// isOwnSource reports whether spec names the configured source, or the first dongle where there is none.
func (s settings) isOwnSource(spec string) bool {
	own, first := cmp.Or(s.source(), firstDongle), []string{firstDongle, firstDongle + ":0"}
	return spec == own || slices.Contains(first, spec) && slices.Contains(first, own)
}

// reach returns the narrowest scope that a command line falls in.
func (s settings) reach(line commandLine) scope {
	switch {
	case line.command.Name == "demo":
		return everyRun
	case !takesSource(line.command) || line.ntpAlone():
		return liveRuns
	case len(line.operands) == 0 || s.isOwnSource(line.operands[0]):
		return ownSource
	}
	spec := line.operands[0]
	if spec == "sim" || strings.HasPrefix(spec, "sim:") {
		return everyRun
	}
	if info, err := os.Stat(spec); err == nil && info.Mode().IsRegular() {
		return realRuns
	}
	return liveRuns
}
