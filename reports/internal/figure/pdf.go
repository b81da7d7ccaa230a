package figure

import (
	"bytes"
	"fmt"
	"hash/crc32"
	"slices"
	"sync"
	"unicode/utf16"

	"github.com/klauspost/compress/zlib"
	"gonum.org/v1/plot/vg"
)

// PDF returns the drawing as a one-page PDF 1.4 file. The glyphs that it uses are
// embedded as TrueType, as publishers ask, and its text can be searched.
func (d *Drawing) PDF() []byte {
	page := &pdfPage{content: append(make([]byte, 0, 16<<10), "1 j\n"...)}
	for _, m := range d.marks {
		if m.text != "" {
			page.text(m)
		} else {
			page.path(m)
		}
	}
	name := subsetTag(page.runes) + "+LiberationSans"
	var widths []byte
	for _, r := range page.runes {
		widths = appendNumbers(widths, 1000*typeface().glyph(r).advance)
	}
	subset := typeface().subset(page.runes)
	return pdfFile(
		"<< /Type /Catalog /Pages 2 0 R >>",
		"<< /Type /Pages /Kids [3 0 R] /Count 1 >>",
		fmt.Sprintf("<< /Type /Page /Parent 2 0 R /MediaBox [0 0 %g %g] /Contents 4 0 R /Resources << /Font << /F 5 0 R >> >> >>", d.width, d.height),
		pdfStream("", page.content),
		"<< /Type /Font /Subtype /Type0 /BaseFont /"+name+" /Encoding /Identity-H /DescendantFonts [6 0 R] /ToUnicode 9 0 R >>",
		"<< /Type /Font /Subtype /CIDFontType2 /BaseFont /"+name+" /CIDSystemInfo << /Registry (Adobe) /Ordering (Identity) /Supplement 0 >> "+
			"/FontDescriptor 7 0 R /CIDToGIDMap /Identity /W [1 ["+string(widths)+"]] >>",
		"<< /Type /FontDescriptor /FontName /"+name+" /Flags 4 /FontBBox [-544 -303 1302 980] /ItalicAngle 0 "+
			"/Ascent 905 /Descent -212 /CapHeight 688 /StemV 80 /FontFile2 8 0 R >>",
		pdfStream(fmt.Sprintf("/Length1 %d ", len(subset)), subset),
		pdfStream("", unicodeMap(page.runes)),
	)
}

type pdfPage struct {
	content []byte
	runes   []rune // in the order of the embedded font's glyphs
}

func (p *pdfPage) operator(name string, operands ...vg.Length) {
	p.content = append(append(appendNumbers(p.content, operands...), name...), '\n')
}

func (p *pdfPage) path(m mark) {
	rgb := []vg.Length{vg.Length(m.color.R) / 255, vg.Length(m.color.G) / 255, vg.Length(m.color.B) / 255}
	paint := "f"
	if m.filled {
		p.operator("rg", rgb...)
	} else {
		paint = "S"
		p.operator("RG", rgb...)
		p.operator("w [", m.lineWidth)
		p.operator("] 0 d", m.dashes...)
	}
	for _, v := range m.points {
		switch v.step {
		case moveTo:
			p.operator("m", v.X, v.Y)
		case lineTo:
			p.operator("l", v.X, v.Y)
		case closePath:
			p.operator("h")
		}
	}
	p.operator(paint)
}

// text sets a run. A character that the font lacks becomes its code point, in
// two rows of small digits.
func (p *pdfPage) text(m mark) {
	p.operator("0 g q")
	t := m.transform
	p.operator("cm", vg.Length(t[0]), vg.Length(t[1]), vg.Length(t[2]), vg.Length(t[3]), m.at.X, m.at.Y)
	var x, start vg.Length
	var pending []rune
	for _, r := range m.text {
		g := typeface().glyph(r)
		if g.index != 0 {
			pending = append(pending, r)
		} else {
			p.show(pending, m.size, start, 0)
			code := []rune(fmt.Sprintf("%04X", r))
			p.show(code[:len(code)/2], m.size/2, x+m.size/10, 0.4*m.size)
			p.show(code[len(code)/2:], m.size/2, x+m.size/10, -0.05*m.size)
			pending, start = nil, x+m.size
		}
		x += vg.Length(g.advance) * m.size
	}
	p.show(pending, m.size, start, 0)
	p.operator("Q")
}

func (p *pdfPage) show(text []rune, size, x, y vg.Length) {
	const digits = "0123456789ABCDEF"
	p.operator("BT /F")
	p.operator("Tf", size)
	p.operator("Td", x, y)
	p.content = append(p.content, '<')
	for _, r := range text {
		code := slices.Index(p.runes, r) + 1
		if code == 0 {
			p.runes = append(p.runes, r)
			code = len(p.runes)
		}
		p.content = append(p.content, digits[code>>12&15], digits[code>>8&15], digits[code>>4&15], digits[code&15])
	}
	p.operator("> Tj ET")
}

// subsetTag returns the six capitals that tell subsets of one font apart.
func subsetTag(runes []rune) string {
	tag, sum := make([]byte, 6), crc32.ChecksumIEEE([]byte(string(runes)))
	for i := range tag {
		tag[i], sum = 'A'+byte(sum%26), sum/26
	}
	return string(tag)
}

func unicodeMap(runes []rune) []byte {
	out := []byte("/CIDInit /ProcSet findresource begin 12 dict begin begincmap\n" +
		"/CIDSystemInfo << /Registry (Adobe) /Ordering (UCS) /Supplement 0 >> def /CMapName /Adobe-Identity-UCS def /CMapType 2 def\n" +
		"1 begincodespacerange <0000> <FFFF> endcodespacerange\n")
	code := 0
	for block := range slices.Chunk(runes, 100) {
		out = fmt.Appendf(out, "%d beginbfchar\n", len(block))
		for _, r := range block {
			code++
			out = fmt.Appendf(out, "<%04X> <", code)
			for _, unit := range utf16.AppendRune(nil, r) {
				out = fmt.Appendf(out, "%04X", unit)
			}
			out = append(out, ">\n"...)
		}
		out = append(out, "endbfchar\n"...)
	}
	return append(out, "endcmap CMapName currentdict /CMap defineresource pop end end\n"...)
}

// A compressor is large beside a chart, so they are reused.
var compressors = sync.Pool{New: func() any {
	w, _ := zlib.NewWriterLevel(nil, zlib.BestSpeed) // The level is valid.
	return w
}}

func pdfStream(entries string, data []byte) string {
	var packed bytes.Buffer
	w := compressors.Get().(*zlib.Writer)
	defer compressors.Put(w)
	w.Reset(&packed)
	_, _ = w.Write(data) // A buffer takes any write.
	_ = w.Close()
	return fmt.Sprintf("<< %s/Filter /FlateDecode /Length %d >>\nstream\n%s\nendstream", entries, packed.Len(), packed.Bytes())
}

// pdfFile numbers objects from 1, the catalogue first.
func pdfFile(objects ...string) []byte {
	out := []byte("%PDF-1.4\n%\xe2\xe3\xcf\xd3\n")
	index := fmt.Appendf(nil, "xref\n0 %d\n0000000000 65535 f \n", len(objects)+1)
	for i, object := range objects {
		index = fmt.Appendf(index, "%010d 00000 n \n", len(out))
		out = fmt.Appendf(out, "%d 0 obj\n%s\nendobj\n", i+1, object)
	}
	return fmt.Appendf(out, "%strailer\n<< /Size %d /Root 1 0 R >>\nstartxref\n%d\n%%%%EOF\n", index, len(objects)+1, len(out))
}
