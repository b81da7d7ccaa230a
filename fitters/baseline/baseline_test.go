package baseline

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/burstlab/burstlab/fitters"
	"github.com/burstlab/burstlab/internal/testkit"
	"github.com/burstlab/burstlab/models"
	"github.com/burstlab/burstlab/traces"
)

func TestBaselinesMatchWhatTheyPromise(t *testing.T) {
	exact := testkit.Printed(t, "kpc-bellcore")
	mean, rho := exact.Moment(1), exact.Autocorrelation([]int{1})[0]
	published := &traces.Published{
		Moments: []float64{mean, exact.Moment(2), exact.Moment(3)},
		Joint:   []traces.JointMoment{{K: 1, L: 1, Value: mean*mean + rho*(exact.Moment(2)-mean*mean)}},
	}
	for _, source := range []models.Source{{Exact: exact}, {Published: published}} {
		for f, want := range map[fitters.Fitter]struct {
			moments int
			rho     float64
		}{Poisson{}: {1, 0}, Coxian{}: {3, 0}, MAP2{}: {3, rho}, MMPP2{}: {3, rho}} {
			got, err := f.Fit(t.Context(), fitters.Input{Source: source})
			if err != nil || got.Warnings != nil {
				t.Fatalf("%T: %v, %q", f, err, got.Warnings)
			}
			m := got.Model.(*models.MAP)
			for k := 1; k <= want.moments; k++ {
				testkit.Near(t, f.Info().Name+" moment", m.Moment(k), exact.Moment(k), 1e-9)
			}
			testkit.Near(t, f.Info().Name+" correlation", 1+m.Autocorrelation([]int{1})[0], 1+want.rho, 1e-9)
		}
	}
}

func TestBaselinesSayWhatTheyMiss(t *testing.T) {
	gaps := func(x ...float64) models.Source { return models.Source{Trace: &traces.Trace{Gaps: x}} }
	for _, test := range []struct {
		fitter fitters.Fitter
		source models.Source
		want   string
	}{
		{Coxian{}, gaps(2, 2, 2), "has SCV 0; this one has 0.03125"},
		{Coxian{}, gaps(0, 0, 0, 5), "third moment"},
		{MAP2{}, gaps(1, 2, 3), "this one has 0.5"},
		{MMPP2{}, gaps(1, 2, 3), "this one has 1"},
		{MMPP2{}, gaps(1, 90, 1, 9, 1, 30, 1), "lag-1 autocorrelation"},
		{MAP2{}, models.Source{Published: &traces.Published{Moments: []float64{1, 5}}}, "independent"},
	} {
		got, err := test.fitter.Fit(t.Context(), fitters.Input{Source: test.source})
		if err != nil || !strings.Contains(strings.Join(got.Warnings, "\n"), test.want) {
			t.Errorf("%T: %v, %q; want %q", test.fitter, err, got.Warnings, test.want)
		}
	}
}

func TestBaselinesKeepTheMeanOfAnyTrace(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 300 {
		gaps, unit, zeros := make([]float64, 1+rng.IntN(60)), []float64{1e-9, 1, 1e12}[rng.IntN(3)], rng.Float64()
		for i := range gaps {
			if i == 0 || rng.Float64() > zeros*zeros {
				gaps[i] = unit * (1 + float64(int(3*rng.ExpFloat64())))
			}
		}
		source := models.Source{Trace: &traces.Trace{Gaps: gaps}}
		for _, f := range []fitters.Fitter{Poisson{}, Coxian{}, MAP2{}, MMPP2{}} {
			got, err := f.Fit(t.Context(), fitters.Input{Source: source})
			if err != nil {
				t.Fatalf("%T on %v: %v", f, gaps, err)
			}
			testkit.Near(t, f.Info().Name, got.Model.Rate()*source.Trace.Moment(1), 1, 1e-8)
		}
	}
}
