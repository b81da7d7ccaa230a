package queueaware

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/burstlab/burstlab/internal/dense"
	"github.com/burstlab/burstlab/internal/mapqueue"
)

// scvOffset keeps the logarithm of an SCV of 0 finite.
const scvOffset = 0.05

// correlation computes the SCV and autocorrelation of a process, and gradients.
// With θ the stationary phases, M = (−D0)⁻¹, P = M D1 and m = M e, two gaps k
// apart have the mean product θ Pᵏ m, and the second moment is 2 θ m.
type correlation struct {
	lags   []int // numbers of the chain's exponents
	powers dense.Powers

	sojourn, step, deviation *dense.Matrix // M, P, and the response of θ
	byD0, byD1               *dense.Matrix
	remaining                []float64 // m
	scv                      float64
	rho                      []float64
	left, right, spare       []float64
}

func newCorrelation(n int, lags []int) *correlation {
	square := func() *dense.Matrix { return dense.New(n, n) }
	vector := func() []float64 { return make([]float64, n) }
	return &correlation{
		lags: lags, sojourn: square(), step: square(), deviation: square(), byD0: square(), byD1: square(),
		remaining: vector(), rho: make([]float64, len(lags)), left: vector(), right: vector(), spare: vector(),
	}
}

func (c *correlation) evaluate(p *process) bool {
	c.sojourn.Scale(-1, p.d0)
	if !c.sojourn.Invert() {
		return false
	}
	c.step.Mul(c.sojourn, p.d1)
	for i := range c.remaining {
		c.remaining[i] = floats.Sum(c.sojourn.Row(i))
	}
	c.scv = 2*floats.Dot(p.phases, c.remaining) - 1
	c.powers.Raise(c.step, chain, slices.Max(c.lags)+1)
	for i, lag := range c.lags {
		c.powers.Of[lag].Left(c.left, p.phases)
		c.rho[i] = (floats.Dot(c.left, c.remaining) - 1) / c.scv
	}
	return true
}

// gradients fills the rows of the arrival rate, of log₁₀(SCV + scvOffset), and of
// the autocorrelations.
func (c *correlation) gradients(p *process, rate, scv []float64, rho func(i int) []float64) bool {
	if !mapqueue.Deviation(c.deviation, p.generator, p.phases) {
		return false
	}
	c.byD0.Zero()
	c.byD1.Zero()
	for i := range c.right {
		c.right[i] = floats.Sum(p.d1.Row(i))
		copy(c.byD1.Row(i), p.phases)
	}
	c.throughPhases(p)
	gradient(rate, 1, c.byD0, c.byD1)

	c.byD0.Zero()
	c.byD1.Zero()
	copy(c.left, p.phases)
	copy(c.right, c.remaining)
	c.throughRemaining()
	c.throughPhases(p)
	gradient(scv, 2, c.byD0, c.byD1)

	c.powers.Differentiate(p.phases, c.remaining, chain)
	for i, lag := range c.lags {
		c.byD1.Mul(c.powers.Slopes[lag], c.sojourn) // dP = M dD1 + M dD0 P
		c.byD0.Mul(c.step, c.byD1)
		c.powers.Of[lag].Left(c.left, p.phases)
		c.powers.Of[lag].Right(c.right, c.remaining)
		c.throughRemaining()
		c.throughPhases(p)
		gradient(rho(i), 1/c.scv, c.byD0, c.byD1)
		floats.AddScaled(rho(i), -c.rho[i]/c.scv, scv)
	}
	floats.Scale(1/(math.Ln10*(c.scv+scvOffset)), scv)
	return true
}

// throughRemaining adds the gradient of left × m.
func (c *correlation) throughRemaining() {
	c.sojourn.Left(c.spare, c.left)
	c.byD0.AddOuter(c.remaining, c.spare)
}

// throughPhases adds the gradient of θ × right.
func (c *correlation) throughPhases(p *process) {
	c.deviation.Right(c.spare, c.right)
	c.byD0.AddOuter(c.spare, p.phases)
	c.byD1.AddOuter(c.spare, p.phases)
}
