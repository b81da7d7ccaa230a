package builtin

import (
	"github.com/burstlab/burstlab/evaluators"
	"github.com/burstlab/burstlab/evaluators/fcfs"
	"github.com/burstlab/burstlab/fitters"
	"github.com/burstlab/burstlab/fitters/queueaware"
)

var queueFitters = []fitters.Fitter{queueaware.Fitter{}}

var queueEvaluators = []evaluators.Evaluator{fcfs.Evaluator{}}
