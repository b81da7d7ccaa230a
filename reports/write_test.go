package reports_test

import (
	"archive/zip"
	"bytes"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
	"pgregory.net/rapid"

	"github.com/burstlab/burstlab/reports"
	"github.com/burstlab/burstlab/schema/results"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// written writes the reports, checks that Write names all that it wrote, and returns the files.
func written(t *testing.T, e experiment) (dir string, files map[string][]byte) {
	t.Helper()
	root := t.TempDir()
	dir, files = filepath.Join(root, "a", "out"), map[string][]byte{}
	names := must(reports.Write(dir, e.Folder))
	err := filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			files[filepath.ToSlash(must(filepath.Rel(dir, path)))] = must(os.ReadFile(path))
		}
		return err
	})
	if found := slices.Sorted(maps.Keys(files)); err != nil || !slices.Equal(names, found) {
		t.Fatalf("Write names %v and wrote %v (%v)", names, found, err)
	}
	return dir, files
}

func records(text []byte) [][]string { return must(csv.NewReader(bytes.NewReader(text)).ReadAll()) }

func workbookPart(book []byte, name string) string {
	return string(must(io.ReadAll(must(must(zip.NewReader(bytes.NewReader(book), int64(len(book)))).Open(name)))))
}

func TestReportsAreTheSameAfterAReading(t *testing.T) {
	e := demo()
	_, first := written(t, e)
	text := must(json.Marshal(e.Results))
	e.Results = new(results.Results)
	if err := json.Unmarshal(text, e.Results); err != nil {
		t.Fatal(err)
	}
	_, second := written(t, e)
	for name := range first {
		if !bytes.Equal(first[name], second[name]) {
			t.Errorf("%s differs", name)
		}
	}
	for _, name := range []string{"report.html", "report.md", "report.tex", "tables/aug89-ranking.csv", "tables/lengths.tex", "plots/web-md1-tail-0.5.svg", "plots/web-md1-tail-0.5.pdf"} {
		if len(first[name]) == 0 {
			t.Errorf("%s is missing", name)
		}
	}
}

func TestCSV(t *testing.T) {
	e := demo()
	_, files := written(t, e)
	if rows := records(files["measurements.csv"]); len(rows) != 1+len(e.Results.Measurements)+4 {
		t.Errorf("%d rows for %d measurements and 4 fits without a model", len(rows), len(e.Results.Measurements))
	}
	wantText(t, string(files["measurements.csv"]),
		"fit,trace,method,order,weights,repeat,held_out,joint.steps,scenario,metric,class,utilization,k,x,value,value_ci,trace_value,trace_ci,status,note",
		"fit3,aug89,moments,4,decaying,1,false,5,md1,mean_length,,0.5,,,19.23076923076923,,25,0.5,ok,",
		"fit7,aug89,given,2,,1,false,,md1,tail_error,,0.8,,,,,,,ok,unstable",
		"fit9,aug89,mine,3,,1,false,,,,,,,,,,,,failed,timed out")
	if got := printed(t, e, "csv"); got != string(files["measurements.csv"]) {
		t.Error("the printed CSV is not measurements.csv")
	}
	wantText(t, string(files["tables/aug89-md1-tail.csv"]), `utilization,x,Trace,kpc(16),em(8),"em(8), sd",`, " 0.2,1,0.2,0.2,0.2,,0.2,0.2 ")
}

func TestWorkbook(t *testing.T) {
	e := demo()
	e.Models["models/fit2.json"] = []byte(`{"kind": "new", "slot": 0.1, "states": [{"name": "idle", "sizes": [[40, 0.25], [1500, 0.75]]}]}`)
	_, files := written(t, e)
	book := must(excelize.OpenReader(bytes.NewReader(files["report.xlsx"])))
	defer book.Close()
	raw := excelize.Options{RawCellValue: true}
	if sheets := book.GetSheetList(); sheets[0] != "Summary" || sheets[len(sheets)-1] != "Provenance" {
		t.Errorf("the sheets are %v", sheets)
	}
	const sheet = "aug89 moments"
	if kind, value := must(book.GetCellType(sheet, "B3")), must(book.GetCellValue(sheet, "B3", raw)); kind != excelize.CellTypeUnset || value != "0.0031428" {
		t.Errorf("the trace's mean is %q, of type %v", value, kind)
	}
	if panes := must(book.GetPanes(sheet)); !panes.Freeze || panes.YSplit != 2 || panes.XSplit != 1 {
		t.Errorf("the panes are %+v", panes)
	}
	wantText(t, fmt.Sprint(must(book.GetRows("Models", raw))), "[d0 -3 1] [ 0.5 -1]", "[slot 0.1] [states 1 name idle] [states 1 sizes 40 0.25] [ 1500 0.75]")
	wantText(t, fmt.Sprint(must(book.GetRows("Provenance", raw))), "18446744073709551615", "0123abcd")
	wantText(t, fmt.Sprint(must(book.GetRows("Summary", raw))), "Best model: kpc(16)", "timed out")

	// The second chart is of utilization 0.5, where each curve starts at 0.5.
	chart := workbookPart(files["report.xlsx"], "xl/charts/chart2.xml")
	lines := regexp.MustCompile(`<yVal><numRef><f>&#39;(.*?)&#39;!(.*?):`).FindAllStringSubmatch(chart, -1)
	if strings.Count(chart, `<logBase val="10"/>`) != 2 || len(lines) != 5 {
		t.Errorf("the chart is not log-log with five lines:\n%s", chart)
	}
	for _, line := range lines {
		if first := must(book.GetCellValue(line[1], strings.ReplaceAll(line[2], "$", ""), raw)); first != "0.5" {
			t.Errorf("the line at %s starts at %q", line[2], first)
		}
	}
}

func TestPageNeedsNothingElse(t *testing.T) {
	_, files := written(t, demo())
	page := string(files["report.html"])
	if found := regexp.MustCompile(`<script|<link|<img|src=|url\(|@import`).FindString(page); found != "" || strings.Count(page, "<svg") < 6 {
		t.Errorf("the page holds %q, and %d charts", found, strings.Count(page, "<svg"))
	}
	for _, link := range regexp.MustCompile(`href="(.*?)"`).FindAllStringSubmatch(page, -1) {
		if files[link[1]] == nil && strings.Count(page, `id="`+strings.TrimPrefix(link[1], "#")+`"`) != 1 {
			t.Errorf("the link to %s leads nowhere", link[1])
		}
	}
}

func TestWriteReportsAFolderThatItCannotMake(t *testing.T) {
	file := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(file, nil, 0o666); err != nil {
		t.Fatal(err)
	}
	if _, err := reports.Write(file, demo().Folder); err == nil {
		t.Error("no error")
	}
}

// grid returns trivial fits with a few figures each.
func grid(fits int) experiment {
	e := newExperiment("trace")
	for i := range fits {
		id := e.fit(results.Fit{Method: "m", Order: 2, Sweep: map[string]any{"n": float64(i)}, Notes: []string{fmt.Sprint("took ", i, " steps")}})
		e.errors(id, 1+1/float64(i+1), 2, 3)
		for x := 1.0; x <= 12; x++ {
			e.measure(results.Measurement{Fit: id, Scenario: "md1", Metric: "tail", At: results.At{"x": x}, Value: new(1 / (x + float64(i))), Trace: new(1 / x)})
		}
	}
	return e
}

func TestManyFitsAreCappedAndSaySo(t *testing.T) {
	e := grid(600)
	_, files := written(t, e)
	text := printed(t, e, "text")
	wantText(t, text, "Showing 40 of 600 rows", "Best model: m(2) n=599")
	if n := strings.Count(text, "\n"); n > 120 {
		t.Errorf("the terminal report has %d lines", n)
	}
	wantText(t, string(files["report.html"]), "Showing 200 of 600 rows", "the first 12 of the 600 models")
	if latex := string(files["report.tex"]); strings.Count(latex, "m(2) n=599 &") != 2 || strings.Count(latex, "continued") < 8 {
		t.Error("the long tables of report.tex are not divided into pages")
	}
	wantText(t, string(files["plots/trace-md1-tail.svg"]), "n=599")
	if rows := records(files["tables/trace-ranking.csv"]); len(rows) != 601 {
		t.Errorf("the ranking's file has %d rows", len(rows))
	}
}

// Any results, however odd, give reports that fit and hold no NaN.
func TestOddResults(t *testing.T) {
	numbers := rapid.SampledFrom([]float64{0, 1, 1 + 1e-15, -1, 0.5, 3e-5, 5e-324, 1e300, -math.MaxFloat64, math.MaxFloat64})
	names := rapid.SampledFrom([]string{"", "a", "md1", "tail", "tail_error", "method", "metric", "x", "class", strings.Repeat("long ", 30)})
	dir := t.TempDir()
	rapid.Check(t, func(t *rapid.T) {
		e := newExperiment("a")
		e.Results.Scenarios[1].Metrics = slices.Clone(queue)
		e.Results.Scenarios[1].Metrics[2].Curve = &results.Curve{X: "x", LogX: rapid.Bool().Draw(t, "log x"), LogY: rapid.Bool().Draw(t, "log y"),
			DataOnly: rapid.Bool().Draw(t, "data only")}
		for range 3 {
			e.fit(results.Fit{Method: names.Draw(t, "method"), Repeat: rapid.IntRange(0, 2).Draw(t, "repeat"), Reference: rapid.Bool().Draw(t, "reference")})
		}
		for range rapid.IntRange(0, 30).Draw(t, "measurements") {
			m := results.Measurement{
				Fit: fmt.Sprint("fit", rapid.IntRange(0, 3).Draw(t, "fit")), Scenario: "md1", Metric: "tail", At: results.At{"x": numbers.Draw(t, "x")},
				Value: rapid.Ptr(numbers, true).Draw(t, "value"), Trace: rapid.Ptr(numbers, true).Draw(t, "trace"), ValueCI: math.Abs(numbers.Draw(t, "interval")),
			}
			if rapid.Bool().Draw(t, "other") {
				m.Metric, m.At = names.Draw(t, "metric"), results.At{names.Draw(t, "coordinate"): names.Draw(t, "at")}
			}
			e.measure(m)
		}
		e.Results.Tables = []results.Table{{
			Metrics: rapid.SliceOfN(names, 0, 3).Draw(t, "metrics"), Rows: rapid.SliceOfN(names, 0, 3).Draw(t, "rows"), Columns: rapid.SliceOfN(names, 0, 3).Draw(t, "columns"),
			Diagonal: rapid.SliceOfN(names, 0, 2).Draw(t, "diagonal"), Average: rapid.SliceOfN(names, 0, 2).Draw(t, "average"),
			Show: rapid.SampledFrom([]string{"", "ratio", "error"}).Draw(t, "show"), Baseline: results.Filter{"method": names.Draw(t, "baseline")},
		}}
		wantFits(t, printed(t, e, "text"))
		for _, name := range must(reports.Write(dir, e.Folder)) {
			if text := string(must(os.ReadFile(filepath.Join(dir, name)))); !strings.HasSuffix(name, "xlsx") && !strings.HasSuffix(name, "pdf") {
				if found := regexp.MustCompile(`NaN|[-+]Inf|%!`).FindString(text); found != "" {
					t.Fatalf("%s holds %s", name, found)
				}
			}
		}
	})
}

func BenchmarkReports(b *testing.B) {
	for _, size := range []struct {
		name string
		experiment
	}{{"demo", demo()}, {"1000-fits", grid(1000)}, {"10000-fits", grid(10000)}} {
		b.Run(size.name, func(b *testing.B) {
			dir := b.TempDir()
			for b.Loop() {
				must(reports.Write(dir, size.Folder))
				printed(b, size.experiment, "text")
			}
		})
	}
}

func TestLogarithmicAxesHideNothing(t *testing.T) {
	for _, test := range []struct {
		last float64 // the trace's figure
		log  bool
	}{{0.001, true}, {-0.001, false}} {
		e := newExperiment("trace")
		for method, scale := range map[string]float64{"near": 1, "poisson": 1e-15} {
			id := e.fit(results.Fit{Method: method})
			for i, own := range []float64{0.1, 0.01, test.last} {
				e.measure(results.Measurement{Fit: id, Scenario: "md1", Metric: "tail", At: results.At{"x": i + 1}, Value: new(scale * own), Trace: &own})
			}
		}
		page := printed(t, e, "html")
		if named, drawn := strings.Contains(page, "below its axis: poisson."), strings.Contains(page, "<title>poisson"); named != test.log || drawn == test.log {
			t.Errorf("with %g, the line of zeros is named as absent: %v, and drawn: %v", test.last, named, drawn)
		}
	}
}
