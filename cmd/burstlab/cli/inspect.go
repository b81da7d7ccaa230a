package cli

import (
	"encoding/json"

	"github.com/spf13/cobra"

	"github.com/burstlab/burstlab/traces"
)

func inspectCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "inspect FILE",
		Short: "Summarise a trace, and show how it was read",
		Args:  cobra.ExactArgs(1),
	}
	options := addReadFlags(cmd)
	cmd.Flags().Bool("json", false, "print JSON")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		o, err := options()
		if err != nil {
			return err
		}
		t, err := traces.ReadFile(args[0], o)
		if err != nil {
			return err
		}
		mean := t.Moment(1)
		return json.NewEncoder(cmd.OutOrStdout()).Encode(map[string]any{
			"events": t.Events(), "duration": t.Duration(), "mean": mean, "scv": t.Moment(2)/(mean*mean) - 1})
	}
	return cmd
}
