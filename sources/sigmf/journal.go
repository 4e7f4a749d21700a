package sigmf

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"tickscope/engine/measure"
	"tickscope/engine/ntp"
)

const maxLineBytes = 64 << 10

// Mark is one line of the journal: something that happened once Sample samples had been recorded.
type Mark struct {
	Sample  int64     `json:"sample"`
	Start   *Tuning   `json:"start,omitempty"`   // a stream begins
	Gap     string    `json:"gap,omitempty"`     // why samples are missing here
	Arrival *Stamp    `json:"arrival,omitempty"` // of the sample before
	NTP     *Exchange `json:"ntp,omitempty"`
}

// Marks returns a recording's marks in order, and then io.EOF.
type Marks func() (Mark, error)

// Tuning is where a stream lies. Zero means unknown.
type Tuning struct {
	CenterHz  float64 `json:"center_hz,omitempty"`
	StationHz float64 `json:"station_hz,omitempty"`
}

// Stamp is a measure.HostTime as it is stored.
type Stamp struct {
	WallNs int64 `json:"wall_ns"`
	MonoNs int64 `json:"mono_ns"`
}

// Exchange is an ntp.Exchange as it is stored. It is a type of its own so that
// the engine's can change and old recordings still open.
type Exchange struct {
	Peer             string  `json:"peer"`
	Sent             Stamp   `json:"sent"`
	Received         Stamp   `json:"received"`
	Missed           bool    `json:"missed,omitempty"`
	Failure          string  `json:"failure,omitempty"`
	ServerReceivedNs int64   `json:"server_received_ns,omitempty"`
	ServerSentNs     int64   `json:"server_sent_ns,omitempty"`
	Leap             uint8   `json:"leap,omitempty"`
	Stratum          uint8   `json:"stratum,omitempty"`
	PrecisionS       float64 `json:"precision_s,omitempty"`
	RootDelayS       float64 `json:"root_delay_s,omitempty"`
	RootDispersionS  float64 `json:"root_dispersion_s,omitempty"`
	RefID            string  `json:"refid,omitempty"`
	Kiss             string  `json:"kiss,omitempty"`
}

func storeExchange(x ntp.Exchange) *Exchange {
	return &Exchange{
		Peer: x.Peer, Sent: Stamp(x.Sent), Received: Stamp(x.Received), Missed: x.Missed, Failure: x.Failure,
		ServerReceivedNs: x.ServerReceivedNs, ServerSentNs: x.ServerSentNs, Leap: x.Leap, Stratum: x.Stratum,
		PrecisionS: x.PrecisionS, RootDelayS: x.RootDelayS, RootDispersionS: x.RootDispersionS, RefID: x.RefID, Kiss: x.Kiss,
	}
}

// Restore returns the exchange as the engine takes it.
func (x *Exchange) Restore() ntp.Exchange {
	return ntp.Exchange{
		Peer: x.Peer, Sent: measure.HostTime(x.Sent), Received: measure.HostTime(x.Received), Missed: x.Missed, Failure: x.Failure,
		ServerReceivedNs: x.ServerReceivedNs, ServerSentNs: x.ServerSentNs, Leap: x.Leap, Stratum: x.Stratum,
		PrecisionS: x.PrecisionS, RootDelayS: x.RootDelayS, RootDispersionS: x.RootDispersionS, RefID: x.RefID, Kiss: x.Kiss,
	}
}

// ReadJournal reads marks as they are asked for. A last line that a crash cut short is left out.
func ReadJournal(r io.Reader) Marks {
	lines := bufio.NewReaderSize(asText(r), maxLineBytes)
	var number int
	var last int64
	return func() (mark Mark, err error) {
		var line []byte
		for len(line) == 0 && err == nil {
			line, err = lines.ReadSlice('\n')
			line = bytes.Trim(line, " \t\r\n\x00") // a power cut can leave zeros
			number++
			if len(line) == 0 && errors.Is(err, bufio.ErrBufferFull) {
				err = nil
			}
		}
		switch {
		case json.Unmarshal(line, &mark) == nil && mark.Sample >= last:
			last = mark.Sample
			return mark, nil
		case errors.Is(err, bufio.ErrBufferFull), bytes.ContainsRune(line, '\r'): // many lines run together, and no cut one
		case err != nil:
			return Mark{}, err
		}
		return Mark{}, fmt.Errorf("line %d of its journal is damaged; delete that line, or move the %s file away to replay the samples alone", number, JournalSuffix)
	}
}
