package runner_test

import (
	"strings"
	"testing"

	"github.com/burstlab/burstlab/runner"
)

func TestMisspeltSelectorsDrawAWarning(t *testing.T) {
	for entry, want := range map[string]string{
		`checks: [{metric: mean, max: 1, where: {method: [toy, tyo]}}]`: `s.yaml:4:55: the spec has no method named "tyo"; did you mean "toy"?`,
		`checks: [{metric: mean, against: {fitter: other}}]`:            `no fitter named "other"`,
		`checks: [{metric: mean, max: 1, where: {methd: toy}}]`:         `did you mean "method"?`,
		`tables: [{name: x, metric: mean, columns: [k, utilisation]}]`:  `s.yaml:4:47: "utilisation" looks like no dimension`,
		`tables: [{name: x, metric: mean, rows: Model}]`:                `did you mean "model"?`,
		`tables: [{name: x, metric: mean, baseline: {trace: u}}]`:       `no trace named "u"`,

		`checks: [{metric: mean, max: 1, where: {method: toy, scenario: gauge, order: 1, n: 2, k: 1, rate: 3}}]`: "",
		`checks: [{metric: mean, against: {method: first part of the trace}}]`:                                   "",
	} {
		b, warned := newBench(t), ""
		b.Warn = func(message string) { warned += message }
		b.plan(oneTrace+"methods: [{fitter: toy, sweep: {n: [1, 2]}}]\n"+entry, runner.Selection{})
		if !strings.Contains(warned, want) || want == "" && warned != "" {
			t.Errorf("%s\nwarns of %q, want %q", entry, warned, want)
		}
	}
}
