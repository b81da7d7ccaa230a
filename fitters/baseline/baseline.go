// Package baseline holds the small classical models that other methods must beat.
// Each matches a few moments in closed form, so published moments serve as well
// as a trace.
package baseline

import (
	"errors"
	"math"
	"slices"

	"github.com/burstlab/burstlab/fitters"
	"github.com/burstlab/burstlab/models"
	"github.com/burstlab/burstlab/traces"
)

// A shape holds a source's mean, and its other descriptors at mean 1.
type shape struct {
	mean, scv float64
	third     float64 // 0 if it is not known
}

func shapeOf(source models.Source) (shape, error) {
	mean, _ := source.Moment(1)
	second, _ := source.Moment(2)
	third, _ := source.Moment(3)
	s := shape{mean: mean, scv: max(second/(mean*mean)-1, 0), third: third / (mean * mean * mean)}
	if !(mean > 0 && s.scv+s.third < math.Inf(1)) {
		return s, errors.New("the gaps are all zero, or too large or small to cube; give the trace in another unit")
	}
	return s, nil
}

// lagOne returns the covariance of successive gaps at mean 1, if it is known.
func (s shape) lagOne(source models.Source) (covariance float64, known bool) {
	if d := source.Descriptors(); d != nil {
		return d.Autocorrelation([]int{1})[0] * s.scv, true
	}
	joint := source.Published.Joint
	if i := slices.IndexFunc(joint, func(m traces.JointMoment) bool { return m.K == 1 && m.L == 1 }); i >= 0 {
		return joint[i].Value/(s.mean*s.mean) - 1, true
	}
	return 0, false
}

// finish gives result the model m, which has mean 1, and a warning for each moment
// that it misses. The family names the models that were searched.
func (s shape) finish(result *fitters.Result, m *models.MAP, family string) error {
	if scv := m.Moment(2) - 1; math.Abs(scv-s.scv) > 1e-6*s.scv {
		result.Warnf("no %s has SCV %.4g; this one has %.4g", family, s.scv, scv)
	} else if third := m.Moment(3); s.third > 0 && math.Abs(third-s.third) > 1e-6*s.third {
		cube := s.mean * s.mean * s.mean
		result.Warnf("no %s has the third moment %.5g beside the other descriptors; this one has %.5g", family, s.third*cube, third*cube)
	}
	if s.third == 0 {
		result.Notef("the source gives no third moment, so it is left free")
	}
	result.Model = m.Scaled(s.mean)
	return result.Model.Validate()
}
