package events

import (
	"errors"
	"fmt"
	"math/bits"
	"slices"

	"github.com/burstlab/burstlab/internal/datetime"
	"github.com/burstlab/burstlab/internal/decimal"
	"github.com/burstlab/burstlab/internal/records"
)

const (
	day  = 86400e9 // in nanoseconds
	year = 365 * day
)

// A calendar passes dates to a timeline. While they may be day first or month
// first, it holds them back until some date settles that.
type calendar struct {
	timeline *timeline
	orders   datetime.Order // that fit every date so far
	held     []datedRow
	first    datetime.Stamp
	started  bool
	doubtful bool   // some date had two readings
	example  string // the last held date that differs from the one before

	last, shift int64 // in nanoseconds, for times that wrap
	wraps       int
}

type datedRow struct {
	date  datetime.Date
	nanos int64
	line  int
}

// ownsOrder reports a date that starts with its year in full, or is no date.
func ownsOrder(d datetime.Date) bool { return d.Orders == 0 || d.Numbers[0] >= 100 }

// check reports a stamp that cannot be compared with the ones before.
func (c *calendar) check(s datetime.Stamp, text []byte) error {
	if !c.started {
		c.first, c.started = s, true
	}
	switch {
	case s.Zone != c.first.Zone:
		return &badRow{cause: fmt.Sprintf("%s and the first row differ in time zone, by an unknown offset", records.Quote(text)),
			remedy: ", or give every time a numeric offset"}
	case s.HasYear != c.first.HasYear || (s.Date.Orders == 0) != (c.first.Date.Orders == 0):
		return &badRow{cause: records.Quote(text) + " and the first row do not both have a full date", partial: true}
	case !ownsOrder(s.Date) && s.Date.Orders&c.orders == 0:
		return &badRow{cause: fmt.Sprintf("%s is not %s, as the dates are taken to be", records.Quote(text), orderNames(c.orders)),
			remedy: ", or check dates (--dates)"}
	}
	return nil
}

func (c *calendar) add(s datetime.Stamp, text []byte, line int) error {
	row := datedRow{s.Date, s.Nanos, line}
	if !ownsOrder(s.Date) {
		c.orders &= s.Date.Orders
		c.doubtful = true
	}
	if bits.OnesCount8(uint8(c.orders)) > 1 && c.doubtful {
		if n := len(c.held); n == 0 || c.held[n-1].date != s.Date {
			c.example = records.Quote(text)
		}
		c.held = append(c.held, row)
		return nil
	}
	if err := c.release(); err != nil {
		return err
	}
	return c.pass(row)
}

func (c *calendar) release() error {
	for _, row := range c.held {
		if err := c.pass(row); err != nil {
			return err
		}
	}
	c.held = nil
	return nil
}

func (r datedRow) seconds(order datetime.Order) decimal.Number {
	if ownsOrder(r.date) {
		order = datetime.YearFirst
	}
	return r.date.Seconds(order, r.nanos)
}

// pass lets a time of day run on past midnight, and a date with no year past New Year.
func (c *calendar) pass(row datedRow) error {
	at := row.seconds(c.orders)
	if !c.first.HasYear && !c.timeline.gaps {
		period := int64(year)
		if row.date.Orders == 0 {
			period = day
		}
		switch step := at.Digits - c.last; {
		case c.timeline.count == 0 || c.shift > 200*year:
		case step < -period*3/4 && step > -period:
			c.shift, c.wraps = c.shift+period, c.wraps+1
		case step > period/24*23 && c.shift > 0: // out of order across the wrap
			c.shift, c.wraps = c.shift-period, c.wraps-1
		}
		c.last, at.Digits = at.Digits, at.Digits+c.shift
	}
	return c.timeline.add(at, row.line)
}

// finish passes the dates still held if every reading gives the same gaps, and else asks.
func (c *calendar) finish(e *Events) error {
	if len(c.held) > 0 {
		chosen := c.orders & -c.orders
		for other := chosen << 1; other <= datetime.YearFirst; other <<= 1 {
			offset := func(r datedRow) int64 { return r.seconds(other).Digits - r.seconds(chosen).Digits }
			if c.orders&other != 0 && (c.timeline.count > 0 || slices.ContainsFunc(c.held, func(r datedRow) bool { return offset(r) != offset(c.held[0]) })) {
				return c.timeline.table.At(c.lineOfExample(), errors.New("dates such as "+c.example+" may be "+orderNames(c.orders)+
					"; say which with dates: "+orderNames(chosen)+" (--dates "+orderNames(chosen)+") or the like"))
			}
		}
		c.orders = chosen
		if err := c.release(); err != nil {
			return err
		}
	} else if c.doubtful {
		e.assume("the dates are %s", orderNames(c.orders))
	}
	c.report(e)
	return nil
}

func (c *calendar) lineOfExample() int {
	i := len(c.held) - 1
	for i > 0 && c.held[i-1].date == c.held[i].date {
		i--
	}
	return c.held[i].line
}

func (c *calendar) report(e *Events) {
	dated := c.first.Date.Orders != 0
	switch {
	case c.timeline.gaps:
	case !dated:
		e.assume("the times have no date, and two parts are hours and minutes unless they have a fraction")
	case !c.first.HasYear:
		e.assume("the dates have no year, and are read as in one of 365 days")
	case c.first.Zone == "" && c.first.HasClock:
		e.assume("the times have no zone, and are read as if the clocks never changed")
	}
	if c.wraps > 0 && dated {
		e.warn("a step from December to January is taken for a new year")
	} else if c.wraps > 0 {
		e.warn("a step back of over 18 hours is taken for midnight; there are %d", c.wraps)
	}
}

func orderNames(orders datetime.Order) string {
	names := ""
	for i, name := range []string{"day-first", "month-first", "year-first"} {
		if orders&(1<<i) != 0 {
			names += " or " + name
		}
	}
	return names[len(" or "):]
}
