// Package radio finds the stations' seconds and minutes in demodulated audio.
package radio
