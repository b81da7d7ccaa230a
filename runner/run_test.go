package runner_test

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/burstlab/burstlab/internal/testkit"
	"github.com/burstlab/burstlab/runner"
	"github.com/burstlab/burstlab/schema/results"
)

func ids(fits []results.Fit) string {
	var names []string
	for _, fit := range fits {
		name, _, _ := strings.Cut(fit.ID, "+")
		names = append(names, name)
	}
	return strings.Join(names, " ")
}

const grid = oneTrace + `weights: [{name: u, decay: 1}, {name: d, decay: 0.1}]
methods:
  - {name: a, fitter: toy, orders: [1, 2], weights: [u, d]}
  - {name: b, fitter: toy, sweep: {n: [1, 2]}, repeats: 2}
exclude: [{method: a, order: 2, weights: d}]
`

func TestThePlanIsTheProductOfTheAxes(t *testing.T) {
	for only, want := range map[string]string{
		"t":            "t.a.1.w-u t.a.1.w-d t.a.2.w-u t.b.1.n-1.r1 t.b.1.n-1.r2 t.b.1.n-2.r1 t.b.1.n-2.r2",
		"a,order=1":    "t.a.1.w-u t.a.1.w-d",
		"n=2,repeat=1": "t.b.1.n-2.r1",
	} {
		if got := ids(newBench(t).plan(grid, runner.Selection{Only: strings.Split(only, ",")}).Fits()); got != want {
			t.Errorf("--only %s plans %s, want %s", only, got, want)
		}
	}
}

func TestResultsDependOnNeitherJobsNorFolder(t *testing.T) {
	one, many := newBench(t), newBench(t)
	one.Jobs, many.Jobs, many.Cache = 1, 7, ""
	if a, b := one.bytes(grid), many.bytes(grid); a != b || strings.Contains(a, one.dir) {
		t.Errorf("with one job:\n%s\nwith seven:\n%s", a, b)
	}
	if many.replays.Load() != 1 {
		t.Errorf("the trace was replayed %d times", many.replays.Load())
	}
	if one.bytes(grid) == one.bytes(grid+"seed: 2") {
		t.Error("the seed changes nothing")
	}
}

func TestAddingAMethodChangesNoOtherResult(t *testing.T) {
	b := newBench(t)
	b.Cache = ""
	alone := b.run(oneTrace + "methods: [{fitter: toy}]")
	second := b.run(oneTrace + "methods: [{name: new, fitter: toy, orders: [2]}, {fitter: toy}]")
	if model := alone.Results.Fits[0].Model; len(alone.Models[model]) == 0 || !slices.Equal(alone.Models[model], second.Models[model]) {
		t.Errorf("alone:\n%s\nbehind another method:\n%s", alone.Models[model], second.Models[model])
	}
}

func TestAFitThatGoesWrongIsOneRow(t *testing.T) {
	for mode, want := range map[string]string{
		"error": "failed: no luck", "skip": "skipped: not for this trace", "panic": "failed: internal error: panic: out of range",
		"nothing": "failed: the fitter returned neither", "nan": "failed: the fitter returned an invalid model",
		"wait": "failed: timed out after 20ms", "deaf": "failed: timed out after 20ms",
	} {
		t.Run(mode, func(t *testing.T) {
			t.Parallel()
			timeout := "1h"
			if strings.Contains(want, "timed out") {
				timeout = "20ms"
			}
			r := newBench(t).run(oneTrace + "methods: [{name: bad, fitter: toy, timeout: " + timeout + ", options: {mode: " + mode + "}}, {fitter: toy}]").Results
			if got := fmt.Sprint(r.Fits[0].Status, ": ", r.Fits[0].Message); !strings.HasPrefix(got, want) || r.Fits[0].Model != "" {
				t.Errorf("got %s, want %s", got, want)
			}
			if r.Fits[1].Status != results.OK || len(r.Measurements) != 1 {
				t.Errorf("the other fit is %s, with %d measurements", r.Fits[1].Status, len(r.Measurements))
			}
		})
	}
}

func TestAnEvaluationThatGoesWrongIsOneRow(t *testing.T) {
	for mode, want := range map[string]string{"panic": "panic: out of range", "nan": "not a finite number", "undeclared": "does not declare"} {
		r := newBench(t).run("traces: [{name: t, path: t.csv}]\nmethods: [{fitter: toy}]\n" +
			"evaluators: [{name: gauge, as: bad, options: {mode: " + mode + "}}, gauge]").Results
		if len(r.Evaluations) != 1 || r.Evaluations[0].Status != results.Failed || !strings.Contains(r.Evaluations[0].Message, want) || len(r.Measurements) != 1 {
			t.Errorf("%s gave %+v and %d measurements", mode, r.Evaluations, len(r.Measurements))
		}
	}
}

func TestAPairThatCannotWorkIsSkipped(t *testing.T) {
	r := newBench(t).run("traces: [{name: p, moments: [1, 3]}]\nmethods: [{fitter: toy}]\nevaluators: [gauge]").Results
	if e := r.Evaluations[0]; r.Fits[0].Status != results.OK || e.Status != results.Skipped || !strings.Contains(e.Message, "needs events") {
		t.Errorf("got %+v and %+v", r.Fits[0], e)
	}
}

func TestAnInterruptionKeepsWhatFinished(t *testing.T) {
	b := newBench(t)
	b.Jobs = 1
	ctx, interrupt := context.WithCancel(t.Context())
	go func() {
		<-b.started
		interrupt()
	}()
	methods := "methods: [{name: a, fitter: toy}, {name: b, fitter: toy, options: {mode: %s}}, {name: c, fitter: toy, orders: [2]}]"
	folder, err := b.plan(oneTrace+fmt.Sprintf(methods, "wait"), runner.Selection{}).Run(ctx)
	if err != nil {
		t.Fatal(err)
	}
	r := folder.Results
	if got := fmt.Sprint(r.Interrupted, r.Fits[0].Status, r.Fits[1].Status, r.Fits[2].Status, len(r.Measurements)); got != "trueokfailedfailed1" {
		t.Errorf("got %s", got)
	}
	b.run(oneTrace + fmt.Sprintf(methods, "quick"))
	b.wantCalls("resuming", 2, 1) // a and b give one model.
}

func TestAHoldoutFitsTheFirstPartAndScoresTheRest(t *testing.T) {
	r := newBench(t).run("traces: [{name: t, path: t.csv, holdout: 0.5}]\nmethods: [{fitter: toy}]\nevaluators: [gauge]").Results
	if len(r.Measurements) != 2 || !r.Fits[1].Reference {
		t.Fatalf("got %+v", r.Fits)
	}
	for _, m := range r.Measurements {
		testkit.Near(t, m.Fit, *m.Value, 3, 1e-5)
		testkit.Near(t, "the rest", *m.Trace, 1, 1e-12)
	}
}

func TestAutoStopsSoonAfterTheBestOrder(t *testing.T) {
	b := newBench(t)
	if fit := b.run(oneTrace + "methods: [{fitter: toy, orders: auto}]").Results.Fits[0]; fit.Order != 3 || !fit.Auto {
		t.Errorf("got %+v", fit)
	}
	b.wantCalls("auto", 5, 1)
}

func TestAutoTriesAFailedOrderAgain(t *testing.T) {
	b := newBench(t)
	spec := oneTrace + "methods: [{fitter: toy, orders: auto}]"
	b.failing.Store(3)
	if fit := b.run(spec).Results.Fits[0]; fit.Order != 2 || len(fit.Warnings) != 1 {
		t.Errorf("with order 3 failing, got %+v", fit)
	}
	b.failing.Store(0)
	if fit := b.run(spec).Results.Fits[0]; fit.Order != 3 || len(fit.Warnings) != 0 {
		t.Errorf("with every order working, got %+v", fit)
	}
	b.wantCalls("orders 3 and 5", 2, 1)
}

func TestHostileNamesGiveDistinctSafeFiles(t *testing.T) {
	folder := newBench(t).run(oneTrace + `methods: [{name: "../x", fitter: toy}, {name: "..\\x", fitter: toy}, {name: A, fitter: toy},
		{name: a, fitter: toy}, {name: "` + strings.Repeat("é", 150) + `", fitter: toy}]`)
	seen := map[string]bool{}
	for path := range folder.Models {
		if seen[strings.ToLower(path)] = true; filepath.Dir(path) != "models" || len(path) > 130 || strings.Contains(path, `\`) {
			t.Errorf("unsafe model path %s", path)
		}
	}
	if len(seen) != 5 {
		t.Errorf("five fits have the files %v", seen)
	}
}

func TestFaultsOfInputsHaveTheirPlace(t *testing.T) {
	for trace, want := range map[string]string{
		"{name: t, path: absent.csv, missing: Ask the archive.}":          "set BURSTLAB_TRACES to its folder. Ask the archive.",
		"{name: t, path: t.csv, sha256: " + strings.Repeat("a", 64) + "}": "not the file that was pinned",
		"{name: t, path: .}":      "not a plain file",
		"{name: t, model: t.csv}": "t.csv",
	} {
		b := newBench(t)
		_, err := b.Plan(b.write("s.yaml", "methods: [{fitter: toy}]\ntraces: ["+trace+"]"), runner.Selection{})
		if text := fmt.Sprint(err); !strings.Contains(text, "s.yaml:2:") || !strings.Contains(text, want) {
			t.Errorf("%s gave %v, want %s", trace, err, want)
		}
	}
}

// BenchmarkTrivialFits gives the runner's own cost for each of 10,000 fits with
// one evaluation: planning, running, caching and gathering.
func BenchmarkTrivialFits(b *testing.B) {
	const fits = 10_000
	for b.Loop() {
		bench := newBench(b)
		if _, err := bench.run(oneTrace + fmt.Sprintf("methods: [{fitter: toy, repeats: %d}]", fits)).Results.Marshal(); err != nil {
			b.Fatal(err)
		}
		bench.wantCalls("cold", fits, fits)
	}
	b.ReportMetric(b.Elapsed().Seconds()*1e6/fits/float64(b.N), "µs/fit")
}
