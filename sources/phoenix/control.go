package phoenix

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"net"
	"strings"
	"time"

	"tickscope/sources/internal/live"
)

const (
	controlTimeout = 500 * time.Millisecond // the server has just answered on its other port
	maxLineBytes   = 4096
)

// control is the connection for commands, made when the first is sent. Each is
// a line, and answered by a line.
type control struct {
	address net.TCPAddr
	conn    net.Conn
	replies chan string
	started bool // the stream, by us
}

func controlFor(stream net.Conn) control {
	address := *stream.RemoteAddr().(*net.TCPAddr)
	address.Port--
	return control{address: address}
}

func (c *control) connect() (err error) {
	if c.conn, err = net.DialTimeout("tcp", c.address.String(), controlTimeout); err != nil {
		return fmt.Errorf("its control port, %d, cannot be reached; tune it there", c.address.Port)
	}
	c.replies = make(chan string, 1)
	go c.listen()
	return nil
}

// listen keeps reading, for the server also sends notices unasked and would block on them.
func (c *control) listen() {
	defer close(c.replies)
	lines := bufio.NewScanner(c.conn)
	lines.Buffer(nil, maxLineBytes)
	for lines.Scan() {
		if line := lines.Text(); strings.HasPrefix(line, "OK") || strings.HasPrefix(line, "ERR") {
			select {
			case c.replies <- line:
			default:
			}
		}
	}
}

func (c *control) ask(command string) error {
	if c.conn == nil {
		if err := c.connect(); err != nil {
			return err
		}
	}
	select {
	case <-c.replies: // a late one
	default:
	}
	_ = c.conn.SetWriteDeadline(time.Now().Add(live.WriteTimeout)) // a closed conn fails below
	if _, err := io.WriteString(c.conn, command+"\n"); err != nil {
		return live.Plain(err)
	}
	select {
	case reply, open := <-c.replies:
		if !open {
			return errors.New("it hung up its control port")
		}
		if !strings.HasPrefix(reply, "OK") {
			return fmt.Errorf("it refuses %s: %.80q", command, reply)
		}
		return nil
	case <-time.After(live.WriteTimeout):
		return fmt.Errorf("it does not answer %s; close any other program on its control port", command)
	}
}

// start starts the stream. If it cannot, someone else yet may, and the watchdog tells of the silence.
func (c *control) start() { c.started = c.ask("START") == nil }

func (c *control) close() {
	if c.conn == nil {
		return
	}
	if c.started {
		_ = c.ask("STOP") // the server may be gone
	}
	c.conn.Close()
}
