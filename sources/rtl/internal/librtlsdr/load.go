//go:build !static && (linux || darwin)

package librtlsdr

import (
	"fmt"
	"runtime"
	"sync"
	"unsafe"

	"github.com/ebitengine/purego"
)

// usualNames lists the files to try, in order.
func usualNames() []string {
	if runtime.GOOS == "darwin" {
		return []string{"librtlsdr.0.dylib", "librtlsdr.dylib", "/opt/homebrew/lib/librtlsdr.dylib", "/usr/local/lib/librtlsdr.dylib", "/opt/local/lib/librtlsdr.dylib"}
	}
	return []string{"librtlsdr.so.0", "librtlsdr.so.2", "librtlsdr.so"}
}

func load(path string) (*Library, error) {
	const mode = purego.RTLD_NOW | purego.RTLD_LOCAL
	if path != "" {
		handle, err := purego.Dlopen(path, mode)
		if err != nil {
			return nil, fmt.Errorf("%w where %s points (%w)", ErrAbsent, pathVariable, err)
		}
		return bind(handle, path)
	}
	for _, name := range usualNames() {
		if handle, err := purego.Dlopen(name, mode); err == nil {
			return bind(handle, name)
		}
	}
	return nil, ErrAbsent
}

// function pairs a C symbol with a pointer to the Go func that will call it.
type function struct {
	symbol string
	target any
}

// resolve binds functions, and returns the first symbol that is missing.
func resolve(handle uintptr, functions ...function) (missing string) {
	for _, f := range functions {
		address, err := purego.Dlsym(handle, f.symbol)
		if err != nil {
			return f.symbol
		}
		purego.RegisterFunc(f.target, address)
	}
	return ""
}

func bind(handle uintptr, name string) (*Library, error) {
	l := &Library{Path: pathOf(handle, name), setters: map[Setter]func(uintptr, uint32) int32{}}
	if missing := resolve(handle,
		function{"rtlsdr_get_device_count", &l.deviceCount},
		function{"rtlsdr_get_device_usb_strings", &l.usbStrings},
		function{"rtlsdr_open", &l.open},
		function{"rtlsdr_close", &l.close},
		function{"rtlsdr_get_tuner_type", &l.tunerType},
		function{"rtlsdr_reset_buffer", &l.resetBuffer},
		function{"rtlsdr_read_async", &l.readAsync},
		function{"rtlsdr_cancel_async", &l.cancelAsync},
	); missing != "" {
		return nil, fmt.Errorf("%s is no working librtlsdr: it lacks %s", l.Path, missing)
	}
	for _, setter := range []Setter{CenterFreq, SampleRate, TunerGainMode, TunerGain, AGCMode, DirectSampling, BiasTee} {
		var set func(uintptr, uint32) int32
		if resolve(handle, function{string(setter), &set}) == "" { // an old library has no bias tee
			l.setters[setter] = set
		}
	}
	// Callbacks are never freed, so one serves every device and every reconnect.
	l.callback = purego.NewCallback(func(data *byte, length uint32, device uintptr) {
		if take, ok := l.readers.Load(device); ok {
			take.(func([]byte))(unsafe.Slice(data, length))
		}
	})
	l.messages = stderrMessages()
	return l, nil
}

// pathOf returns the file that the loader found for name.
func pathOf(handle uintptr, name string) string {
	var dladdr func(address uintptr, info *[4]*byte) int32
	var info [4]*byte // Dl_info, which begins with the file's name
	var strlen func(*byte) uintptr
	address, err := purego.Dlsym(handle, "rtlsdr_open")
	if err != nil || resolve(purego.RTLD_DEFAULT, function{"dladdr", &dladdr}, function{"strlen", &strlen}) != "" ||
		dladdr(address, &info) == 0 || info[0] == nil {
		return name
	}
	return string(unsafe.Slice(info[0], strlen(info[0])))
}

var stderrMessages = sync.OnceValue(captureStderr)

// captureStderr points C's stderr at a buffer, or the library would write across
// the screen. File descriptor 2, which Go uses, stays as it is. It returns a
// function that empties the buffer.
func captureStderr() (messages func() string) {
	const bufferBytes = 4096
	var (
		dlsym    func(handle uintptr, symbol string) *uintptr
		malloc   func(size uintptr) *byte
		fmemopen func(buffer *byte, size uintptr, mode string) uintptr
		setbuf   func(file, buffer uintptr)
		ftell    func(file uintptr) int
		rewind   func(file uintptr)
	)
	silent := func() string { return "" }
	if resolve(purego.RTLD_DEFAULT, function{"dlsym", &dlsym}, function{"malloc", &malloc}, function{"fmemopen", &fmemopen},
		function{"setbuf", &setbuf}, function{"ftell", &ftell}, function{"rewind", &rewind}) != "" {
		return silent
	}
	symbol := "stderr"
	if runtime.GOOS == "darwin" {
		symbol = "__stderrp"
	}
	stderr, buffer := dlsym(purego.RTLD_DEFAULT, symbol), malloc(bufferBytes)
	file := fmemopen(buffer, bufferBytes, "w")
	if stderr == nil || buffer == nil || file == 0 {
		return silent
	}
	setbuf(file, 0)
	*stderr = file
	var mu sync.Mutex
	return func() string {
		mu.Lock()
		defer mu.Unlock()
		defer rewind(file)
		return string(unsafe.Slice(buffer, min(max(ftell(file), 0), bufferBytes)))
	}
}
