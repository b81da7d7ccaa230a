package document

import (
	"math"
	"strings"
	"testing"
)

func TestNumber(t *testing.T) {
	for value, want := range map[float64]string{
		0: "0", 16: "16", 100000: "100000", 0.5: "0.5000", 3.14159: "3.142", -0.0031428: "-0.003143", 2.0104e-6: "2.010e-6",
		0.99996: "1.000", 0.00099996: "0.001000", 12345.6: "12346", 1234567.8: "1.235e6", 1e20: "1.000e20", math.MaxFloat64: "1.798e308",
	} {
		if got := Number(value, 4); got != want {
			t.Errorf("Number(%g) = %s, want %s", value, got, want)
		}
	}
}

func TestNames(t *testing.T) {
	var files, sheets Names
	long := strings.Repeat("x", 40)
	for _, test := range []struct {
		parts       []string
		file, sheet string
	}{
		{[]string{"aug89", "tail", "0.5"}, "aug89-tail-0.5", "aug89 tail 0.5"},
		{[]string{"AUG89", "tail", "0.5"}, "aug89-tail-0.5-2", "AUG89 tail 0.5 2"},
		{[]string{"../x"}, "x", ".._x"},
		{[]string{"é"}, "é", "é"},
		{[]string{"e\u0301"}, "é-2", "e\u0301 2"},
		{[]string{"NUL"}, "table-nul", "NUL"},
		{[]string{""}, "table", "Table"},
		{[]string{long + "1", "ranking"}, long + "1-ranking", long[:23] + " ranking"},
		{[]string{long + "2", "ranking"}, long + "2-ranking", long[:21] + " ranking 2"},
		{[]string{strings.Repeat("😀", 20)}, "table-2", strings.Repeat("😀", 15)},
	} {
		if file, sheet := files.File(test.parts...), sheets.Sheet(test.parts...); file != test.file || sheet != test.sheet {
			t.Errorf("%q gives the file %q and the sheet %q, want %q and %q", test.parts, file, sheet, test.file, test.sheet)
		}
	}
}
