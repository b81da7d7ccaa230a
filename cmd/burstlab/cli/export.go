package cli

import (
	"cmp"
	"compress/gzip"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/burstlab/burstlab/internal/atomicfile"
	"github.com/burstlab/burstlab/internal/export"
	"github.com/burstlab/burstlab/internal/modelfile"
)

func exportCommand() *cobra.Command {
	var out, name string
	cmd := &cobra.Command{
		Use:   "export MODEL",
		Short: "Write a model for MATLAB, Octave, Python, R or JMT",
		Args:  operands(1, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			format, err := export.Format(name, out)
			if err != nil {
				return err
			}
			m, warnings, err := modelfile.Read(args[0])
			if err != nil {
				return err
			}
			return writeTo(cmd, out, args[0], func(w io.Writer) error {
				more, err := export.Model(w, m, format)
				warn(cmd, append(warnings, more...))
				return err
			})
		},
	}
	cmd.Flags().StringVarP(&out, "out", "o", "", "the `file` to write (default standard output)")
	cmd.Flags().StringVarP(&name, "format", "f", "", "the `tool`: "+strings.Join(export.Formats, ", ")+" (default by the extension of --out)")
	return cmd
}

func sampleCommand() *cobra.Command {
	var out string
	var sampling export.Sampling
	cmd := &cobra.Command{
		Use:   "sample MODEL",
		Short: "Write a synthetic trace of a model as CSV",
		Args:  operands(1, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			m, warnings, err := modelfile.Read(args[0])
			if err != nil {
				return err
			}
			warn(cmd, warnings)
			return writeTo(cmd, out, args[0], func(w io.Writer) error { return sampling.Write(w, m) })
		},
	}
	cmd.Flags().StringVarP(&out, "out", "o", "", "the `file` to write, gzipped if it ends in .gz (default standard output)")
	cmd.Flags().IntVarP(&sampling.Events, "events", "n", 100_000, "how many events")
	cmd.Flags().Uint64Var(&sampling.Seed, "seed", 1, "the same seed gives the same trace")
	cmd.Flags().BoolVar(&sampling.Gaps, "gaps", false, "write the gaps between events instead of their times")
	return cmd
}

// writeTo sends what fill writes to the file at path, or to standard output. It
// will not replace the command's own input.
func writeTo(cmd *cobra.Command, path, input string, fill func(io.Writer) error) error {
	if path == "" || path == "-" {
		return fill(cmd.OutOrStdout())
	}
	if target, err := os.Stat(path); err == nil {
		if source, err := os.Stat(input); err == nil && os.SameFile(source, target) {
			return fmt.Errorf("%s is the input, and would be lost; write to another file", path)
		}
	}
	return atomicfile.Stream(path, func(w io.Writer) error {
		if !strings.HasSuffix(path, ".gz") {
			return fill(w)
		}
		packed := gzip.NewWriter(w)
		return cmp.Or(fill(packed), packed.Close())
	})
}

func warn(cmd *cobra.Command, warnings []string) {
	for _, warning := range warnings {
		cmd.PrintErrln("warning:", warning)
	}
}
