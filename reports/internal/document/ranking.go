package document

import (
	"cmp"
	"math"
	"slices"

	"github.com/burstlab/burstlab/schema/results"
)

// A ranking orders the models of one source.
type ranking struct {
	source   *source
	criteria []*criterion // the deciding one first
	rows     []*row       // the models best first, then those without a model, then the reference
}

// A criterion is a ranked metric, averaged over scenarios and coordinates.
type criterion struct {
	results.Metric
	scenarios []string
	figures   []figure // what the average is over
	ignored   int      // points at which no model has a figure
	scores    []score
	byFit     map[*results.Fit]*tally
}

// A figure is one point of one scenario.
type figure struct {
	scenario string
	series   *series
	point    *point
}

// A score is one row's standing by one criterion.
type score struct {
	sample          // of the averages of its repeats
	missing float64 // figures, on average over the repeats
	reason  string  // the note of a missing figure
}

// A tally sums one fit's figures.
type tally struct {
	sum float64
	n   int
}

// Ranking returns the IDs of a trace's fits that gave a model, best first.
func Ranking(r *results.Results, trace string) []string {
	var ids []string
	for _, s := range newIndex(r, func(m *results.Metric) bool { return m.Rank > 0 }).sources {
		if s.Name != trace {
			continue
		}
		ranked := rank(s)
		for _, row := range ranked.rows {
			for _, fit := range ranked.bestRepeats(row) {
				if fit.Status == results.OK && !fit.Reference {
					ids = append(ids, fit.ID)
				}
			}
		}
	}
	return ids
}

// rank orders the rows of s, and sets their places.
func rank(s *source) *ranking {
	k := &ranking{source: s, criteria: criteria(s), rows: slices.Clone(s.rows)}
	slices.SortStableFunc(k.rows, func(a, b *row) int {
		if c := cmp.Or(cmp.Compare(a.role(), b.role()), min(b.fitted(), 1)-min(a.fitted(), 1)); c != 0 || len(k.criteria) == 0 || !a.competes() {
			return c
		}
		return cmp.Or(k.compare(a, b), cmp.Compare(a.fits[0].Order, b.fits[0].Order))
	})
	for place, r := range k.rows {
		r.place = place
		if r.role() == Reference {
			r.place = -1
		}
	}
	return k
}

// compare goes by the deciding criterion, and by the others in a tie. By each,
// fewer missing figures come before a better average.
func (k *ranking) compare(a, b *row) int {
	for _, c := range k.criteria {
		x, y := &c.scores[a.id], &c.scores[b.id]
		if order := cmp.Or(cmp.Compare(x.missing, y.missing), cmp.Compare(c.loss(x.mean), c.loss(y.mean))); order != 0 {
			return order
		}
	}
	return 0
}

// decidedBy reports whether the scenario has a part in the deciding criterion.
func (k *ranking) decidedBy(sc *scenario) bool {
	return len(k.criteria) > 0 && slices.Contains(k.criteria[0].scenarios, Clean(sc.Name))
}

// shows reports whether the ranking's table has all the figures of a series.
func (k *ranking) shows(s *series) bool {
	return s.Better != results.Closer && len(s.points) == 1 &&
		slices.ContainsFunc(k.criteria, func(c *criterion) bool { return len(c.figures) == 1 && c.figures[0].series == s })
}

func (k *ranking) bestRepeats(r *row) []*results.Fit {
	fits := slices.Clone(r.fits)
	if len(k.criteria) > 0 {
		c := k.criteria[0]
		slices.SortStableFunc(fits, func(a, b *results.Fit) int {
			x, y := cmp.Or(c.byFit[a], &tally{}), cmp.Or(c.byFit[b], &tally{})
			return cmp.Or(y.n-x.n, cmp.Compare(c.loss(x.sum), c.loss(y.sum)))
		})
	}
	return fits
}

func (c *criterion) loss(value float64) float64 {
	if c.Better == results.Higher {
		return -level(value)
	}
	return level(value)
}

// level rounds a figure to about nine digits, and a tiny error to zero, so that
// rounding errors decide no ranking.
func level(value float64) float64 {
	if math.Abs(value) < 1e-12 {
		return 0
	}
	fraction, exponent := math.Frexp(value)
	return math.Ldexp(math.Round(fraction*(1<<30)), exponent-30)
}

func criteria(s *source) []*criterion {
	var all []*criterion
	for _, sc := range s.scenarios {
		for _, series := range sc.series {
			if series.Rank <= 0 || series.Better == "" {
				continue
			}
			i := slices.IndexFunc(all, func(c *criterion) bool { return c.Name == series.Name })
			if i < 0 {
				i = len(all)
				all = append(all, &criterion{Metric: series.Metric, scores: make([]score, len(s.rows)), byFit: map[*results.Fit]*tally{}})
			}
			all[i].add(s, sc, series)
		}
	}
	all = slices.DeleteFunc(all, func(c *criterion) bool { return len(c.figures) == 0 })
	for _, c := range all {
		for _, r := range s.rows {
			c.average(r)
		}
	}
	slices.SortStableFunc(all, func(a, b *criterion) int { return cmp.Compare(b.Rank, a.Rank) })
	return all
}

// add takes in the points of a series at which some model has a figure. A
// metric that should be close to the trace's counts as its relative error.
func (c *criterion) add(s *source, sc *scenario, series *series) {
	before := len(c.figures)
	for _, p := range series.points {
		if c.Better == results.Closer && (!p.own.Valid || p.own.Value == 0) {
			continue
		}
		if !slices.ContainsFunc(s.rows, func(r *row) bool { return r.competes() && series.sample(r, p).cell().Valid }) {
			c.ignored++
			continue
		}
		c.figures = append(c.figures, figure{Clean(sc.Name), series, p})
		for _, r := range s.rows {
			if sample := series.sample(r, p); sample != nil {
				c.addSample(r, p, sample)
			}
		}
	}
	if len(c.figures) > before {
		c.scenarios = append(c.scenarios, Clean(sc.Name))
	}
}

func (c *criterion) addSample(r *row, p *point, sample *sample) {
	if sample.absent > 0 {
		c.scores[r.id].reason = cmp.Or(c.scores[r.id].reason, Clean(sample.note))
	}
	for i, part := range sample.parts {
		if i > 0 && part.fit == sample.parts[i-1].fit {
			continue // A figure given twice must not make up for a missing one.
		}
		if c.byFit[part.fit] == nil {
			c.byFit[part.fit] = new(tally)
		}
		if c.Better == results.Closer {
			part.value = math.Abs(part.value/p.own.Value - 1)
		}
		c.byFit[part.fit].sum += part.value
		c.byFit[part.fit].n++
	}
}

func (c *criterion) average(r *row) {
	score, missing := &c.scores[r.id], 0
	for _, fit := range r.fits {
		missing += len(c.figures)
		if t := c.byFit[fit]; t != nil {
			score.add(new(t.sum/float64(t.n)), 0, "")
			missing -= t.n
		}
	}
	score.missing = float64(missing) / float64(len(r.fits))
}
