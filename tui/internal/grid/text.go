package grid

import "strings"

// Span is a run of text in one style.
type Span struct {
	Text  string
	Style Style
}

// Line is spans side by side.
type Line []Span

// Say returns a line of text in the style s.
func (s Style) Say(text string) Line { return Line{{text, s}} }

// Join returns the lines that are not empty, with gap between them.
func Join(gap string, lines ...Line) Line {
	var joined Line
	for _, line := range lines {
		if len(line) == 0 || len(line) == 1 && line[0].Text == "" {
			continue
		}
		if len(joined) > 0 && gap != "" {
			joined = append(joined, Span{Text: gap})
		}
		joined = append(joined, line...)
	}
	return joined
}

// Width returns the number of cells that line takes.
func (a Area) Width(line Line) int {
	total := 0
	for _, span := range line {
		total += a.textWidth(span.Text)
	}
	return total
}

func (a Area) textWidth(text string) int {
	total := 0
	for _, width := range glyphs(text, a.grid.ascii) {
		total += width
	}
	return total
}

// Write draws line from column x and returns the column after it. A line that
// is cut ends in an ellipsis, so that part of a number never passes for the whole.
func (a Area) Write(x, y int, line Line) int {
	for _, span := range line {
		for char, width := range glyphs(span.Text, a.grid.ascii) {
			if x+width > a.W {
				a.Put(a.W-1, y, '…', span.Style)
				return a.W
			}
			a.set(x, y, cell{char, span.Style})
			if width == 2 && x >= 0 && y >= 0 && y < a.H {
				a.set(x+1, y, cell{covered, span.Style})
			}
			x += width
		}
	}
	return x
}

// WriteRight draws line against the right edge.
func (a Area) WriteRight(y int, line Line) { a.Write(max(0, a.W-a.Width(line)), y, line) }

// WriteCenter draws line midway between the edges.
func (a Area) WriteCenter(y int, line Line) { a.Write(max(0, a.W-a.Width(line))/2, y, line) }

// Fit returns the first of the choices that fits across a, or else the last.
func (a Area) Fit(choices ...Line) Line {
	for _, line := range choices {
		if a.Width(line) <= a.W {
			return line
		}
	}
	return choices[len(choices)-1]
}

// Wrap breaks text between words into at most limit lines as wide as a. The
// last of them holds all that is left.
func (a Area) Wrap(text string, limit int) []string {
	var lines []string
	used := 0
	for word := range strings.FieldsSeq(text) {
		width := a.textWidth(word)
		if len(lines) == 0 || used+1+width > a.W && len(lines) < limit {
			lines, used = append(lines, word), width
			continue
		}
		lines[len(lines)-1] += " " + word
		used += 1 + width
	}
	return lines
}
