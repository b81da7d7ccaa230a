// Command burstlab fits Markovian traffic models to traces and compares them.
package main

import (
	"os"

	"github.com/burstlab/burstlab/builtin"
	"github.com/burstlab/burstlab/cmd/burstlab/cli"
)

func main() { os.Exit(cli.Main(builtin.Fitters(), builtin.Evaluators())) }
