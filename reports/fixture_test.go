package reports_test

import (
	"fmt"
	"math"
	"time"

	"github.com/burstlab/burstlab/schema/results"
)

var (
	tailError = results.Metric{Name: "tail_error", Title: "Tail error", Summary: "Mean |log₁₀(model / trace)|.", Better: results.Lower, Rank: 100, Decades: true}
	queue     = []results.Metric{
		tailError,
		{Name: "mean_length", Title: "Mean length", Better: results.Closer},
		{Name: "tail", Title: "Pr(N ≥ x)", Better: results.Closer, Curve: &results.Curve{X: "x", XTitle: "Queue length x", LogX: true, LogY: true}},
	}
	moments = []results.Metric{
		{Name: "mean", Title: "E[X]", Better: results.Closer},
		{Name: "class_moment", Title: "Class moment", Better: results.Closer},
		{Name: "moment_error", Title: "Moment error", Better: results.Lower, Rank: 20},
	}
)

const mapFile = `{"version": 1, "kind": "map", "d0": [[-3, 1], [0.5, -1]], "d1": [[2, 0], [0.125, 0.375]]}`

// An experiment builds results by hand.
type experiment struct{ *results.Folder }

func newExperiment(traces ...string) experiment {
	r := &results.Results{Version: 1, Name: "demo", Description: "A first paragraph.\n\nA second one.", Scenarios: []results.Scenario{
		{Name: "moments", Evaluator: "moments", Metrics: moments},
		{Name: "md1", Evaluator: "fcfs", Description: "One server.", Metrics: queue},
	}}
	for _, name := range traces {
		r.Traces = append(r.Traces, results.Trace{Name: name, Kind: "file", Events: 1000000})
	}
	provenance := &results.Provenance{Burstlab: "1.0.0", Host: "bench", Started: time.Unix(1e9, 0), Seed: math.MaxUint64,
		Inputs: []results.Input{{Role: "spec", Path: "demo.yaml", SHA256: "0123abcd"}}}
	return experiment{&results.Folder{Results: r, Provenance: provenance, Models: map[string][]byte{}}}
}

// fit adds a fit, by default a successful one of the first trace, and returns its ID.
func (e experiment) fit(fit results.Fit) string {
	if fit.ID == "" {
		fit.ID = fmt.Sprint("fit", len(e.Results.Fits))
	}
	if fit.Trace == "" {
		fit.Trace = e.Results.Traces[0].Name
	}
	if fit.Status == "" {
		fit.Status = results.OK
	}
	if fit.Status == results.OK && !fit.Reference {
		fit.Model = "models/" + fit.ID + ".json"
		e.Models[fit.Model] = []byte(mapFile)
	}
	e.Results.Fits = append(e.Results.Fits, fit)
	return fit.ID
}

func (e experiment) measure(m results.Measurement) {
	e.Results.Measurements = append(e.Results.Measurements, m)
}

// errors gives a fit a tail error at each of several loads; NaN is an unstable queue.
func (e experiment) errors(id string, values ...float64) {
	for i, value := range values {
		m := results.Measurement{Fit: id, Scenario: "md1", Metric: "tail_error", At: results.At{"utilization": float64(2+3*i) / 10}, Value: &value}
		if math.IsNaN(value) {
			m.Value, m.Note = nil, "unstable"
		}
		e.measure(m)
	}
}

// evaluate gives a fit every metric, each off the trace's by the given share.
func (e experiment) evaluate(id string, off float64) {
	compare := func(scenario, metric string, at results.At, value, trace, interval float64) {
		e.measure(results.Measurement{Fit: id, Scenario: scenario, Metric: metric, At: at, Value: &value, Trace: &trace, TraceCI: interval})
	}
	compare("moments", "mean", nil, 0.0031428*(1+off), 0.0031428, 0)
	e.measure(results.Measurement{Fit: id, Scenario: "moments", Metric: "moment_error", Value: new(off / 3)})
	for c, class := range []string{"small", "large", "huge"} {
		for k := 1; k <= 4; k++ {
			moment := math.Pow(0.004*float64(c+1), float64(k))
			compare("moments", "class_moment", results.At{"class": class, "k": k}, moment*(1+off), moment, 0)
		}
	}
	e.errors(id, off, 2*off, 3*off)
	for _, load := range []float64{0.2, 0.5, 0.8} {
		compare("md1", "mean_length", results.At{"utilization": load}, 100*load*load/(1+off), 100*load*load, load)
		for x := 1.0; x < 5000; x = math.Ceil(x * 1.3) {
			tail := func(off float64) float64 { return load * math.Exp(-math.Pow(x-1, 0.4+off/2)*(1-load)) }
			compare("md1", "tail", results.At{"utilization": load, "x": x}, tail(off), tail(0), 0)
		}
	}
}

// demo has one of everything that a report shows.
func demo() experiment {
	e := newExperiment("aug89", "web")
	e.Results.Traces[1].Holdout = 0.3
	e.Results.Traces[1].Warnings = []string{"12% of the gaps are zero"}
	e.evaluate(e.fit(results.Fit{Trace: "web", Method: "first-part", Reference: true}), 0.01)
	for _, trace := range []string{"aug89", "web"} {
		e.evaluate(e.fit(results.Fit{Trace: trace, Method: "poisson", Order: 1}), 1.1)
		e.evaluate(e.fit(results.Fit{Trace: trace, Method: "kpc", Order: 16, Warnings: []string{"no convergence in 200 steps"}}), 0.05)
		e.evaluate(e.fit(results.Fit{Trace: trace, Method: "moments", Order: 4, Weights: new("decaying"), Sweep: map[string]any{"joint.steps": 5.0}}), 0.3)
		for repeat := 1; repeat <= 3; repeat++ {
			e.evaluate(e.fit(results.Fit{Trace: trace, Method: "em", Order: 8, Repeat: repeat}), 0.1*float64(repeat))
		}
		e.errors(e.fit(results.Fit{Trace: trace, Method: "given", Order: 2}), 0.001, 0.001, math.NaN())
		e.fit(results.Fit{Trace: trace, Method: "tsmap", Order: 9, Status: results.Skipped, Message: "needs sizes"})
		e.fit(results.Fit{Trace: trace, Method: "mine", Order: 3, Status: results.Failed, Message: "timed out"})
	}
	e.Results.Tables = []results.Table{
		{Name: "lengths", Title: "Mean queue lengths", Metrics: []string{"mean_length"}, Rows: []string{"trace", "method"}, Columns: []string{"utilization"}},
		{Name: "empty", Metrics: []string{"tail_error"}, Where: results.Filter{"method": "absent"}},
	}
	return e
}
