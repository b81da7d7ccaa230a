package traces_test

import (
	"testing"

	"github.com/burstlab/burstlab/internal/testkit"
	"github.com/burstlab/burstlab/traces"
)

func TestRealTraces(t *testing.T) {
	for _, c := range []struct {
		name   string
		events int
		scv    float64
	}{
		{"bc-aug89.iat.gz", 1_000_000, 3.2236},
		{"bc-aug89-100k.tl.gz", 100_001, 0},
		{"dec-pkt-1-udp.iat.gz", 829_758, 0},
		{"azure-llm-conv.csv", 19_366, 1.197},
		{"azure-llm-code.csv", 8_819, 172.96},
		{"lbl-pkt-4.sf.gz", 13_699, 0},
	} {
		t.Run(c.name, func(t *testing.T) {
			trace, err := traces.ReadFile(testkit.RealTrace(t, c.name), traces.Options{})
			if err != nil {
				t.Fatal(err)
			}
			if trace.Events() != c.events {
				t.Errorf("%d events, want %d", trace.Events(), c.events)
			}
			if mean := trace.Moment(1); c.scv > 0 {
				testkit.Near(t, "SCV", trace.Moment(2)/(mean*mean)-1, c.scv, 5e-4)
			}
		})
	}
}
