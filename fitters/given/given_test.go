package given

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/burstlab/burstlab/fitters"
	"github.com/burstlab/burstlab/internal/testkit"
	"github.com/burstlab/burstlab/models"
	"github.com/burstlab/burstlab/traces"
)

func TestGiven(t *testing.T) {
	fit := func(file string, mean float64) (fitters.Result, error) {
		options, _ := json.Marshal(map[string]string{"model": testkit.Path(t, file)})
		source := models.Source{Published: &traces.Published{Moments: []float64{mean}}}
		return Fitter{}.Fit(t.Context(), fitters.Input{Source: source, Options: options})
	}
	const seagate = "experiments/models/kpc-seagate.json"
	if got, err := fit(seagate, 3); err != nil || got.Model.Order() != 16 || got.Warnings != nil {
		t.Errorf("got %+v, %v", got, err)
	}
	if got, _ := fit(seagate, 0.003); len(got.Warnings) != 1 {
		t.Errorf("a model in another unit gives warnings %q", got.Warnings)
	}
	if _, err := fit("LICENSE", 3); err == nil || !strings.Contains(err.Error(), "LICENSE: line 1") {
		t.Errorf("a file that is no model gives %v", err)
	}
}
