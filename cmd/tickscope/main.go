// Command tickscope is a terminal instrument for time: it listens to WWV and
// WWVH, polls NTP servers, and shows both on one live screen.
package main

import (
	"context"
	"os"

	"tickscope/cmd/internal/cli"
	"tickscope/cmd/internal/quietterm"
)

func main() {
	quietterm.Restore()
	os.Exit(cli.Main(context.Background(), os.Args[1:], os.Stdout, os.Stderr))
}
