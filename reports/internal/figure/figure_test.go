package figure

import (
	"bytes"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"testing"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"

	"github.com/burstlab/burstlab/reports/internal/document"
)

func decades() *document.Chart {
	line := document.Line{Label: "model"}
	for i := range 21 {
		line.X = append(line.X, math.Pow(10, float64(i)/5))
		line.Y = append(line.Y, document.Cell{Value: 1 / line.X[i], Valid: true})
	}
	return &document.Chart{
		Title: "É", Lines: []document.Line{line},
		X: document.Axis{Log: true, Min: 1, Max: 1e4}, Y: document.Axis{Log: true, Min: 1e-4, Max: 1},
	}
}

func TestAPowerLawIsStraight(t *testing.T) {
	marks := Draw(decades()).marks
	points := marks[slices.IndexFunc(marks, func(m mark) bool { return m.label == "model" })].points[:21]
	stride := points[1].Sub(points[0].Point)
	if stride.X <= 0 || stride.Y >= 0 {
		t.Fatalf("the line is %v", points)
	}
	for i := range 20 {
		if off := points[i+1].Sub(points[i].Point).Sub(stride); off.Dot(off) > 1e-12 {
			t.Errorf("step %d is off by %v", i, off)
		}
	}
}

func TestTicks(t *testing.T) {
	for want, ticks := range map[string]plot.ConstantTicks{
		"[10⁻² 10⁻¹ 10⁰ 10¹]":    logTicks(0.009, 11, 7),
		"[10⁻²⁰ 10⁻¹⁰ 10⁰]":      logTicks(1e-25, 1e4, 3),
		"[0.5 1 2 5]":            logTicks(0.4, 6, 7),
		"[−0.2 0 0.2 0.4]":       linearTicks(-0.25, 0.55, 6),
		"[0 2×10⁻⁹ 4×10⁻⁹]":      linearTicks(0, 5e-9, 3),
		"[0.9990 0.9995 1.0000]": linearTicks(0.9989, 1.0001, 3),
	} {
		var labels []string
		for _, tick := range ticks {
			if !tick.IsMinor() {
				labels = append(labels, tick.Label)
			}
		}
		if got := fmt.Sprint(labels); got != want {
			t.Errorf("the labels are %s, want %s", got, want)
		}
	}
}

func TestThinningKeepsSpikes(t *testing.T) {
	run := make([]vg.Point, 10000)
	for i := range run {
		run[i].X = vg.Length(i) / 100
	}
	run[4321].Y, run[4322].Y = 50, -50
	kept := thin(run)
	if len(kept) > 500 || !slices.Contains(kept, run[4321]) || !slices.Contains(kept, run[4322]) || kept[len(kept)-1] != run[9999] {
		t.Errorf("kept %d points: %v", len(kept), kept)
	}
}

func TestPDFIndexPointsAtItsObjects(t *testing.T) {
	file := Draw(decades()).PDF()
	entries := regexp.MustCompile(`(\d{10}) 00000 n`).FindAllSubmatch(file, -1)
	if len(entries) != 9 {
		t.Fatalf("%d objects", len(entries))
	}
	for i, entry := range entries {
		if offset, _ := strconv.Atoi(string(entry[1])); !bytes.HasPrefix(file[offset:], fmt.Appendf(nil, "%d 0 obj", i+1)) {
			t.Errorf("object %d is not at %d", i+1, offset)
		}
	}
}

func TestSubsetHoldsThePartsOfAnAccentedLetter(t *testing.T) {
	file := typeface().subset([]rune("É"))
	if checksum(file) != 0xB1B0AFBA {
		t.Error("the checksum is wrong")
	}
	subset := &trueType{tables: readTables(file)}
	var none []int
	letter := unhinted(typeface().outline(typeface().glyph('E').index), &none)
	base := int(be.Uint16(subset.outline(1)[12:]))
	if !bytes.HasPrefix(subset.outline(base), letter) || len(file) > 1000 {
		t.Errorf("glyph %d of the %d bytes is not E", base, len(file))
	}
}
