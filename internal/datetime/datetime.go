// Package datetime reads dates and times of day.
package datetime

import (
	"time"

	"github.com/burstlab/burstlab/internal/decimal"
)

// Parse reads an ISO 8601 time as seconds since 1970.
func Parse(text []byte) (decimal.Number, bool) {
	if len(text) < 19 || text[4] != '-' {
		return decimal.Number{}, false
	}
	iso := string(text[:10]) + "T" + string(text[11:])
	for _, layout := range []string{"2006-01-02T15:04:05", time.RFC3339} {
		if t, err := time.Parse(layout, iso); err == nil {
			return decimal.Number{Digits: t.UnixNano(), Exponent: -9}, true
		}
	}
	return decimal.Number{}, false
}
