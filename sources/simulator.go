package sources

import (
	"errors"

	"tickscope/sources/receiver"
)

// openSimulator opens sim:SCENARIO; the scenario may be empty.
func openSimulator(string, Options) (receiver.Source, error) {
	return nil, errors.New("this build has no simulated receiver")
}
