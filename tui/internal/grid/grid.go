// Package grid is a rectangle of styled cells. Whatever is drawn on it is
// clipped to its area and made printable, so that no value and no text from
// outside can break the layout or steer the terminal.
package grid

import "tickscope/themes"

// Style is how a cell looks. The zero Style is plain text.
type Style struct {
	Ink     themes.Role
	Paper   themes.Role // the background, unless it is themes.Text
	Bold    bool
	Reverse bool
}

// Ink returns the style that writes in a role's colour.
func Ink(role themes.Role) Style { return Style{Ink: role} }

// Strong returns s in bold.
func (s Style) Strong() Style {
	s.Bold = true
	return s
}

// covered marks the cell under the right half of a wide character.
const covered = -1

type cell struct {
	char  rune
	style Style
}

// Grid is one picture.
type Grid struct {
	cells         []cell
	width, height int
	ascii         bool
}

// Reset blanks the grid at a new size, keeping its memory, and returns all of
// it. With ascii, every character drawn is replaced by its nearest in ASCII.
func (g *Grid) Reset(width, height int, ascii bool) Area {
	g.width, g.height, g.ascii = width, height, ascii
	g.cells = g.cells[:0]
	for range width * height {
		g.cells = append(g.cells, cell{char: ' '})
	}
	return Area{grid: g, W: width, H: height}
}

// Area is a part of a grid, with its own origin at the top left.
type Area struct {
	grid *Grid
	x, y int
	W, H int
}

// Sub returns the part of the given rectangle that lies within a.
func (a Area) Sub(x, y, w, h int) Area {
	left, top := min(max(x, 0), a.W), min(max(y, 0), a.H)
	right, bottom := min(max(x+w, left), a.W), min(max(y+h, top), a.H)
	return Area{grid: a.grid, x: a.x + left, y: a.y + top, W: right - left, H: bottom - top}
}

// Inset returns a without x columns at each side and y rows above and below.
func (a Area) Inset(x, y int) Area { return a.Sub(x, y, a.W-2*x, a.H-2*y) }

// Row returns one row of a.
func (a Area) Row(y int) Area { return a.Sub(0, y, a.W, 1) }

// From returns what lies right of column x and below row y, those included.
func (a Area) From(x, y int) Area { return a.Sub(x, y, a.W-x, a.H-y) }

// ASCII reports whether the grid holds only ASCII.
func (a Area) ASCII() bool { return a.grid.ascii }

// Put draws one of the screen's own narrow characters.
func (a Area) Put(x, y int, char rune, style Style) {
	if a.grid.ascii {
		char = nearestASCII(char)
	}
	a.set(x, y, cell{char, style})
}

// Fill draws char in every cell.
func (a Area) Fill(char rune, style Style) {
	for y := range a.H {
		for x := range a.W {
			a.Put(x, y, char, style)
		}
	}
}

func (a Area) set(x, y int, c cell) {
	if x < 0 || y < 0 || x >= a.W || y >= a.H {
		return
	}
	row := a.grid.row(a.y + y)
	x += a.x
	// Half of a wide character cannot stay.
	if row[x].char == covered {
		row[x-1].char = ' '
	}
	if x+1 < len(row) && row[x+1].char == covered {
		row[x+1].char = ' '
	}
	row[x] = c
}

func (g *Grid) row(y int) []cell { return g.cells[y*g.width : (y+1)*g.width] }
