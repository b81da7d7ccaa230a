package dbmap

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/burstlab/burstlab/models"
)

// A superposition is the M2^L-dMMPP: an on-off source for each of L time scales,
// and a chain of M states without memory.
type superposition struct {
	scales  []timeScale
	on      []float64 // the probability that each source is on: π₂
	mixture []component
}

// peak returns the mean count of source l when it is on (eq. 30).
func (s superposition) peak(l int) float64 {
	return math.Sqrt(s.scales[l].variance / (s.on[l] * (1 - s.on[l])))
}

// sources returns the distribution of the sources' joint count. Bit l of a
// component's index says whether source l is on.
func (s superposition) sources() []component {
	joint := []component{{1, 0}}
	for l, on := range s.on {
		for i, c := range joint {
			joint = append(joint, component{c.weight * on, c.mean + s.peak(l)})
			joint[i].weight *= 1 - on
		}
	}
	return joint
}

// chain returns the transition matrix of the sources' joint state.
func (s superposition) chain() *mat.Dense {
	p := mat.NewDense(1, 1, []float64{1})
	for l, on := range s.on {
		moving := -math.Expm1(-s.scales[l].decay)
		up, down := on*moving, (1-on)*moving
		var product mat.Dense
		product.Kronecker(mat.NewDense(2, 2, []float64{1 - up, up, down, 1 - down}), p)
		p = &product
	}
	return p
}

// model multiplies the chains out (eqs. 12, 13 and 20), and scales their rates
// to the given mean count. State i M + j has the sources in state i and the
// mixture in state j.
func (s superposition) model(slot, mean float64) *models.DBMAP {
	memoryless := mat.NewDense(len(s.mixture), len(s.mixture), nil)
	memoryless.Apply(func(_, j int, _ float64) float64 { return s.mixture[j].weight }, memoryless)
	m := &models.DBMAP{Slot: slot, P: &mat.Dense{}}
	m.P.Kronecker(s.chain(), memoryless)
	own := 0.0
	for _, source := range s.sources() {
		for _, c := range s.mixture {
			m.Lambda = append(m.Lambda, source.mean+c.mean)
			own += source.weight * c.weight * (source.mean + c.mean)
		}
	}
	floats.Scale(mean/own, m.Lambda)
	return m
}

// padded returns the same process with more states: each new one is a copy of an
// old one, and they share its probability.
func padded(m *models.DBMAP, order int) *models.DBMAP {
	n := m.Order()
	out := &models.DBMAP{Slot: m.Slot, P: mat.NewDense(order, order, nil), Lambda: m.Lambda, Sizes: m.Sizes}
	out.P.Apply(func(i, j int, _ float64) float64 { return m.P.At(i%n, j%n) / float64((order-1-j%n)/n+1) }, out.P)
	for i := n; i < order; i++ {
		if out.Lambda = append(out.Lambda, m.Lambda[i%n]); len(m.Sizes) > 1 {
			out.Sizes = append(out.Sizes, m.Sizes[i%n])
		}
	}
	return out
}
