package schema

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// Find returns the paths, with each folder replaced by the specs below it.
//
// A YAML file in a folder is a spec unless it lacks both "methods" and
// "include", or is included by another and has no "name" of its own. Hidden
// folders and output folders are passed over.
func Find(paths ...string) ([]string, error) {
	var specs []string
	for _, path := range paths {
		if info, err := os.Stat(path); err != nil || !info.IsDir() {
			specs = append(specs, path)
			continue
		}
		found, err := findIn(path)
		if err != nil {
			return nil, err
		}
		if len(found) == 0 {
			return nil, fmt.Errorf(`%s holds no spec, which is a .yaml file with "methods"; "burstlab init" writes one`, path)
		}
		specs = append(specs, found...)
	}
	return specs, nil
}

func findIn(dir string) ([]string, error) {
	var specs []string
	included, named := map[string]bool{}, map[string]bool{}
	root := dir + string(filepath.Separator) // The separator follows a link to a folder.
	err := filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || path == root {
			return err
		}
		hidden := strings.HasPrefix(entry.Name(), ".")
		if entry.IsDir() {
			if _, err := os.Stat(filepath.Join(path, "provenance.json")); hidden || err == nil {
				return fs.SkipDir
			}
			return nil
		}
		if extension := strings.ToLower(filepath.Ext(path)); hidden || extension != ".yaml" && extension != ".yml" {
			return nil
		}
		tree := peek(path)
		for _, other := range tree.child("include").texts() {
			included[filepath.Join(filepath.Dir(path), other)] = true
		}
		named[path] = tree.child("name") != nil
		// A file that cannot be read, or a named one with traces, counts too, so
		// that its error is shown.
		if tree == nil || tree.child("methods") != nil || tree.child("include") != nil || named[path] && tree.child("traces") != nil {
			specs = append(specs, path)
		}
		return nil
	})
	return slices.DeleteFunc(specs, func(path string) bool { return included[path] && !named[path] }), err
}

// peek returns a file's own tree, or nil.
func peek(path string) *node {
	text, err := readText(path)
	if err != nil {
		return nil
	}
	return newParser().parse(&file{name: path, path: path}, text)
}
