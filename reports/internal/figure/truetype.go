package figure

import (
	"bytes"
	"encoding/binary"
	"maps"
	"slices"

	"gonum.org/v1/plot/font"
)

var be = binary.BigEndian

// A trueType gives the glyphs of the built-in font, and subsets of it to embed.
// It trusts its input, and follows the OpenType specification's tables.
type trueType struct {
	face   font.Face
	tables map[string][]byte
	ascii  [128]glyph
}

// A glyph with index 0 is missing from the font, and one em wide.
type glyph struct {
	index   int
	advance float64 // in ems
}

func newTrueType(face font.Face) *trueType {
	var file bytes.Buffer
	_, _ = face.Face.WriteSourceTo(nil, &file) // It copies memory.
	t := &trueType{face: face, tables: readTables(file.Bytes())}
	for r := range t.ascii {
		t.ascii[r] = t.lookUp(rune(r))
	}
	return t
}

func readTables(file []byte) map[string][]byte {
	tables := map[string][]byte{}
	for i := range int(be.Uint16(file[4:])) {
		record := file[12+16*i:]
		tables[string(record[:4])] = file[be.Uint32(record[8:]):][:be.Uint32(record[12:])]
	}
	return tables
}

func (t *trueType) glyph(r rune) glyph {
	if int(r) < len(t.ascii) {
		return t.ascii[r]
	}
	return t.lookUp(r)
}

func (t *trueType) lookUp(r rune) glyph {
	index, err := t.face.Face.GlyphIndex(nil, r)
	if err != nil || index == 0 {
		return glyph{advance: 1}
	}
	advance, _ := t.metrics(int(index))
	return glyph{int(index), float64(advance) / float64(t.face.Face.UnitsPerEm())}
}

func (t *trueType) metrics(index int) (advance, bearing uint16) {
	hmtx, full := t.tables["hmtx"], int(be.Uint16(t.tables["hhea"][34:]))
	if index < full {
		return be.Uint16(hmtx[4*index:]), be.Uint16(hmtx[4*index+2:])
	}
	return be.Uint16(hmtx[4*(full-1):]), be.Uint16(hmtx[4*full+2*(index-full):])
}

func (t *trueType) outline(index int) []byte {
	loca := t.tables["loca"]
	if be.Uint16(t.tables["head"][50:]) == 0 {
		return t.tables["glyf"][2*int(be.Uint16(loca[2*index:])) : 2*int(be.Uint16(loca[2*index+2:]))]
	}
	return t.tables["glyf"][be.Uint32(loca[4*index:]):be.Uint32(loca[4*index+4:])]
}

// subset returns a font whose glyph i+1 is that of runes[i]. It has no hinting.
func (t *trueType) subset(runes []rune) []byte {
	kept := []int{0}
	for _, r := range runes {
		kept = append(kept, t.glyph(r).index)
	}
	var glyf, loca, hmtx []byte
	for i := 0; i < len(kept); i++ { // The parts of composite glyphs join the list.
		loca = be.AppendUint32(loca, uint32(len(glyf)))
		glyf = append(glyf, unhinted(t.outline(kept[i]), &kept)...)
		glyf = append(glyf, make([]byte, -len(glyf)&3)...)
		advance, bearing := t.metrics(kept[i])
		hmtx = be.AppendUint16(be.AppendUint16(hmtx, advance), bearing)
	}
	head, hhea, maxp := slices.Clone(t.tables["head"]), slices.Clone(t.tables["hhea"]), slices.Clone(t.tables["maxp"])
	be.PutUint32(head[8:], 0)  // the file's checksum, set below
	be.PutUint16(head[50:], 1) // long offsets in loca
	be.PutUint16(hhea[34:], uint16(len(kept)))
	be.PutUint16(maxp[4:], uint16(len(kept)))
	return assemble(map[string][]byte{
		"glyf": glyf, "head": head, "hhea": hhea, "hmtx": hmtx, "loca": be.AppendUint32(loca, uint32(len(glyf))), "maxp": maxp,
	})
}

// unhinted copies an outline without its instructions. It adds the parts of a
// composite to kept, and refers to them by their places there.
func unhinted(outline []byte, kept *[]int) []byte {
	if len(outline) == 0 {
		return nil
	}
	if contours := int(int16(be.Uint16(outline))); contours >= 0 {
		at := 10 + 2*contours
		return slices.Concat(outline[:at], []byte{0, 0}, outline[at+2+int(be.Uint16(outline[at:])):])
	}
	const wordArguments, scale, moreParts, twoScales, matrix, instructions = 1, 8, 0x20, 0x40, 0x80, 0x100
	outline = slices.Clone(outline)
	for at := 10; ; {
		flags := be.Uint16(outline[at:])
		*kept = append(*kept, int(be.Uint16(outline[at+2:])))
		be.PutUint16(outline[at:], flags&^instructions)
		be.PutUint16(outline[at+2:], uint16(len(*kept)-1))
		at += 6
		for _, extra := range [][2]uint16{{wordArguments, 2}, {scale, 2}, {twoScales, 4}, {matrix, 8}} {
			if flags&extra[0] != 0 {
				at += int(extra[1])
			}
		}
		if flags&moreParts == 0 {
			return outline[:at]
		}
	}
}

// assemble writes a font file of six tables.
func assemble(tables map[string][]byte) []byte {
	directory := []byte{0, 1, 0, 0, 0, 6, 0, 64, 0, 2, 0, 32} // version, tables, and their binary search
	start := len(directory) + 16*len(tables)
	var body []byte
	var head int
	for _, tag := range slices.Sorted(maps.Keys(tables)) {
		if tag == "head" {
			head = start + len(body)
		}
		padded := slices.Concat(tables[tag], make([]byte, -len(tables[tag])&3))
		directory = append(directory, tag...)
		for _, field := range []uint32{checksum(padded), uint32(start + len(body)), uint32(len(tables[tag]))} {
			directory = be.AppendUint32(directory, field)
		}
		body = append(body, padded...)
	}
	file := slices.Concat(directory, body)
	be.PutUint32(file[head+8:], 0xB1B0AFBA-checksum(file))
	return file
}

func checksum(data []byte) uint32 {
	var sum uint32
	for ; len(data) > 0; data = data[4:] {
		sum += be.Uint32(data)
	}
	return sum
}
