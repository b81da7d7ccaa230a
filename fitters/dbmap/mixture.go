package dbmap

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// newWeight is the share that a new Poisson starts with.
const newWeight = 0.01

// price returns what two more parameters must gain in cost, by the Bayesian
// information criterion: four times the slots times the squared Hellinger
// distance is close to a likelihood-ratio statistic.
func (h histogram) price() float64 { return math.Log(float64(h.slots)) / float64(2*h.slots) }

// grow is step 3 (section 3.3). It adds one Poisson at a time, where the
// mixture falls furthest short of the deconvolved remainder. The paper's linear
// system for the weights can make them negative; here refine sets them. It stops
// when the model is within the tolerance ε, or a Poisson gains no more than noise
// would give it.
func (t target) grow(ctx context.Context, deconvolved superposition, most int, tolerance float64) (candidate, error) {
	alone := []component{{1, 0}}
	remainder := t.convolved(deconvolved.mixture, alone)
	best := candidate{superposition: superposition{scales: deconvolved.scales, on: deconvolved.on}, cost: math.Inf(1)}
	for len(best.mixture) < most {
		lacking := floats.SubTo(make([]float64, len(remainder)), remainder, t.convolved(best.mixture, alone))
		next := candidate{cost: math.Inf(1)}
		// That peak is blind to the tail, so the best start by the cost is tried too.
		for _, mean := range []float64{t.starts[floats.MaxIdx(lacking)], t.steepest(best.superposition)} {
			fit, err := t.refine(ctx, best.with(mean))
			if err != nil {
				return best, err
			}
			if fit.cost < next.cost {
				next = fit
			}
		}
		if next.cost > best.cost-t.price() {
			break
		}
		best = next
		if floats.Distance(t.convolved(best.sources(), best.mixture), t.shares, math.Inf(1)) < tolerance*floats.Max(t.shares) {
			break
		}
	}
	return best, nil
}

// steepest returns the mean of the Poisson whose addition to s helps the
// histogram most.
func (h histogram) steepest(s superposition) float64 {
	means, sources := h.means(), s.sources()
	distances, r := make([]float64, len(means)), make([]float64, len(h.shares))
	shares := h.convolved(sources, s.mixture)
	for j, mean := range means {
		floats.AddScaledTo(r, h.convolved(sources, []component{{newWeight, mean}}), 1-newWeight, shares)
		h.hellinger(r)
		distances[j] = floats.Norm(r, 2)
	}
	return means[floats.MinIdx(distances)]
}

// with returns s with one more Poisson.
func (s superposition) with(mean float64) superposition {
	s.mixture = append(slices.Clone(s.mixture), component{newWeight, mean})
	return s
}
