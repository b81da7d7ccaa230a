package builtin

import (
	"github.com/burstlab/burstlab/evaluators"
	"github.com/burstlab/burstlab/fitters"
)

var labFitters = []fitters.Fitter{}

var labEvaluators = []evaluators.Evaluator{}
