package results

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

// A Folder is an output folder's data, from which every report is made.
type Folder struct {
	Results    *Results
	Provenance *Provenance // nil if absent
	// Models holds the content of each model file present, by its Fit.Model.
	Models map[string][]byte
}

// Read reads a results file, or the results.json in a folder.
func Read(path string) (*Results, error) {
	path = resultsPath(path)
	var r Results
	if err := readJSON(path, &r); errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf(`%w; name a results.json that "burstlab run" wrote, or its folder`, err)
	} else if err != nil {
		return nil, err
	}
	switch {
	case r.Version > Version:
		return nil, fmt.Errorf("%s: results format version %d is newer than this burstlab reads (%d); upgrade burstlab",
			path, r.Version, Version)
	case r.Version < 1 || r.Fits == nil:
		return nil, fmt.Errorf(`%s: no "version" or no "fits"; name a results.json that "burstlab run" wrote`, path)
	}
	return &r, nil
}

// ReadFolder reads results as Read does, and the provenance and models that lie
// beside them.
func ReadFolder(path string) (*Folder, error) {
	r, err := Read(path)
	if err != nil {
		return nil, err
	}
	dir := filepath.Dir(resultsPath(path))
	folder := &Folder{Results: r, Models: map[string][]byte{}}
	err = readJSON(filepath.Join(dir, "provenance.json"), &folder.Provenance)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	for _, fit := range r.Fits {
		if !filepath.IsLocal(fit.Model) {
			continue
		}
		switch text, err := os.ReadFile(filepath.Join(dir, fit.Model)); {
		case err == nil:
			folder.Models[fit.Model] = text
		case !errors.Is(err, fs.ErrNotExist):
			return nil, err
		}
	}
	return folder, nil
}

func resultsPath(path string) string {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return filepath.Join(path, "results.json")
	}
	return path
}

func readJSON(path string, into any) error {
	text, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	text = bytes.TrimPrefix(text, []byte("\uFEFF"))
	if err = json.Unmarshal(text, into); err == nil {
		return nil
	}
	var offset int64
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		offset = syntax.Offset
	} else if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		offset = wrong.Offset
	}
	line := 1 + bytes.Count(text[:min(int(offset), len(text))], []byte("\n"))
	return fmt.Errorf("%s:%d: %w; restore the file, or run the experiment again", path, line, err)
}
