package builtin

import (
	"github.com/burstlab/burstlab/evaluators"
	"github.com/burstlab/burstlab/evaluators/fcfs"
	"github.com/burstlab/burstlab/fitters"
)

var queueFitters = []fitters.Fitter{}

var queueEvaluators = []evaluators.Evaluator{fcfs.Evaluator{}}
