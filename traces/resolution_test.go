package traces_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/burstlab/burstlab/internal/testkit"
	"github.com/burstlab/burstlab/traces"
)

// clocked returns Poisson arrivals of the given mean gap as a clock would time them.
func clocked(seed uint64, n int, mean float64, clock func(float64) float64) *traces.Trace {
	rng := rand.New(rand.NewPCG(seed, 1))
	t, now := &traces.Trace{}, 0.0
	for range n {
		next := now + mean*rng.ExpFloat64()
		t.Gaps, now = append(t.Gaps, clock(next)-clock(now)), next
	}
	return t
}

func ticking(tick float64) func(float64) float64 {
	return func(x float64) float64 { return tick * math.Floor(x/tick) }
}

func TestResolutionOfClocks(t *testing.T) {
	for _, tick := range []float64{1e-9, 4e-6, 1.0 / 1024, 1.0 / 60, 1, 86400} {
		for _, ticksPerGap := range []float64{0.06, 1, 30, 5000} {
			got := clocked(1, 20000, tick*ticksPerGap, ticking(tick)).Resolution()
			testkit.Near(t, "tick", got, tick, 1e-6)
		}
	}
}

func TestNoResolutionWithoutAClock(t *testing.T) {
	for seed := range uint64(40) {
		trace := clocked(seed, 2+int(seed*seed), 1, func(x float64) float64 { return x })
		if got := trace.Resolution(); got != 0 {
			t.Errorf("seed %d: tick %g in continuous gaps", seed, got)
		}
	}
	timer := clocked(1, 1000, 1, func(x float64) float64 { return x })
	for i := range 950 {
		timer.Gaps[i] = 0.25
	}
	for name, trace := range map[string]*traces.Trace{"timer": timer, "constant": timer.Slice(0, 900), "zeros": {Gaps: make([]float64, 9)}} {
		if got := trace.Resolution(); got != 0 {
			t.Errorf("%s: tick %g", name, got)
		}
	}
}

func TestResolutionOfRealTraces(t *testing.T) {
	for name, tick := range map[string]float64{
		"bc-aug89-100k.tl.gz": 4e-6, "dec-pkt-1-udp.iat.gz": 976e-6, "azure-llm-conv.csv": 1e-6, "lbl-pkt-4.sf.gz": 1e-6,
	} {
		trace, err := traces.ReadFile(testkit.RealTrace(t, name), traces.Options{})
		if err != nil {
			t.Fatal(err)
		}
		testkit.Near(t, name, trace.Resolution(), tick, 1e-3)
	}
}
