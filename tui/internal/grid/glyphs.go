package grid

import (
	"iter"
	"math/bits"
	"unicode"

	"github.com/charmbracelet/lipgloss"
)

// glyphs yields each character of text as it is drawn, and its width in cells.
func glyphs(text string, ascii bool) iter.Seq2[rune, int] {
	return func(yield func(rune, int) bool) {
		for _, char := range text {
			if ascii && char > unicode.MaxASCII && spelledOut[char] != "" {
				for _, letter := range spelledOut[char] {
					if !yield(letter, 1) {
						return
					}
				}
				continue
			}
			shown, width := printable(char)
			if ascii && width > 0 {
				shown, width = nearestASCII(shown), 1
			}
			if width > 0 && !yield(shown, width) {
				return
			}
		}
	}
}

// printable returns what stands for char on the screen. Terminals disagree on
// the width of emoji and of combining marks, so those are not passed on.
func printable(char rune) (shown rune, width int) {
	switch {
	case char >= ' ' && char <= '~', char >= '─' && char <= '▟':
		return char, 1
	case unicode.IsSpace(char):
		return ' ', 1
	case unicode.IsMark(char):
		return 0, 0
	case !unicode.IsGraphic(char):
		return '?', 1
	}
	width = lipgloss.Width(string(char))
	if width > 2 || width == 2 && !unicode.IsLetter(char) {
		return '?', 1
	}
	return char, width
}

// spelledOut holds the characters that take several in ASCII.
var spelledOut = map[rune]string{'±': "+-", 'α': "alpha", '↑': "Up", '↓': "Down"}

var lookAlikes = map[rune]rune{
	'µ': 'u', '²': '2', '–': '-', '—': '-', '−': '-', '…': '~', '·': '.', '×': 'x', '’': '\'',
	'●': '*', '•': 'o', '◐': '+', '○': 'o', '◆': '*', '✓': '+', '▲': '^', '▼': 'v', '▸': '>', '◂': '<',
	'╭': '+', '╮': '+', '╰': '+', '╯': '+', '├': '[', '┤': '|', '─': '-', '━': '=', '┿': '+', '│': '|', '┊': ':', '┈': '.',
	'░': '.', '▒': ':', '▓': '*', '█': '#', '▀': '"',
	'▁': '_', '▂': '_', '▃': '.', '▄': ':', '▅': ':', '▆': '#', '▇': '#',
	'▏': '|', '▎': '|', '▍': '|', '▌': '|', '▋': '#', '▊': '#', '▉': '#',
}

func nearestASCII(char rune) rune {
	const brailleFirst, brailleLast = '⠀', '⣿'
	switch {
	case char <= unicode.MaxASCII:
		return char
	case char >= brailleFirst && char <= brailleLast:
		return brailleASCII(uint8(char - brailleFirst))
	case lookAlikes[char] != 0:
		return lookAlikes[char]
	}
	return '?'
}

// brailleASCII returns a character with its ink where the dots are.
func brailleASCII(dots uint8) rune {
	const top, upper, lower, bottom = 0x09, 0x12, 0x24, 0xC0 // the four rows of dots
	switch {
	case bits.OnesCount8(dots) > 5:
		return '#'
	case dots&^top == 0:
		return '\''
	case dots&^bottom == 0:
		return '_'
	case dots&^(lower|bottom) == 0:
		return '.'
	case dots&bottom == 0 && (dots&top == 0 || dots&lower == 0):
		return '-'
	}
	return ':'
}
