package builtin

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/burstlab/burstlab/runner"
	"github.com/burstlab/burstlab/schema/results"
)

// untidy holds, by name, ways to draw a gap that a fitter might not expect.
var untidy = map[string]func(rng *rand.Rand) float64{
	"coarse":      func(rng *rand.Rand) float64 { return math.Floor(rng.Float64()+0.06) * float64(1+rng.IntN(3)) },
	"constant":    func(*rand.Rand) float64 { return 0.25 },
	"nanoseconds": func(rng *rand.Rand) float64 { return 1e-9 * math.Exp(1.5*rng.NormFloat64()) },
	"days":        func(rng *rand.Rand) float64 { return 86400 * (1 + rng.ExpFloat64()) },
	"tiny":        func(rng *rand.Rand) float64 { return rng.ExpFloat64() },
}

// Every fitter meets every evaluator on each untidy trace, and nothing may fail.
func TestEverythingCopesWithUntidyTraces(t *testing.T) {
	spec := "traces: [{name: t, path: t.csv, columns: {gap: 1, size: 2}, classes: {by: size, upper: [500]}}]\nmethods:\n"
	for _, f := range Fitters() {
		switch info := f.Info(); {
		case info.Name == "design" || info.Name == "given" || info.Name == "command":
		case len(info.Orders) > 0 && info.Orders[0] > 2:
			spec += fmt.Sprintf("  - {fitter: %s, orders: 2}\n", info.Name)
		default:
			spec += fmt.Sprintf("  - {fitter: %s}\n", info.Name)
		}
	}
	spec += "evaluators:\n"
	for _, e := range Evaluators() {
		if info := e.Info(); !info.Queue {
			spec += "  - " + info.Name + "\n"
		}
	}
	spec += `queues:
  - {kind: fcfs, service: deterministic, utilization: [0.5]}
  - {kind: bytes, utilization: [0.5]}
  - {kind: loss, utilization: [0.5], buffer: [5000], events: 10000}
  - {kind: priority, capacity: 3, rates: [2, 1]}
  - {kind: closed, jobs: 3, stations: [1], relative: true}
`
	for name, gap := range untidy {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			events, rng, dir := 1000, rand.New(rand.NewPCG(1, 2)), t.TempDir()
			if name == "tiny" {
				events = 8
			}
			var trace strings.Builder
			for i := range events {
				fmt.Fprintf(&trace, "%v,%d\n", gap(rng), []int{64, 1500}[(i/4+rng.IntN(5)/4)%2])
			}
			for file, text := range map[string]string{"s.yaml": spec, "t.csv": trace.String()} {
				if err := os.WriteFile(filepath.Join(dir, file), []byte(text), 0o666); err != nil {
					t.Fatal(err)
				}
			}
			requireNoFailure(t.Context(), t, filepath.Join(dir, "s.yaml"))
		})
	}
}

func requireNoFailure(ctx context.Context, t *testing.T, spec string) {
	plan, err := (&runner.Runner{Fitters: Fitters(), Evaluators: Evaluators()}).Plan(spec, runner.Selection{})
	if err != nil {
		t.Fatal(err)
	}
	folder, err := plan.Run(ctx)
	if err != nil {
		t.Fatal(err)
	}
	for _, fit := range folder.Results.Fits {
		if fit.Status == results.Failed {
			t.Errorf("%s: %s", fit.ID, fit.Message)
		}
	}
	for _, e := range folder.Results.Evaluations {
		if e.Status == results.Failed {
			t.Errorf("%s in %s: %s", e.Fit, e.Scenario, e.Message)
		}
	}
	if len(folder.Models) < len(folder.Results.Fits)/2 {
		t.Errorf("only %d of %d fits gave a model", len(folder.Models), len(folder.Results.Fits))
	}
}
