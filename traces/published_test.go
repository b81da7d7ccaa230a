package traces

import (
	"fmt"
	"strings"
	"testing"
)

func TestPublishedMomentsMustBePossible(t *testing.T) {
	exponential := []float64{1, 2, 6, 24, 120, 720}
	for _, c := range []struct {
		p    Published
		want string
	}{
		{Published{Moments: exponential, Joint: []JointMoment{{1, 1, 2}, {1, 2, 0.9}, {9, 9, 1}}}, "<nil>"},
		{Published{Moments: []float64{0.1, 0.01, 0.001, 0.0001, 0.00001}}, "<nil>"},
		{Published{Moments: []float64{4.022e-3, 4.760e-5, 1.096e-6, 3.946e-8, 1.976e-9}}, "<nil>"},
		{Published{}, "at least the mean"},
		{Published{Moments: []float64{1, 2, -1}}, "positive"},
		{Published{Moments: []float64{1, 0.5}}, "moment 2 is 0.5, and the lower ones need at least 1"},
		{Published{Moments: []float64{1, 2, 3}}, "moment 3 is 3"},
		{Published{Moments: []float64{1, 2, 10, 51}}, "moment 4, 51, is too small"},
		{Published{Moments: exponential, Joint: []JointMoment{{1, 1, 2.1}}}, "joint moment (1, 1) is 2.1"},
		{Published{Moments: []float64{1, 1.1}, Joint: []JointMoment{{1, 1, 0.8}}}, "allow only 0.89"},
		{Published{Moments: exponential, Joint: []JointMoment{{1, 1, 1}, {1, 1, 1.1}}}, "twice"},
	} {
		if err := c.p.Validate(); !strings.Contains(fmt.Sprint(err), c.want) {
			t.Errorf("%v gives %v, want %q", c.p, err, c.want)
		}
	}
}
