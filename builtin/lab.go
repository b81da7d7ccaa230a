package builtin

import (
	"github.com/burstlab/burstlab/evaluators"
	"github.com/burstlab/burstlab/fitters"
	"github.com/burstlab/burstlab/fitters/command"
)

var labFitters = []fitters.Fitter{command.Fitter{}}

var labEvaluators = []evaluators.Evaluator{}
