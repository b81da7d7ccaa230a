package events

import (
	"errors"
	"fmt"
	"slices"

	"github.com/burstlab/burstlab/internal/records"
)

// A plan says how to read each row.
type plan struct {
	time, size, class *column // size and class may be nil
	gaps              bool    // the time column holds gaps
	guessed           bool    // whether it does was told from its values
	unit              unit
	filter            filter
}

const nameTheColumn = "name the column with columns: {time: N} or {gap: N} (--time, --gap)"

func newPlan(table *records.Table, o Options, e *Events) (*plan, error) {
	rows := table.Sample
	if o.Skip < len(rows) {
		rows = rows[o.Skip:]
	} else {
		rows = rows[len(rows)/2:]
	}
	s, p := newSurvey(table, rows), &plan{}
	var err error
	if p.filter, err = newFilter(s, o.Filter); err != nil {
		return nil, err
	}
	if len(p.filter) > 0 {
		if kept := slices.DeleteFunc(slices.Clone(rows), func(row records.Row) bool { return !p.filter.keeps(&row) }); len(kept) >= min(16, len(rows)-1) && len(kept) > 0 {
			s = newSurvey(table, kept)
		}
	}
	if err := p.findTime(s, o); err != nil {
		return nil, err
	}
	if err := p.checkTime(s, o); err != nil {
		return nil, err
	}
	if err := p.findUnit(s, o, e); err != nil {
		return nil, err
	}
	return p, p.findMarks(s, o, e)
}

func holdsTimes(c *column) bool { return c.content == numbers || c.content == dates }

func (p *plan) findTime(s *survey, o Options) (err error) {
	switch {
	case o.Time+o.Gap != "":
		p.gaps = o.Gap != ""
		if p.time, err = s.find(o.Time + o.Gap); err == nil && p.time.parts != nil {
			p.time = s.columns[p.time.parts[0]]
		}
	case s.table.Layout.Time > 0:
		p.time = s.columns[s.table.Layout.Time-1]
	case !p.timeByHeader(s):
		err = p.timeByValues(s, o)
	}
	if err == nil && !p.gaps && p.time.content == dates && p.time.parts == nil {
		s.pairDateAndClock(p.time)
	}
	return err
}

func (p *plan) timeByHeader(s *survey) bool {
	p.time = s.bestNamed(timeNames, holdsTimes)
	gap := s.bestNamed(gapNames, func(c *column) bool { return holdsTimes(c) && c.stamp.Date.Orders == 0 && !c.isEpoch() })
	if p.time != nil && p.time.content == numbers && p.time.trend() == scattered {
		// Beside a column of dates, a "time" that goes up and down is how long something took.
		if dated := s.where(isAbsolute); len(dated) == 1 {
			p.time = dated[0]
		}
	}
	if gap != nil && (p.time == nil || p.time.content == dates && !p.time.stamp.HasClock && s.clockBeside(p.time) == nil) {
		p.time, p.gaps = gap, true
	}
	if p.time == nil {
		starts := s.where(func(c *column) bool {
			h := parseHeader(c.header)
			return holdsTimes(c) && h.marksStart() && !h.isDuration() && (isAbsolute(c) || h.has("time", "at", "ts", "timestamp") || h.hasUnit)
		})
		if len(starts) == 1 {
			p.time = starts[0]
		}
	}
	return p.time != nil
}

// isAbsolute reports a column that can only be timestamps.
func isAbsolute(c *column) bool {
	return c.content == dates && c.stamp.Date.Orders != 0 || c.isEpoch() && c.trend() != constant
}

// timeByValues chooses a column when no header does.
func (p *plan) timeByValues(s *survey, o Options) error {
	usable := s.where(func(c *column) bool { return holdsTimes(c) && c.index+1 != s.table.Layout.Class && !notTimes(c) })
	ordered := slices.DeleteFunc(slices.Clone(usable), func(c *column) bool {
		t := c.trend()
		return t != rising && t != drifting || c != usable[0] && len(c.values) < 8
	})
	absolute := slices.DeleteFunc(slices.Clone(usable), func(c *column) bool {
		return !isAbsolute(c) || c.content == numbers && !c.movesOneWay() && len(c.values) >= 16 && c.trend() != rising && c != usable[0]
	})
	p.guessed = true
	switch {
	case len(usable) == 0:
		return s.noTimes()
	case len(absolute) == 1:
		p.time = absolute[0]
	case len(usable) == 1 && s.table.Header == nil || len(s.where(func(c *column) bool { return c.content != blank })) == 1:
		p.time = usable[0]
		return p.gapsOrTimestamps(s, o)
	case len(ordered) == 1 && (!ordered[0].whole || ordered[0] == usable[0] || parseHeader(ordered[0].header).hasUnit),
		len(ordered) > 1 && ordered[0] == usable[0] && !usable[0].whole && !slices.ContainsFunc(ordered[1:], isFractional):
		p.time = ordered[0]
	case len(ordered) == 0 && len(usable) <= 2 && isFractional(usable[0]) && !slices.ContainsFunc(usable[1:], isFractional):
		p.time = usable[0]
		return p.gapsOrTimestamps(s, o)
	default:
		return fmt.Errorf("it is not clear which column holds the times; %s; %s", s.overview(), nameTheColumn)
	}
	return nil
}

func isFractional(c *column) bool { return !c.whole }

// notTimes reports a header that says the column is something else.
func notTimes(c *column) bool {
	h := parseHeader(c.header)
	return c.content == numbers && (c.rank(sizeNames) >= 0 || c.rank(classNames) >= 0 || h.isDuration() ||
		h.has("id", "no", "number", "index", "seq", "offset", "count", "tokens", "port"))
}

func (s *survey) noTimes() error {
	if len(s.rows) == 1 && !slices.ContainsFunc(s.columns, holdsTimes) {
		return s.table.At(s.rows[0].Line, errors.New("the file holds no events: its only row has no number or date"))
	}
	if fault := s.rows[0].Fault; fault != nil {
		return s.table.At(s.rows[0].Line, fault)
	}
	return fmt.Errorf("no column holds times; %s; if one does, %s, and check separator (--separator)", s.overview(), nameTheColumn)
}

func (p *plan) gapsOrTimestamps(s *survey, o Options) error {
	c := p.time
	switch t := c.trend(); {
	case o.Sort || len(c.values) < 2 || c.content == dates:
	case t == scattered || t == constant:
		p.gaps = !c.isEpoch()
	case t != drifting && len(c.values) < 5 && c.values[0] != 0:
		return fmt.Errorf("%d rising numbers may be timestamps or gaps; say which with columns: {time: %d} or {gap: %[2]d} (--time %[2]d, --gap %[2]d)",
			len(c.values), c.index+1)
	}
	return nil
}

// pairDateAndClock joins a date and a time of day that have a column each.
func (s *survey) pairDateAndClock(c *column) {
	if clock := s.clockBeside(c); clock != nil && !c.stamp.HasClock {
		c.parts, c.stamp.HasClock = []int{c.index, clock.index}, true
	}
	if days := s.where(func(d *column) bool { return d.content == dates && !d.stamp.HasClock }); c.stamp.Date.Orders == 0 && len(days) > 0 {
		day := nearest(days, c)
		c.parts, c.stamp.Date = []int{day.index, c.index}, day.stamp.Date
	}
}

func (s *survey) clockBeside(c *column) *column {
	clocks := s.where(func(d *column) bool {
		return d.content == dates && d.stamp.Date.Orders == 0 && !parseHeader(d.header).isDuration()
	})
	if len(clocks) == 0 {
		return nil
	}
	return nearest(clocks, c)
}

func nearest(columns []*column, to *column) *column {
	distance := func(c *column) int { return max(c.index-to.index, to.index-c.index) }
	return slices.MinFunc(columns, func(a, b *column) int { return distance(a) - distance(b) })
}

// checkTime refuses the readings of the time column that would pass unnoticed.
func (p *plan) checkTime(s *survey, o Options) error {
	c := p.time
	switch {
	case c.doubt != nil && c.content == numbers:
		return fmt.Errorf(`%s in %s may have a decimal mark or a separator between thousands; `+
			`say which mark the file uses with decimal: "." or "," (--decimal)`, records.Quote(c.doubt), c)
	case c.startsOnAnotherBase():
		return s.table.At(c.lines[0], fmt.Errorf("the first time, %.16g, is on another time base than the next, %.16g; "+
			"leave the row out with skip: %d (--skip %[3]d), or correct it", c.values[0], c.values[1], o.Skip+1))
	case p.gaps && c.content == dates && c.stamp.Date.Orders != 0:
		return fmt.Errorf("%s holds dates, not gaps; name it with columns: {time: %d} (--time %[2]d)", c, c.index+1)
	case p.gaps && o.Sort:
		return fmt.Errorf("sort needs timestamps, and %s holds gaps", c)
	case p.gaps && o.Gap == "" && c.trend() == rising && len(c.values) >= 20:
		return fmt.Errorf("%s is named like gaps but never falls, like timestamps; %s", c, nameTheColumn)
	case p.guessed && s.isWrapped():
		return errors.New("the numbers rise along each row as well as down, like one list wrapped over several columns; " +
			"put one event on each line, or " + nameTheColumn)
	}
	return nil
}

// isWrapped reports a list of timestamps written several to a line, as R's write does.
func (s *survey) isWrapped() bool {
	if len(s.columns) < 3 || len(s.rows) < 3 || s.table.Header != nil {
		return false
	}
	last := 0.0
	for row := range len(s.rows) - 1 {
		for _, c := range s.columns {
			if row >= len(c.values) || c.values[row] < last {
				return false
			}
			last = c.values[row]
		}
	}
	return true
}

func (p *plan) findUnit(s *survey, o Options, e *Events) error {
	c, what, h := p.time, "timestamps", parseHeader(p.time.header)
	if p.gaps {
		what = "gaps"
	}
	p.unit, _ = parseUnit(o.Unit)
	epoch, isEpoch := c.epoch()
	source := ""
	switch {
	case c.content == dates && (p.unit.power != 0 || p.unit.factor != 1):
		return fmt.Errorf("unit is for numbers, and %s holds dates or times of day; remove it", c)
	case c.content == dates:
		e.assume("the %s are in %s, such as %s", what, c, records.Quote(c.text(&s.rows[0])))
		return nil
	case o.Unit != "" || s.table.Layout.Seconds && c.index+1 == s.table.Layout.Time:
	case h.hasUnit:
		p.unit, source = h.unit, ", by the header"
	case isEpoch && !p.gaps:
		p.unit, source = epoch, ", by their size; unit (--unit) sets another"
	default:
		source = ", as the file names no unit; unit (--unit) sets another"
	}
	switch {
	case p.guessed && p.gaps:
		e.assume("%s holds gaps, as its values do not keep rising", c)
	case p.guessed:
		e.assume("%s holds timestamps, by the trend of its values", c)
	default:
		e.assume("%s holds %s", c, what)
	}
	e.assume("times are in %s%s", p.unit.name, source)
	if c.mark == ',' {
		e.assume("the decimal mark is a comma")
	}
	return nil
}
