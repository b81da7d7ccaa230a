package tsmap

import (
	"maps"
	"math"
	"slices"

	"github.com/burstlab/burstlab/traces"
)

const (
	// shortestGap, in mean gaps, is what any shorter one is taken to be.
	shortestGap = 1e-9
	// binShift leaves a number's exponent and three bits: eight bins an octave.
	binShift = 49
)

// A point stands for weight gaps of about this length, in mean gaps.
type point struct{ gap, weight float64 }

// A group holds the gaps that start in one phase and end in another (Table 4).
type group struct {
	from, to int
	points   []point
}

// A sample is the data of the EM algorithm.
type sample struct {
	levels      int
	unit        float64 // the mean gap
	groups      []group
	count, time float64 // the points' total weight and length
}

// newSample condenses a trace with classes, so that an iteration's cost does not
// grow with its length. The gaps of a group are put in bins, and each bin becomes
// the two points that have its count and first three moments: Gauss's rule for
// the sum of its log-likelihoods, which then errs by about 1e-7 a gap.
//
// If the trace ends in another level than it starts in, one mean gap leads back.
// Every level is then left as often as it is entered, so that the fit has one
// steady state, with the trace's rate and shares of levels.
func newSample(t *traces.Trace) sample {
	s := sample{levels: len(t.ClassNames), unit: t.Moment(1)}
	bins := map[uint64]*bin{} // by the two levels and then the gap
	add := func(from, to uint16, gap float64) {
		key := uint64(from)<<48 | uint64(to)<<32 | math.Float64bits(gap)>>binShift
		b := bins[key]
		if b == nil {
			b = &bin{origin: gap}
			bins[key] = b
		}
		b.add(gap)
		s.count, s.time = s.count+1, s.time+gap
	}
	for i, gap := range t.Gaps {
		add(t.Classes[i], t.Classes[i+1], max(gap/s.unit, shortestGap))
	}
	if first, last := t.Classes[0], t.Classes[len(t.Gaps)]; first != last {
		add(last, first, 1)
	}
	keys := slices.Sorted(maps.Keys(bins))
	for i, key := range keys {
		if i == 0 || key>>32 != keys[i-1]>>32 {
			s.groups = append(s.groups, group{from: terminating(int(key >> 48)), to: terminating(int(uint16(key >> 32)))})
		}
		g := &s.groups[len(s.groups)-1]
		g.points = append(g.points, bins[key].points()...)
	}
	return s
}

// A bin sums the powers 0 to 3 of its gaps' distances from the first of them.
type bin struct {
	origin float64
	sums   [4]float64
}

func (b *bin) add(gap float64) {
	d := gap - b.origin
	b.sums[0]++
	b.sums[1] += d
	b.sums[2] += d * d
	b.sums[3] += d * d * d
}

func (b *bin) points() []point {
	count := b.sums[0]
	mean, second, third := b.sums[1]/count, b.sums[2]/count, b.sums[3]/count
	variance, centre := second-mean*mean, b.origin+mean
	if variance <= 1e-14*centre*centre {
		return []point{{centre, count}}
	}
	shift := (third - 3*mean*second + 2*mean*mean*mean) / (2 * variance)
	spread := math.Sqrt(variance + shift*shift)
	return []point{
		{centre + shift - spread, count * (spread + shift) / (2 * spread)},
		{centre + shift + spread, count * (spread - shift) / (2 * spread)},
	}
}
