package fitters

import "errors"

// Weights say how much each moment counts in a least-squares fit.
type Weights struct {
	Name string `json:"name"`
	// Decay gives moment i the weight Decay^(i−1), and joint moment (i, j) the
	// weight Decay^(i+j−2).
	Decay float64 `json:"decay,omitempty"`
}

// Validate reports weights that cannot guide a fit.
func (w *Weights) Validate() error {
	if !(w.Decay > 0) {
		return errors.New(`these weights name no moment; give a positive "decay"`)
	}
	return nil
}
