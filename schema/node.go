package schema

import (
	"encoding/json"
	"fmt"
	"slices"
	"strconv"
)

// A file is a text that values came from.
type file struct {
	name  string // for messages
	path  string // relative paths start beside it
	lines []string
}

type kind int

const (
	scalar kind = iota
	list
	mapping
)

// A node is a JSON value that remembers where it was written. Nodes are shared
// between aliases and sweeps, so none is changed once built. The methods that
// read a node accept nil, and a node of the wrong kind, as empty.
type node struct {
	file         *file
	line, column int
	kind         kind
	value        any     // of a scalar: nil, bool, string or json.Number
	keys         []*node // of a mapping
	items        []*node // of a list, or the values of a mapping
}

func (n *node) errorf(format string, args ...any) Error {
	e := Error{File: n.file.name, Line: n.line, Column: n.column, Message: fmt.Sprintf(format, args...)}
	if n.line >= 1 && n.line <= len(n.file.lines) {
		e.Snippet = n.file.lines[n.line-1]
	}
	return e
}

// empty returns an empty node of the given kind at n's place.
func (n *node) empty(k kind) *node {
	return &node{file: n.file, line: n.line, column: n.column, kind: k}
}

// index returns where a key of a mapping, or an index of a list, is in items.
func (n *node) index(step string) int {
	if n == nil {
		return -1
	}
	if i, err := strconv.Atoi(step); n.kind == list && err == nil && i >= 0 && i < len(n.items) {
		return i
	}
	return slices.IndexFunc(n.keys, func(key *node) bool { return key.value == step })
}

func (n *node) child(step string) *node {
	if i := n.index(step); i >= 0 {
		return n.items[i]
	}
	return nil
}

// text returns a scalar as written, and "" for anything else.
func (n *node) text() string {
	if n == nil || n.value == nil {
		return ""
	}
	return fmt.Sprint(n.value)
}

// elements returns the items of a list; a lone scalar counts as a list of one.
func (n *node) elements() []*node {
	switch {
	case n == nil || n.kind == mapping || n.kind == scalar && n.value == nil:
		return nil
	case n.kind == scalar:
		return []*node{n}
	}
	return n.items
}

func (n *node) texts() []string {
	var texts []string
	for _, element := range n.elements() {
		texts = append(texts, element.text())
	}
	return texts
}

// with returns a copy of the mapping n in which key has the given value.
func (n *node) with(key, value *node) *node {
	if i := n.index(key.text()); i >= 0 {
		return n.replacing(i, value)
	}
	changed := *n
	changed.keys, changed.items = append(slices.Clip(n.keys), key), append(slices.Clip(n.items), value)
	return &changed
}

func (n *node) replacing(i int, value *node) *node {
	changed := *n
	changed.items = slices.Clone(n.items)
	changed.items[i] = value
	return &changed
}

// only returns a copy of the mapping n with the keys that keep accepts.
func (n *node) only(keep func(key string) bool) *node {
	part := n.empty(mapping)
	for i, key := range n.keys {
		if keep(key.text()) {
			part.keys, part.items = append(part.keys, key), append(part.items, n.items[i])
		}
	}
	return part
}

// plain returns n as encoding/json decodes it with UseNumber.
func (n *node) plain() any {
	switch n.kind {
	case list:
		items := make([]any, len(n.items))
		for i, item := range n.items {
			items[i] = item.plain()
		}
		return items
	case mapping:
		object := make(map[string]any, len(n.keys))
		for i, key := range n.keys {
			object[key.text()] = n.items[i].plain()
		}
		return object
	default:
		return n.value
	}
}

// json returns n with its keys sorted, so equal values give equal bytes.
func (n *node) json() json.RawMessage {
	text, _ := json.Marshal(n.plain()) // Parsing admits only what JSON can hold.
	return text
}
