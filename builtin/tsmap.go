package builtin

import (
	"github.com/burstlab/burstlab/evaluators"
	"github.com/burstlab/burstlab/evaluators/bytequeue"
	"github.com/burstlab/burstlab/evaluators/traffic"
	"github.com/burstlab/burstlab/fitters"
	"github.com/burstlab/burstlab/fitters/tsmap"
)

var tsmapFitters = []fitters.Fitter{tsmap.Fitter{}}

var tsmapEvaluators = []evaluators.Evaluator{traffic.Segments{}, traffic.Levels{}, traffic.VarianceTime{}, bytequeue.Evaluator{}}
