package main

import (
	"context"
	"errors"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/burstlab/burstlab/builtin"
	"github.com/burstlab/burstlab/cmd/burstlab/cli"
	"github.com/burstlab/burstlab/fitters"
	"github.com/burstlab/burstlab/fitters/kpc"
	"github.com/burstlab/burstlab/internal/testkit"
	"github.com/burstlab/burstlab/models"
)

// TestMain puts two programs on the PATH: burstlab, and a copy whose kpc is worse.
func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){
		"burstlab": main,
		"burstlab-worsened": func() {
			others := slices.DeleteFunc(builtin.Fitters(), func(f fitters.Fitter) bool { return f.Info().Name == "kpc" })
			os.Exit(cli.Main(append(others, worsened{kpc.Fitter{}}), builtin.Evaluators()))
		},
	})
}

// worsened makes a fitter's gaps a third too long.
type worsened struct{ fitters.Fitter }

func (w worsened) Fit(ctx context.Context, in fitters.Input) (fitters.Result, error) {
	result, err := w.Fitter.Fit(ctx, in)
	if m, ok := result.Model.(*models.MAP); ok {
		result.Model = m.Scaled(4.0 / 3)
	}
	return result, err
}

// TestScripts runs the command-line sessions in testdata/script. $ROOT there is
// the repository, and "exits N COMMAND..." runs a command that must exit with N.
func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir: "testdata/script", RequireExplicitExec: true,
		Setup: func(env *testscript.Env) error {
			env.Setenv("ROOT", testkit.Path(t, ""))
			env.Setenv("BURSTLAB_CACHE", env.WorkDir+"/.cache")
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": exits},
	})
}

func exits(ts *testscript.TestScript, _ bool, args []string) {
	if code := exitCode(ts.Exec(args[1], args[2:]...)); strconv.Itoa(code) != args[0] {
		ts.Fatalf("exit code %d, want %s", code, args[0])
	}
}

func exitCode(err error) int {
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		return exit.ExitCode()
	} else if err != nil {
		return -1
	}
	return 0
}
