//go:build unix

package command

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/burstlab/burstlab/fitters"
	"github.com/burstlab/burstlab/models"
	"github.com/burstlab/burstlab/traces"
)

const poisson = `{"kind": "map", "d0": [[-2]], "d1": [[2]]}`

// fitBy runs a shell script as the fitter, in dir.
func fitBy(t *testing.T, dir, script string, timeout float64) (result fitters.Result, log string, err error) {
	t.Helper()
	options, _ := json.Marshal(map[string]any{"command": []string{"sh", "-c", script}, "parameters": map[string]int{"a": 1}, "timeout": timeout})
	var kept strings.Builder
	result, err = Fitter{}.Fit(t.Context(), fitters.Input{
		Source: models.Source{Trace: &traces.Trace{Gaps: []float64{1, 1}, Sizes: []int{40, 60, 80}}},
		Order:  2, Seed: 5 << 33, Options: options, Dir: dir, Log: &kept,
	})
	return result, kept.String(), err
}

func TestTheProtocol(t *testing.T) {
	result, log, err := fitBy(t, t.TempDir(), `cat >&2; echo '{"model": `+poisson+`, "parameters": 1, "notes": ["n"]}'`, 60)
	if err != nil {
		t.Fatal(err)
	}
	want := `{"protocol":1,"order":2,"seed":5,"weights":null,"parameters":{"a":1},"moments":[1,1,1,1,1],` +
		`"gaps":[1,1],"sizes":[40,60,80],"classes":null,"class_names":null}` + "\n"
	if log != want {
		t.Errorf("the request is %s, want %s", log, want)
	}
	if result.Model.Rate() != 2 || result.Parameters != 1 || len(result.Notes) != 1 || !strings.Contains(fmt.Sprint(result.Warnings), "order 2 was asked for") {
		t.Errorf("got %+v", result)
	}
}

func TestFaultsOfTheProgram(t *testing.T) {
	for script, want := range map[string]string{
		`echo first >&2; echo "cause in $PWD/x.py" >&2; exit 3`: "exit status 3: cause in x.py",
		`echo hello`:                    `it starts "hello\n"`,
		`echo '{}'`:                     `none of "model"`,
		`echo '{"error": "no luck"}'`:   "no luck",
		`echo '{"skip": "needs more"}'`: "needs more",
		`echo '{"model": {"kind": "map", "d0": [[-1]], "d1": [[2]]}}'`: "model is invalid: row 1",
	} {
		if _, _, err := fitBy(t, t.TempDir(), script, 60); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%s gave %v, want %s", script, err, want)
		}
	}
	_, err := Fitter{}.Fit(t.Context(), fitters.Input{Options: []byte(`{"command": ["no-such-program"]}`)})
	if !strings.Contains(fmt.Sprint(err), "cannot start no-such-program") {
		t.Errorf("an absent program gave %v", err)
	}
}

func TestATimeoutEndsTheProgramsChildren(t *testing.T) {
	dir := t.TempDir()
	if _, _, err := fitBy(t, dir, "(sleep 1; touch survived) & wait", 0.05); !strings.Contains(fmt.Sprint(err), "timed out after 0.05 s") {
		t.Fatalf("got %v", err)
	}
	time.Sleep(1200 * time.Millisecond)
	if _, err := os.Stat(filepath.Join(dir, "survived")); err == nil {
		t.Error("a child of the program ran on")
	}
}
