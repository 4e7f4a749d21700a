package clock

import (
	"strings"
	"testing"
	"testing/fstest"
)

func TestSteeringIsRefusedWithoutThePrivilegeOrBesideADaemon(t *testing.T) {
	const root, user = "Name:\tx\nCapEff:\t000001ffffffffff\n", "Name:\tx\nCapEff:\t00000000a80425fb\n"
	for _, c := range []struct{ status, other, want string }{
		{root, "/bin/sh", ""},
		{root, "chronyd -x -d", ""},
		{root, "/usr/sbin/chronyd -F 1", "chronyd (process 42)"},
		{root, "/lib/systemd/systemd-timesyncd", "systemd-timesyncd"},
		{root, "ntpd: ntp engine", "ntpd"},
		{user, "/bin/sh", "CAP_SYS_TIME"},
		{"", "/bin/sh", "CAP_SYS_TIME"},
	} {
		err := checkMaySteer(fstest.MapFS{
			"self/status": {Data: []byte(c.status)},
			"42/cmdline":  {Data: []byte(strings.ReplaceAll(c.other, " ", "\x00") + "\x00")},
		})
		if (err == nil) != (c.want == "") || err != nil && !strings.Contains(err.Error(), c.want) {
			t.Errorf("beside %q: %v, want %q", c.other, err, c.want)
		}
	}
}
