package reports_test

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"html"
	"io"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/xuri/excelize/v2"

	"github.com/burstlab/burstlab/schema/results"
)

var hostileNames = []string{
	"=1+1", "<b>x</b>", "a_b & 5%", "../x", "a-name-of-forty-characters-or-there-abo1", "a-name-of-forty-characters-or-there-abo2",
	"Web", "web", "[x]|*y*", `\input{z}$^~#"`, "@SUM(A1)", "con", "History", "it's", "Zürich λ 東京 Ж", "two\nlines\x1b[2J", "_x0041_",
}

// hostile uses each name for a trace, and for everything else that a user names.
func hostile() experiment {
	e := newExperiment(hostileNames...)
	e.Results.Name, e.Results.Description = hostileNames[1], strings.Join(hostileNames, "\n\n")
	for _, name := range hostileNames {
		e.Results.Scenarios = append(e.Results.Scenarios, results.Scenario{Name: name, Description: name, Metrics: []results.Metric{
			{Name: name, Title: name, Summary: name, Better: results.Lower, Rank: 1},
			{Name: "curve", Title: name, Curve: &results.Curve{X: "x", XTitle: name}},
		}})
		id := e.fit(results.Fit{Trace: name, Method: name, Weights: &name, Warnings: []string{name}})
		e.Models["models/"+id+".json"] = fmt.Appendf(nil, `{%[1]q: %[1]q}`, name)
		e.measure(results.Measurement{Fit: id, Scenario: name, Metric: name, At: results.At{"class": name}, Value: new(-0.5), Note: name})
		for x := range 12 {
			e.measure(results.Measurement{Fit: id, Scenario: name, Metric: "curve", At: results.At{"x": x, "class": name}, Value: new(float64(x))})
		}
		e.Results.Tables = append(e.Results.Tables, results.Table{Name: name, Metrics: []string{name}, Rows: []string{"method"}, Columns: []string{"class"}})
	}
	return e
}

// shown returns a name as reports show it.
func shown(name string) string { return strings.NewReplacer("\n", " ", "\x1b", "\uFFFD").Replace(name) }

func TestHostileNamesStayText(t *testing.T) {
	e := hostile()
	dir, files := written(t, e)
	t.Run("files", func(t *testing.T) { checkFiles(t, files) })
	t.Run("workbook", func(t *testing.T) { checkWorkbook(t, files["report.xlsx"]) })
	t.Run("text", func(t *testing.T) {
		text, page, markdown := printed(t, e, "text"), string(files["report.html"]), string(files["report.md"])
		wantFits(t, text)
		for _, name := range hostileNames {
			wantText(t, text, shown(name))
			wantText(t, page, ">"+html.EscapeString(shown(name))+"</h2>")
		}
		if strings.Contains(text, "\x1b") || strings.Contains(page+markdown, "<b>x") {
			t.Error("a name is markup")
		}
		wantText(t, markdown, `## a\_b &amp; 5%`, `| \[x\]\|\*y\* |`)
	})
	t.Run("latex", func(t *testing.T) {
		wantText(t, string(files["report.tex"]), `a\_b \& 5\%`, `\textbackslash{}input\{z\}\$`, `Z\"{u}rich $\lambda$`, "U+6771")
		run(t, dir, "pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "-draftmode", "report.tex")
	})
	t.Run("pdf", func(t *testing.T) {
		for name := range files {
			if strings.HasPrefix(name, "plots/zürich") && strings.HasSuffix(name, ".pdf") {
				wantText(t, run(t, dir, "pdftotext", name, "-"), "Zürich λ", "Ж")
				return
			}
		}
		t.Error("the chart is missing")
	})
}

// run returns a program's output, and skips the test if it is not installed.
func run(t *testing.T, dir, program string, args ...string) string {
	t.Helper()
	if _, err := exec.LookPath(program); err != nil {
		t.Skip("needs", program)
	}
	command := exec.CommandContext(t.Context(), program, args...)
	command.Dir = dir
	out, err := command.CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v\n%s", program, err, out[max(len(out)-1000, 0):])
	}
	return string(out)
}

func checkFiles(t *testing.T, files map[string][]byte) {
	safe := regexp.MustCompile(`^((tables|plots)/)?[\pL\d_][\pL\d_.-]{0,59}\.[a-z]+$`)
	folded, charts := map[string]bool{}, 0
	for name, content := range files {
		if !safe.MatchString(name) || folded[strings.ToLower(name)] || name == "tables/con.csv" {
			t.Errorf("the file name %q is unsafe or taken", name)
		}
		folded[strings.ToLower(name)] = true
		switch {
		case strings.HasSuffix(name, ".svg"):
			charts++
			checkXML(t, name, content)
		case strings.HasSuffix(name, ".csv"):
			for _, row := range records(content) {
				for _, field := range row {
					if _, err := strconv.ParseFloat(field, 64); err != nil && strings.IndexAny(field, "=+-@") == 0 {
						t.Errorf("%s holds the formula %q", name, field)
					}
				}
			}
		}
	}
	if charts != len(hostileNames) {
		t.Errorf("%d charts for %d traces", charts, len(hostileNames))
	}
}

func checkXML(t *testing.T, name string, content []byte) {
	for decoder := xml.NewDecoder(bytes.NewReader(content)); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return
		}
		if element, ok := token.(xml.StartElement); err != nil || ok && element.Name.Local == "b" {
			t.Fatalf("%s: %v, %v", name, token, err)
		}
	}
}

func checkWorkbook(t *testing.T, content []byte) {
	book := must(excelize.OpenReader(bytes.NewReader(content)))
	defer book.Close()
	folded := map[string]bool{"history": true}
	for i, name := range book.GetSheetList() {
		if len(utf16.Encode([]rune(name))) > 31 || strings.ContainsAny(name, `[]:*?/\'`) || folded[strings.ToLower(name)] {
			t.Errorf("the sheet name %q is unsafe or taken", name)
		}
		folded[strings.ToLower(name)] = true
		if strings.Contains(workbookPart(content, fmt.Sprintf("xl/worksheets/sheet%d.xml", i+1)), "<f>") {
			t.Errorf("the sheet %q holds a formula", name)
		}
	}
	// Each trace has charts, a ranking, a comparison, a curve and a table of the spec.
	if got, want := len(book.GetSheetList()), 5*len(hostileNames)+4; got != want {
		t.Errorf("%d sheets, want %d", got, want)
	}
	summary := fmt.Sprint(must(book.GetRows("Summary")))
	for i, name := range hostileNames {
		wantText(t, summary, "["+shown(name)+"]")
		part := fmt.Sprintf("xl/charts/chart%d.xml", i+1)
		checkXML(t, part, []byte(workbookPart(content, part)))
	}
}
