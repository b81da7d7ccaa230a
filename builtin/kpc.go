package builtin

import (
	"github.com/burstlab/burstlab/evaluators"
	"github.com/burstlab/burstlab/fitters"
)

var kpcFitters = []fitters.Fitter{}

var kpcEvaluators = []evaluators.Evaluator{}
