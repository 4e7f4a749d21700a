package file

import (
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
)

// nameFacts is what a file's name says. Dates are ignored: a name is no evidence of the time.
type nameFacts struct {
	centerHz  float64
	rateHz    float64
	format    string // a key of rawFormats
	container string // what the extension promises, if that has a header
	layout    Layout
}

const (
	number   = `(\d+(?:\.\d+)?)`
	before   = `(?:^|[_ -])`
	after    = `(?:$|[_ .-])`
	prefixed = number + `([kmg]?)`
)

// The patterns match a name in lower case.
var (
	gqrxName   = regexp.MustCompile(`gqrx_\d{8}_\d{6}_(\d+)_(\d+)_fc`)
	kiwiName   = regexp.MustCompile(`\d{8}t\d{6}z_(\d+)_`)
	pairName   = regexp.MustCompile(`_` + number + `([kmg])(?:hz)?_` + number + `([km])(?:sps)?\.[a-z]\w*$`) // x_10M_250k.cu8
	centerName = regexp.MustCompile(before + prefixed + `hz` + after)
	rateName   = regexp.MustCompile(before + prefixed + `sps` + after)
	iqName     = regexp.MustCompile(before + `(?:iq|rf|baseband)` + after)
	audioName  = regexp.MustCompile(before + `(?:af|audio)` + after)
)

var (
	prefixes   = map[string]float64{"": 1, "k": 1e3, "m": 1e6, "g": 1e9}
	aliases    = map[string]string{"cfile": "cf32", "fc32": "cf32", "sc16": "cs16", "sc8": "cs8"}
	containers = map[string]string{"wav": "WAV", "flac": "FLAC", "mp3": "MP3", "iqr": "Phoenix IQ", "aac": "AAC"}
)

func parseName(path string) nameFacts {
	name := strings.ToLower(filepath.Base(path))
	extension := strings.TrimPrefix(filepath.Ext(name), ".")
	facts := nameFacts{format: aliases[extension], container: containers[extension]}
	if _, ok := rawFormats[extension]; ok {
		facts.format = extension
	}
	if m := gqrxName.FindStringSubmatch(name); m != nil {
		facts.centerHz, facts.rateHz, facts.format = scaled(m[1], ""), scaled(m[2], ""), "cf32"
	} else if m := pairName.FindStringSubmatch(name); m != nil {
		facts.centerHz, facts.rateHz = scaled(m[1], m[2]), scaled(m[3], m[4])
	} else if m := centerName.FindStringSubmatch(name); m != nil {
		facts.centerHz = scaled(m[1], m[2])
	} else if m := kiwiName.FindStringSubmatch(name); m != nil {
		facts.centerHz = scaled(m[1], "")
	}
	if m := rateName.FindStringSubmatch(name); m != nil {
		facts.rateHz = scaled(m[1], m[2])
	}
	if facts.centerHz > maxCenterHz {
		facts.centerHz = 0
	}
	switch {
	case iqName.MatchString(name):
		facts.layout = IQ
	case audioName.MatchString(name):
		facts.layout = Audio
	}
	return facts
}

func scaled(digits, prefix string) float64 {
	value, _ := strconv.ParseFloat(digits, 64) // the pattern allows only numbers
	return value * prefixes[prefix]
}

// Named returns what a file's name promises of its samples.
func Named(path string) Options {
	facts := parseName(path)
	return Options{CenterHz: facts.centerHz, RateHz: facts.rateHz, Format: facts.format, Layout: facts.layout}
}
