package runner_test

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/burstlab/burstlab/fitters"
	"github.com/burstlab/burstlab/runner"
)

// doomed stands for a program that dies, after which it calls then.
type doomed struct{ then func() }

func (doomed) Info() fitters.Info {
	return fitters.Info{Name: "doomed", Orders: []int{0}, RunsPrograms: true}
}

func (f doomed) Fit(context.Context, fitters.Input) (fitters.Result, error) {
	f.then()
	return fitters.Result{}, errors.New("signal: terminated")
}

func TestAProgramThatDiesWithItsTaskIsNoResult(t *testing.T) {
	for _, cancelled := range []bool{true, false} {
		synctest.Test(t, func(t *testing.T) {
			ctx, signal := context.WithCancel(t.Context())
			defer signal()
			b := newBench(t)
			b.AllowPrograms = true
			b.Fitters = []fitters.Fitter{doomed{func() {
				if cancelled {
					time.AfterFunc(time.Second, signal)
				}
			}}}
			task := filepath.Join(b.dir, "task")
			if err := b.plan(oneTrace+"methods: [{fitter: doomed}]", runner.Selection{}).WriteTask(task); err != nil {
				t.Fatal(err)
			}
			err := b.Work(ctx, task)
			result, _ := os.ReadFile(task + ".result")
			if (err != nil) != cancelled || strings.Contains(string(result), "signal: terminated") == cancelled {
				t.Errorf("cancelled: %v, error: %v, result: %s", cancelled, err, result)
			}
		})
	}
}
