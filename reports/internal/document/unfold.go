package document

import "slices"

// A Part is a column of a spreadsheet: one aspect of a table's column.
type Part struct {
	Column
	Index int  // of the table's column
	Main  bool // it holds the values
	pick  func(Cell) Cell
}

// Of returns the part's cell in a row: a number or a note.
func (p Part) Of(row Row) Cell { return p.pick(row.Cells[p.Index]) }

// Figure spells the number of the part's cell in a table.
func (p Part) Figure(t *Table, c Cell) string {
	if p.Main {
		return t.Figure(c, p.Index)
	}
	return Number(c.Value, 2)
}

// Unfold returns the table's columns, each followed by one for its intervals,
// its spreads, its changes and its notes if it has any.
func (t *Table) Unfold() []Part {
	aspects := []struct {
		name  string
		words bool
		pick  func(Cell) Cell
	}{
		{"± (95%)", false, func(c Cell) Cell { return Cell{Value: c.Interval, Valid: c.Interval > 0} }},
		{"sd", false, func(c Cell) Cell { return Cell{Value: c.Spread, Valid: c.Spread > 0} }},
		{"change (%)", false, func(c Cell) Cell { return Cell{Value: c.Change, Valid: c.Changed} }},
		{"note", true, func(c Cell) Cell { return Cell{Note: c.Note} }},
	}
	var parts []Part
	for j, column := range t.Columns {
		parts = append(parts, Part{column, j, true, func(c Cell) Cell { return c }})
		for _, aspect := range aspects {
			if !column.Words && slices.ContainsFunc(t.Rows, func(row Row) bool { c := aspect.pick(row.Cells[j]); return c.Valid || c.Note != "" }) {
				extra := Column{Group: column.Group, Label: aspect.name, Heading: column.Heading + ", " + aspect.name, Words: aspect.words}
				parts = append(parts, Part{extra, j, false, aspect.pick})
			}
		}
	}
	return parts
}
