package design

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/burstlab/burstlab/fitters"
	"github.com/burstlab/burstlab/internal/testkit"
	"github.com/burstlab/burstlab/models"
	"github.com/burstlab/burstlab/traces"
)

func build(t *testing.T, options string) *models.MAP {
	t.Helper()
	result, err := Fitter{}.Fit(t.Context(), fitters.Input{Options: []byte(options)})
	if err != nil {
		t.Fatalf("%s: %v", options, err)
	}
	return result.Model.(*models.MAP)
}

func scv(m *models.MAP) float64 { return m.Moment(2)*m.Rate()*m.Rate() - 1 }

var nearestValue = regexp.MustCompile(`^(\w+) is .*?the nearest feasible value is (-?[0-9.]*[0-9](?:e[-+][0-9]+)?)`)

// Whatever is asked for, copying each suggested value into the request leads to a
// process that has exactly what the request then says.
func TestSuggestedValuesAreFeasibleAndMet(t *testing.T) {
	refused := 0
	for seed := range uint64(2000) {
		rng := rand.New(rand.NewPCG(seed, 1))
		kind, mean := []string{"map2", "map2", "map3", "circulant", "coxian"}[seed%5], math.Exp(5*rng.NormFloat64())
		asked := map[string]float64{"mean": mean}
		draws := map[string]float64{
			"scv": math.Exp(1.5 * rng.NormFloat64()), "third_moment": 6 * mean * mean * mean * math.Exp(3*rng.NormFloat64()),
			"decay": 2.4*rng.Float64() - 1.2, "second_decay": 2.4*rng.Float64() - 1.2, "period": 1 + 12*rng.Float64(), "states": float64(1 + rng.IntN(12)),
		}
		for _, option := range takes[kind][1:] {
			if rng.IntN(4) > 0 || option == "period" || option == "scv" {
				asked[option] = draws[option]
			}
		}
		var options string
		for changed := map[string]bool{}; ; refused++ {
			text, _ := json.Marshal(asked)
			options = fmt.Sprintf(`{"kind": %q, %s`, kind, text[1:])
			err := Fitter{}.Check(fitters.Input{Options: []byte(options)})
			if err == nil {
				break
			}
			advice := nearestValue.FindStringSubmatch(err.Error())
			if advice == nil || changed[advice[1]] {
				t.Fatalf("%s: %v", options, err)
			}
			changed[advice[1]] = true
			asked[advice[1]], _ = strconv.ParseFloat(advice[2], 64)
		}
		m := build(t, options)
		testkit.Near(t, "mean", m.Moment(1), mean, 1e-9)
		testkit.Near(t, "SCV", scv(m), asked["scv"], 1e-6)
		if third, given := asked["third_moment"]; given {
			testkit.Near(t, "third moment", m.Moment(3), third, 1e-6)
		}
		for k, rho := range m.Autocorrelation([]int{0, 1, 2, 3, 4}) {
			lag := float64(k)
			want := (1 - 1/asked["scv"]) / 2 * math.Pow(asked["decay"], lag)
			switch kind {
			case "map3":
				want = (want + (1-1/asked["scv"])/2*math.Pow(asked["second_decay"], lag)) / 2
			case "circulant":
				want *= math.Cos(2 * math.Pi * lag / asked["period"])
			}
			if k > 0 && !(math.Abs(rho-want) < 1e-6) {
				t.Errorf("autocorrelation %g at lag %d, want %g", rho, k, want)
			}
		}
		if t.Failed() {
			t.Fatal(options)
		}
	}
	if refused < 1000 {
		t.Errorf("only %d requests were infeasible", refused)
	}
}

func TestMessagesNameTheBound(t *testing.T) {
	for options, want := range map[string]string{
		`{"scv": 0.3}`:                  "scv is 0.3, and a map2 needs it at least 0.5; the nearest feasible value is 0.5",
		`{"scv": 3, "third_moment": 9}`: "needs it above 24; the nearest feasible value is 24.0001", // 1.5 E[X²]²
		`{"scv": 3, "decay": 1}`:        "needs it below 1; the nearest feasible value is 0.999999",
		`{"scv": 5, "decay": -0.9}`:     "needs it above -0.5; the nearest feasible value is -0.499999",
		`{"kind": "map3", "scv": 4}`:    "needs it below 3; the nearest feasible value is 2.99999",

		`{"kind": "map3", "scv": 2, "decay": 0.4, "second_decay": 0.9}`:           "at most 0.8; the nearest feasible value is 0.8",
		`{"kind": "circulant", "states": 3, "period": 6, "scv": 2, "decay": 0.9}`: "at most 0.5; the nearest",
		`{"scv": 9, "blocks": [{"kind": "map3"}, {"kind": "map3"}]}`:              "needs it below 7; the nearest feasible value is 6.99999",
		`{"blocks": [{"scv": 0.6}, {"name": "b", "scv": 0.7}]}`:                   `block "b": scv is 0.7, and a map2 with a diagonal D0`,

		`{"blocks": [{"kind": "coxian", "scv": 0.5}, {"kind": "coxian", "scv": 0.5}]}`: "block 1 and block 2 both",

		`{"period": 3}`:                           `a map2 takes no "period"`,
		`{"kind": "circulant"}`:                   `needs "period"`,
		`{"kind": "circulant", "period": 100000}`: "BURSTLAB_MAX_ORDER",
		`{"decay": 0.5, "blocks": [{}]}`:          `"decay" describes one block`,
		`{"scv": 2, "blocks": [{"scv": 3}]}`:      "makes the product's 3",

		`{"scv": 2, "combine": "superposition", "blocks": [{}]}`: "follows from its blocks",
	} {
		if err := (Fitter{}).Check(fitters.Input{Options: []byte(options)}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", options, err, want)
		}
	}
}

func TestNearestWarnsAndGoesOn(t *testing.T) {
	result, err := Fitter{}.Fit(t.Context(), fitters.Input{Options: []byte(`{"scv": 0.1, "infeasible": "nearest"}`)})
	if err != nil || len(result.Warnings) != 1 {
		t.Fatal(err, result.Warnings)
	}
	testkit.Near(t, "SCV", scv(result.Model.(*models.MAP)), 0.5, 1e-12)
}

func TestProducts(t *testing.T) {
	for want, blocks := range map[float64]string{
		20:  `{"decay": 0.999}, {"decay": 0.7}`,
		12:  `{"scv": 2, "decay": -0.8}, {"decay": 0.999}, {"kind": "coxian", "scv": 0.25}`,
		0.6: `{"kind": "map3", "scv": 1.01, "decay": 0.999}, {"kind": "circulant", "period": 4}, {}`,
	} {
		m := build(t, fmt.Sprintf(`{"mean": 0.01, "scv": %g, "blocks": [%s]}`, want, blocks))
		testkit.Near(t, "mean", m.Moment(1), 0.01, 1e-10)
		testkit.Near(t, "SCV", scv(m), want, 1e-10)
		testkit.Near(t, "decay", m.Decay(), 0.999, 1e-10)
	}
	// A second block with a third moment and negative decay must still be diagonal.
	build(t, `{"infeasible": "nearest", "blocks": [{"scv": 0.7}, {"scv": 1.02, "third_moment": 6.14, "decay": -0.5}]}`)
}

func TestMeans(t *testing.T) {
	printed := testkit.Path(t, "experiments/models/kpc-seagate.json")
	source := models.Source{Published: &traces.Published{Moments: []float64{7}}}
	for options, want := range map[string]float64{
		`{}`: 7, `{"mean": 2}`: 2, `{"blocks": [{"mean": 2}, {"mean": 3}]}`: 6,

		`{"combine": "superposition", "blocks": [{}, {}]}`:                                  7,
		`{"combine": "superposition", "blocks": [{"mean": 2}, {"mean": 3, "scv": 4}]}`:      1.2,
		fmt.Sprintf(`{"combine": "superposition", "blocks": [{"model": %q}, {}]}`, printed): 1 / (1 + 1/3.01336947),
	} {
		result, err := Fitter{}.Fit(t.Context(), fitters.Input{Source: source, Options: []byte(options)})
		if err != nil {
			t.Fatal(err)
		}
		testkit.Near(t, options, 1/result.Model.Rate(), want, 1e-8)
	}
}
