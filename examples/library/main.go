// Command library is burstlab with a fitter and an evaluator of a lab's own. It
// has every command of burstlab, and uses only exported packages.
//
//	go run ./examples/library run examples/library/experiment.yaml
package main

import (
	"context"
	"os"

	"gonum.org/v1/gonum/mat"

	"github.com/burstlab/burstlab/builtin"
	"github.com/burstlab/burstlab/cmd/burstlab/cli"
	"github.com/burstlab/burstlab/evaluators"
	"github.com/burstlab/burstlab/fitters"
	"github.com/burstlab/burstlab/models"
	"github.com/burstlab/burstlab/schema/results"
)

func main() {
	os.Exit(cli.Main(append(builtin.Fitters(), erlang{}), append(builtin.Evaluators(), dispersion{})))
}

// erlang fits an Erlang renewal process to the mean.
type erlang struct{}

func (erlang) Info() fitters.Info {
	return fitters.Info{
		Name:    "erlang",
		Summary: "Erlang gaps with the trace's mean.",
		Needs:   models.Needs{Moments: 1},
		Orders:  []int{2},
	}
}

func (erlang) Fit(_ context.Context, in fitters.Input) (fitters.Result, error) {
	mean, _ := in.Source.Moment(1) // Known, because Info needs it.
	n := in.Order
	m := &models.MAP{D0: mat.NewDense(n, n, nil), D1: mat.NewDense(n, n, nil)}
	for phase := range n - 1 {
		m.D0.Set(phase, phase+1, float64(n)/mean)
	}
	m.D1.Set(n-1, 0, float64(n)/mean)
	m.Balance()
	return fitters.Result{Model: m, Parameters: 1}, nil
}

// dispersion compares the index of dispersion for intervals: the variance of the
// sum of k gaps, over k times the squared mean gap.
type dispersion struct{}

func (dispersion) Info() evaluators.Info {
	return evaluators.Info{
		Name:    "idi",
		Summary: "The index of dispersion for intervals.",
		Options: `{"type": "object", "additionalProperties": false, "properties": {
			"k": {"description": "How many gaps are summed.", "type": "integer", "minimum": 1, "maximum": 10000, "default": 10}}}`,
		Needs: models.Needs{Correlation: true},
		Kinds: []string{"map", "mmap"},
		Metrics: []results.Metric{
			{Name: "idi", Title: "IDI", Summary: "Var(X1 + … + Xk) / (k E[X]²).", Better: results.Closer},
		},
	}
}

func (d dispersion) Evaluate(_ context.Context, in evaluators.Input) (result evaluators.Result, err error) {
	var options struct{ K int }
	if err := d.Info().Decode(in.Options, &options); err != nil {
		return result, err
	}
	model, _ := in.Model.(*models.MAP) // The kinds in Info are all *models.MAP.
	result.Compare("idi", results.At{"k": options.K}, index(model, options.K), index(in.Source.Descriptors(), options.K))
	return result, nil
}

func index(process models.Descriptors, k int) float64 {
	var lags []int
	for lag := 1; lag < k; lag++ {
		lags = append(lags, lag)
	}
	sum := 1.0
	for i, rho := range process.Autocorrelation(lags) {
		sum += 2 * (1 - float64(lags[i])/float64(k)) * rho
	}
	mean := process.Moment(1)
	return (process.Moment(2)/(mean*mean) - 1) * sum
}
