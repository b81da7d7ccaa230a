package main

import (
	"testing"

	"github.com/burstlab/burstlab/builtin"
	"github.com/burstlab/burstlab/internal/testkit"
	"github.com/burstlab/burstlab/runner"
)

func TestOwnFitterAndEvaluatorRunBesideTheBuiltInOnes(t *testing.T) {
	r := runner.Runner{Fitters: append(builtin.Fitters(), erlang{}), Evaluators: append(builtin.Evaluators(), dispersion{})}
	plan, err := r.Plan("experiment.yaml", runner.Selection{})
	if err != nil {
		t.Fatal(err)
	}
	folder, err := plan.Run(t.Context())
	if err != nil || len(folder.Results.Measurements) != 3 {
		t.Fatalf("got %+v, %v", folder, err)
	}
	// The index of dispersion of an Erlang renewal process of order n is 1/n.
	for i, want := range []float64{1, 0.25} {
		m := folder.Results.Measurements[i]
		testkit.Near(t, m.Fit, *m.Value, want, 1e-9)
	}
}
