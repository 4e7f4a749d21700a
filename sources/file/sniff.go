package file

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"unicode"

	"tickscope/sources/sigmf"
)

// magicBytes tells every container but MP3. It is small so that a slow pipe opens at once.
const magicBytes = 12

// foreign lists the audio containers that are left to ffmpeg.
var foreign = []struct {
	offset      int
	magic, name string
}{
	{0, "OggS", "Ogg"},
	{4, "ftyp", "MP4"},
	{0, "\x1a\x45\xdf\xa3", "Matroska or WebM"},
	{0, "FORM", "AIFF"},
	{0, "caff", "Core Audio"},
	{0, ".snd", "Sun audio"},
	{0, "riff", "Wave64"},
	{0, "wvpk", "WavPack"},
	{0, "#!AMR", "AMR"},
	{0, "\x30\x26\xb2\x75", "Windows Media"},
	{8, "AVI ", "AVI"},
}

// parse recognises a container by its content.
func parse(in input, options Options) (*track, error) {
	tagged, err := skipID3(in)
	if err != nil {
		return nil, err
	}
	head, _ := in.Peek(magicBytes)
	for _, kind := range foreign {
		if len(head) > kind.offset && bytes.HasPrefix(head[kind.offset:], []byte(kind.magic)) {
			return nil, needsFFmpeg(in.name, kind.name)
		}
	}
	switch string(head[:min(4, len(head))]) {
	case "RIFF", "RIFX", "RF64", "BW64":
		return parseWAV(in)
	case "fLaC":
		return parseFLAC(in)
	case "IQR1":
		return parseIQR(in)
	}
	switch {
	case options.Format == "" && findMP3(in):
		return parseMP3(in)
	case tagged:
		return nil, needsFFmpeg(in.name, "this kind of audio")
	case strings.HasSuffix(in.name, sigmf.DataSuffix) && options.Format == "":
		return nil, fmt.Errorf("its description is missing; put the %s file beside it, or give --rate and --format", sigmf.MetaSuffix)
	case strings.HasSuffix(in.name, ".sigmf"):
		return nil, errors.New("it is a SigMF archive; unpack it with tar xf and name the .sigmf-meta file")
	}
	return parseRaw(in, options)
}

// skipID3 passes the tags that may stand before MP3 or FLAC.
func skipID3(in input) (tagged bool, err error) {
	const headerBytes, hasFooter = 10, 0x10
	for {
		head, _ := in.Peek(headerBytes)
		if len(head) < headerBytes || string(head[:3]) != "ID3" || head[3] > 4 {
			return tagged, nil
		}
		var size int64
		for _, b := range head[6:] {
			size = size<<7 | int64(b&0x7f)
		}
		if head[5]&hasFooter != 0 {
			size += headerBytes
		}
		if err := in.skip(headerBytes + size); err != nil {
			return true, err
		}
		tagged = true
	}
}

func needsFFmpeg(name, what string) error {
	return fmt.Errorf("%s is not read directly; pipe it in: %s", what, ffmpegCommand(name))
}

// ffmpegCommand returns a line that can be pasted into a shell.
func ffmpegCommand(name string) string {
	quoted := "'" + strings.ReplaceAll(name, "'", `'\''`) + "'"
	if name == "-" || strings.ContainsFunc(name, func(r rune) bool { return !unicode.IsPrint(r) }) {
		quoted = "FILE"
	}
	return "ffmpeg -v error -i " + quoted + " -f wav - | tickscope decode -"
}
