package traces

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// apply replaces t's classes, without writing to the slices it has. If
// repeated, the first event's marks are only a copy of the second's.
func (c Classes) apply(t *Trace, repeated bool) error {
	switch c.By {
	case "size":
		if t.Sizes == nil {
			return errors.New("classes by size need sizes, and the trace has none; name their column with columns: {size: N} or --size")
		}
		t.Classes, t.ClassNames = make([]uint16, len(t.Sizes)), c.sizeNames()
		for i, size := range t.Sizes {
			class, _ := slices.BinarySearch(c.Upper, size)
			t.Classes[i] = uint16(class)
		}
		return t.checkClasses(repeated, "change the upper bounds so that it joins a neighbour")
	case "column":
		if t.Classes == nil {
			return errors.New("classes by column need labels, and the trace has none; name their column with columns: {class: N} or --class")
		}
		if len(c.Names) > 0 {
			if err := t.orderClasses(c.Names); err != nil {
				return err
			}
		}
		return t.checkClasses(repeated, "check its spelling, or drop its rows with a filter (--filter) and leave it out of any names")
	}
	return nil
}

func (c Classes) sizeNames() []string {
	if len(c.Names) > 0 {
		return c.Names
	}
	var names []string
	low := 0
	for _, high := range c.Upper {
		if low == high {
			names = append(names, strconv.Itoa(low))
		} else {
			names = append(names, fmt.Sprintf("%d-%d", low, high))
		}
		low = high + 1
	}
	return append(names, fmt.Sprintf("%d+", low))
}

func (t *Trace) classCounts() []int {
	counts := make([]int, len(t.ClassNames))
	for _, class := range t.Classes {
		counts[class]++
	}
	return counts
}

// checkClasses reports a class too rare to estimate anything from.
func (t *Trace) checkClasses(repeated bool, remedy string) error {
	for class, count := range t.classCounts() {
		if repeated && class == int(t.Classes[0]) {
			count--
		}
		switch count {
		case 0:
			return fmt.Errorf("class %q is empty; %s", t.ClassNames[class], remedy)
		case 1:
			return fmt.Errorf("class %q has only one event, too few to estimate its moments; %s", t.ClassNames[class], remedy)
		}
	}
	return nil
}

// orderClasses renumbers the classes to follow names, which must cover every event.
func (t *Trace) orderClasses(names []string) error {
	renumbered := make([]uint16, len(t.ClassNames))
	for class, count := range t.classCounts() {
		index := slices.Index(names, t.ClassNames[class])
		if index < 0 && count > 0 {
			return fmt.Errorf("%d events have the label %q, which is not among the class names (%s); add it, or drop its rows with a filter",
				count, t.ClassNames[class], strings.Join(names, ", "))
		}
		renumbered[class] = uint16(max(index, 0))
	}
	classes := make([]uint16, len(t.Classes))
	for i, class := range t.Classes {
		classes[i] = renumbered[class]
	}
	t.Classes, t.ClassNames = classes, names
	return nil
}

// labelsInUse returns the labels that some event has: numbers first, by value,
// then the rest by their bytes.
func (t *Trace) labelsInUse() []string {
	var labels []string
	for class, count := range t.classCounts() {
		if count > 0 {
			labels = append(labels, t.ClassNames[class])
		}
	}
	value := func(label string) float64 {
		if x, err := strconv.ParseFloat(label, 64); err == nil && !math.IsNaN(x) {
			return x
		}
		return math.Inf(1)
	}
	slices.SortFunc(labels, func(a, b string) int { return cmp.Or(cmp.Compare(value(a), value(b)), cmp.Compare(a, b)) })
	return labels
}
