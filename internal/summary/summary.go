// Package summary describes a trace as a user needs to see it before fitting.
package summary

import (
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/burstlab/burstlab/internal/drift"
	"github.com/burstlab/burstlab/traces"
)

// A Summary is what inspect prints. Times are in seconds.
type Summary struct {
	Events     int     `json:"events"`
	Duration   float64 `json:"duration"`
	Rate       float64 `json:"rate"`
	Mean       float64 `json:"mean"`
	SCV        float64 `json:"scv"`
	ZeroGaps   int     `json:"zero_gaps"`
	Resolution float64 `json:"resolution"` // 0 if no tick is evident

	MinGap    float64 `json:"min_gap"`
	MedianGap float64 `json:"median_gap"`
	P99Gap    float64 `json:"p99_gap"`
	MaxGap    float64 `json:"max_gap"`

	Autocorrelation []Correlation `json:"autocorrelation"`
	Dispersion      []Dispersion  `json:"dispersion"`
	Rates           []float64     `json:"rates"` // in each eighth of the duration
	Drifts          bool          `json:"drifts"`

	Sizes   *Sizes  `json:"sizes,omitempty"`
	Classes []Class `json:"classes,omitempty"`

	Assumptions []string `json:"assumptions"`
	Warnings    []string `json:"warnings"`
}

// A Correlation is the autocorrelation of the gaps at one lag.
type Correlation struct {
	Lag   int     `json:"lag"`
	Value float64 `json:"value"`
}

// A Dispersion is the variance over the mean of the counts in windows of one
// length: 1 for Poisson arrivals.
type Dispersion struct {
	Window float64 `json:"window"`
	Value  float64 `json:"value"`
}

// Sizes describes the events' sizes.
type Sizes struct {
	Min  int     `json:"min"`
	Mean float64 `json:"mean"`
	Max  int     `json:"max"`
}

// A Class counts the events with one label.
type Class struct {
	Name   string `json:"name"`
	Events int    `json:"events"`
}

// Of summarises a trace that lasts some time. The quantiles of a long trace come
// from 100,000 of its gaps.
func Of(t *traces.Trace) Summary {
	change := drift.Measure(t.Gaps, t.Duration())
	s := Summary{
		Events: t.Events(), Duration: t.Duration(), Mean: t.Moment(1), Rate: 1 / t.Moment(1), Resolution: t.Resolution(),
		Rates: change.Rates, Drifts: change.Strong, Autocorrelation: []Correlation{}, Dispersion: []Dispersion{},
		Assumptions: append([]string{}, t.Assumptions...), Warnings: append([]string{}, t.Warnings...),
	}
	s.describeGaps(t.Gaps)
	for scale := 1; 10*scale <= len(t.Gaps) && scale <= 10_000; scale *= 10 {
		s.Autocorrelation = append(s.Autocorrelation, Correlation{scale, s.autocorrelation(t.Gaps, scale)})
	}
	for scale := 10; 20*scale <= len(t.Gaps) && scale <= 10_000; scale *= 10 {
		window := float64(scale) * s.Mean
		s.Dispersion = append(s.Dispersion, Dispersion{window, dispersion(t.Gaps, window, len(t.Gaps)/scale)})
	}
	s.describeMarks(t)
	return s
}

func (s *Summary) describeGaps(gaps []float64) {
	s.MinGap = gaps[0]
	for _, gap := range gaps {
		s.SCV += (gap - s.Mean) * (gap - s.Mean)
		switch {
		case gap > s.MaxGap:
			s.MaxGap = gap
		case gap == 0:
			s.ZeroGaps++
		}
		if gap < s.MinGap {
			s.MinGap = gap
		}
	}
	if s.SCV /= float64(len(gaps)) * s.Mean * s.Mean; s.SCV < 1e-24 {
		s.SCV = 0
	}
	const most = 100_000
	sample := make([]float64, min(len(gaps), most))
	for i := range sample {
		// A prime stride visits every gap of a short trace, and meets no period of a long one.
		sample[i] = gaps[int64(i)*2_147_483_647%int64(len(gaps))]
	}
	slices.Sort(sample)
	s.MedianGap, s.P99Gap = stat.Quantile(0.5, stat.Empirical, sample, nil), stat.Quantile(0.99, stat.Empirical, sample, nil)
}

// autocorrelation is Trace.Autocorrelation without its copy of the gaps.
func (s *Summary) autocorrelation(gaps []float64, lag int) float64 {
	if s.SCV == 0 {
		return 0
	}
	sum, mean := 0.0, s.Mean
	for i, later := range gaps[lag:] {
		sum += (gaps[i] - mean) * (later - mean)
	}
	return sum / (s.SCV * mean * mean * float64(len(gaps)))
}

func dispersion(gaps []float64, window float64, windows int) float64 {
	var now, sum, squares, count float64
	end, done := window, 0
	for _, gap := range gaps {
		for now += gap; now >= end && done < windows; end = float64(done+1) * window {
			sum, squares, count, done = sum+count, squares+count*count, 0, done+1
		}
		count++
	}
	if sum == 0 {
		return 0
	}
	return squares/sum - sum/float64(done)
}

func (s *Summary) describeMarks(t *traces.Trace) {
	if t.Sizes != nil {
		s.Sizes = &Sizes{Min: t.Sizes[0]}
		sum := 0.0
		for _, size := range t.Sizes {
			s.Sizes.Min, s.Sizes.Max, sum = min(s.Sizes.Min, size), max(s.Sizes.Max, size), sum+float64(size)
		}
		s.Sizes.Mean = sum / float64(len(t.Sizes))
	}
	for _, name := range t.ClassNames {
		s.Classes = append(s.Classes, Class{Name: name})
	}
	for _, class := range t.Classes {
		s.Classes[class].Events++
	}
}
