// Package refid turns a server's reference ID, which is a stranger's bytes, into harmless text.
package refid

import (
	"encoding/binary"
	"net/netip"
	"strings"
)

// longest is that of an IPv4 address as text.
const longest = len("255.255.255.255")

// Text returns a packet's reference ID: a name up to stratum 1, an address above.
func Text(id uint32, stratum uint8) string {
	var raw [4]byte
	binary.BigEndian.PutUint32(raw[:], id)
	name := Letters(string(raw[:]))
	if stratum > 1 || stratum == 1 && name == "" && id != 0 { // chronyd's local clock is 127.127.1.1
		return netip.AddrFrom4(raw).String()
	}
	return name
}

// Letters returns the visible ASCII of a reference ID.
func Letters(id string) string {
	visible := strings.Map(func(r rune) rune {
		if r <= ' ' || r > '~' {
			return -1
		}
		return r
	}, id)
	return visible[:min(len(visible), longest)]
}
