package moments

import (
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// A phaseType is the distribution of the gaps, (π, D0).
type phaseType struct {
	pi         []float64
	d0         *mat.Dense
	unfinished bool // its search stopped at the iteration limit
}

// exits returns −D0 e, without the dust of rounding.
func (d phaseType) exits() []float64 {
	exits := make([]float64, len(d.pi))
	for i := range exits {
		if rate := -floats.Sum(d.d0.RawRowView(i)); rate > -1e-14*d.d0.At(i, i) {
			exits[i] = rate
		}
	}
	return exits
}

// spreadExits changes an upper triangular representation with ascending rates into
// one of the same distribution with more exit states (section 4.1). With a single
// exit state, as in the canonical form, successive gaps are independent whatever D1 is.
//
// Each step replaces state i by a mixture of itself and t parts of a later state j,
// which is a similarity transformation. It makes t as large as keeps every rate
// non-negative, but takes at most the given share of j's starting probability
// unless that frees i from j altogether, so that j remains an entry state. A
// distribution that is a mixture of exponentials comes out as one.
func (d phaseType) spreadExits(share float64) {
	a, n := d.d0, len(d.pi)
	for i := range n {
		for j := i + 1; j < n; j++ {
			if a.At(i, j) == 0 {
				continue
			}
			faster := a.At(i, i) - a.At(j, j)
			t := min(a.At(i, j)/faster, 1e12)
			if t*d.pi[i] >= d.pi[j] && d.pi[i] > 0 {
				t = share * d.pi[j] / d.pi[i]
			}
			for k := range i {
				if a.At(k, i) > 0 {
					t = min(t, a.At(k, j)/a.At(k, i))
				}
			}
			d.pi[i], d.pi[j] = d.pi[i]*(1+t), remainder(d.pi[j], t*d.pi[i])
			for k := range i {
				a.Set(k, j, remainder(a.At(k, j), t*a.At(k, i)))
				a.Set(k, i, a.At(k, i)*(1+t))
			}
			a.Set(i, j, remainder(a.At(i, j), t*faster))
			floats.AddScaled(a.RawRowView(i)[j+1:], t, a.RawRowView(j)[j+1:])
			floats.Scale(1/(1+t), a.RawRowView(i)[i+1:])
		}
	}
}

// remainder returns a − b, or 0 if that is only rounding.
func remainder(a, b float64) float64 {
	if a-b < 1e-14*a {
		return 0
	}
	return a - b
}

// widen returns the same distribution with n states, by splitting the likeliest
// entry states in two. The twins can differ in their classes and their successors.
func (d phaseType) widen(n int) phaseType {
	for size := len(d.pi); size < n; size++ {
		twin := floats.MaxIdx(d.pi)
		d0 := mat.NewDense(size+1, size+1, nil)
		d0.Copy(d.d0)
		copy(d0.RawRowView(size), d.d0.RawRowView(twin))
		d0.Set(size, size, d0.At(twin, twin))
		d0.Set(size, twin, 0)
		d.d0, d.pi = d0, append(slices.Clip(d.pi), d.pi[twin]/2)
		d.pi[twin] /= 2
	}
	return d
}
