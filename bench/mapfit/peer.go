package main

import (
	"bytes"
	"context"
	_ "embed"
	"encoding/binary"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/burstlab/burstlab/models"
	"github.com/burstlab/burstlab/traces"
)

//go:embed iteration.R
var script []byte

// mapfitVersion returns the installed version, or why there is none.
func mapfitVersion(ctx context.Context) (string, error) {
	if _, err := exec.LookPath("Rscript"); err != nil {
		return "", errors.New("there is no Rscript on the PATH")
	}
	version, err := exec.CommandContext(ctx, "Rscript", "-e", `cat(format(packageVersion("mapfit")))`).Output()
	if err != nil {
		return "", errors.New("the package is not installed in R")
	}
	return string(version), nil
}

func (k task) measureMapfit(ctx context.Context, t *traces.Trace, start *models.MAP) (result timing, err error) {
	dir, err := os.MkdirTemp("", "burstlab-mapfit")
	if err != nil {
		return result, err
	}
	defer os.RemoveAll(dir)
	gaps, err1 := binary.Append(nil, binary.LittleEndian, t.Gaps)
	rates, err2 := binary.Append(nil, binary.LittleEndian, slices.Concat(start.D0.RawMatrix().Data, start.D1.RawMatrix().Data))
	err = errors.Join(err1, err2)
	for name, content := range map[string][]byte{"iteration.R": script, "gaps": gaps, "rates": rates} {
		err = errors.Join(err, os.WriteFile(filepath.Join(dir, name), content, 0o600))
	}
	if err != nil {
		return result, err
	}
	var complaint bytes.Buffer
	command := exec.CommandContext(ctx, "Rscript", "iteration.R", k.fitter, "gaps", "rates", strconv.Itoa(k.iterations))
	command.Dir, command.Stderr = dir, &complaint
	output, err := command.Output()
	if err == nil {
		_, err = fmt.Sscan(string(output), &result.seconds, &result.logLikelihood)
	}
	if err != nil {
		return result, fmt.Errorf("running mapfit: %w\n%s", err, &complaint)
	}
	return result, nil
}
