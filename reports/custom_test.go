package reports_test

import (
	"testing"

	"github.com/burstlab/burstlab/schema/results"
)

// papers has two models of one trace with the figures that papers tabulate.
func papers(table results.Table) experiment {
	e := newExperiment("trace")
	e.Results.Scenarios[0].Metrics = []results.Metric{
		{Name: "mean", Title: "Mean", Better: results.Closer}, {Name: "moment", Title: "Moment", Better: results.Closer},
		{Name: "joint", Title: "Joint moment", Better: results.Closer, Curve: &results.Curve{X: "l", DataOnly: true}},
		{Name: "decay", Title: "Decay"},
	}
	for i, off := range []float64{1.25, 0.5} {
		id := e.fit(results.Fit{Method: "kpc", Order: 2 << i})
		compare := func(metric string, at results.At, trace float64) {
			e.measure(results.Measurement{Fit: id, Scenario: "moments", Metric: metric, At: at, Value: new(trace * off), Trace: &trace})
		}
		compare("mean", nil, 4)
		for k := 1.0; k <= 2; k++ {
			compare("moment", results.At{"k": k}, 4*k*k)
			for l := 1.0; l <= 2; l++ {
				compare("joint", results.At{"k": k, "l": l}, 40*k+4*l)
			}
		}
		e.measure(results.Measurement{Fit: id, Scenario: "moments", Metric: "decay", Value: new([]float64{0.999968, 0.99987}[i])})
		e.errors(id, off, 3*off)
	}
	table.Name = "own"
	e.Results.Tables = []results.Table{table}
	return e
}

func TestLayoutsOfThePapers(t *testing.T) {
	type names = []string
	for name, test := range map[string]struct {
		table results.Table
		want  []string
	}{
		"only scores are averaged": {
			results.Table{Metrics: names{"moment", "tail_error"}},
			names{"Model|Moment, k = 1|Moment, k = 2|Tail error", "Trace|4|16|", "kpc(2)|**5**|**20**|2.500", "kpc(4)|2|8|**1**"},
		},
		"models are kept apart": {
			results.Table{Metrics: names{"mean"}, Rows: names{"method"}},
			names{"Method|Order|Mean", "Trace||4", "kpc|2|**5**", "kpc|4|2"},
		},
		"an average on request": {
			results.Table{Metrics: names{"moment"}, Rows: names{"method"}, Average: names{"k", "order"}},
			names{"Method|Moment", "Trace|10", "kpc|8.750"},
		},
		"a coordinate of one metric, and labels": {
			results.Table{
				Metrics: names{"mean", "moment", "decay"}, Rows: names{"metric"}, Columns: names{"model"}, Where: results.Filter{"k": 2.0},
				Labels: map[string]string{"Trace": "Bellcore", "kpc(4)": "MAP 4", "mean": "E(X)", "metric": ""},
			},
			names{"|Bellcore|kpc(2)|MAP 4", "E(X)|4|**5**|2", "Moment, k = 2|16|**20**|8", "Decay||0.99997|0.99987"},
		},
		"a diagonal": {
			results.Table{Metrics: names{"joint"}, Diagonal: names{"k", "l"}, Where: results.Filter{"model": "kpc(4)"}},
			names{"Model|1, 1|2, 2", "Trace|44|88", "kpc(4)|22|44"},
		},
		"errors in percent": {
			results.Table{Metrics: names{"joint"}, Show: "error"},
			names{"Model|Joint moment", "kpc(2)|**25**", "kpc(4)|50"},
		},
		"changes from a baseline": {
			results.Table{Metrics: names{"tail_error"}, Baseline: results.Filter{"order": 2.0}},
			names{"Model|Tail error", "kpc(2)|2.500", "kpc(4)|**1** (−60.0%)"},
		},
	} {
		t.Run(name, func(t *testing.T) {
			wantTable(t, papers(test.table), "own", test.want...)
			wantFits(t, printed(t, papers(test.table), "text"))
		})
	}
}

func TestATableNamesTheModelsThatItLacks(t *testing.T) {
	for want, where := range map[string]results.Filter{
		"Figures are missing for em(8) (failed), tsmap (skipped), mrap(2) (skipped).": nil,
		"Figures are missing for em(8) (failed).":                                     {"method": []any{"kpc", "em"}},
	} {
		e := papers(results.Table{Metrics: []string{"tail_error"}, Where: where})
		e.Results.Fits = append(e.Results.Fits,
			results.Fit{ID: "em", Trace: "trace", Method: "em", Order: 8, Status: results.Failed},
			results.Fit{ID: "tsmap", Trace: "trace", Method: "tsmap", Status: results.Skipped, Message: "tsmap needs sizes"},
		)
		e.Results.Evaluations = []results.Evaluation{
			{Fit: e.fit(results.Fit{Method: "mrap", Order: 2}), Scenario: "md1", Status: results.Skipped},
			{Fit: e.Results.Fits[0].ID, Scenario: "moments", Status: results.Failed}, // not of this table
		}
		wantText(t, printed(t, e, "text"), want)
		wantText(t, printed(t, e, "text"), "Skipped: tsmap needs sizes")
	}
}

func TestMistakesInATableAreNamed(t *testing.T) {
	for want, table := range map[string]results.Table{
		`no dimension "utilisation"; did you mean "utilization"`: {Metrics: []string{"tail_error"}, Columns: []string{"utilisation"}},
		`no dimension "ordre"`:   {Metrics: []string{"mean"}, Where: results.Filter{"ordre": 2.0}},
		`matches its "baseline"`: {Metrics: []string{"mean"}, Baseline: results.Filter{"order": 3.0}},
	} {
		wantText(t, printed(t, papers(table), "text"), want)
	}
}
