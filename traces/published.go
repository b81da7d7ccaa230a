package traces

import "fmt"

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

// Validate reports moments that no distribution of gaps has.
func (p *Published) Validate() error {
	below := 1.0
	for k := 1; k < len(p.Moments); k++ {
		// The moments of a positive variable are log-convex in k.
		if least := p.Moments[k-1] * p.Moments[k-1] / below; p.Moments[k] < least {
			return fmt.Errorf("no distribution has these moments: moment %d is %g, and the lower ones need at least %g; "+
				"give raw moments E[X^k], all in one time unit", k+1, p.Moments[k], least)
		}
		below = p.Moments[k-1]
	}
	return nil
}
