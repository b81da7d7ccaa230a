package tsmap

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/burstlab/burstlab/internal/parallel"
	"github.com/burstlab/burstlab/internal/random"
)

// slowestRate, per mean gap, keeps every phase within reach.
const slowestRate = 1e-12

// An estimate is where the EM algorithm ended from one start.
type estimate struct {
	rates     []float64 // of the transitions, per mean gap
	history   []float64 // the log-likelihood of a gap at the start and after each iteration
	converged bool
	stalled   bool // rounding error ended the climb early
}

func (e estimate) logLikelihood() float64 { return e.history[len(e.history)-1] }

// maximize runs the EM algorithm from each start and returns the best estimate.
func maximize(ctx context.Context, data sample, o options, seed uint64) (estimate, error) {
	estimates := make([]estimate, o.Starts)
	err := parallel.For(ctx, o.Starts, func(i int) (err error) {
		estimates[i], err = newClimber(data).climb(ctx, data.start(random.Stream(seed, "tsmap start", i), i), o)
		return err
	})
	if err != nil {
		return estimate{}, err
	}
	best := slices.MaxFunc(estimates, func(a, b estimate) int { return cmp.Compare(a.logLikelihood(), b.logLikelihood()) })
	if !(best.logLikelihood() > math.Inf(-1)) {
		return best, errors.New("the gaps span too many orders of magnitude for their likelihood to be computed; fit a window of the trace")
	}
	return best, nil
}

// start returns rates scattered about a fast root and slow leaves, at the pace of
// the gaps that follow each level. Later starts scatter more.
func (s sample) start(rng *rand.Rand, number int) (rates []float64) {
	scatter := min(0.3+0.3*float64(number), 1.5)
	for level := range s.levels {
		count, time := 1.0, 1.0
		for _, g := range s.groups {
			if g.from == terminating(level) {
				for _, at := range g.points {
					count, time = count+at.weight, time+at.weight*at.gap
				}
			}
		}
		share, pace := count/s.count, count/time
		rates = append(rates, 12*share, 4*share, 4*pace, 2*pace, pace/2, pace/8, pace/2)
	}
	for i := range rates {
		rates[i] *= math.Exp(scatter * rng.NormFloat64())
	}
	return rates
}

// A climber takes EM steps with every rate between slowestRate and fastestRate.
type climber struct {
	*expectation
	// fastestRate is a hundred to the shortest gap, past which a phase's time no
	// longer shows.
	fastestRate float64
}

func newClimber(data sample) climber {
	c := climber{expectation: newExpectation(data)}
	for _, g := range data.groups {
		c.fastestRate = max(c.fastestRate, 100/g.points[0].gap)
	}
	return c
}

func (c climber) bound(rate float64) float64 { return min(max(rate, slowestRate), c.fastestRate) }

// A step is one EM step from some rates.
type step struct {
	logLikelihood float64 // of a gap, at rates
	rates, next   []float64
	counts        []float64 // how often each transition is expected to occur
}

// step takes the E-step and the M-step. The likelihood to maximise has one peak
// in each rate, so moving a rate to its bound keeps the step an ascent.
func (c climber) step(rates []float64) step {
	c.compute(rates)
	s := step{c.logLikelihood / c.count, rates, slices.Clone(rates), make([]float64, len(rates))}
	for i, move := range c.moves {
		sum := c.flows.At(move.from, move.to)
		if move.arrival {
			sum = c.ends.At(move.to, move.from)
		}
		// A phase that is never visited, as of a level that a segment lacks, keeps its rates.
		if time := c.flows.At(move.from, move.from); time > 1e-9 {
			s.counts[i] = max(rates[i]*sum, 0)
			s.next[i] = c.bound(s.counts[i] / time)
		}
	}
	return s
}

// climb iterates until the likelihood settles. An iteration takes two EM steps,
// leaps along their path (SQUAREM, Varadhan and Roland 2008), and takes a third
// from there if the leap lost no likelihood. So the likelihood never falls.
func (c climber) climb(ctx context.Context, rates []float64, o options) (estimate, error) {
	for i := range rates {
		rates[i] = c.bound(rates[i])
	}
	current := c.step(rates)
	e := estimate{history: []float64{current.logLikelihood}}
	longest := 2.0 // leap
	for calm := 0; len(e.history) <= o.Iterations && !e.converged; {
		if err := ctx.Err(); err != nil {
			return e, err
		}
		second := c.step(current.next)
		target, length := c.leap(current, second, longest)
		if landed := c.step(target); !(landed.logLikelihood >= second.logLikelihood) {
			longest = max(length/4, 1)
		} else if second = landed; length == longest {
			longest *= 2
		}
		next := c.step(second.next)
		gain := next.logLikelihood - current.logLikelihood
		if !(gain > 0) { // Only rounding error can do this.
			e.converged, e.stalled = true, !(gain > -1e-5)
			break
		}
		if calm++; gain >= o.Tolerance {
			calm = 0
		}
		current, e.history, e.converged = next, append(e.history, next.logLikelihood), calm == 3
	}
	e.rates = current.rates
	return e, nil
}

// leap extrapolates two steps in the logarithms of the rates. A length of 1 gives
// the second step's end. The length weighs each rate by its transitions, so that
// rates on their way to zero do not set it.
func (c climber) leap(first, second step, longest float64) (rates []float64, length float64) {
	path := func(i int) (slope, bend float64) {
		slope = math.Log(first.next[i] / first.rates[i])
		return slope, math.Log(second.next[i]/second.rates[i]) - slope
	}
	slopes, bends := 0.0, math.SmallestNonzeroFloat64
	for i, count := range second.counts {
		slope, bend := path(i)
		slopes, bends = slopes+count*slope*slope, bends+count*bend*bend
	}
	length = min(max(math.Sqrt(slopes/bends), 1), longest)
	for i, rate := range second.next {
		slope, bend := path(i)
		beyond := 2*(length-1)*slope + (length*length-1)*bend
		rates = append(rates, c.bound(rate*math.Exp(min(max(beyond, -2), 2))))
	}
	return rates, length
}
