package gate

import (
	"math"
	"slices"

	"github.com/burstlab/burstlab/schema"
	"github.com/burstlab/burstlab/schema/results"
)

// defaultTolerance is the drift that "drift: {}" allows. It is wide enough for
// processors that round differently. Errors get a floor because they may be near
// zero. A score that rises, such as a log-likelihood, has an arbitrary zero, so
// a share of it means little and is kept small.
func defaultTolerance(r row) schema.Tolerance {
	switch r.metric.Better {
	case results.Lower:
		return schema.Tolerance{Relative: new(0.05), Absolute: new(1e-3)}
	case results.Higher:
		return schema.Tolerance{Relative: new(1e-3), Absolute: new(1e-3)}
	default:
		return schema.Tolerance{Relative: new(0.05)}
	}
}

func drift(v *Verdict, before, after []row, given schema.Tolerance) {
	pairs(before, after, func(old, now *row) {
		switch {
		case now == nil:
			v.failf("%v: the baseline has this row, and the results do not", old)
		case old == nil:
			v.failf("%v: the baseline has no such row; add it with --update-baseline", now)
		case math.IsNaN(now.value) || math.IsNaN(old.value):
			// The caller fails a missing figure, and any figure improves on none.
		default:
			tolerance := given
			if given == (schema.Tolerance{}) {
				tolerance = defaultTolerance(*now)
			}
			if allowed := allowance(tolerance, *old); now.worseThan(*old) > allowed {
				v.failf("%v: %s is worse than the baseline's %s by more than %.3g", now, now.figure(), old.figure(), allowed)
			}
		}
	})
}

func (g gate) defaultDrift() Verdict {
	tabled := func(v *view) []row {
		rows := slices.DeleteFunc(v.rows("", nil), func(r row) bool { return r.metric.Curve != nil || r.metric.Better == "" })
		// Only the first failures are printed, so the metrics that rank come first.
		slices.SortStableFunc(rows, func(a, b row) int { return b.metric.Rank - a.metric.Rank })
		return rows
	}
	before, after := tabled(g.before), tabled(g.now)
	v := Verdict{Check: "no figure is worse than the baseline", Rows: len(after)}
	if len(after) == 0 {
		v.failf("it matches nothing: the spec has no evaluator or queue with a figure to compare")
	}
	for _, r := range after {
		if math.IsNaN(r.value) {
			v.failf("%v: %s", r, r.note)
		}
	}
	drift(&v, before, after, schema.Tolerance{})
	return v
}
