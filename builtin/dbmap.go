package builtin

import (
	"github.com/burstlab/burstlab/evaluators"
	"github.com/burstlab/burstlab/fitters"
)

var dbmapFitters = []fitters.Fitter{}

var dbmapEvaluators = []evaluators.Evaluator{}
