package cli

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"tickscope/cmd/internal/testkit"
)

// completions are what is typed before Tab, and the line after it.
var completions = [][2]string{
	{"dec", "decode"},
	{"decode --cs", "decode --csv"},
	{"decode ut", "decode utah.wav"},
	{"ut", "utah.wav"},
	{"--theme colo", "--theme colorblind"},
	{"check --until g", "check --until gate"},
	{"check --until=t", "check --until=time"},
	{"--json check --unt", "--json check --until"},
	{"demo hete", "demo heterodyne"},
	{"ab --b-window bl", "ab --b-window blackman-harris"},
	{"completion z", "completion zsh"},
}

// shellWithCompletion returns a shell that has the script at script, in a folder with one recording.
func shellWithCompletion(t *testing.T, name string, args ...string) *exec.Cmd {
	t.Helper()
	shell := exec.Command(testkit.Program(t, name), args...)
	shell.Dir = filepath.Dir(testkit.WriteFile(t, "utah.wav", ""))
	script := testkit.WriteFile(t, "_tickscope", succeed(t, "completion", name))
	shell.Env = append(os.Environ(), "script="+script, "HOME="+t.TempDir(), "TERM=xterm")
	return shell
}

func TestTabCompletesInBashAndZsh(t *testing.T) {
	for name, c := range map[string]struct {
		args  []string
		setup string
	}{
		"bash": {[]string{"--norc", "-i"}, "source $script"},
		"zsh":  {[]string{"-f", "-i"}, "fpath=(${script:h} $fpath); autoload compinit; compinit -u -D"},
	} {
		t.Run(name, func(t *testing.T) {
			term := testkit.StartTerminal(t, shellWithCompletion(t, name, c.args...), 200, 24)
			term.Type(c.setup + `; tickscope() { echo "ran<${*%=}>"; }; tickscope` + "\n")
			term.WaitFor("ran<>")
			for _, c := range completions {
				term.Type("tickscope " + c[0] + "\t\n")
				term.WaitFor("ran<" + c[1] + ">")
			}
		})
	}
}

func TestFishCompletes(t *testing.T) {
	args := []string{"--no-config", "-c", `source $script
		for typed in $argv
			echo "ran<"(string replace -r '\S*$' '' -- $typed)(complete -C "tickscope $typed" | string split -f1 \t)[1]">"
		end`, "--"}
	for _, c := range completions {
		args = append(args, c[0])
	}
	output, err := shellWithCompletion(t, "fish", args...).CombinedOutput()
	if err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	for _, c := range completions {
		wantText(t, string(output), "ran<"+c[1]+">")
	}
}
