package datetime

import (
	"strings"
	"time"
)

// zones holds hours east of UTC. A name with two meanings, such as CST, takes
// the one with summer time: a constant offset changes no gap.
var zones = map[string]int64{
	"z": 0, "ut": 0, "utc": 0, "gmt": 0, "bst": 1, "wet": 0, "west": 1, "cet": 1, "cest": 2, "met": 1, "mest": 2,
	"mez": 1, "mesz": 2, "eet": 2, "eest": 3, "msk": 3, "hkt": 8, "sgt": 8, "jst": 9, "kst": 9, "aest": 10, "aedt": 11,
	"nzst": 12, "nzdt": 13, "ast": -4, "adt": -3, "est": -5, "edt": -4, "cst": -6, "cdt": -5, "mst": -7, "mdt": -6,
	"pst": -8, "pdt": -7, "akst": -9, "akdt": -8, "hst": -10,
}

// word reads a month, a weekday, AM or PM, a zone, or a filler.
func (s *scanner) word() bool {
	var buffer [12]byte
	start, word := s.at, buffer[:0]
	for ; isLetter(s.peek(0)); s.at++ {
		if len(word) < len(buffer) {
			word = append(word, s.peek(0)|0x20)
		}
	}
	switch string(word) {
	case "t", "at", "st", "nd", "rd", "th":
		return s.count > 0
	case "am", "pm":
		return s.halfDay(word[0] == 'p')
	}
	if hours, ok := zones[string(word)]; ok && s.stamp.HasClock {
		if s.stamp.Zone == "" {
			s.stamp.Nanos -= hours * 3600e9
		}
		s.stamp.Zone = "UTC"
		return true
	}
	for i := range 12 {
		if abbreviates(word, time.Month(i+1).String()) && s.month == 0 {
			s.month = i + 1
			return s.count < 3
		}
		if i < 7 && abbreviates(word, time.Weekday(i).String()) {
			return true
		}
	}
	return s.otherZone(start)
}

func abbreviates(word []byte, name string) bool {
	return len(word) >= 3 && len(word) <= len(name) && word[0] == name[0]|0x20 && string(word[1:]) == name[1:len(word)]
}

func (s *scanner) halfDay(afternoon bool) bool {
	if s.hour == 12 {
		s.stamp.Nanos -= secondsPerDay / 2 * 1e9
	}
	if afternoon {
		s.stamp.Nanos += secondsPerDay / 2 * 1e9
	}
	return s.stamp.HasClock && s.hour <= 12
}

// otherZone takes the rest of the text as a name such as "Pacific Standard Time".
func (s *scanner) otherZone(start int) bool {
	if !s.stamp.HasClock || !s.dateComplete() || s.text[start-1] != ' ' && s.text[start-1] != '(' {
		return false
	}
	name := string(s.text[start:])
	if s.at = len(s.text); !s.hasOffset {
		s.stamp.Zone = name
	}
	return !strings.ContainsAny(name, "0123456789,;")
}
