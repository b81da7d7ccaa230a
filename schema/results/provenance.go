package results

import "time"

// Provenance is the content of provenance.json: where, when and from what the
// results were made.
type Provenance struct {
	Version  int       `json:"version"`
	Burstlab string    `json:"burstlab"` // the release
	Code     string    `json:"code"`     // the identity of the build, as in cache keys
	Go       string    `json:"go"`
	Platform string    `json:"platform"`
	Host     string    `json:"host"`
	Started  time.Time `json:"started"`
	Seconds  float64   `json:"seconds"`
	Jobs     int       `json:"jobs"`
	Executor string    `json:"executor"`
	Seed     uint64    `json:"seed"`
	// Commit is the git commit of the spec's repository; Dirty is set if tracked
	// files there have changed since.
	Commit string   `json:"commit,omitempty"`
	Dirty  bool     `json:"dirty,omitempty"`
	Inputs []Input  `json:"inputs"`
	Fits   []Timing `json:"fits"`
}

// An Input is a file that the run read.
type Input struct {
	Role   string `json:"role"` // "spec", "trace" or "file"
	Path   string `json:"path"`
	SHA256 string `json:"sha256"`
}

// A Timing says how long one fit and its evaluations took when they were
// computed, which for cached work was in an earlier run.
type Timing struct {
	Fit             string  `json:"fit"`
	FitSeconds      float64 `json:"fit_seconds"`
	EvaluateSeconds float64 `json:"evaluate_seconds"`
	Cached          bool    `json:"cached"` // the fit came from the cache
	// Log holds what a program wrote to its error output, or a panic's stack.
	Log string `json:"log,omitempty"`
}
