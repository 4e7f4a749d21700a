package cli

import "errors"

type decodeCmd struct {
	Source string `arg:"" optional:"" help:"A receiver, a file, or - for standard input."`
	sourceFlags
	ntpFlags
	limitFlags
}

func (c *decodeCmd) Run(*env) error { return errors.New("decode has no source to open yet") }
