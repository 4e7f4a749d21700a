package sim

import "tickscope/engine/wwv"

// What each station sends in seconds 1 to 44 of each minute of the hour:
// a tone of 500, 600 or 440 Hz (5, 6, 4), a bulletin (v), the test signal (t),
// or nothing while the other station speaks.
var schedule = [wwv.Stations]string{
	wwv.WWV:  "v6465656tv" + "v656vvv6v6" + "565656565." + "v656565656" + "565......." + "..5656565.",
	wwv.WWVH: ".4656565.." + ".565......" + "656565656v" + ".565656565" + "656vvvvvtv" + "vv6565656v",
}

const programmeEndS = 45

// announcementS is when each station speaks the time, in seconds of the minute.
var announcementS = [wwv.Stations][2]float64{wwv.WWV: {52.5, 59.6}, wwv.WWVH: {45.2, 52.3}}

// programme adds the tones, the voice and the test signal.
func (b broadcast) programme(s score, now label) score {
	second := float64(now.second)
	voice := newRandom(b.signal.Seed, forVoice, uint64(b.station), uint64(now.minute.Unix()), uint64(now.second))
	if fromS, toS := announcementS[b.station][0]-second, announcementS[b.station][1]-second; fromS < 1 && toS > 0 {
		return s.play(speechTape(), max(fromS, 0), min(toS, 1), voice)
	}
	if now.second >= programmeEndS {
		return s
	}
	switch kind := schedule[b.station][now.minute.Minute()]; kind {
	case 'v':
		return s.play(speechTape(), 0, 1, voice)
	case 't':
		return testSignal(s, now.second, voice)
	case '4':
		if now.minute.Hour() > 0 { // the first hour of the day has no 440 Hz
			return s.tone(0, 1, 440, toneLevel)
		}
	case '5', '6':
		hz := 100 * float64(kind-'0')
		return s.tone(0, 1, hz, toneLevel).tone(0, 1, 2*hz, b.signal.ToneHarmonic)
	}
	return s
}

// testSignal adds one second of the signal for ionospheric research. It has
// that signal's kinds of sound, moved down to lie within 3.4 kHz.
func testSignal(s score, second int, r random) score {
	switch {
	case second < 10:
		return s.play(speechTape(), 0, 1, r)
	case second < 12, second == 40, second == 41:
		return s.play(hissTape(), 0, 1, r)
	case second >= 13 && second < 23:
		return toneComb(s, amplitude(-3*float64(second-13)))
	case second >= 24 && second < 32:
		return chirps(s, second-24)
	case second == 34, second == 35:
		for i := range 5 {
			hz := 1000 + 1500*float64(second-34)
			s = s.burst(0.1+0.2*float64(i), 1/hz, hz)
		}
	}
	return s
}

func toneComb(s score, level float64) score {
	for _, hz := range [...]float64{1000, 1200, 2000, 3000} {
		s = s.tone(0, 1, hz, level/4)
	}
	return s
}

// chirps adds three short sweeps or one long one, rising for four seconds and then falling.
func chirps(s score, step int) score {
	count, lengthS := 3, 0.05
	if step%4 > 0 {
		count, lengthS = 1, 1
	}
	for i := range count {
		fromS := 0.15 * float64(i)
		n := note{fromS: fromS, toS: fromS + lengthS, zeroS: fromS, hzPerS: topHz / lengthS, amplitude: toneLevel}
		if step >= 4 {
			n.hz, n.hzPerS = topHz, -n.hzPerS
		}
		s = append(s, n)
	}
	return s
}
