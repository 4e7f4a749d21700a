package cli

import (
	"os"
	"regexp"
	"testing"
)

func TestTheManualNamesEachCommandAndItsExamplesWork(t *testing.T) {
	page, err := os.ReadFile("../../../docs/cli.md")
	if err != nil {
		t.Fatal(err)
	}
	for _, command := range grammarModel().Children {
		if command.Name != defaultCommand {
			wantText(t, string(page), "`"+command.Name)
		}
	}
	configure(t, string(regexp.MustCompile("(?s)```toml(.*?)```").FindSubmatch(page)[1]))
	if wantExamplesToParse(t, string(page)) == 0 {
		t.Error("there is no example")
	}
}
