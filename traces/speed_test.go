package traces_test

import (
	"bufio"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"strconv"
	"testing"
	"time"

	"github.com/burstlab/burstlab/traces"
)

const benchmarkRows = 20_000_000

// writeRows writes Poisson arrivals to the microsecond, with sizes, as in the Bellcore files.
func writeRows(b *testing.B) string {
	path := filepath.Join(b.TempDir(), "rows.txt")
	file := must(os.Create(path))
	w, rng := bufio.NewWriterSize(file, 1<<20), rand.New(rand.NewPCG(1, 1))
	var line []byte
	for i, micros := 0, int64(0); i < benchmarkRows; i++ {
		micros += int64(3000 * rng.ExpFloat64())
		line = strconv.AppendInt(line[:0], micros/1e6, 10)
		point := len(line)
		line = strconv.AppendInt(line, 1e6+micros%1e6, 10)
		line[point] = '.'
		must(w.Write(append(strconv.AppendInt(append(line, ' '), 64+rng.Int64N(1455), 10), '\n')))
	}
	check(w.Flush())
	check(file.Close())
	return path
}

// BenchmarkRead20Million reports how many times faster than each awk at hand the
// rows are read, and all the heap that a read allocates, which bounds its peak.
func BenchmarkRead20Million(b *testing.B) {
	path := writeRows(b)
	var before, after runtime.MemStats
	for b.Loop() {
		b.StopTimer()
		debug.FreeOSMemory() // so that each read pays for its pages, as a new process does
		runtime.ReadMemStats(&before)
		b.StartTimer()
		if trace := must(traces.ReadFile(path, traces.Options{})); len(trace.Sizes) != benchmarkRows {
			b.Fatalf("%d sizes", len(trace.Sizes))
		}
		runtime.ReadMemStats(&after)
	}
	perEvent := float64(after.TotalAlloc-before.TotalAlloc) / benchmarkRows
	if b.ReportMetric(perEvent, "B/event"); perEvent > 32 {
		b.Errorf("%.1f bytes an event, want at most 32", perEvent)
	}
	for _, awk := range []string{"mawk", "gawk"} {
		start := time.Now()
		if err := exec.Command(awk, "{t += $1; s += $2} END {print t, s}", path).Run(); err != nil {
			b.Logf("%s is not compared: %v", awk, err)
			continue
		}
		b.ReportMetric(float64(b.N)*float64(time.Since(start))/float64(b.Elapsed()), "x-"+awk)
	}
}
