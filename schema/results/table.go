package results

// A Table is a table that the spec lays out itself.
//
// Its lists and filters name dimensions: trace, model (a fit's whole label),
// method, fitter, order, weights, repeat, scenario, metric, a swept option, or a
// coordinate. Scores that fall in one cell are averaged. Other figures are kept
// apart in further rows or columns, except along the dimensions in Average.
type Table struct {
	Name    string   `json:"name"`
	Title   string   `json:"title,omitempty"`
	Note    string   `json:"note,omitempty"` // stands under the table
	Metrics []string `json:"metric"`
	Rows    []string `json:"rows,omitempty"`
	Columns []string `json:"columns,omitempty"`
	Where   Filter   `json:"where,omitempty"`
	// Diagonal keeps the measurements at which these coordinates are equal.
	Diagonal []string `json:"diagonal,omitempty"`
	Average  []string `json:"average,omitempty"`
	Digits   int      `json:"digits,omitempty"` // significant digits
	// Show is "value", "ratio" for the model's figure over the trace's, or
	// "error" for their absolute relative difference in percent.
	Show string `json:"show,omitempty"`
	// Baseline selects the model from whose figures the others' change is shown.
	Baseline Filter `json:"baseline,omitempty"`
	// Labels holds the text to show in place of a dimension's name or value.
	Labels map[string]string `json:"labels,omitempty"`
}
