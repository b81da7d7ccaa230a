package builtin

import (
	"github.com/burstlab/burstlab/evaluators"
	"github.com/burstlab/burstlab/evaluators/closed"
	"github.com/burstlab/burstlab/evaluators/descriptors"
	"github.com/burstlab/burstlab/fitters"
	"github.com/burstlab/burstlab/fitters/baseline"
	"github.com/burstlab/burstlab/fitters/design"
	"github.com/burstlab/burstlab/fitters/given"
	"github.com/burstlab/burstlab/fitters/kpc"
)

var kpcFitters = []fitters.Fitter{
	baseline.Poisson{}, baseline.Coxian{}, baseline.MAP2{}, baseline.MMPP2{}, baseline.Hyperexp{},
	kpc.Fitter{}, design.Fitter{}, given.Fitter{},
}

var kpcEvaluators = []evaluators.Evaluator{
	descriptors.Moments{}, descriptors.Autocorrelation{}, descriptors.Bicorrelation{},
	descriptors.Spectrum{}, descriptors.Distribution{}, descriptors.Welch{}, closed.Evaluator{},
}
