package clock

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
)

const (
	maxSocketPath = 103 // bytes; the shortest sun_path, that of macOS, less its terminator
	maxSHMUnit    = 255 // a unit is the last byte of ntpd's reference-clock address
)

// spec is a parsed --refclock: a socket's path, or else a shared-memory unit.
type spec struct {
	path string
	unit int
}

func parseSpec(text string) (spec, error) {
	kind, target, _ := strings.Cut(text, ":")
	switch strings.ToLower(kind) {
	case "sock":
		if target == "" || strings.ContainsRune(target, 0) {
			return spec{}, errors.New("give the path of the daemon's socket, as in sock:/run/chrony/wwv.sock")
		}
		if len(target) > maxSocketPath {
			return spec{}, fmt.Errorf("a socket's path has at most %d bytes; choose a shorter one", maxSocketPath)
		}
		return spec{path: target}, nil
	case "shm":
		unit, err := strconv.Atoi(target)
		if err != nil || unit < 0 || unit > maxSHMUnit {
			return spec{}, fmt.Errorf("give a unit from 0 to %d, as in shm:2", maxSHMUnit)
		}
		return spec{unit: unit}, nil
	}
	return spec{}, errors.New("write sock:PATH or shm:UNIT")
}

func openRefclock(text string) (sink, error) {
	parsed, err := parseSpec(text)
	switch {
	case err != nil:
		return nil, err
	case parsed.path != "":
		return openSock(parsed.path)
	default:
		return openSHM(parsed.unit)
	}
}
