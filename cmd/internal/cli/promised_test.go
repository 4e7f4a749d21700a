package cli

import (
	"fmt"
	"strings"
	"testing"

	"github.com/alecthomas/kong"

	"tickscope/cmd/internal/check"
	"tickscope/cmd/internal/testkit"
)

func grammarModel() *kong.Application { return newParser(new(root)).Model }

func TestPromisedCommandLine(t *testing.T) {
	lines := []string{fmt.Sprintf("exit ok=%d failure=%d usage=%d", exitOK, exitFailure, exitUsage)}
	for status := check.OK; status <= check.Unknown; status++ {
		lines = append(lines, fmt.Sprintf("exit check %s=%d", status, status))
	}
	model := grammarModel()
	for _, node := range append(model.Children, model.Node) {
		lines = append(lines, node.Name)
		for _, flag := range node.Flags {
			for _, spelling := range spellings(flag) {
				lines = append(lines, strings.TrimSpace(node.Name+" "+spelling+" "+placeholder(flag)))
			}
		}
	}
	testkit.Promised(t, "command_line.txt", lines)
}
