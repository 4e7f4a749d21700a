package cli

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"golang.org/x/term"

	"tickscope/cmd/internal/report"
	"tickscope/sources/rtl"
)

// The terminal that shows every panel.
const wholeColumns, wholeRows = 80, 24

type doctorCmd struct{}

func (*doctorCmd) Help() string {
	return `It checks what a USB dongle and the live screen need, and changes nothing. Files and servers need none of it. The exit code is 1 if there is a problem, and 0 for mere warnings.

Examples:

  tickscope doctor
  tickscope doctor --json`
}

func (*doctorCmd) Run(e *env) error {
	findings := append(rtl.Diagnose(), checkTerminal(e.stdout, os.Getenv)...)
	for _, finding := range findings {
		if err := writeFinding(e.stdout, finding, e.json); err != nil {
			return err
		}
	}
	if slices.ContainsFunc(findings, func(f rtl.Finding) bool { return f.Verdict == rtl.Problem }) {
		return exitCode(exitFailure)
	}
	return nil
}

func writeFinding(w io.Writer, f rtl.Finding, asJSON bool) error {
	if asJSON {
		return report.NewJSON(w).Write(report.Record{
			report.Text("event", "finding"), report.Text("check", f.Check), report.Text("verdict", string(f.Verdict)),
			report.Text("text", f.Text), report.Text("fix", f.Fix),
		})
	}
	const row = "%-8s %-12s %s\n"
	text := fmt.Sprintf(row, f.Verdict, f.Check, report.Printable(f.Text))
	if f.Fix != "" {
		text += fmt.Sprintf(row, "", "  fix", f.Fix)
	}
	_, err := io.WriteString(w, text)
	return err
}

// checkTerminal only warns, as every command but the live screen does without one.
func checkTerminal(output io.Writer, getenv func(string) string) (findings []rtl.Finding) {
	warn := func(text, fix string) {
		findings = append(findings, rtl.Finding{Check: "terminal", Verdict: rtl.Warning, Text: text, Fix: fix})
	}
	var columns, rows int
	if file, ok := output.(*os.File); ok && term.IsTerminal(int(file.Fd())) {
		if columns, rows, _ = term.GetSize(int(file.Fd())); columns < wholeColumns || rows < wholeRows { // an unknown size is 0x0
			warn(fmt.Sprintf("at %dx%d, panels are left out", columns, rows),
				fmt.Sprintf("enlarge it to %dx%d; on a serial line, run: stty cols %[1]d rows %[2]d", wholeColumns, wholeRows))
		}
	} else {
		warn("the output is not a terminal, which the live screen needs", "over SSH, ask for one with: ssh -t HOST tickscope")
	}
	name := getenv("TERM")
	if name == "" || name == "dumb" {
		warn(fmt.Sprintf("TERM is %q, so there is no colour", name), "run: export TERM=xterm-256color")
	}
	locale := strings.ToLower(cmp.Or(getenv("LC_ALL"), getenv("LC_CTYPE"), getenv("LANG")))
	if !strings.Contains(strings.ReplaceAll(locale, "-", ""), "utf8") {
		warn("the locale is not UTF-8, so plots are drawn in ASCII", "run: export LC_ALL=C.UTF-8")
	}
	if len(findings) == 0 {
		return []rtl.Finding{{Check: "terminal", Verdict: rtl.OK, Text: fmt.Sprintf("%s, %dx%d, UTF-8", name, columns, rows)}}
	}
	return findings
}
