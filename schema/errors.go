package schema

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"unicode"
)

// An Error is a fault at one place in a spec.
type Error struct {
	File         string
	Line, Column int // from 1; 0 if the fault is in no one line
	Message      string
	Snippet      string // the text of the line
}

// Error gives the place and the message, then the line with a mark under the
// column.
func (e Error) Error() string {
	if e.Line == 0 {
		return e.File + ": " + e.Message
	}
	const margin = 60 // how much of a long line is shown on each side of the mark
	line := []rune(strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, e.Snippet))
	mark := min(max(e.Column-1, 0), len(line))
	from := max(0, mark-margin)
	number := fmt.Sprintf("%5d", e.Line)
	return fmt.Sprintf("%s:%d:%d: %s\n%s | %s\n%*s | %*s", e.File, e.Line, e.Column, e.Message,
		number, string(line[from:min(len(line), from+2*margin)]), len(number), "", mark-from+1, "^")
}

// Errors are all the faults found in a spec.
type Errors []Error

// mostErrors is how many faults Errors.Error spells out.
const mostErrors = 50

// Error lists the faults in the order of the text, each once.
func (list Errors) Error() string {
	list = slices.Clone(list)
	slices.SortFunc(list, func(a, b Error) int {
		return cmp.Or(cmp.Compare(a.File, b.File), a.Line-b.Line, a.Column-b.Column, cmp.Compare(a.Message, b.Message))
	})
	list = slices.Compact(list)
	var lines []string
	for _, e := range list[:min(len(list), mostErrors)] {
		lines = append(lines, e.Error())
	}
	if len(list) > mostErrors {
		lines = append(lines, fmt.Sprintf("and %d more", len(list)-mostErrors))
	}
	return strings.Join(lines, "\n")
}

// An Origin is the place in a spec that a value came from.
type Origin struct{ node *node }

// At returns the origin of the value under a path of keys and list indexes, or
// of as much of the path as is there.
func (o Origin) At(path ...string) Origin {
	for _, step := range path {
		child := o.node.child(step)
		if child == nil {
			break
		}
		o.node = child
	}
	return o
}

// Dir returns the folder that a relative path at this place starts from.
func (o Origin) Dir() string { return filepath.Dir(o.node.file.path) }

// Errorf returns an error at this place.
func (o Origin) Errorf(format string, args ...any) Error { return o.node.errorf(format, args...) }
