package events

import (
	"fmt"
	"strings"

	"github.com/burstlab/burstlab/internal/decimal"
)

// A unit is factor × 10^power seconds. Keeping the power apart lets 1.5 ms and
// 0.0015 s give the same bits.
type unit struct {
	name   string
	factor float64
	power  int
}

var (
	seconds      = unit{"seconds", 1, 0}
	milliseconds = unit{"milliseconds", 1, -3}
	microseconds = unit{"microseconds", 1, -6}
	nanoseconds  = unit{"nanoseconds", 1, -9}
)

func unitNamed(word string) (unit, bool) {
	switch word {
	case "ns", "nsec", "nsecs", "nanos", "nanosecond", "nanoseconds":
		return nanoseconds, true
	case "us", "µs", "μs", "usec", "usecs", "micros", "microsecond", "microseconds":
		return microseconds, true
	case "ms", "msec", "msecs", "millis", "millisecond", "milliseconds":
		return milliseconds, true
	case "s", "sec", "secs", "second", "seconds":
		return seconds, true
	case "min", "mins", "minute", "minutes":
		return unit{"minutes", 60, 0}, true
	case "h", "hr", "hrs", "hour", "hours":
		return unit{"hours", 3600, 0}, true
	case "d", "day", "days":
		return unit{"days", 86400, 0}, true
	}
	return unit{}, false
}

// parseUnit reads a unit with an optional multiple, such as "ms" or "100ns".
func parseUnit(text string) (unit, error) {
	if text == "" {
		return seconds, nil
	}
	word := strings.TrimLeft(text, "0123456789. ")
	u, ok := unitNamed(strings.ToLower(word))
	if ok && word != text {
		multiple, valid := decimal.Parse([]byte(strings.TrimSpace(strings.TrimSuffix(text, word))), '.')
		ok = valid && multiple.Digits > 0
		for ok && multiple.Digits%10 == 0 {
			multiple = decimal.Number{Digits: multiple.Digits / 10, Exponent: multiple.Exponent + 1}
		}
		u = unit{"units of " + text, u.factor * float64(multiple.Digits), u.power + multiple.Exponent}
	}
	if !ok {
		return unit{}, fmt.Errorf("%q is not a unit of time; use ns, us, ms, s, min, h or d, or a multiple such as 100ns", text)
	}
	return u, nil
}

// epochUnit returns the unit in which x is a time from 1990 to 2040, if there is one.
func epochUnit(x float64) (unit, bool) {
	for _, e := range []struct {
		unit      unit
		low, high float64
	}{
		{unit{"seconds since 1970", 1, 0}, 6.3e8, 2.2e9},
		{unit{"milliseconds since 1970", 1, -3}, 6.3e11, 2.2e12},
		{unit{"microseconds since 1970", 1, -6}, 6.3e14, 2.2e15},
		{unit{"Windows ticks of 100 ns since 1601", 1, -7}, 1.22e17, 1.39e17},
		{unit{".NET ticks of 100 ns since the year 1", 1, -7}, 6.27e17, 6.44e17},
		{unit{"nanoseconds since 1970", 1, -9}, 6.44e17, 2.2e18},
	} {
		if x >= e.low && x < e.high {
			return e.unit, true
		}
	}
	return unit{}, false
}

func (u unit) toSeconds(n decimal.Number) float64 {
	n.Exponent += u.power
	return n.Float() * u.factor
}
