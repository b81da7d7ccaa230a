package models

import (
	"errors"
	"math/rand/v2"
	"slices"
)

// Sampler simulates the process, starting just after an arrival.
func (m *MAP) Sampler(rng *rand.Rand) (func() Event, error) {
	if m.Rational {
		return nil, errors.New("the model is not Markovian, so it cannot be sampled")
	}
	n, classes := m.Order(), m.Classes
	if classes == nil {
		classes = []Class{{D1: m.D1}}
	}
	// Outcome (c+1)·n + j is an arrival of class c into state j; j is no arrival.
	moves, holding := make([]lottery, n), make([]float64, n)
	for i := range n {
		rates := slices.Clone(m.D0.RawRowView(i))
		holding[i], rates[i] = -1/rates[i], 0
		for _, class := range classes {
			rates = append(rates, class.D1.RawRowView(i)...)
		}
		moves[i] = newLottery(rates)
	}
	sizes := make([]lottery, len(classes))
	for c, class := range classes {
		sizes[c] = class.Sizes.lottery()
	}
	pi, _, _ := m.Embedded()
	state := newLottery(pi).draw(rng)
	return func() Event {
		var event Event
		for {
			event.Gap += rng.ExpFloat64() * holding[state]
			move := moves[state].draw(rng)
			if state = move % n; move < n {
				continue
			}
			event.Class = move/n - 1
			if shares := classes[event.Class].Sizes; shares != nil {
				event.Size = shares[sizes[event.Class].draw(rng)].Size
			}
			return event
		}
	}, nil
}

// A lottery draws an index with probability proportional to its weight.
type lottery struct {
	outcomes   []int
	cumulative []float64
}

func newLottery(weights []float64) lottery {
	var l lottery
	total := 0.0
	for i, weight := range weights {
		if weight > 0 {
			total += weight
			l.outcomes, l.cumulative = append(l.outcomes, i), append(l.cumulative, total)
		}
	}
	return l
}

func (l lottery) draw(rng *rand.Rand) int {
	last := len(l.outcomes) - 1
	i, _ := slices.BinarySearch(l.cumulative[:last], rng.Float64()*l.cumulative[last])
	return l.outcomes[i]
}
