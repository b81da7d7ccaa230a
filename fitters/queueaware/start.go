package queueaware

import (
	"math"
	"math/rand/v2"
)

func logUniform(rng *rand.Rand, low, high float64) float64 {
	return low * math.Pow(high/low, rng.Float64())
}

// A regime is a run of states, first to last, that makes gaps at some mean rate.
type regime struct {
	first, last int
	rate        float64
}

func (g regime) size() int { return g.last - g.first + 1 }

// regular makes Erlang gaps: the nearest that a MAP comes to a minimum gap.
func (g regime) regular(x rates) {
	rate := g.rate * float64(g.size())
	for i := g.first; i < g.last; i++ {
		*x.hidden(i, i+1) = rate
	}
	*x.arrival(g.last, g.first) = rate
}

// mixed makes hyperexponential gaps.
func (g regime) mixed(x rates, rng *rand.Rand) {
	for i := g.first; i <= g.last; i++ {
		rate := g.rate * logUniform(rng, 0.4, 3)
		for j := g.first; j <= g.last; j++ {
			*x.arrival(i, j) = rate * rng.Float64() * 2 / float64(g.size())
		}
	}
}

// batched makes a pause and then a quick batch, each in stages, as a coarse clock
// does. Its gaps are negatively correlated. It needs two states.
func (g regime) batched(x rates, t *target, rng *rand.Rand) {
	pauses := max(int(float64(g.size())*(0.2+0.5*rng.Float64())), 1)
	stages := float64(g.size() - pauses)
	batch := max((1+t.scv)*logUniform(rng, 0.3, 1), 1.5)
	quick, onward := t.fastest*logUniform(rng, 0.03, 0.5), min(stages/batch, 0.9)
	for i := g.first; i <= g.last; i++ {
		next := g.first + (i+1-g.first)%g.size()
		if i < g.first+pauses {
			*x.hidden(i, next) = g.rate * float64(pauses) / batch
			continue
		}
		*x.arrival(i, i), *x.arrival(i, next) = quick*(1-onward), quick*onward
		if batch < stages {
			*x.arrival(i, g.first) += quick / stages
		}
	}
}

// plainStart returns one regime of n states, of the kind that the gaps suggest.
func plainStart(t *target, n int, rng *rand.Rand) rates {
	x, g := newRates(n), regime{0, n - 1, 1}
	switch {
	case t.scv < 1:
		g.regular(x)
	case t.ties > 0.3 && n > 1:
		g.batched(x, t, rng)
	default:
		g.mixed(x, rng)
	}
	return x
}

// start returns a random model of n states: regimes from slow to fast, which
// switch along a line or round a ring. Faster regimes are rarer and shorter.
func start(t *target, n int, rng *rand.Rand) rates {
	x, ring := newRates(n), rng.IntN(3) == 0
	sizes, spread := []int{1, 2, 2, 2, 3, 3, 4, n / 2, n}, logUniform(rng, 2, 6)*math.Sqrt(1+t.scv)
	batches := rng.Float64() < 0.1+0.6*t.ties
	if batches {
		sizes, spread = []int{4, n / 2, n - 2, n - 1, n, n}, logUniform(rng, 1.5, 4)
	}
	size := min(max(sizes[rng.IntN(len(sizes))], 1), n)
	count, regularity := (n+size-1)/size, rng.IntN(3)
	for k := range count {
		place := 0.5
		if count > 1 {
			place = float64(k) / float64(count-1)
		}
		g := regime{k * size, min((k+1)*size, n) - 1, math.Pow(spread, place-0.4)}
		switch {
		case batches && g.size() > 1:
			g.batched(x, t, rng)
		case regularity == 0, regularity == 1 && 2*k >= count, regularity == 2 && rng.IntN(2) == 0:
			g.regular(x)
		default:
			g.mixed(x, rng)
		}
		leave := g.rate / (math.Pow(3*t.longest, 1-place) * math.Pow(5, place) * logUniform(rng, 0.3, 3))
		up, down := leave*math.Pow(0.1, place)/2, leave
		if ring {
			up, down = leave, 0
		}
		for i := g.first; i <= g.last && count > 1; i++ {
			if ring || k < count-1 {
				*x.hidden(i, (g.last+1)%n) += up
			}
			if k > 0 {
				*x.hidden(i, g.first-size) += down
			}
		}
	}
	return x
}
