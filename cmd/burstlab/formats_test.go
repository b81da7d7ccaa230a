package main

import (
	"encoding/json"
	"errors"
	"os/exec"
	"path/filepath"
	"reflect"
	"testing"

	"github.com/burstlab/burstlab/internal/testkit"
	"github.com/burstlab/burstlab/models"
	"github.com/burstlab/burstlab/schema/results"
)

// holds reports whether everything in a stored JSON value, but for its version,
// is in another.
func holds(now, stored any) bool {
	switch stored := stored.(type) {
	case map[string]any:
		object, _ := now.(map[string]any)
		for key, value := range stored {
			if key != "version" && !holds(object[key], value) {
				return false
			}
		}
		return true
	case []any:
		list, _ := now.([]any)
		for i, value := range stored {
			if i >= len(list) || !holds(list[i], value) {
				return false
			}
		}
		return true
	}
	return reflect.DeepEqual(now, stored)
}

func requireWhole(t *testing.T, path string, rewritten []byte, err error) {
	t.Helper()
	var now, stored any
	if err = errors.Join(err, json.Unmarshal(rewritten, &now), json.Unmarshal([]byte(readFile(t, path)), &stored)); err != nil || !holds(now, stored) {
		t.Errorf("%s does not open whole (%v):\n%.500s", path, err, rewritten)
	}
}

// What any release stored opens whole: testdata/formats has a folder for each version.
func TestStoredFilesOpenWhole(t *testing.T) {
	specs, _ := filepath.Glob(testkit.Path(t, "testdata/formats/*/spec.yaml"))
	if specs == nil {
		t.Fatal("there are no samples")
	}
	for _, spec := range specs {
		dir := filepath.Dir(spec)
		baseline := filepath.Join(dir, "baseline.json")
		folder, err := results.ReadFolder(baseline)
		if err != nil {
			t.Fatal(err)
		}
		text, err := folder.Results.Marshal()
		requireWhole(t, baseline, text, err)
		text, err = json.Marshal(folder.Provenance)
		requireWhole(t, filepath.Join(dir, "provenance.json"), text, err)

		paths, _ := filepath.Glob(filepath.Join(dir, "models", "*.json"))
		for _, path := range paths {
			m, err := models.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			text, err := models.Marshal(m)
			requireWhole(t, path, text, err)
		}
		for _, args := range [][]string{{"check", spec, "--no-cache"}, {"report", baseline}} {
			if out, err := exec.Command("burstlab", append(args, "--out", t.TempDir())...).CombinedOutput(); err != nil {
				t.Errorf("%s: %v\n%s", args, err, out)
			}
		}
	}
}
