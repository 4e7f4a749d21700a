// Package themes names the screen's colours by role. The built-in themes are
// the TOML files beside this one, and a user's own has the same form.
package themes

// Role is what a colour is for.
type Role uint8

// The roles.
const (
	Text       Role = iota // values and sentences
	Background             // behind everything
	Dim                    // labels, axes and what is stale
	Border                 // the frames of panels
	Accent                 // titles, keys and the open page
	Good
	Warning
	Bad
	Predicted // what is coasting or simulated, not measured
	Trace     // a plot's data
	LaneA
	LaneB
	Heat // the coldest of the waterfall's HeatSteps colours; the others follow it

	roles = Heat + HeatSteps
)

// HeatSteps is the number of colours in the waterfall.
const HeatSteps = 8

// Color is "#rrggbb", a terminal colour from "0" to "255", or "" for the
// terminal's own.
type Color string

// Theme gives each role a colour. The zero Theme has none.
type Theme struct {
	Name   string
	colors [roles]Color
}

// Color returns the colour of a role.
func (t Theme) Color(role Role) Color { return t.colors[role] }
