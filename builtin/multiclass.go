package builtin

import (
	"github.com/burstlab/burstlab/evaluators"
	"github.com/burstlab/burstlab/evaluators/jointmoments"
	"github.com/burstlab/burstlab/evaluators/priority"
	"github.com/burstlab/burstlab/fitters"
	"github.com/burstlab/burstlab/fitters/byclass"
	"github.com/burstlab/burstlab/fitters/moments"
	"github.com/burstlab/burstlab/fitters/mrap"
)

var multiclassFitters = []fitters.Fitter{moments.Fitter{}, mrap.Fitter{}, byclass.Poisson{}, byclass.Coxian{}}

var multiclassEvaluators = []evaluators.Evaluator{
	jointmoments.Residuals{}, jointmoments.Joint{}, jointmoments.Class{}, jointmoments.ClassJoint{}, priority.Evaluator{},
}
