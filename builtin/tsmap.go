package builtin

import (
	"github.com/burstlab/burstlab/evaluators"
	"github.com/burstlab/burstlab/fitters"
)

var tsmapFitters = []fitters.Fitter{}

var tsmapEvaluators = []evaluators.Evaluator{}
