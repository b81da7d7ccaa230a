package figure

import (
	"strings"
	"sync"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"

	"github.com/burstlab/burstlab/reports/internal/document"
)

// Proportions of the type, in ems.
const (
	ascent     = 0.9
	descent    = 0.2
	scriptSize = 0.72
)

// typeface is Liberation Sans, which has the widths of Arial and Helvetica.
var typeface = sync.OnceValue(func() *trueType {
	return newTrueType(font.DefaultCache.Lookup(font.Font{Typeface: "Liberation", Variant: "Sans"}, 1))
})

// A typesetter is the text.Handler of charts. It sets one line without kerning,
// and Unicode's superscripts and subscripts as small raised or lowered type.
type typesetter struct{}

func setType(style *text.Style, size vg.Length) { style.Font.Size, style.Handler = size, typesetter{} }

func (typesetter) Cache() *font.Cache { return font.DefaultCache }

func (typesetter) Lines(line string) []string { return []string{line} }

func (typesetter) Extents(f font.Font) font.Extents {
	return font.Extents{Ascent: ascent * f.Size, Descent: descent * f.Size, Height: (ascent + descent) * f.Size}
}

func (typesetter) Box(line string, f font.Font) (width, height, depth vg.Length) {
	return measure(line, f.Size), ascent * f.Size, descent * f.Size
}

func (typesetter) Draw(c vg.Canvas, line string, style text.Style, at vg.Point) {
	size := style.Font.Size
	c.Push()
	defer c.Pop()
	c.SetColor(style.Color)
	c.Translate(at)
	c.Rotate(style.Rotation)
	// This is the baseline of text.Plain, which gonum's axes are laid out for.
	x, y := vg.Length(style.XAlign)*measure(line, size), vg.Length(style.YAlign)*(ascent+descent)*size+(1-ascent)*size
	for _, r := range runs(line) {
		c.FillString(font.Face{Font: font.Font{Size: size * r.scale}}, vg.Point{X: x, Y: y + size*r.rise}, r.text)
		x += r.width() * size
	}
}

// A run is text at one size and height, both in ems of its line.
type run struct {
	text        string
	scale, rise vg.Length
}

func (r run) width() vg.Length {
	var total float64
	for _, c := range r.text {
		total += typeface().glyph(c).advance
	}
	return vg.Length(total) * r.scale
}

func runs(line string) []run {
	if len(line) == utf8.RuneCountInString(line) {
		return []run{{line, 1, 0}}
	}
	var all []run
	for _, c := range norm.NFC.String(line) {
		next := run{string(c), 1, 0}
		switch {
		case c < 0x80:
		case strings.ContainsRune("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ⁿⁱᵏˡ", c):
			next = run{norm.NFKC.String(next.text), scriptSize, 0.38}
		case strings.ContainsRune("₀₁₂₃₄₅₆₇₈₉₊₋ₖₗₙᵢⱼ", c):
			next = run{norm.NFKC.String(next.text), scriptSize, -0.15}
		}
		if n := len(all); n > 0 && all[n-1].rise == next.rise {
			all[n-1].text += next.text
		} else {
			all = append(all, next)
		}
	}
	return all
}

func measure(line string, size vg.Length) vg.Length {
	var total vg.Length
	for _, r := range runs(line) {
		total += r.width()
	}
	return total * size
}

// shorten cuts a line to fit the room.
func shorten(line string, size, room vg.Length) string {
	short := line
	for most := min(utf8.RuneCountInString(line), 120); most > 3 && measure(short, size) > room; most-- {
		short = document.Shorten(line, most)
	}
	return short
}
