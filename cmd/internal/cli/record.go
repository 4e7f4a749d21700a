package cli

import (
	"slices"

	"tickscope/sources/receiver"
)

// recordedInfo describes the source as a recording of it will. Beside live
// servers, a file's or the simulator's own exchanges are left out.
func (in *instrument) recordedInfo() receiver.Info {
	info := in.Source.Info()
	if len(in.Pollers) > 0 {
		info.Peers = slices.Clone(in.Engine.NTP.Peers)
	}
	return info
}
