package traces

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/klauspost/compress/gzip"

	"github.com/burstlab/burstlab/internal/datetime"
	"github.com/burstlab/burstlab/internal/decimal"
	"github.com/burstlab/burstlab/internal/limits"
)

// ReadFile reads the trace in a file.
func ReadFile(path string, o Options) (*Trace, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return Read(file, path, o)
}

// Read reads a trace, telling its format from its content. Errors start with name.
func Read(r io.Reader, name string, o Options) (*Trace, error) {
	if err := o.Validate(); err != nil {
		return nil, err
	}
	input := bufio.NewReader(r)
	r = input
	if magic, _ := input.Peek(2); string(magic) == "\x1f\x8b" {
		var err error
		if r, err = gzip.NewReader(input); err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
	}
	lines := bufio.NewScanner(r)
	lines.Buffer(make([]byte, 1<<16), limits.LineLength.Max())
	text := textReader{options: o}
	for line := 1; lines.Scan(); line++ {
		if err := text.add(lines.Bytes()); err != nil {
			return nil, fmt.Errorf("%s:%d: %w", name, line, err)
		}
	}
	if err := lines.Err(); err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	t, err := text.finish()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return t, nil
}

type textReader struct {
	options           Options
	header            []string
	cells             [][]byte
	time, size, class int
	times             []decimal.Number
	trace             Trace
}

func (r *textReader) add(line []byte) error {
	r.cells = r.cells[:0]
	if line = bytes.TrimSpace(line); len(line) == 0 || line[0] == '#' {
		return nil
	}
	if bytes.IndexByte(line, ',') >= 0 {
		r.cells = slices.AppendSeq(r.cells, bytes.SplitSeq(line, []byte(",")))
	} else {
		r.cells = slices.AppendSeq(r.cells, bytes.FieldsSeq(line))
	}
	if r.times == nil {
		if _, ok := parseTime(r.cells[0]); !ok && r.header == nil {
			for _, cell := range r.cells {
				r.header = append(r.header, strings.ToLower(string(cell)))
			}
			return nil
		}
		if err := r.findColumns(); err != nil {
			return err
		}
	}
	if len(r.cells) <= max(r.time, r.size, r.class) {
		return errors.New("the row has too few columns")
	}
	at, ok := parseTime(r.cells[r.time])
	if !ok {
		return fmt.Errorf("%q is not a time", r.cells[r.time])
	}
	r.times = append(r.times, at)
	return r.addMarks()
}

func (r *textReader) addMarks() error {
	t := &r.trace
	if r.size >= 0 {
		size, err := strconv.Atoi(string(r.cells[r.size]))
		if err != nil || size < 0 {
			return fmt.Errorf("%q is not a size", r.cells[r.size])
		}
		t.Sizes = append(t.Sizes, size)
	}
	if r.class >= 0 {
		class := slices.Index(t.ClassNames, string(r.cells[r.class]))
		if class < 0 {
			class, t.ClassNames = len(t.ClassNames), append(t.ClassNames, string(r.cells[r.class]))
			if err := checkClassCount(class + 1); err != nil {
				return err
			}
		}
		t.Classes = append(t.Classes, uint16(class))
	}
	return nil
}

func (r *textReader) findColumns() (err error) {
	find := func(c Column, usual int) int {
		n, notNumber := strconv.Atoi(string(c))
		switch {
		case c == "":
			return usual
		case notNumber == nil:
			return n - 1
		}
		n = slices.Index(r.header, strings.ToLower(string(c)))
		if n < 0 && c != noColumn {
			err = fmt.Errorf("there is no column %q", c)
		}
		return n
	}
	size := slices.Index(r.header, "size")
	if r.header == nil && len(r.cells) == 2 && r.options.Columns.Class == "" {
		size = 1
	}
	c := r.options.Columns
	r.time, r.size, r.class = max(0, find(c.Time+c.Gap, 0)), find(c.Size, size), find(c.Class, slices.Index(r.header, "class"))
	return err
}

func parseTime(text []byte) (decimal.Number, bool) {
	if n, ok := decimal.Parse(text, '.'); ok {
		return n, true
	}
	return datetime.Parse(text)
}

func (r *textReader) finish() (*Trace, error) {
	t, o := &r.trace, r.options
	if len(r.times) < 2 {
		return nil, errors.New("a trace needs at least 2 events")
	}
	scale, _ := parseUnit(o.Unit)
	falls := 0
	for i, at := range r.times[1:] {
		if at.Compare(r.times[i]) < 0 {
			falls++
		}
	}
	gaps := o.Columns.Gap != "" || o.Columns.Time == "" && (falls > len(r.times)/50 || r.times[0] == r.times[len(r.times)-1])
	t.Gaps = make([]float64, 0, len(r.times))
	for i, at := range r.times {
		switch {
		case gaps:
		case i == 0:
			continue
		default:
			at = at.Sub(r.times[i-1])
		}
		if at.Digits < 0 {
			return nil, fmt.Errorf("time steps backwards at row %d", i+1)
		}
		t.Gaps = append(t.Gaps, scale.toSeconds(at))
	}
	if gaps && t.Sizes != nil {
		t.Sizes = slices.Insert(t.Sizes, 0, t.Sizes[0])
	}
	if t.Classes != nil {
		if gaps {
			t.Classes = slices.Insert(t.Classes, 0, t.Classes[0])
		}
		if err := t.orderClasses(t.labelsInUse()); err != nil {
			return nil, err
		}
		if o.Classes.By == "" {
			o.Classes.By = "column"
		}
	}
	return o.Apply(t)
}
