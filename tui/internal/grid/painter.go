package grid

import (
	"io"
	"strings"

	"github.com/charmbracelet/lipgloss"
	"github.com/muesli/termenv"

	"tickscope/themes"
)

const (
	introducer = "\x1b["
	reset      = introducer + "0m"
)

// Painter turns grids into text for one terminal in one theme. It styles runs
// of cells, not each cell, which more than halves the bytes of a chart.
type Painter struct {
	theme     themes.Theme
	renderer  *lipgloss.Renderer
	sequences map[Style]string
}

// NewPainter returns a Painter for a terminal with the given colours.
func NewPainter(theme themes.Theme, colors termenv.Profile) *Painter {
	if colors == termenv.Ascii {
		// Bold and reverse video are not colours, and that profile would drop them.
		theme, colors = themes.Theme{}, termenv.ANSI
	}
	renderer := lipgloss.NewRenderer(io.Discard)
	renderer.SetColorProfile(colors)
	return &Painter{theme: theme, renderer: renderer, sequences: map[Style]string{}}
}

// HasHeat reports whether colour alone can draw a waterfall.
func (p *Painter) HasHeat() bool {
	return p.theme.Color(themes.Heat+themes.HeatSteps-1) != "" && p.renderer.ColorProfile() != termenv.ANSI
}

// Paint returns the grid's rows.
func (p *Painter) Paint(g *Grid) []string {
	rows := make([]string, g.height)
	for y := range rows {
		rows[y] = p.paintRow(g.row(y))
	}
	return rows
}

func (p *Painter) paintRow(row []cell) string {
	for p.theme.Color(themes.Background) == "" && len(row) > 0 && row[len(row)-1].blank() {
		row = row[:len(row)-1]
	}
	var out strings.Builder
	out.Grow(4 * len(row))
	style, sent := Style{}, reset
	for x, c := range row {
		if x == 0 || c.style != style && (!c.blank() || !style.inkOnly()) {
			style = c.style
			if next := p.sequence(style); next != sent {
				out.WriteString(next)
				sent = next
			}
		}
		if c.char != covered {
			out.WriteRune(c.char)
		}
	}
	if sent != reset {
		out.WriteString(reset)
	}
	return out.String()
}

func (s Style) inkOnly() bool { return s.Paper == themes.Text && !s.Reverse }

func (c cell) blank() bool { return c.char == ' ' && c.style.inkOnly() }

// sequence returns what switches the terminal from any style to s.
func (p *Painter) sequence(s Style) string {
	if known, ok := p.sequences[s]; ok {
		return known
	}
	paper := s.Paper
	if paper == themes.Text {
		paper = themes.Background
	}
	const probe = "x"
	styled := p.renderer.NewStyle().Bold(s.Bold).Reverse(s.Reverse).
		Foreground(p.color(s.Ink)).Background(p.color(paper)).Render(probe)
	p.sequences[s] = reset
	if opening, _, _ := strings.Cut(styled, probe); opening != "" {
		p.sequences[s] = introducer + "0;" + strings.TrimPrefix(opening, introducer)
	}
	return p.sequences[s]
}

func (p *Painter) color(role themes.Role) lipgloss.TerminalColor {
	if p.theme.Color(role) == "" {
		return lipgloss.NoColor{}
	}
	return lipgloss.Color(p.theme.Color(role))
}
