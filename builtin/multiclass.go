package builtin

import (
	"github.com/burstlab/burstlab/evaluators"
	"github.com/burstlab/burstlab/fitters"
)

var multiclassFitters = []fitters.Fitter{}

var multiclassEvaluators = []evaluators.Evaluator{}
