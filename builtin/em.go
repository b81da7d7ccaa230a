package builtin

import (
	"github.com/burstlab/burstlab/evaluators"
	"github.com/burstlab/burstlab/evaluators/likelihood"
	"github.com/burstlab/burstlab/fitters"
	"github.com/burstlab/burstlab/fitters/em"
	"github.com/burstlab/burstlab/fitters/erhmm"
)

var emFitters = []fitters.Fitter{erhmm.Fitter{}, em.Fitter{}}

var emEvaluators = []evaluators.Evaluator{likelihood.Evaluator{}}
