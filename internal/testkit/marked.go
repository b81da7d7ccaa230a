package testkit

import (
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"

	"github.com/burstlab/burstlab/models"
	"github.com/burstlab/burstlab/traces"
)

// RandomMMAP returns a RandomMAP whose transitions differ widely in their classes.
func RandomMMAP(rng *rand.Rand, order, classes int) *models.MAP {
	unmarked := RandomMAP(rng, order)
	var marked []models.Class
	for class := range classes {
		var d1 mat.Dense
		d1.Apply(func(_, _ int, rate float64) float64 { return rate * math.Exp(rng.NormFloat64()) }, unmarked.D1)
		marked = append(marked, models.Class{Name: fmt.Sprint("class", class+1), D1: &d1})
	}
	m := models.NewMMAP(unmarked.D0, marked)
	m.Balance()
	return m
}

// UntidyMarkedTrace returns a short trace of one to four classes, each of which starts
// a gap, on a time scale from nanoseconds to days. Its gaps may be constant, mostly
// zero, heavy-tailed, in two long regimes, or fixed by the class.
func UntidyMarkedTrace(rng *rand.Rand) *traces.Trace {
	classes, unit := 1+rng.IntN(4), math.Pow(10, 14*rng.Float64()-9)
	gaps, style := classes+[]int{0, 5, 300, 3000}[rng.IntN(4)], rng.IntN(6)
	t := &traces.Trace{Gaps: make([]float64, gaps), Classes: make([]uint16, gaps+1)}
	for class := range classes {
		t.ClassNames = append(t.ClassNames, fmt.Sprint("class", class+1))
	}
	for i := range t.Gaps {
		class := i
		if i >= classes {
			class = rng.IntN(1 + rng.IntN(classes))
		}
		t.Classes[i] = uint16(class)
		t.Gaps[i] = unit * []float64{
			1, rng.ExpFloat64(), float64(rng.IntN(17)/16) * rng.ExpFloat64(), math.Pow(1-rng.Float64(), -1.2),
			rng.ExpFloat64() * float64(1+1000*(2*i/gaps)), float64(class),
		}[style]
	}
	t.Gaps[0] = unit
	return t
}
