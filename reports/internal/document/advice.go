package document

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/burstlab/burstlab/schema/results"
)

const (
	queueRank    = 80  // the least Rank of a queue's error
	poorError    = 0.5 // in decades: a factor of three
	nearlyAsGood = 1.1 // times the best model's error
)

// advice says what a user should know before relying on the best model.
func (k *ranking) advice() string {
	if len(k.criteria) == 0 {
		return ""
	}
	c, best := k.criteria[0], k.rows[0]
	var parts []string
	if c.Decades && c.Rank >= queueRank && c.scores[best.id].mean >= poorError {
		parts = append(parts, "No model here predicts these queues well.")
	}
	parts = append(parts, c.worst(best), k.rival())
	for _, r := range k.rows {
		if r.role() == Reference && c.scores[r.id].n > 0 {
			parts = append(parts, fmt.Sprintf("The first part of the trace, taken as a model of the rest, scores %s.", c.reading(r)))
		}
	}
	if c.Rank < queueRank {
		parts = append(parts, "A model that is best by this measure need not predict queues best.")
	}
	if file := k.bestRepeats(best)[0].Model; file != "" {
		parts = append(parts, "The model is in "+Clean(file)+".")
	}
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), " ")
}

// worst names the largest of the errors that a row's average is over.
func (c *criterion) worst(r *row) string {
	if c.Better != results.Lower || len(c.figures) < 2 {
		return ""
	}
	var where string
	largest := c.scores[r.id].mean
	for _, f := range c.figures {
		if cell := f.series.sample(r, f.point).cell(); cell.Valid && level(cell.Value) > level(largest) {
			if largest, where = cell.Value, f.scenario; len(f.point.at) > 0 {
				where += " at " + f.point.describe(f.series.axes)
			}
		}
	}
	if where == "" {
		return ""
	}
	return fmt.Sprintf("Its worst figure is %s, in %s.", c.spell(largest), where)
}

// rival names the smallest model that does nearly as well as the best, or else
// a runner-up that another seed could put first.
func (k *ranking) rival() string {
	c, best := k.criteria[0], k.rows[0]
	top, smallest := &c.scores[best.id], best
	others := slices.DeleteFunc(slices.Clone(k.rows[1:]), func(r *row) bool { return !r.competes() || c.scores[r.id].missing > top.missing })
	for _, r := range others {
		if states := r.fits[0].Order; c.direction() == results.Lower && c.scores[r.id].mean <= nearlyAsGood*top.mean && states > 0 && states < smallest.fits[0].Order {
			smallest = r
		}
	}
	if smallest != best {
		return fmt.Sprintf("With fewer states, %s does nearly as well: %s.", smallest.label, Number(c.scores[smallest.id].mean, c.digits()))
	}
	if len(others) > 0 {
		next := &c.scores[others[0].id]
		if math.Abs(next.mean-top.mean) < math.Hypot(top.cell().Spread, next.cell().Spread) {
			return fmt.Sprintf("Its lead over %s is within the spread over repeats.", others[0].label)
		}
	}
	return ""
}
