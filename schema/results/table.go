package results

// A Table is a table that the spec lays out itself.
//
// Rows, Columns and Where name dimensions: trace, method, order, weights,
// repeat, scenario, metric, a swept option, or a coordinate. Measurements that
// fall in one cell are averaged.
type Table struct {
	Name    string   `json:"name"`
	Title   string   `json:"title,omitempty"`
	Metrics []string `json:"metric"`
	Rows    []string `json:"rows,omitempty"`
	Columns []string `json:"columns,omitempty"`
	Where   Filter   `json:"where,omitempty"`
	Digits  int      `json:"digits,omitempty"` // significant digits
	// Show is "value", or "ratio" for the model's figure over the trace's.
	Show string `json:"show,omitempty"`
}
