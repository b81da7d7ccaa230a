package workbook

import (
	"cmp"
	"math"
	"strings"
	"unicode/utf8"

	"github.com/xuri/excelize/v2"

	"github.com/burstlab/burstlab/reports/internal/document"
)

const (
	lineHeight  = 15 // points
	widestLabel = 50 // characters
	narrowest   = 11

	indented = "indented" // an alignment: left, clear of the numbers before it

	grey, green, amber, red, blue = "5D6877", "0A6B45", "9A5B00", "A3261B", "0B62A4"
)

// A look is a cell's style.
type look struct {
	bold, italic, wrap bool
	ruleAbove, ruled   bool // ruled is below
	size               float64
	color, fill        string
	align, format      string
}

var heading = look{bold: true, fill: "E6EBF2", ruled: true, wrap: true}

func (b *book) style(l look) int {
	if id, ok := b.styles[l]; ok {
		return id
	}
	style := &excelize.Style{
		Font:      &excelize.Font{Family: "Calibri", Bold: l.bold, Italic: l.italic, Size: cmp.Or(l.size, 10), Color: l.color},
		Alignment: &excelize.Alignment{Horizontal: l.align, Vertical: "center", WrapText: l.wrap},
	}
	if l.align == indented {
		style.Alignment.Horizontal, style.Alignment.Indent = "left", 1
	}
	if l.fill != "" {
		style.Fill = excelize.Fill{Type: "pattern", Pattern: 1, Color: []string{l.fill}}
	}
	if l.ruled {
		style.Border = append(style.Border, excelize.Border{Type: "bottom", Style: 1, Color: grey})
	}
	if l.ruleAbove {
		style.Border = append(style.Border, excelize.Border{Type: "top", Style: 1, Color: grey})
	}
	if l.format != "" {
		style.CustomNumFmt = &l.format
	}
	id, err := b.file.NewStyle(style)
	b.check(err)
	b.styles[l] = id
	return id
}

// A sheet gathers its content first, because a stream needs the widths before the rows.
type sheet struct {
	*book
	name, about               string
	rows                      [][]any
	widths                    []float64
	heights                   map[int]float64 // by row, from 1
	paragraphs                map[int]string  // rows whose one text spans the sheet
	merges                    [][2]string
	links                     []link
	charts                    []placedChart
	frozenRows, frozenColumns int
}

type link struct{ cell, sheet string }

func (b *book) newSheet(about string, name ...string) *sheet {
	return &sheet{book: b, name: b.names.Sheet(name...), about: about, heights: map[int]float64{}, paragraphs: map[int]string{}}
}

func (s *sheet) add(cells ...any) { s.rows = append(s.rows, cells) }

// text returns a cell that stays text, even when it is edited.
func (s *sheet) text(text string, l look) any {
	if text == "" {
		return excelize.Cell{StyleID: s.style(l)}
	}
	if strings.ContainsRune("=+-@", rune(text[0])) {
		l.format = "@"
	}
	return excelize.Cell{StyleID: s.style(l), Value: document.Shorten(text, mostText)}
}

// number returns a cell that holds the whole value and shows it like figure.
func (s *sheet) number(value float64, figure string, l look) any {
	mantissa, _, scientific := strings.Cut(figure, "e")
	_, fraction, _ := strings.Cut(mantissa, ".")
	if l.format = decimals(len(fraction)); scientific {
		l.format += "E+00"
	}
	return excelize.Cell{StyleID: s.style(l), Value: value}
}

// exact returns a cell that shows a number as it was written.
func (s *sheet) exact(value float64, l look) any {
	return excelize.Cell{StyleID: s.style(l), Value: value}
}

func decimals(n int) string {
	if n <= 0 {
		return "0"
	}
	return "0." + strings.Repeat("0", n)
}

func (s *sheet) addParagraphs(l look, texts ...string) {
	l.wrap = true
	for _, text := range texts {
		if text != "" {
			s.add(s.text(text, l))
			s.paragraphs[len(s.rows)] = text
		}
	}
}

// widen makes a column wide enough for a text.
func (s *sheet) widen(column int, text string) {
	for len(s.widths) <= column {
		s.widths = append(s.widths, 4)
	}
	s.widths[column] = max(s.widths[column], min(float64(utf8.RuneCountInString(text))+2, widestLabel))
}

// cellName names the cell in a column counted from 0 and a row counted from 1.
func cellName(column, row int, absolute ...bool) string {
	name, _ := excelize.CoordinatesToCellName(column+1, row, absolute...) // The caps keep both in range.
	return name
}

// reference spells a range of the named sheet. No sheet's name holds an apostrophe.
func reference(sheet, cells string) string { return "'" + sheet + "'!" + cells }

// spanParagraphs merges each paragraph's row over about a page's width, and
// gives it the height that spreadsheets do not work out for merged cells.
func (s *sheet) spanParagraphs() {
	const pageWidth, tallest = 95, 409
	last, total := -1, 0.0
	for total < pageWidth {
		if last++; last == len(s.widths) {
			s.widths = append(s.widths, narrowest)
		}
		total += s.widths[last]
	}
	for row := range len(s.rows) + 1 {
		if text, ok := s.paragraphs[row]; ok {
			if last > 0 {
				s.merges = append(s.merges, [2]string{cellName(0, row), cellName(last, row)})
			}
			s.heights[row] = min(math.Ceil(float64(utf8.RuneCountInString(text))/total)*(lineHeight-2)+3, tallest)
		}
	}
}

func (b *book) write(s *sheet) {
	if len(s.paragraphs) > 0 {
		s.spanParagraphs()
	}
	b.check(b.file.SetSheetView(s.name, 0, &excelize.ViewOptions{ShowGridLines: new(false)}))
	b.check(b.file.SetSheetProps(s.name, &excelize.SheetPropsOptions{FitToPage: new(true)}))
	b.check(b.file.SetPageLayout(s.name, &excelize.PageLayoutOptions{Orientation: new("landscape"), FitToWidth: new(1), FitToHeight: new(0)}))
	for _, l := range s.links {
		b.check(b.file.SetCellHyperLink(s.name, l.cell, reference(l.sheet, "A1"), "Location"))
	}
	for _, chart := range s.charts {
		b.addChart(s.name, chart)
	}
	stream, err := b.file.NewStreamWriter(s.name)
	if b.check(err); b.err != nil {
		return
	}
	for j, width := range s.widths {
		b.check(stream.SetColWidth(j+1, j+1, width))
	}
	if s.frozenRows > 0 {
		b.check(stream.SetPanes(s.panes()))
	}
	for i, row := range s.rows {
		b.check(stream.SetRow(cellName(0, i+1), row, excelize.RowOpts{Height: s.heights[i+1]}))
	}
	for _, merge := range s.merges {
		b.check(stream.MergeCell(merge[0], merge[1]))
	}
	b.check(stream.Flush())
}

func (s *sheet) panes() *excelize.Panes {
	panes := &excelize.Panes{
		Freeze: true, XSplit: s.frozenColumns, YSplit: s.frozenRows,
		TopLeftCell: cellName(s.frozenColumns, s.frozenRows+1), ActivePane: "bottomRight",
	}
	if s.frozenColumns == 0 {
		panes.ActivePane = "bottomLeft"
	}
	return panes
}
