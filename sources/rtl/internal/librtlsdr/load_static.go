//go:build static || !(linux || darwin)

package librtlsdr

func load() (*Library, error) { return nil, ErrStatic }
