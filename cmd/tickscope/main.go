// Command tickscope is a terminal instrument for time: it listens to WWV and
// WWVH, polls NTP servers, and shows both on one live screen.
package main

import (
	"context"
	"os"
	"runtime/debug"

	"tickscope/cmd/internal/cli"
	"tickscope/cmd/internal/quietterm"
)

// gcPercent keeps the heap near what is in use. That is mostly buffers of
// samples, which hold no pointers, so a collection costs little.
const gcPercent = 5

func main() {
	quietterm.Restore()
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(gcPercent)
	}
	os.Exit(cli.Main(context.Background(), os.Args[1:], os.Stdout, os.Stderr))
}
