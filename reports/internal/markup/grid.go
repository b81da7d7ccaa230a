package markup

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/olekukonko/tablewriter"
	"github.com/olekukonko/tablewriter/pkg/twwidth"
	"github.com/olekukonko/tablewriter/renderer"
	"github.com/olekukonko/tablewriter/tw"

	"github.com/burstlab/burstlab/reports/internal/document"
)

const (
	gutter       = 2  // between columns
	labelsWidth  = 56 // the most that a row's labels take together
	cellWidth    = 36 // the most that a cell takes
	headingWidth = 10 // a longer heading wraps rather than widen its column
)

// table writes a table in as many parts as the screen's width asks for.
func (s *screen) table(t *document.Table) {
	t = t.Clip(screenRows, screenColumns)
	parts, omitted := screenParts(t), 0
	if short := t.Footnoted(); len(parts) > 1 && len(screenParts(short)) < len(parts) {
		t, parts = short, screenParts(short)
	}
	for j := len(t.Columns) - 1; j >= 0 && len(parts) > 1; j-- {
		if t.Columns[j].Optional {
			t, omitted = t.Without(j), omitted+1
			parts = screenParts(t)
		}
	}
	if omitted > 0 {
		t.Legend = append(slices.Clip(t.Legend), "report.html has more columns.")
	}
	s.marks.Rows = append(s.marks.Rows, t.Rows...)
	s.lines(t.Title)
	for i, part := range parts {
		if i > 0 {
			s.WriteByte('\n')
		}
		s.grid(newGrid(part))
	}
	if t.Weight == document.Essential {
		s.lines(strings.Join(t.Legend, " "))
	}
	s.lines(strings.Join(t.Notices, " "))
	s.WriteByte('\n')
}

// screenParts splits a clipped table into parts that fit the screen's width.
func screenParts(t *document.Table) []*document.Table {
	if len(t.Rows) == 0 {
		return nil
	}
	whole := newGrid(t)
	room := screenWidth + gutter - span(whole.widths[:len(t.Stubs)]) - gutter*min(len(t.Stubs), 1)
	widths := slices.Clone(whole.widths[len(t.Stubs):])
	for j := range widths {
		widths[j] += gutter
	}
	return t.Split(widths, room)
}

// screenLines returns about how many lines a table takes.
func screenLines(t *document.Table) int {
	t = t.Clip(screenRows, screenColumns)
	return 1 + len(screenParts(t))*(len(t.Rows)+6)
}

// A grid is a table as text: its labels and then its cells.
type grid struct {
	*document.Table
	headings []string
	body     [][]string
	widths   []int
	aligns   []tw.Align
}

func newGrid(t *document.Table) *grid {
	g := &grid{Table: t, body: make([][]string, len(t.Rows))}
	labels := make([][]string, len(t.Stubs))
	for i := range t.Rows {
		for j, label := range t.Labels(i) {
			labels[j] = append(labels[j], label)
		}
	}
	for j, most := range labelWidths(t.Stubs, labels) {
		g.add(t.Stubs[j], labels[j], most, 0, tw.AlignLeft)
	}
	for j, column := range t.Columns {
		align := tw.AlignRight
		if column.Words {
			align = tw.AlignLeft
		}
		texts, inset := cellTexts(t, j)
		g.add(column.Label, texts, cellWidth, inset, align)
	}
	return g
}

// labelWidths shares labelsWidth out, by narrowing the widest column first.
func labelWidths(stubs []string, labels [][]string) []int {
	widths := make([]int, len(stubs))
	for j := range widths {
		widths[j] = max(widest(labels[j]), width(stubs[j]), 2)
	}
	for span(widths) > labelsWidth && slices.Max(widths) > 2 {
		widths[slices.Index(widths, slices.Max(widths))]--
	}
	return widths
}

// cellTexts spells a column with its decimal points one above the other. It also
// returns how far before the column's right edge the numbers end.
func cellTexts(t *document.Table, j int) (texts []string, inset int) {
	texts = make([]string, len(t.Rows))
	tails, fraction := make([]string, len(t.Rows)), 0
	for i, row := range t.Rows {
		c := row.Cells[j]
		if !c.Valid {
			continue
		}
		figure := t.Figure(c, j)
		point := strings.IndexAny(figure+".", ".e")
		texts[i], tails[i], fraction = figure[:point], figure[point:], max(fraction, len(figure)-point)
		if c.Best {
			tails[i] += "*"
		}
		if aside := t.Aside(c); aside != "" {
			tails[i] += " " + aside
		}
	}
	tail := widest(tails)
	if widest(texts)+tail > cellWidth {
		tail, fraction = 0, 0
	}
	whole := widest(texts) + tail
	for i, row := range t.Rows {
		if c := row.Cells[j]; c.Valid {
			texts[i] += tails[i] + strings.Repeat(" ", max(tail-width(tails[i]), 0))
		} else {
			texts[i] = c.Note + strings.Repeat(" ", max(min(tail-fraction, whole-width(c.Note)), 0))
		}
	}
	return texts, tail - fraction
}

// add adds a column of at most the given width. Its heading ends inset before
// the right edge, as far as there is room.
func (g *grid) add(heading string, texts []string, most, inset int, align tw.Align) {
	room := min(max(widest(texts), widest(strings.Fields(heading)), min(width(heading), headingWidth), width(heading)/3+2), most)
	lines := wrap(heading, room)
	used := max(widest(lines), 1)
	for i, text := range texts {
		if width(text) > room {
			text = strings.Join(wrap(text, room), "\n")
		}
		used = max(used, widest(strings.Split(text, "\n")))
		g.body[i] = append(g.body[i], text)
	}
	padding := strings.Repeat(" ", min(inset, used-widest(lines)))
	g.headings = append(g.headings, strings.Join(lines, padding+"\n")+padding)
	g.widths, g.aligns = append(g.widths, used), append(g.aligns, align)
}

func newTableWriter(out io.Writer) *tablewriter.Table {
	padding := tw.Padding{Right: strings.Repeat(" ", gutter), Overwrite: true}
	return tablewriter.NewTable(out,
		tablewriter.WithRenderer(renderer.NewBlueprint(tw.Rendition{
			Borders:  tw.BorderNone,
			Settings: tw.Settings{Separators: tw.SeparatorsNone, Lines: tw.LinesNone},
		})),
		tablewriter.WithPadding(padding), tablewriter.WithTrimSpace(tw.Off), tablewriter.WithTrimLine(tw.Off),
		tablewriter.WithRowAutoWrap(tw.WrapNone))
}

func (s *screen) grid(g *grid) {
	out, text, head := &s.Buffer, &s.tableText, g.head()
	text.Reset()
	s.tableWriter.Reset()
	s.tableWriter.Configure(func(c *tablewriter.Config) { c.Row.Alignment.PerColumn = g.aligns })
	// Strings are all that it is given, and a buffer takes any write.
	_ = s.tableWriter.Bulk(slices.Concat(head, g.body))
	_ = s.tableWriter.Render()

	groups := g.groups()
	rule := strings.Repeat("─", max(span(g.widths), widest(groups)))
	fmt.Fprintln(out, strings.Join(slices.Insert(groups, 0, rule), "\n"))
	for i, line := range strings.Split(strings.TrimSuffix(text.String(), "\n"), "\n") {
		if i == len(head) {
			fmt.Fprintln(out, rule)
		}
		fmt.Fprintln(out, strings.TrimRight(line, " "))
	}
	fmt.Fprintln(out, rule)
}

// head returns the headings as rows, each heading ending in the last.
func (g *grid) head() [][]string {
	var rows [][]string
	for j, heading := range g.headings {
		lines := strings.Split(heading, "\n")
		for len(rows) < len(lines) {
			rows = slices.Insert(rows, 0, make([]string, len(g.headings)))
		}
		for i, line := range lines {
			rows[len(rows)-len(lines)+i][j] = line
		}
	}
	return rows
}

// groups returns the lines that name each group above its columns, in a rule if
// there is room. A group that is alone may run on past them.
func (g *grid) groups() (lines []string) {
	spans := g.Spans()
	for _, s := range spans {
		first := len(g.Stubs) + s.First
		start, room := span(g.widths[:first])+gutter*min(first, 1), span(g.widths[first:first+s.Count])
		name := s.Group
		if spare := room - width(name) - 2; spare >= 2 && name != "" {
			name = strings.Repeat("─", spare/2) + " " + name + " " + strings.Repeat("─", spare-spare/2)
		}
		if len(spans) == 1 {
			room = screenWidth - start
		}
		for i, text := range wrap(name, max(room, 2)) {
			if i == len(lines) {
				lines = append(lines, "")
			}
			lines[i] += strings.Repeat(" ", max(start-width(lines[i]), 0)) + text
		}
	}
	return lines
}

// span returns the width of columns with the gutters between them.
func span(widths []int) int {
	total := gutter * max(len(widths)-1, 0)
	for _, w := range widths {
		total += w
	}
	return total
}

// width counts the cells of a terminal that text takes.
func width(text string) int {
	for i := range len(text) {
		if text[i] >= 0x80 {
			return twwidth.Width(text)
		}
	}
	return len(text)
}

func widest(texts []string) int {
	most := 0
	for _, text := range texts {
		most = max(most, width(text))
	}
	return most
}

// wrap breaks text into lines of at most the given width, between words where it can.
func wrap(text string, most int) []string {
	var lines []string
	line := ""
	for _, word := range strings.Fields(text) {
		if line != "" && width(line)+1+width(word) <= most {
			line += " " + word
			continue
		}
		if line != "" {
			lines, line = append(lines, line), ""
		}
		for _, r := range word {
			if line != "" && width(line+string(r)) > most {
				lines, line = append(lines, line), ""
			}
			line += string(r)
		}
	}
	if line != "" {
		lines = append(lines, line)
	}
	return lines
}
