//go:build static || !(linux || darwin)

package librtlsdr

func load(string) (*Library, error) { return nil, ErrStatic }
