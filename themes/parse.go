package themes

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/pelletier/go-toml/v2"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// file is a theme as written. A role that is left out keeps the base's colour.
type file struct {
	Base       string   `toml:"base"`
	Text       *spelled `toml:"text"`
	Background *spelled `toml:"background"`
	Dim        *spelled `toml:"dim"`
	Border     *spelled `toml:"border"`
	Accent     *spelled `toml:"accent"`
	Good       *spelled `toml:"good"`
	Warning    *spelled `toml:"warning"`
	Bad        *spelled `toml:"bad"`
	Predicted  *spelled `toml:"predicted"`
	Trace      *spelled `toml:"trace"`
	LaneA      *spelled `toml:"lane_a"`
	LaneB      *spelled `toml:"lane_b"`

	Heat []spelled `toml:"heat"` // cold to hot, spread over the HeatSteps
}

// spelled is a Color that is checked as it is read, so that an error has a line.
type spelled struct{ color Color }

var hexColor = regexp.MustCompile(`^#([[:xdigit:]]{3}){1,2}$`)

func (s *spelled) UnmarshalText(text []byte) error {
	_, notIndex := strconv.ParseUint(string(text), 10, 8)
	if len(text) > 0 && notIndex != nil && !hexColor.Match(text) {
		return fmt.Errorf(`%q is not a colour: write "#rrggbb", 0 to 255, or "" for the terminal's own`, text)
	}
	s.color = Color(text)
	return nil
}

// parse reads a theme, on top of defaultBase unless it names its own base.
func parse(name string, text []byte, defaultBase string) (Theme, error) {
	var f file
	withoutBOM := transform.NewReader(bytes.NewReader(text), unicode.BOMOverride(transform.Nop))
	if err := toml.NewDecoder(withoutBOM).DisallowUnknownFields().Decode(&f); err != nil {
		return Theme{}, explain(err)
	}
	base := cmp.Or(f.Base, defaultBase)
	theme, ok := builtIn(base)
	if !ok && base != "" {
		return Theme{}, fmt.Errorf("no base %q: choose %s", base, strings.Join(Names(), ", "))
	}
	theme.Name = name
	f.paint(&theme)
	return theme, nil
}

func (f file) paint(theme *Theme) {
	for role, given := range [Heat]*spelled{
		Text: f.Text, Background: f.Background, Dim: f.Dim, Border: f.Border, Accent: f.Accent,
		Good: f.Good, Warning: f.Warning, Bad: f.Bad, Predicted: f.Predicted,
		Trace: f.Trace, LaneA: f.LaneA, LaneB: f.LaneB,
	} {
		if given != nil {
			theme.colors[role] = given.color
		}
	}
	for step := 0; step < HeatSteps && len(f.Heat) > 0; step++ {
		theme.colors[Heat+Role(step)] = f.Heat[step*len(f.Heat)/HeatSteps].color
	}
}

// explain turns the decoder's error into one line with its line number.
func explain(err error) error {
	if unknown, ok := errors.AsType[*toml.StrictMissingError](err); ok {
		line, _ := unknown.Errors[0].Position()
		return fmt.Errorf("line %d: unknown key %q; docs/screen.md lists the roles", line, strings.Join(unknown.Errors[0].Key(), "."))
	}
	if bad, ok := errors.AsType[*toml.DecodeError](err); ok {
		line, _ := bad.Position()
		return fmt.Errorf("line %d: %s", line, strings.TrimPrefix(bad.Error(), "toml: "))
	}
	return err
}
