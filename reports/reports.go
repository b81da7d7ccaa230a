// Package reports turns results into tables, charts, a workbook and a page.
//
// Reports know no evaluator. Each metric's declaration in the results says how it
// is titled, which way is better, whether it ranks the models and whether it is
// a curve, so a lab's own evaluator is reported like those built in. The same
// folder always gives the same bytes.
package reports

import (
	"context"
	"fmt"
	"io"
	"path/filepath"

	"github.com/burstlab/burstlab/internal/atomicfile"
	"github.com/burstlab/burstlab/internal/parallel"
	"github.com/burstlab/burstlab/reports/internal/document"
	"github.com/burstlab/burstlab/reports/internal/markup"
	"github.com/burstlab/burstlab/schema/results"
)

// Print writes one report. The format is "text" (for a terminal of 100 columns),
// "markdown", "latex", "csv" (one long table of every measurement) or "html".
func Print(w io.Writer, f *results.Folder, format string) error {
	switch format {
	case "text":
		return markup.Terminal(w, document.Build(f))
	case "markdown":
		return markup.Markdown(w, document.Build(f), false)
	case "latex":
		return markup.LaTeX(w, document.Build(f), false)
	case "csv":
		return markup.Measurements(w, f.Results)
	}
	return fmt.Errorf("unknown report format %q; use text, markdown, latex, csv or html", format)
}

// An output is one file of the reports.
type output struct {
	path string
	fill func(io.Writer) error
}

// Write writes every report into dir, each file whole or not at all. It returns
// their paths relative to dir, with forward slashes.
func Write(dir string, f *results.Folder) (files []string, err error) {
	d := document.Build(f)
	outputs := []output{
		{"measurements.csv", func(w io.Writer) error { return markup.Measurements(w, f.Results) }},
		{"report.md", func(w io.Writer) error { return markup.Markdown(w, d, false) }},
		{"report.tex", func(w io.Writer) error { return markup.LaTeX(w, d, false) }},
	}
	for _, t := range d.AllTables() {
		outputs = append(outputs, output{"tables/" + t.File + ".csv", func(w io.Writer) error { return markup.CSV(w, t) }})
	}
	err = parallel.For(context.Background(), len(outputs), func(i int) error {
		return atomicfile.Stream(filepath.Join(dir, filepath.FromSlash(outputs[i].path)), outputs[i].fill)
	})
	if err != nil {
		return nil, err
	}
	for _, o := range outputs {
		files = append(files, o.path)
	}
	return files, nil
}

// Ranking returns the IDs of a trace's fits, best first, in the order of the
// ranking table; repeats of one fit stand together, best first. Fits without a
// model and the reference row of a holdout are left out. If no metric ranks, the
// order is that of the results.
func Ranking(r *results.Results, trace string) []string {
	return document.Ranking(r, trace)
}
