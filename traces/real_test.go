package traces_test

import (
	"strings"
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

func TestFormatSamples(t *testing.T) {
	for _, c := range []struct {
		name     string
		options  traces.Options
		events   int
		duration float64
		refusal  string
	}{
		{name: "fmt-be-2if-nsec.pcapng", events: 4, duration: 3e-6},
		{name: "fmt-le-2if-nsec.pcapng", events: 4, duration: 3e-6},
		{name: "fmt-mixed-endian-sections.pcapng", options: traces.Options{Sort: true}, events: 6},
		{name: "fmt-pow2-tsresol.pcapng", refusal: "1 event, at 1519128000.1953125 s"},
		{name: "fmt-le-nsec.pcap", refusal: "backwards by 7.66e-07 s"},
		{name: "lbl-pkt-4-head.tcp", refusal: ":1: the first time"},
		{name: "lbl-pkt-4-head.tcp", options: traces.Options{Skip: 1}, events: 1250},
		{name: "nasa-ipsc-1993.swf.gz", events: 18_239, duration: 7_948_936},
		{name: "mooncake-conversation.jsonl.gz", options: traces.Options{Unit: "ms"}, events: 12_031, duration: 3536.999},
		{name: "livemaps-1030.mat", events: 170_660, duration: 1_530_432_333},
		{name: "m3a-example.mat", events: 10_001},
	} {
		t.Run(c.name, func(t *testing.T) {
			trace, err := traces.ReadFile(testkit.RealTrace(t, "formats/"+c.name), c.options)
			switch {
			case c.refusal != "" && err != nil && strings.Contains(err.Error(), c.refusal):
			case c.refusal != "" || err != nil:
				t.Errorf("error %v, want %q", err, c.refusal)
			case trace.Events() != c.events:
				t.Errorf("%d events, want %d", trace.Events(), c.events)
			case c.duration > 0:
				testkit.Near(t, "duration", trace.Duration(), c.duration, 1e-12)
			}
		})
	}
}
