//go:build linux

package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"
	"time"

	"github.com/burstlab/burstlab/internal/testkit"
)

// These benchmarks time whole runs of the program: starting, reading, fitting,
// evaluating and writing every report.

// timed returns the seconds and the peak megabytes of one run.
func (s site) timed(flags ...string) (seconds, megabytes float64) {
	started := time.Now()
	cmd, complaints := s.start("", flags...)
	if err := cmd.Wait(); err != nil {
		s.Fatalf("%v: %s", err, complaints)
	}
	usage, _ := cmd.ProcessState.SysUsage().(*syscall.Rusage)
	return time.Since(started).Seconds(), float64(usage.Maxrss) * 1024 / 1e6
}

func siteOf(b *testing.B, spec string) site {
	s := site{b, b.TempDir()}
	s.write("s.yaml", spec)
	return s
}

// BenchmarkBellcore gives cold runs in units of "gzip -6" of the unpacked trace.
func BenchmarkBellcore(b *testing.B) {
	trace := testkit.RealTrace(b, "bc-aug89.iat.gz")
	unpacked := filepath.Join(b.TempDir(), "unpacked")
	if text, err := exec.Command("gzip", "-dc", trace).Output(); err != nil || os.WriteFile(unpacked, text, 0o666) != nil {
		b.Fatalf("cannot unpack the trace: %v", err)
	}
	for _, run := range [][2]string{
		{"kpc", "methods: [{fitter: kpc, orders: 16}]\nevaluators: [moments]"},
		{"queue-aware", "methods: [{fitter: queue-aware, orders: 16}]\nevaluators: [moments]"},
		{"erhmm", "methods: [{fitter: erhmm, options: {shapes: [1, 1, 1, 1, 2, 2, 2, 2, 4]}}]\nevaluators: [likelihood]"},
	} {
		b.Run(run[0], func(b *testing.B) {
			var ours, gzip, peak float64
			for b.Loop() {
				started := time.Now()
				if err := exec.Command("gzip", "-6", "-c", unpacked).Run(); err != nil {
					b.Fatal(err)
				}
				gzip += time.Since(started).Seconds()
				seconds, megabytes := siteOf(b, fmt.Sprintf("traces: [{name: t, path: %q}]\n%s", trace, run[1])).timed()
				ours, peak = ours+seconds, max(peak, megabytes)
			}
			b.ReportMetric(ours/float64(b.N), "s")
			b.ReportMetric(ours/gzip, "gzips")
			b.ReportMetric(peak, "peak-MB")
		})
	}
}

// BenchmarkGrid runs twelve fits and their queues with one job, with two, and
// from the cache into a new folder.
func BenchmarkGrid(b *testing.B) {
	spec := fmt.Sprintf("include: %q\ntraces: [{name: bellcore, path: %q}, {name: dec, path: %q}]\n",
		testkit.Path(b, "experiments/shared/queues.yaml"), testkit.RealTrace(b, "bc-aug89.iat.gz"), testkit.RealTrace(b, "dec-pkt-1-udp.iat.gz")) +
		"methods: [{fitter: kpc, orders: [4, 8, 16]}, {fitter: erhmm, orders: [4]}, {fitter: queue-aware, orders: [4]}, {fitter: map2}]\n" +
		"evaluators: [moments, autocorrelation]"
	var one, two, cached float64
	for b.Loop() {
		seconds, _ := siteOf(b, spec).timed("--jobs", "1")
		one += seconds
		s := siteOf(b, spec)
		seconds, _ = s.timed("--jobs", "2")
		two += seconds
		seconds, _ = s.timed("--out", "again")
		cached += seconds
	}
	b.ReportMetric(two/float64(b.N), "s")
	b.ReportMetric(one/two, "speedup")
	b.ReportMetric(cached/two, "cached/cold")
}

// BenchmarkTrivialFits includes the cache, the model files and the reports.
func BenchmarkTrivialFits(b *testing.B) {
	const fits = 10_000
	total := 0.0
	for b.Loop() {
		seconds, _ := siteOf(b, fmt.Sprintf("traces: [{name: t, moments: [1, 3]}]\nmethods: [{fitter: poisson, repeats: %d}]", fits)).timed()
		total += seconds
	}
	b.ReportMetric(total*1e3/fits/float64(b.N), "ms/fit")
}
