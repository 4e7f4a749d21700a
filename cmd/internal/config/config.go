// Package config reads the config file: flat TOML, whose keys are the names of
// flags. What a key means is for the command line to say.
package config

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/pelletier/go-toml/v2"
	"github.com/pelletier/go-toml/v2/unstable"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// maxBytes is some fifty times the template.
const maxBytes = 256 << 10

// Setting is one line of the file.
type Setting struct {
	Key    string   // as a flag spells it, with hyphens
	Values []string // as they would be typed; one, unless the line has a list
	List   bool
	Line   int
}

// Dir returns the folder of the config file and the user's themes, or "" for a user with no home.
func Dir() string {
	base := os.Getenv("XDG_CONFIG_HOME") // honoured on macOS too, as by other terminal programs
	if !filepath.IsAbs(base) {
		home, err := os.UserHomeDir()
		if err != nil {
			return ""
		}
		base = filepath.Join(home, ".config")
	}
	return filepath.Join(base, "tickscope")
}

// DefaultPath returns the usual place of the file, or "" for a user with no home.
func DefaultPath() string {
	if Dir() == "" {
		return ""
	}
	return filepath.Join(Dir(), "config.toml")
}

// Read reads a file's settings, in their order.
func Read(path string) ([]Setting, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(file, maxBytes+1))
	if err != nil {
		return nil, err
	}
	if len(data) > maxBytes {
		return nil, fmt.Errorf("%s is over %d KiB, so it is not a config file", path, maxBytes>>10)
	}
	settings, err := Parse(data)
	if err != nil {
		return nil, fmt.Errorf("%s, %w", path, err)
	}
	return settings, nil
}

// Parse reads settings from text, however an editor saved it. Each error begins with its line.
func Parse(data []byte) ([]Setting, error) {
	text := normalize(data)
	var values map[string]any
	syntaxErr := toml.Unmarshal(text, &values)
	if decodeErr, ok := errors.AsType[*toml.DecodeError](syntaxErr); ok {
		line, _ := decodeErr.Position()
		return nil, fmt.Errorf(`line %d: %s; write each setting once, like freq = "10M"`, line, strings.TrimPrefix(decodeErr.Error(), "toml: "))
	}
	var settings []Setting
	var parser unstable.Parser // the only part of the library that tells where a key is
	for parser.Reset(text); parser.NextExpression(); {
		setting, err := read(&parser, values)
		if err == nil && slices.ContainsFunc(settings, func(s Setting) bool { return s.Key == setting.Key }) {
			err = fmt.Errorf("%s is set twice; remove one", setting.Key)
		}
		if err != nil {
			return nil, fmt.Errorf("line %d: %w", setting.Line, err)
		}
		settings = append(settings, setting)
	}
	if syntaxErr != nil {
		return nil, fmt.Errorf("line 1 or later: %w", syntaxErr)
	}
	return settings, nil
}

var beforeQuotes = regexp.MustCompile(`(?m)^[^"'\n]+`)

// normalize gives UTF-8 with Unix line ends. A byte of another encoding becomes
// U+FFFD, which does no harm in a comment.
func normalize(data []byte) []byte {
	if decoded, _, err := transform.Bytes(unicode.BOMOverride(unicode.UTF8.NewDecoder()), data); err == nil {
		data = decoded
	}
	data = bytes.ReplaceAll(data, []byte("\r\n"), []byte("\n"))
	data = bytes.ReplaceAll(data, []byte("\r"), []byte("\n"))
	data = beforeQuotes.ReplaceAllFunc(data, func(start []byte) []byte {
		return bytes.ReplaceAll(start, []byte("\u00a0"), []byte(" ")) // as pasted from a web page
	})
	return bytes.TrimRight(data, "\x1a") // the end mark of DOS
}

func read(parser *unstable.Parser, values map[string]any) (Setting, error) {
	expression := parser.Expression()
	parts := expression.Key()
	parts.Next()
	name := string(parts.Node().Data)
	setting := Setting{Key: strings.ReplaceAll(name, "_", "-"), Line: parser.Shape(parts.Node().Raw).Start.Line}
	if expression.Kind != unstable.KeyValue || !parts.IsLast() {
		return setting, fmt.Errorf("unknown table %q; every key stands at the top level", name)
	}
	items, isList := values[name].([]any)
	if setting.List = isList; !isList {
		items = []any{values[name]}
	}
	for _, item := range items {
		value, err := spell(item)
		if err != nil {
			return setting, fmt.Errorf("%q %w", name, err)
		}
		setting.Values = append(setting.Values, value)
	}
	return setting, nil
}

// spell writes a TOML value as it would be typed after a flag.
func spell(value any) (string, error) {
	switch v := value.(type) {
	case string:
		if strings.ContainsRune(v, utf8.RuneError) {
			return "", errors.New("has a character of an unknown encoding; save the file as UTF-8")
		}
		return v, nil
	case int64, bool:
		return fmt.Sprint(v), nil
	case float64:
		return strconv.FormatFloat(v, 'f', -1, 64), nil
	}
	return "", errors.New("takes text in quotes, a number, true or false")
}
