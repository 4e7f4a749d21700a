package clock

import (
	"errors"
	"fmt"
	"io/fs"
	"path"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"
)

// checkMaySteer refuses when this process may not set the time, or when a time
// daemon is running. It only reads proc, the /proc file system.
func checkMaySteer(proc fs.FS) error {
	if !hasTimePrivilege(proc) {
		return errors.New("this user may not set the time; run as root, or grant CAP_SYS_TIME")
	}
	commands, _ := fs.Glob(proc, "[0-9]*/cmdline") // the pattern is valid
	for _, file := range commands {
		command, _ := fs.ReadFile(proc, file) // a process that has ended is no rival
		args := strings.Split(string(command), "\x00")
		if name := strings.TrimSuffix(path.Base(args[0]), ":"); steers(name, args[1:]) {
			return fmt.Errorf("%s (process %s) is steering the clock; stop it, or feed it with --refclock", name, path.Dir(file))
		}
	}
	return nil
}

func hasTimePrivilege(proc fs.FS) bool {
	status, _ := fs.ReadFile(proc, "self/status") // unreadable counts as no
	for line := range strings.Lines(string(status)) {
		if mask, found := strings.CutPrefix(line, "CapEff:"); found {
			capabilities, err := strconv.ParseUint(strings.TrimSpace(mask), 16, 64)
			return err == nil && capabilities&(1<<unix.CAP_SYS_TIME) != 0
		}
	}
	return false
}

func steers(name string, args []string) bool {
	switch name {
	case "chronyd":
		return !slices.Contains(args, "-x") // with -x it only watches
	case "ntpd", "ntp-daemon", "openntpd", "systemd-timesyncd", "phc2sys", "timemaster":
		return true
	}
	return false
}
