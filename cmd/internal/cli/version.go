package cli

import (
	"fmt"
	"runtime"
	"runtime/debug"
)

// version is set by the linker: -X tickscope/cmd/internal/cli.version=1.2.3.
var version string

// buildVersion falls back on what the go command noted of the checkout.
func buildVersion() string {
	if version != "" {
		return version
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	return "devel"
}

func describeBuild() string {
	return fmt.Sprintf("tickscope %s (%s, %s/%s)", buildVersion(), runtime.Version(), runtime.GOOS, runtime.GOARCH)
}
