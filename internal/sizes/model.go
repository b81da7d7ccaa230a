package sizes

import (
	"context"
	"maps"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/burstlab/burstlab/internal/markov"
	"github.com/burstlab/burstlab/models"
	"github.com/burstlab/burstlab/traces"
)

type traceKey struct{}

// OfModel returns the long-run distribution of the sizes of a model's events, in
// ascending order. It is nil for a model without sizes, and for no model. A
// trace's is shared: do not change it.
func OfModel(m models.Model) models.Sizes {
	var parts []models.Sizes
	var rates []float64
	switch m := m.(type) {
	case models.Empirical:
		// The only error is the context's.
		all, _ := traces.Once(context.Background(), m.Trace, traceKey{}, func() (models.Sizes, error) { return Of(m.Trace.Sizes), nil })
		return all
	case *models.MAP:
		pi := markov.Stationary(m.Generator())
		for _, class := range m.Classes {
			rate := 0.0
			for i, p := range pi {
				rate += p * floats.Sum(class.D1.RawRowView(i))
			}
			parts, rates = append(parts, class.Sizes), append(rates, rate)
		}
	case *models.DBMAP:
		if parts, rates = m.Sizes, []float64{1}; len(parts) > 1 {
			rates = markov.Stationary(m.P)
			floats.Mul(rates, m.Lambda)
		}
	}
	shares, total := map[int]float64{}, floats.Sum(rates)
	for i, part := range parts {
		for _, share := range part {
			shares[share.Size] += rates[i] / total * share.Probability
		}
	}
	var mixed models.Sizes
	for _, size := range slices.Sorted(maps.Keys(shares)) {
		mixed = append(mixed, models.SizeShare{Size: size, Probability: shares[size]})
	}
	return mixed
}
