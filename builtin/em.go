package builtin

import (
	"github.com/burstlab/burstlab/evaluators"
	"github.com/burstlab/burstlab/fitters"
)

var emFitters = []fitters.Fitter{}

var emEvaluators = []evaluators.Evaluator{}
