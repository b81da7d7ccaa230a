package queueaware

import "math/rand/v2"

// merged returns the rates with state k lumped into another, given the stationary
// phases. The flows between states, and so the mean gap, stay as they are.
func (r rates) merged(k, into int, phases []float64) rates {
	renamed := func(i int) int {
		if i == k {
			i = into
		}
		if i > k {
			i--
		}
		return i
	}
	x := newRates(r.n - 1)
	for i := range r.n {
		from, share := renamed(i), 1.0
		if i == k || i == into {
			share = phases[i] / (phases[k] + phases[into])
		}
		for j := range r.n {
			*x.arrival(from, renamed(j)) += share * *r.arrival(i, j)
			if from != renamed(j) {
				*x.hidden(from, renamed(j)) += share * *r.hidden(i, j)
			}
		}
	}
	return x
}

// split returns the rates with one more state, made from a random one in a random way.
func (r rates) split(t *target, rng *rand.Rand) rates {
	s, way := rng.IntN(r.n), rng.IntN(4)
	switch {
	case way == 0 && r.n > 1:
		return r.staged(s)
	case way == 1:
		return r.phased(s)
	case way == 2 && r.n > 1:
		return r.branched(s, rng)
	}
	return r.interrupted(s, t, rng)
}

// leaving returns the rate from s to other states.
func (r rates) leaving(s int) float64 {
	sum := 0.0
	for j := range r.n {
		if j != s {
			sum += *r.hidden(s, j) + *r.arrival(s, j)
		}
	}
	return sum
}

// twinned returns the rates with a last state that nothing enters yet. The rates
// from s to other states are scaled by ofState, and copied to the twin by ofTwin.
func (r rates) twinned(s int, ofState, ofTwin float64) (x rates, twin int) {
	x, twin = newRates(r.n+1), r.n
	for j := range r.n {
		for i := range r.n {
			*x.hidden(i, j), *x.arrival(i, j) = *r.hidden(i, j), *r.arrival(i, j)
		}
		if hidden, arrival := *r.hidden(s, j), *r.arrival(s, j); j != s {
			*x.hidden(s, j), *x.hidden(twin, j) = ofState*hidden, ofTwin*hidden
			*x.arrival(s, j), *x.arrival(twin, j) = ofState*arrival, ofTwin*arrival
		}
	}
	return x, twin
}

// staged gives a visit to s two stages, so that its length varies less.
func (r rates) staged(s int) rates {
	x, twin := r.twinned(s, 0, 2)
	onward, loop := 2*r.leaving(s), *r.arrival(s, s)
	counted := min(onward, loop)
	*x.arrival(s, s), *x.arrival(twin, twin) = loop-counted, loop
	*x.arrival(s, twin), *x.hidden(s, twin) = counted, onward-counted
	return x
}

// phased gives each gap in s two phases, so that it varies less.
func (r rates) phased(s int) rates {
	x, twin := r.twinned(s, 0, 2)
	loop := *r.arrival(s, s)
	*x.arrival(s, s), *x.hidden(s, twin), *x.arrival(twin, s) = 0, 2*(r.leaving(s)+loop), 2*loop
	return x
}

// branched sends some of the visits to s to a state that differs from it a little.
// It needs two states.
func (r rates) branched(s int, rng *rand.Rand) rates {
	x, twin := r.twinned(s, 1, logUniform(rng, 0.5, 2))
	*x.arrival(twin, twin) = *r.arrival(s, s) * logUniform(rng, 0.7, 1.4)
	share := logUniform(rng, 0.05, 0.5)
	for i := range r.n {
		if hidden, arrival := *r.hidden(i, s), *r.arrival(i, s); i != s {
			*x.hidden(i, s), *x.hidden(i, twin) = (1-share)*hidden, share*hidden
			*x.arrival(i, s), *x.arrival(i, twin) = (1-share)*arrival, share*arrival
		}
	}
	return x
}

// interrupted adds rare episodes of Poisson arrivals to s.
func (r rates) interrupted(s int, t *target, rng *rand.Rand) rates {
	x, twin := r.twinned(s, 1, 0)
	rate := logUniform(rng, 0.3, 10)
	back := rate / logUniform(rng, 1, t.longest)
	*x.arrival(twin, twin), *x.hidden(twin, s) = rate, back
	*x.hidden(s, twin) = back * logUniform(rng, 0.01, 0.3) / max(1, rate*rate)
	return x
}
