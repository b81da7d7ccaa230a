package jointmoments

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/burstlab/burstlab/evaluators"
	"github.com/burstlab/burstlab/internal/testkit"
	"github.com/burstlab/burstlab/models"
	"github.com/burstlab/burstlab/schema/results"
	"github.com/burstlab/burstlab/traces"
)

func measure(t *testing.T, e evaluators.Evaluator, source models.Source, m models.Model) (map[string]results.Measurement, evaluators.Result) {
	t.Helper()
	result, err := e.Evaluate(t.Context(), evaluators.Input{Source: source, Model: m, Options: []byte(`{"moments": 2}`)})
	if err != nil {
		t.Fatal(err)
	}
	byName := map[string]results.Measurement{}
	for _, m := range result.Measurements {
		byName[m.Metric+strings.TrimPrefix(fmt.Sprint(m.At), "map")] = m
	}
	return byName, result
}

// The alternating MMAP's gaps are exponential, of mean 1 after a and 1/2 after b.
func TestPoissonAgainstTheAlternatingMMAP(t *testing.T) {
	source := models.Source{Exact: testkit.Printed(t, "mmap-alternating")}
	poisson := &models.MAP{D0: mat.NewDense(1, 1, []float64{-1}), D1: mat.NewDense(1, 1, []float64{1})}
	for e, figures := range map[evaluators.Evaluator]map[string]float64{
		Residuals{}:  {"residual_norm[]": math.Hypot(1.0/3, 0.06), "min_ratio[]": 4.0 / 3, "max_ratio[]": 1.6},
		Joint{}:      {"joint_moment[k:2 l:1]": 2, "min_ratio[]": 2, "max_ratio[]": 4},
		Class{}:      {"class_moment[class:b k:2]": 2, "residual_norm[]": math.Hypot(1, 0.3), "min_ratio[]": 1},
		ClassJoint{}: {"class_joint_moment[class:a k:2 l:2]": 4, "residual_norm[]": math.Sqrt(2 * (1 + 0.01 + 0.09 + 0.0009))},
	} {
		got, _ := measure(t, e, source, poisson)
		for name, want := range figures {
			testkit.Near(t, e.Info().Name+": "+name, *got[name].Value, want, 1e-12)
		}
	}
	got, _ := measure(t, ClassJoint{}, source, poisson)
	testkit.Near(t, "the source's figure", *got["class_joint_moment[class:a k:2 l:1]"].Trace, 0.5, 1e-12)
}

func TestOnlyPublishedMomentsAreCompared(t *testing.T) {
	source := models.Source{Published: &traces.Published{Moments: []float64{1}, Joint: []traces.JointMoment{{K: 2, L: 2, Value: 2}}}}
	got, _ := measure(t, Joint{}, source, testkit.Printed(t, "mmap-alternating"))
	if testkit.Near(t, "the norm", *got["residual_norm[]"].Value, 0.005, 1e-12); got["joint_moment[k:1 l:1]"].Trace != nil {
		t.Error("a moment that was not published has a figure")
	}
}

func TestNegativeMomentsAreFlagged(t *testing.T) {
	m := models.NewMMAP(mat.NewDense(2, 2, []float64{-1, 0, 0, -10}), []models.Class{
		{Name: "a", D1: mat.NewDense(2, 2, []float64{0.6, 0, 6, 0})}, {Name: "b", D1: mat.NewDense(2, 2, []float64{-0.1, 0.5, -1, 5})},
	})
	m.Rational = true
	got, result := measure(t, Class{}, models.Source{}, m)
	if got["class_moment[class:b k:2]"].Note != "negative" || got["class_moment[class:a k:2]"].Note != "" || len(result.Warnings) != 1 {
		t.Errorf("got %v with the warnings %q", got, result.Warnings)
	}
}
