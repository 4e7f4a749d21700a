package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"syscall"
)

// usage is what a process took.
type usage struct {
	cpuS       float64 // user and system, on all threads
	residentMB float64 // at its peak
}

func usageOf(state *os.ProcessState) usage {
	u := usage{cpuS: (state.UserTime() + state.SystemTime()).Seconds()}
	if rusage, ok := state.SysUsage().(*syscall.Rusage); ok {
		u.residentMB = float64(rusage.Maxrss) / 1e6
		if runtime.GOOS != "darwin" {
			u.residentMB *= 1024
		}
	}
	return u
}

// job is a command to measure.
type job struct {
	command func() *exec.Cmd
	state   string // that a decode must end in, or it did not do the work in question
	usage
}

// tickscope returns a command that ignores the user's config file.
func (b *bench) tickscope(args ...string) *exec.Cmd {
	cmd := exec.Command(b.Binary, args...)
	cmd.Env = append(os.Environ(), "XDG_CONFIG_HOME="+b.dir)
	return cmd
}

func (b *bench) decode(state string, args ...string) *job {
	return &job{state: state, command: func() *exec.Cmd { return b.tickscope(append([]string{"decode", "--json"}, args...)...) }}
}

// compare runs the jobs in turn, so that all meet the same load on the machine.
// Each keeps its least CPU time and its greatest memory.
func (b *bench) compare(jobs ...*job) error {
	for run := range max(1, b.Runs) {
		for _, j := range jobs {
			u, err := j.once()
			if err != nil {
				return err
			}
			if j.residentMB = max(j.residentMB, u.residentMB); run == 0 || u.cpuS < j.cpuS {
				j.cpuS = u.cpuS
			}
		}
	}
	return nil
}

func (j *job) once() (usage, error) {
	var stdout, stderr bytes.Buffer
	cmd := j.command()
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	if err := cmd.Run(); err != nil {
		return usage{}, fmt.Errorf("%s: %w: %s", cmd, err, &stderr)
	}
	if j.state != "" {
		var summary struct{ State string }
		output := bytes.TrimSpace(stdout.Bytes())
		if err := json.Unmarshal(output[bytes.LastIndexByte(output, '\n')+1:], &summary); err != nil {
			return usage{}, fmt.Errorf("%s: its summary: %w", cmd, err)
		}
		if summary.State != j.state {
			return usage{}, fmt.Errorf("%s ended %s, not %s", cmd, summary.State, j.state)
		}
	}
	return usageOf(cmd.ProcessState), nil
}
