package themes

import (
	"cmp"
	"embed"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

//go:embed *.toml
var builtInFiles embed.FS

const (
	extension    = ".toml"
	maxFileBytes = 64 << 10 // a hundred times a whole theme
)

// Names returns the names of the built-in themes, the default first.
func Names() []string { return []string{"dark", "light", "colorblind", "mono"} }

// BuiltIn returns the built-in themes, in the order of Names.
func BuiltIn() []Theme {
	var all []Theme
	for _, name := range Names() {
		theme, _ := builtIn(name)
		all = append(all, theme)
	}
	return all
}

// Load returns the theme that name stands for: a built-in one, NAME.toml in
// dir, or the file at a path. The empty name is the default theme.
func Load(name, dir string) (Theme, error) {
	if theme, ok := builtIn(cmp.Or(name, Names()[0])); ok {
		return theme, nil
	}
	if strings.HasSuffix(name, extension) || strings.ContainsRune(name, filepath.Separator) {
		return loadFile(name)
	}
	path := filepath.Join(dir, name+extension)
	theme, err := loadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return Theme{}, fmt.Errorf("no theme %q: choose %s, or write %s", name, strings.Join(Names(), ", "), path)
	}
	return theme, err
}

// builtIn also knows the other usual spellings of the names.
func builtIn(name string) (Theme, bool) {
	name = strings.NewReplacer("colour", "color", "-", "", "monochrome", "mono").Replace(strings.ToLower(name))
	if !slices.Contains(Names(), name) {
		return Theme{}, false
	}
	text, err := builtInFiles.ReadFile(name + extension)
	if err != nil {
		return Theme{}, false
	}
	theme, err := parse(name, text, "")
	return theme, err == nil
}

func loadFile(path string) (Theme, error) {
	file, err := os.Open(path)
	if err != nil {
		return Theme{}, fmt.Errorf("theme: %w", err)
	}
	defer file.Close()
	text, err := io.ReadAll(io.LimitReader(file, maxFileBytes+1))
	if err != nil {
		return Theme{}, fmt.Errorf("theme: %w", err)
	}
	if len(text) > maxFileBytes {
		return Theme{}, fmt.Errorf("theme %s: over %d KiB, so not a theme", path, maxFileBytes>>10)
	}
	theme, err := parse(strings.TrimSuffix(filepath.Base(path), extension), text, Names()[0])
	if err != nil {
		return Theme{}, fmt.Errorf("theme %s: %w", path, err)
	}
	return theme, nil
}
