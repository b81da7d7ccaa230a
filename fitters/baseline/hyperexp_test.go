package baseline

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/burstlab/burstlab/fitters"
	"github.com/burstlab/burstlab/internal/testkit"
	"github.com/burstlab/burstlab/models"
	"github.com/burstlab/burstlab/traces"
)

func hyperexp(t *testing.T, source models.Source, order int, options string) (*models.MAP, string) {
	t.Helper()
	result, err := Hyperexp{}.Fit(t.Context(), fitters.Input{Source: source, Order: order, Options: []byte(options), Seed: 1})
	if err != nil || result.Model.Order() != order {
		t.Fatalf("order %d: %v", order, err)
	}
	mean, _ := source.Moment(1)
	testkit.Near(t, "mean", 1/result.Model.Rate(), mean, 1e-9)
	return result.Model.(*models.MAP), strings.Join(result.Warnings, "\n")
}

func TestHyperexpMatchesEveryMomentWhenItCan(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		var h mixture
		for i := range 1 + rng.IntN(6) {
			h.means, h.shares = append(h.means, math.Pow(3, float64(i)+rng.Float64()/2)), append(h.shares, (0.1+rng.Float64())*math.Pow(0.1, float64(i)))
		}
		floats.Scale(1/floats.Sum(h.shares), h.shares)
		source := h.process(len(h.means)).Scaled(math.Exp(5 * rng.NormFloat64()))
		order := 1 + rng.IntN(7) // Below, at or above the source's.
		m, warnings := hyperexp(t, models.Source{Exact: source}, order, "")
		for k := 2; k < 2*order; k++ {
			testkit.Near(t, "moment", m.Moment(k), source.Moment(k), matched)
		}
		if warnings != "" || t.Failed() {
			t.Fatalf("%v at order %d: %s", h, order, warnings)
		}
	}
}

func TestHyperexpFromPublishedMoments(t *testing.T) {
	// A fifth of the gaps have mean 3 and the rest 1/2.
	source := models.Source{Published: &traces.Published{Moments: []float64{1, 4, 33, 390}}}
	m, warnings := hyperexp(t, source, 2, "")
	testkit.Near(t, "fast rate", -m.D0.At(0, 0), 2, 1e-12)
	testkit.Near(t, "slow rate", -m.D0.At(1, 1), 1.0/3, 1e-12)
	source.Published.Moments[3] = 500
	m, more := hyperexp(t, source, 3, "")
	if testkit.Near(t, "fourth moment", m.Moment(4), 500, matched); warnings+more != "" {
		t.Error(warnings, more)
	}
	if _, warnings = hyperexp(t, source, 2, `{"moments": 4}`); !strings.Contains(warnings, "2n − 1 = 3") {
		t.Errorf("four moments of order 2: %q", warnings)
	}
}

func TestHyperexpWithoutAnExactAnswer(t *testing.T) {
	// At SCV 3 the third moment is above 24, so that is the nearest to 20.
	m, warnings := hyperexp(t, models.Source{Published: &traces.Published{Moments: []float64{1, 4, 20}}}, 2, "")
	testkit.Near(t, "second moment", m.Moment(2), 4, 1e-6)
	if testkit.Near(t, "third moment", m.Moment(3), 24, 1e-3); !strings.Contains(warnings, "misses moment 3 most, by 20%") {
		t.Error(warnings)
	}
	rng := rand.New(rand.NewPCG(3, 4))
	heavy := make([]float64, 2000)
	for i := range heavy {
		heavy[i] = 1e14 * math.Pow(rng.Float64(), -0.7)
	}
	for _, gaps := range [][]float64{heavy, {1e-9}, {2, 2, 2}, append(make([]float64, 99), 1), slices.Repeat([]float64{0, 0, 0, 1, 9}, 9)} {
		for _, order := range []int{2, 5, 16} {
			trace := &traces.Trace{Gaps: gaps}
			m, warnings := hyperexp(t, models.Source{Trace: trace}, order, "")
			testkit.Near(t, "second moment", m.Moment(2), max(trace.Moment(2), 2*math.Pow(trace.Moment(1), 2)), 1e-5)
			if order > 2 && !strings.Contains(warnings, "no hyperexponential") {
				t.Errorf("%d gaps at order %d: %q", len(gaps), order, warnings)
			}
		}
	}
}

func TestHyperexpCriterionStopsAtTheLastExactOrder(t *testing.T) {
	source := models.Source{Published: &traces.Published{Moments: []float64{1, 4, 33, 390, 4000}}}
	var criteria []float64
	for order := 1; order <= 4; order++ {
		result, err := Hyperexp{}.Fit(t.Context(), fitters.Input{Source: source, Order: order})
		if criteria = append(criteria, result.Criterion); err != nil {
			t.Fatal(err)
		}
	}
	if !slices.Equal(criteria, []float64{30, 28, 28, 28}) {
		t.Errorf("criteria %v", criteria)
	}
}
