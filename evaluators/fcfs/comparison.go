package fcfs

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/burstlab/burstlab/evaluators"
	"github.com/burstlab/burstlab/internal/confidence"
	"github.com/burstlab/burstlab/internal/mapqueue"
	"github.com/burstlab/burstlab/schema/results"
)

// A comparison turns the outcomes at one load into measurements.
type comparison struct {
	result        *evaluators.Result
	load          float64
	model, source outcome
	sourced       bool // the source can feed a queue, even an unstable one
}

type figure func(mapqueue.Figures) float64

func (c comparison) report(percentiles []float64) {
	if c.sourced {
		c.tailError()
	}
	c.add("mean_length", results.At{}, func(f mapqueue.Figures) float64 { return f.MeanLength })
	c.add("sd_length", results.At{}, func(f mapqueue.Figures) float64 { return f.SDLength })
	c.add("mean_wait", results.At{}, func(f mapqueue.Figures) float64 { return f.MeanWait })
	for i, percentile := range percentiles {
		c.add("wait_percentile", results.At{"percentile": percentile}, func(f mapqueue.Figures) float64 { return f.Waits[i] })
	}
	model, source := c.model.meanTail(), c.source.meanTail()
	for i, x := range lengths {
		if model[i] < mapqueue.Floor && source[i] < mapqueue.Floor {
			break
		}
		c.add("tail", results.At{"x": x}, func(f mapqueue.Figures) float64 { return f.Tail[i] })
	}
}

func (c comparison) add(metric string, at results.At, of figure) {
	at["utilization"] = c.load
	m := results.Measurement{Metric: metric, At: at}
	m.Value, m.ValueCI = confidence.Estimate(c.model, of)
	m.Trace, m.TraceCI = confidence.Estimate(c.source, of)
	if m.Value == nil {
		m.Note = "unstable"
	}
	c.result.Measurements = append(c.result.Measurements, m)
}

func (c comparison) tailError() {
	m := results.Measurement{Metric: "tail_error", At: results.At{"utilization": c.load}}
	model, source := c.model.meanTail(), c.source.meanTail()
	score, defined := mapqueue.TailError(model, source)
	switch {
	case c.model == nil:
		m.Note = "unstable"
	case c.source == nil || c.load >= 1: // Only a model that is too slow would get a score.
		m.Note = "trace unstable"
	case !defined:
		m.Note = "never busy"
	default:
		m.Value, m.ValueCI = &score, c.jackknife(model, source)+c.cutoffSwing(model, source, score)
	}
	c.result.Measurements = append(c.result.Measurements, m)
}

// jackknife returns the confidence interval of the tail error, from its values
// with one replica left out at a time, at the lengths that the score compares.
func (c comparison) jackknife(model, source []float64) float64 {
	n := max(len(c.model), len(c.source))
	scores := make([]float64, n)
	for r := range scores {
		i := 0
		for ; i < len(source) && source[i] >= mapqueue.Compared; i++ {
			scores[r] += math.Abs(math.Log10(c.model.without(r, i, model[i]) / c.source.without(r, i, source[i])))
		}
		scores[r] /= float64(i)
	}
	return confidence.Jackknife(scores)
}

// cutoffSwing returns how far the tail error would move if the source's tail,
// within its confidence intervals, met the cutoff at another length. The errors
// there are the largest, so one length more or less can outweigh all other noise.
func (c comparison) cutoffSwing(model, source []float64, score float64) (swing float64) {
	sum := 0.0
	bound := func(i int, sign float64) float64 {
		_, halfWidth := confidence.Estimate(c.source, func(f mapqueue.Figures) float64 { return f.Tail[i] })
		return source[i] + sign*halfWidth
	}
	for i := 0; i+1 < len(source) && bound(i, +1) >= mapqueue.Compared; i++ {
		sum += math.Abs(math.Log10(max(model[i], mapqueue.Floor) / max(source[i], mapqueue.Compared)))
		if bound(i+1, -1) < mapqueue.Compared {
			swing = max(swing, math.Abs(sum/float64(i+1)-score))
		}
	}
	return swing
}

// without returns the mean of tail entry i over all replicas but r.
func (o outcome) without(r, i int, mean float64) float64 {
	if n := float64(len(o)); n > 1 {
		mean = (n*mean - o[r].Tail[i]) / (n - 1)
	}
	return max(mean, mapqueue.Floor)
}

// meanTail averages the replicas' tails. It is zero for an unstable queue.
func (o outcome) meanTail() []float64 {
	tail := make([]float64, len(lengths))
	for _, f := range o {
		floats.AddScaled(tail, 1/float64(len(o)), f.Tail)
	}
	return tail
}
