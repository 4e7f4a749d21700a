package rtl

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path"
	"runtime"
	"strings"

	"tickscope/sources/rtl/internal/librtlsdr"
)

// Verdict is how much a Finding matters.
type Verdict string

// The verdicts.
const (
	OK      Verdict = "ok"
	Warning Verdict = "warning" // it could stand in the way, but does not now
	Problem Verdict = "problem"
)

// Finding is the result of one check of the way to a dongle.
type Finding struct {
	Check   string
	Verdict Verdict
	Text    string
	Fix     string // what to do, unless the verdict is OK
}

const (
	dvbModule = "dvb_usb_rtl28xxu"
	dvbFix    = "run: echo 'blacklist " + dvbModule + "' | sudo tee /etc/modprobe.d/rtl-sdr.conf && sudo modprobe -r rtl2832_sdr " + dvbModule
	udevFix   = `run: echo 'SUBSYSTEM=="usb", ATTRS{idVendor}=="0bda", ATTRS{idProduct}=="283[28]", MODE="0666"' | ` +
		"sudo tee /etc/udev/rules.d/60-rtl-sdr.rules && sudo udevadm control --reload && sudo udevadm trigger"
	busyFix = "stop the program that has it, such as rtl_tcp; to find it, run: sudo fuser -v /dev/bus/usb/*/*"
)

// Diagnose checks the library, each dongle, the right to open it, and the kernel's rival driver.
func Diagnose() []Finding {
	system := os.DirFS("/")
	library, err := librtlsdr.Load()
	if err != nil {
		findings := []Finding{{"library", Problem, err.Error(), libraryFix(err)}}
		return append(append(findings, checkBus(system)...), checkDVB(system, false)...)
	}
	entries := library.List()
	findings := []Finding{{"library", OK, library.Path, ""}, checkV4(library, entries)}
	if len(entries) == 0 {
		findings = append(findings, noDongle)
	}
	blocked := false
	for _, entry := range entries {
		name := fmt.Sprintf("rtlsdr:%d", entry.Index)
		device, err := library.Open(entry.Index)
		if err != nil {
			problem, fix := explainOpen(err)
			blocked = blocked || errors.Is(err, librtlsdr.ErrBusy)
			findings = append(findings, Finding{"device", OK, name + " is plugged in", ""}, Finding{"permissions", Problem, name + ": " + problem, fix})
			continue
		}
		d := dongle{model: identify(entry, tunerType(device.TunerType()))}
		device.Close()
		findings = append(findings,
			Finding{"device", OK, fmt.Sprintf("%s is %s, serial %q", name, d.describe().Detail, entry.Serial), ""},
			Finding{"permissions", OK, name + " opens", ""})
	}
	return append(findings, checkDVB(system, blocked)...)
}

var noDongle = Finding{"device", Problem, "no dongle is plugged in", "plug one in, then look for it with: lsusb -d 0bda:"}

func checkV4(library *librtlsdr.Library, entries []librtlsdr.Entry) Finding {
	if library.KnowsV4() {
		return Finding{"V4 support", OK, "the library knows the RTL-SDR Blog V4", ""}
	}
	finding := Finding{"V4 support", Warning, "the library does not know the RTL-SDR Blog V4, which hears nothing with it; other dongles work", upgradeFix()}
	for _, entry := range entries {
		if isV4(entry) {
			finding.Verdict = Problem
		}
	}
	return finding
}

// checkBus looks for a dongle without the library's help, where Linux lists its USB devices.
func checkBus(system fs.FS) []Finding {
	if runtime.GOOS != "linux" {
		return nil
	}
	vendors, _ := fs.Glob(system, "sys/bus/usb/devices/*/idVendor") // the pattern is sound
	for _, file := range vendors {
		vendor, _ := fs.ReadFile(system, file) // a device that has gone is no match
		product, _ := fs.ReadFile(system, path.Join(path.Dir(file), "idProduct"))
		if id := strings.TrimSpace(string(vendor)) + ":" + strings.TrimSpace(string(product)); id == "0bda:2832" || id == "0bda:2838" {
			return []Finding{{"device", OK, "a dongle is plugged in, USB " + id, ""}}
		}
	}
	return []Finding{noDongle}
}

// checkDVB looks for Linux's television driver. Most builds of librtlsdr push it
// aside, so it is a problem only if a dongle would not open.
func checkDVB(system fs.FS, blocked bool) []Finding {
	switch {
	case runtime.GOOS != "linux":
		return nil
	case !dvbLoaded(system):
		return []Finding{{"DVB driver", OK, dvbModule + " is not loaded", ""}}
	case blocked:
		return []Finding{{"DVB driver", Problem, dvbModule + " is loaded", dvbFix}}
	}
	return []Finding{{"DVB driver", Warning, dvbModule + " is loaded, and may take the dongle", dvbFix}}
}

func dvbLoaded(system fs.FS) bool {
	_, err := fs.Stat(system, "sys/module/"+dvbModule)
	return err == nil
}

func explainOpen(err error) (problem, fix string) {
	switch {
	case errors.Is(err, librtlsdr.ErrAccess):
		return "this user has no permission to open the dongle, for want of a udev rule", udevFix
	case errors.Is(err, librtlsdr.ErrBusy) && dvbLoaded(os.DirFS("/")):
		return "the dongle is in use, by the kernel's television driver or another program", dvbFix
	case errors.Is(err, librtlsdr.ErrBusy):
		return "the dongle is in use by another program, or by the " + dvbModule + " driver", busyFix
	}
	return "the dongle does not open: " + err.Error(), "plug it in again, into another port or a powered hub"
}

func libraryFix(err error) string {
	if errors.Is(err, librtlsdr.ErrStatic) {
		return "use the usual build, or run rtl_tcp and name it as rtltcp://localhost"
	}
	installers := []struct{ program, command string }{
		{"apt", "sudo apt install rtl-sdr"},
		{"dnf", "sudo dnf install rtl-sdr"},
		{"pacman", "sudo pacman -S rtl-sdr"},
		{"zypper", "sudo zypper install rtl-sdr"},
	}
	if runtime.GOOS == "darwin" {
		return "install it with: brew install librtlsdr"
	}
	for _, installer := range installers {
		if _, err := exec.LookPath(installer.program); err == nil {
			return "install it with: " + installer.command
		}
	}
	return "install your system's rtl-sdr package, as with: " + installers[0].command
}

func upgradeFix() string {
	if runtime.GOOS == "darwin" {
		return "run: brew upgrade librtlsdr"
	}
	return "install librtlsdr 2.0 or later, or build the maker's: git clone https://github.com/rtlsdrblog/rtl-sdr-blog && " +
		"cmake -S rtl-sdr-blog -B build && sudo make -C build install && sudo ldconfig"
}
