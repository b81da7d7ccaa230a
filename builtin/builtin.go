// Package builtin lists the fitters and evaluators that ship with burstlab.
package builtin

import (
	"slices"

	"github.com/burstlab/burstlab/evaluators"
	"github.com/burstlab/burstlab/fitters"
)

// Fitters returns the built-in fitters.
func Fitters() []fitters.Fitter {
	return slices.Concat(kpcFitters, queueFitters, emFitters, multiclassFitters, tsmapFitters, dbmapFitters, labFitters)
}

// Evaluators returns the built-in evaluators and kinds of queue.
func Evaluators() []evaluators.Evaluator {
	return slices.Concat(kpcEvaluators, queueEvaluators, emEvaluators, multiclassEvaluators, tsmapEvaluators, dbmapEvaluators, labEvaluators)
}
