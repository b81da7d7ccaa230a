package tsmap

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// EM crawls where the data say little, and above all when the best root is
// instantaneous, as it is for independent sizes. The E-step also gives the
// gradient, so quasi-Newton leaps in the logarithms of the rates can take over
// there (Jamshidian and Jennrich 1997), with the EM step as their first guess.
const (
	keptSecants = 30
	longestLeap = 1.0 // in the logarithm of any rate
)

// A secant is a move in the logarithms of the rates, and the fall in slope over it.
type secant struct {
	move, fall []float64
	product    float64
}

// secants are the latest along which the likelihood curved down, oldest first.
type secants []secant

func (path *secants) add(from, to step) {
	s := secant{fall: floats.SubTo(make([]float64, len(to.slope)), from.slope, to.slope)}
	for i, rate := range to.rates {
		s.move = append(s.move, math.Log(rate/from.rates[i]))
	}
	if s.product = floats.Dot(s.move, s.fall); s.product > 0 {
		*path = append((*path)[max(len(*path)+1-keptSecants, 0):], s)
	}
}

// direction is that of L-BFGS, by Nocedal's two loops.
func (path secants) direction(at step) []float64 {
	direction, weights := slices.Clone(at.slope), make([]float64, len(path))
	for k, s := range slices.Backward(path) {
		weights[k] = floats.Dot(s.move, direction) / s.product
		floats.AddScaled(direction, -weights[k], s.fall)
	}
	floats.Mul(direction, at.reach)
	for k, s := range path {
		floats.AddScaled(direction, weights[k]-floats.Dot(s.fall, direction)/s.product, s.move)
	}
	return direction
}

// leap returns the step from a point more likely than at. If it finds none, it
// forgets the path and returns at.
func (c climber) leap(at step, path *secants) step {
	direction := path.direction(at)
	for length := 1.0; length > 0.01; length /= 4 {
		rates := make([]float64, len(direction))
		for i, move := range direction {
			rates[i] = c.bound(at.rates[i] * math.Exp(length*min(max(move, -longestLeap), longestLeap)))
		}
		if landed := c.step(rates); landed.logLikelihood > at.logLikelihood {
			return landed
		}
	}
	*path = nil
	return at
}
