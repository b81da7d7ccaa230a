package events

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/burstlab/burstlab/internal/decimal"
	"github.com/burstlab/burstlab/internal/records"
)

// A series grows without copying, so it leaves no garbage behind.
type series[T any] struct {
	full  [][]T
	chunk []T
}

func (s *series[T]) add(value T) {
	if len(s.chunk) == cap(s.chunk) {
		s.grow()
	}
	s.chunk = append(s.chunk, value)
}

func (s *series[T]) grow() {
	s.full, s.chunk = append(s.full, s.chunk), make([]T, 0, min(2*cap(s.chunk)+256, 1<<18))
}

func (s *series[T]) all() []T { return slices.Concat(append(s.full, s.chunk)...) }

// A timeline turns the times of the rows into gaps.
type timeline struct {
	*plan
	table *records.Table
	sort  bool

	out      series[float64]
	unsorted series[timed]
	count    int
	last     decimal.Number
	lastLine int
	carried  decimal.Number // the gaps of rows left out since the last event
	opened   bool           // a file of gaps has its first event
}

type timed struct {
	at    decimal.Number
	index int
}

func (t *timeline) add(at decimal.Number, line int) error {
	switch {
	case t.gaps && t.opened:
		if t.carried.Digits != 0 {
			at = t.carry(at)
		}
		t.out.add(t.unit.toSeconds(at))
		t.carried = decimal.Number{}
	case t.gaps:
		t.opened, t.carried = true, decimal.Number{}
	case t.sort:
		t.unsorted.add(timed{at, t.count})
	case t.count > 0:
		gap := at.Sub(t.last)
		if gap.Digits < 0 {
			return t.backwards(gap, line)
		}
		t.out.add(t.unit.toSeconds(gap))
	}
	t.last, t.lastLine = at, line
	t.count++
	return nil
}

// carry adds a gap to those that the next event will take over.
func (t *timeline) carry(gap decimal.Number) decimal.Number {
	t.carried = t.carried.Sub(decimal.Number{Digits: -gap.Digits, Exponent: gap.Exponent})
	return t.carried
}

func (t *timeline) backwards(step decimal.Number, line int) error {
	hint := ""
	if t.time.stamp.Date.Orders == 0 && t.table.Layout.Time == 0 && t.time.trend() != rising && (t.guessed || t.time.trend() == scattered) {
		hint = fmt.Sprintf(", or if the column holds gaps, columns: {gap: %d} (--gap %[1]d)", t.time.index+1)
	}
	return t.table.At(line, fmt.Errorf("time steps backwards by %.6g s from %s %d; if the events are out of order, set sort: true (--sort)%s",
		-t.unit.toSeconds(step), t.table.Place, t.lastLine, hint))
}

// finish sets the gaps, and sorts the marks along with the times.
func (t *timeline) finish(e *Events) {
	if !t.sort {
		e.Gaps = t.out.all()
		return
	}
	times := t.unsorted.all()
	t.unsorted = series[timed]{}
	steps := 0
	for i := 1; i < len(times); i++ {
		if times[i].at.Compare(times[i-1].at) < 0 {
			steps++
		}
	}
	slices.SortFunc(times, func(a, b timed) int { return cmp.Or(a.at.Compare(b.at), a.index-b.index) })
	e.Gaps = make([]float64, len(times)-1)
	for i := range e.Gaps {
		e.Gaps[i] = max(0, t.unit.toSeconds(times[i+1].at.Sub(times[i].at)))
	}
	e.Sizes, e.Classes = reorder(e.Sizes, times), reorder(e.Classes, times)
	e.assume("the events are sorted by time; steps backwards in the file: %d", steps)
}

func reorder[T any](marks []T, order []timed) []T {
	sorted := slices.Clone(marks)
	for i := range sorted {
		sorted[i] = marks[order[i].index]
	}
	return sorted
}
