package figure

import (
	"image"
	"image/color"
	"math"
	"strconv"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A Drawing is a vg.Canvas that records what is drawn on it. Its origin is at
// the bottom left.
type Drawing struct {
	width, height vg.Length
	title         string
	marks         []mark
	pen
	saved []pen
}

// A pen is the canvas's state.
type pen struct {
	color     color.RGBA
	lineWidth vg.Length
	dashes    []vg.Length
	label     string     // of the line that is being drawn
	transform [6]float64 // a, b, c, d, e, f of x' = ax + cy + e, y' = bx + dy + f
}

// A mark is a path or a run of text, in the page's coordinates.
type mark struct {
	pen
	points []vertex
	filled bool
	text   string
	at     vg.Point
	size   vg.Length
}

type vertex struct {
	vg.Point
	step step
}

type step byte

const (
	moveTo step = iota
	lineTo
	closePath
)

func newDrawing(width, height vg.Length, title string) *Drawing {
	return &Drawing{width: width, height: height, title: title, pen: pen{lineWidth: 1, transform: [6]float64{1, 0, 0, 1, 0, 0}}}
}

// group labels what is drawn on c until the returned function is called.
func group(c draw.Canvas, label string) (end func()) {
	for {
		switch inner := c.Canvas.(type) {
		case draw.Canvas:
			c = inner
		case *Drawing:
			inner.label = label
			return func() { inner.label = "" }
		default:
			return func() {}
		}
	}
}

// SetLineWidth implements vg.Canvas.
func (d *Drawing) SetLineWidth(w vg.Length) { d.lineWidth = w }

// SetLineDash implements vg.Canvas. Charts use no offset.
func (d *Drawing) SetLineDash(pattern []vg.Length, _ vg.Length) { d.dashes = pattern }

// SetColor implements vg.Canvas. Charts use no transparency.
func (d *Drawing) SetColor(c color.Color) {
	if d.color = (color.RGBA{}); c != nil {
		d.color = color.RGBAModel.Convert(c).(color.RGBA)
	}
}

// Rotate implements vg.Canvas.
func (d *Drawing) Rotate(radians float64) {
	sin, cos := math.Sincos(radians)
	d.concat(cos, sin, -sin, cos)
}

// Scale implements vg.Canvas.
func (d *Drawing) Scale(x, y float64) { d.concat(x, 0, 0, y) }

// Translate implements vg.Canvas.
func (d *Drawing) Translate(by vg.Point) {
	origin := d.place(by)
	d.transform[4], d.transform[5] = float64(origin.X), float64(origin.Y)
}

func (d *Drawing) concat(a, b, c, e float64) {
	t := d.transform
	d.transform = [6]float64{t[0]*a + t[2]*b, t[1]*a + t[3]*b, t[0]*c + t[2]*e, t[1]*c + t[3]*e, t[4], t[5]}
}

func (d *Drawing) place(p vg.Point) vg.Point {
	t, x, y := d.transform, float64(p.X), float64(p.Y)
	return vg.Point{X: vg.Length(t[0]*x + t[2]*y + t[4]), Y: vg.Length(t[1]*x + t[3]*y + t[5])}
}

// Push implements vg.Canvas.
func (d *Drawing) Push() { d.saved = append(d.saved, d.pen) }

// Pop implements vg.Canvas.
func (d *Drawing) Pop() { d.pen, d.saved = d.saved[len(d.saved)-1], d.saved[:len(d.saved)-1] }

// Stroke implements vg.Canvas. It extends the last mark if that is alike.
func (d *Drawing) Stroke(path vg.Path) {
	if n := len(d.marks); n > 0 {
		last := &d.marks[n-1]
		if last.text == "" && !last.filled && last.color == d.color && last.lineWidth == d.lineWidth && last.label == d.label &&
			len(last.dashes)+len(d.dashes) == 0 {
			last.points = d.flatten(last.points, path)
			return
		}
	}
	d.marks = append(d.marks, mark{pen: d.pen, points: d.flatten(nil, path)})
}

// Fill implements vg.Canvas.
func (d *Drawing) Fill(path vg.Path) {
	d.marks = append(d.marks, mark{pen: d.pen, points: d.flatten(nil, path), filled: true})
}

// FillString implements vg.Canvas. All text is set in the one typeface.
func (d *Drawing) FillString(face font.Face, at vg.Point, text string) {
	if text != "" {
		d.marks = append(d.marks, mark{pen: d.pen, text: text, at: d.place(at), size: face.Font.Size})
	}
}

// DrawImage implements vg.Canvas. Charts hold no images.
func (d *Drawing) DrawImage(vg.Rectangle, image.Image) { panic("figure: a chart cannot hold an image") }

// flatten appends a path as straight lines. The only curves are markers' circles.
func (d *Drawing) flatten(points []vertex, path vg.Path) []vertex {
	const arcSteps = 16
	for _, part := range path {
		switch part.Type {
		case vg.MoveComp:
			points = append(points, vertex{d.place(part.Pos), moveTo})
		case vg.CloseComp:
			points = append(points, vertex{step: closePath})
		case vg.ArcComp:
			for i := range arcSteps + 1 {
				sin, cos := math.Sincos(part.Start + part.Angle*float64(i)/arcSteps)
				points = append(points, vertex{d.place(part.Pos.Add(vg.Point{X: vg.Length(cos), Y: vg.Length(sin)}.Scale(part.Radius))), lineTo})
			}
		default:
			points = append(points, vertex{d.place(part.Pos), lineTo})
		}
	}
	return points
}

// appendNumbers appends numbers to a hundredth, each followed by a space.
func appendNumbers[T ~float64](out []byte, numbers ...T) []byte {
	for _, number := range numbers {
		hundredths := int64(math.Round(float64(number) * 100))
		if hundredths < 0 {
			out, hundredths = append(out, '-'), -hundredths
		}
		out = strconv.AppendInt(out, hundredths/100, 10)
		if rest := byte(hundredths % 100); rest != 0 {
			out = append(out, '.', '0'+rest/10, '0'+rest%10)
		}
		out = append(out, ' ')
	}
	return out
}
