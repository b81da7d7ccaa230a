package builtin

import (
	"github.com/burstlab/burstlab/evaluators"
	"github.com/burstlab/burstlab/evaluators/counting"
	"github.com/burstlab/burstlab/evaluators/loss"
	"github.com/burstlab/burstlab/fitters"
	"github.com/burstlab/burstlab/fitters/dbmap"
	"github.com/burstlab/burstlab/fitters/selfsimilar"
)

var dbmapFitters = []fitters.Fitter{dbmap.Fitter{}, selfsimilar.AndersenNielsen{}, selfsimilar.Multifractal{}}

var dbmapEvaluators = []evaluators.Evaluator{
	counting.Counts{}, counting.Dispersion{}, counting.Hurst{}, counting.Sizes{}, loss.Evaluator{},
}
