package events

import (
	"slices"
	"strings"
	"unicode"
)

// A heading is a header reduced to lower-case words, without its unit.
type heading struct {
	words   []string
	name    string // the words run together
	unit    unit
	hasUnit bool
}

// words splits at punctuation and where lower case meets upper.
func words(header string) []string {
	var spaced []rune
	last := ' '
	for _, r := range header {
		if unicode.IsUpper(r) && unicode.IsLower(last) {
			spaced = append(spaced, ' ')
		}
		spaced, last = append(spaced, unicode.ToLower(r)), r
	}
	return strings.FieldsFunc(string(spaced), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
}

func squeeze(header string) string { return strings.Join(words(header), "") }

func parseHeader(header string) heading {
	h := heading{words: words(header)}
	if n := len(h.words); n > 0 {
		last := h.words[n-1]
		// A short word, as in size_min or a vector S, is a unit only in brackets.
		sure := strings.ContainsAny(header, "([") || !slices.Contains([]string{"min", "d", "h", "day", "hour", "minute", "second"}, last) && (n > 1 || len(last) > 1)
		if u, err := parseUnit(last); err == nil && sure {
			h.unit, h.hasUnit = u, true
		}
		if n > 1 && (h.hasUnit || slices.Contains([]string{"b", "byte", "bytes", "utc", "gmt", "local"}, last)) {
			h.words = h.words[:n-1]
		}
		if n = len(h.words); n > 1 && h.words[n-1] == "in" && last != "in" {
			h.words = h.words[:n-1]
		}
	}
	if h.name = strings.Join(h.words, ""); h.hasUnit && len(h.words) == 1 && h.words[0] == squeeze(header) {
		return h
	}
	for _, suffix := range []string{"millis", "micros", "nanos", "msec", "usec", "nsec", "ms", "us", "ns"} { // TIMEMS
		if stem, found := strings.CutSuffix(h.name, suffix); found && !h.hasUnit && (slices.Contains(timeNames, stem) || slices.Contains(gapNames, stem)) {
			h.name = stem
			h.unit, h.hasUnit = unitNamed(suffix)
		}
	}
	return h
}

func (h heading) has(wanted ...string) bool {
	return slices.ContainsFunc(h.words, func(word string) bool { return slices.Contains(wanted, word) })
}

// The names of each quantity, the likeliest first.
var (
	timeNames = strings.Fields(`arrivaltime arrivaltimes arrival arrivals arrivedat timestamp timestamps frametimeepoch frametimerelative
		frametime time times ts datetime epoch epochtime unixtime unixtimestamp eventtime submittime submit timeiso8601 t
		zeit zeitstempel temps tiempo tempo tijd время 时间 時刻 date datum fecha`)
	gapNames = strings.Fields(`gap gaps iat iats interarrival interarrivals interarrivaltime interarrivaltimes timegap
		frametimedeltadisplayed frametimedelta timedelta deltatime delta deltat dt timediff interval intervals`)
	sizeNames = strings.Fields(`size sizes packetsize pktsize packetlength packetlen pktlen framelen framelength framesize wirelength
		length len bytes nbytes numbytes octets iplen requestsize iosize messagesize payloadsize filesize objectsize responsesize
		responsebytes bytessent bodybytessent scbytes contentlength größe groesse länge taille tamaño размер`)
	classNames = strings.Fields(`class classes classid trafficclass mark marks label labels category priority type kind klasse classe clase`)
)

// rank returns a column's place in names, or -1.
func (c *column) rank(names []string) int {
	return max(slices.Index(names, squeeze(c.header)), slices.Index(names, parseHeader(c.header).name))
}

// bestNamed returns the usable column whose header comes first in names, or nil.
func (s *survey) bestNamed(names []string, usable func(*column) bool) *column {
	found := s.where(func(c *column) bool { return c.rank(names) >= 0 && usable(c) })
	if len(found) == 0 {
		return nil
	}
	return slices.MinFunc(found, func(a, b *column) int { return a.rank(names) - b.rank(names) })
}

// marksStart reports a header such as created_at or StartTime.
func (h heading) marksStart() bool {
	return h.has("arrival", "arrived", "submit", "submitted", "submission", "created", "creation", "start", "started", "begin", "pickup") ||
		slices.Contains([]string{"starttime", "createdat", "creationtime"}, h.name)
}

// isDuration reports a header of times that are not gaps between events.
func (h heading) isDuration() bool {
	return h.has("duration", "latency", "response", "service", "wait", "waiting", "run", "runtime", "rtt", "taken", "delay")
}
