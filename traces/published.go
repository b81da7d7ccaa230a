package traces

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"
)

// Published stands in for a trace of which only some moments are known.
type Published struct {
	Moments []float64     `json:"moments"` // E[X], E[X²], …
	Joint   []JointMoment `json:"joint_moments"`
}

// A JointMoment is E[X₀ᴷ X₁ᴸ] of two successive gaps.
type JointMoment struct {
	K     int     `json:"k"`
	L     int     `json:"l"`
	Value float64 `json:"value"`
}

// printedError is the relative error allowed for in figures printed to four digits.
const printedError = 1e-3

const rawMoments = "give raw moments E[X^k], not central ones, all in one time unit"

// Validate reports moments that no process of gaps has.
func (p *Published) Validate() error {
	if len(p.Moments) == 0 {
		return errors.New("there are no moments; give at least the mean")
	}
	for i, moment := range p.Moments {
		if !(moment > 0 && moment < math.Inf(1)) {
			return fmt.Errorf("moment %d is %g, and those of gaps are positive; %s", i+1, moment, rawMoments)
		}
		if err := p.checkMoment(i + 1); err != nil {
			return err
		}
	}
	given := map[[2]int]bool{}
	for _, moment := range p.Joint {
		pair := [2]int{moment.K, moment.L}
		if given[pair] || min(moment.K, moment.L) < 1 {
			return fmt.Errorf("joint moment (%d, %d) is given twice or has a power below 1; remove it", moment.K, moment.L)
		}
		given[pair] = true
		if low, high := p.jointRange(moment.K, moment.L); !(moment.Value >= low && moment.Value <= high) {
			return fmt.Errorf("no process has these moments: joint moment (%d, %d) is %g, and the moments allow only %.4g to %.4g; "+
				"give E[X0^k X1^l], not a covariance, in the moments' time unit", moment.K, moment.L, moment.Value, low, high)
		}
	}
	return nil
}

// moment returns E[Xᵏ], for k from 0 to the number of moments.
func (p *Published) moment(k int) float64 {
	if k == 0 {
		return 1
	}
	return p.Moments[k-1]
}

// checkMoment tests moment k against the lower ones, which have passed.
func (p *Published) checkMoment(k int) error {
	if k == 1 {
		return nil
	}
	// The moments of a positive variable are log-convex in k.
	if least := p.moment(k-1) / p.moment(k-2) * p.moment(k-1); p.moment(k) < least*(1-1e-9) {
		return fmt.Errorf("no distribution has these moments: moment %d is %g, and the lower ones need at least %.10g; %s",
			k, p.moment(k), least, rawMoments)
	}
	// Stieltjes's condition: the Hankel matrix that ends in moment k has no negative
	// eigenvalue. With a unit diagonal, rounding moves them little.
	n, shift := k/2+1, k%2
	hankel := mat.NewSymDense(n, nil)
	for i := range n {
		for j := range i + 1 {
			hankel.SetSym(j, i, p.moment(i+j+shift)/math.Sqrt(p.moment(2*i+shift))/math.Sqrt(p.moment(2*j+shift)))
		}
	}
	var eigen mat.EigenSym
	if eigen.Factorize(hankel, false) && eigen.Values(nil)[0] < -printedError*float64(n-1) {
		return fmt.Errorf("no distribution has these moments: moment %d, %g, is too small beside the lower ones; check their digits, and %s",
			k, p.moment(k), rawMoments)
	}
	return nil
}

// jointRange bounds E[X₀ᵏ X₁ˡ] by the inequalities of Hölder and Cauchy–Schwarz.
func (p *Published) jointRange(k, l int) (low, high float64) {
	high = math.Inf(1)
	if k+l <= len(p.Moments) {
		high = p.moment(k+l) * (1 + printedError)
	}
	if 2*max(k, l) <= len(p.Moments) {
		deviation := func(k int) float64 { return math.Sqrt(p.moment(2*k)*(1+2*printedError) - p.moment(k)*p.moment(k)) }
		independent, reach := p.moment(k)*p.moment(l), deviation(k)*deviation(l)
		low, high = max(independent-reach, 0), min(independent+reach, high)
	}
	return low, high
}
