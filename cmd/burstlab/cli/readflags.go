package cli

import (
	"github.com/spf13/cobra"

	"github.com/burstlab/burstlab/traces"
)

// addReadFlags gives cmd the flags that say how to read a trace. The function
// it returns gives their values once they are parsed.
func addReadFlags(cmd *cobra.Command) func() (traces.Options, error) {
	var o traces.Options
	flags := cmd.Flags()
	flags.StringVar((*string)(&o.Columns.Time), "time", "", "the `column` of timestamps, by number from 1 or by header")
	flags.StringVar((*string)(&o.Columns.Gap), "gap", "", "the `column` of gaps between events")
	flags.StringVar((*string)(&o.Columns.Size), "size", "", "the `column` of sizes, or none")
	flags.StringVar((*string)(&o.Columns.Class), "class", "", "the `column` of class labels, or none")
	flags.IntSliceVar(&o.Classes.Upper, "size-classes", nil, "make classes by size, with these inclusive upper `bounds`")
	flags.StringVar(&o.Unit, "unit", "", "the `unit` of numeric times: ns, us, ms, s, min, h or d")
	return func() (traces.Options, error) {
		if len(o.Classes.Upper) > 0 {
			o.Classes.By = "size"
		}
		return o, o.Validate()
	}
}
