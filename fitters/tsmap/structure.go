package tsmap

import (
	"gonum.org/v1/gonum/mat"

	"github.com/burstlab/burstlab/models"
)

// The tree of Fig. 4. Phase 0 is the root. Each level has a phase on the root,
// in which its arrivals end (Assumption 1), and a leaf beyond that.
func phases(levels int) int     { return 1 + 2*levels }
func terminating(level int) int { return 1 + 2*level }

// A transition is one of the rates to estimate.
type transition struct {
	from, to int
	arrival  bool // it is in S rather than T
}

// perLevel is the number of transitions of each level.
const perLevel = 7

// transitions lists those of the tree, level by level.
func transitions(levels int) (all []transition) {
	for level := range levels {
		phase := terminating(level)
		leaf := phase + 1
		all = append(all,
			transition{0, phase, false}, transition{0, phase, true},
			transition{phase, 0, false}, transition{phase, leaf, false}, transition{phase, phase, true},
			transition{leaf, phase, false}, transition{leaf, phase, true})
	}
	return all
}

// newModel returns the MMAP with the rates of the transitions. The classes give
// each level's name and sizes.
func newModel(rates []float64, classes []models.Class) *models.MAP {
	n := phases(len(classes))
	d0, classes := mat.NewDense(n, n, nil), blankClasses(classes, n)
	for i, move := range transitions(len(classes)) {
		if move.arrival {
			classes[i/perLevel].D1.Set(move.from, move.to, rates[i])
		} else {
			d0.Set(move.from, move.to, rates[i])
		}
	}
	m := models.NewMMAP(d0, classes)
	m.Balance()
	return m
}

// blankClasses returns a copy of the classes with zero matrices of order n.
func blankClasses(classes []models.Class, n int) (blank []models.Class) {
	for _, class := range classes {
		class.D1 = mat.NewDense(n, n, nil)
		blank = append(blank, class)
	}
	return blank
}

// join returns the nearly completely decomposable model of Fig. 9. A new root
// leads to the root of part k at rate s1[k], and is reached from each at rate s2.
func join(parts []*models.MAP, s1 []float64, s2 float64) *models.MAP {
	size := parts[0].Order()
	n := 1 + size*len(parts)
	d0, classes := mat.NewDense(n, n, nil), blankClasses(parts[0].Classes, n)
	for k, part := range parts {
		root := 1 + k*size
		place := func(whole, block *mat.Dense) { whole.Slice(root, root+size, root, root+size).(*mat.Dense).Copy(block) }
		place(d0, part.D0)
		for c, class := range part.Classes {
			place(classes[c].D1, class.D1)
		}
		d0.Set(0, root, s1[k])
		d0.Set(root, 0, s2)
	}
	m := models.NewMMAP(d0, classes)
	m.Balance()
	return m
}
