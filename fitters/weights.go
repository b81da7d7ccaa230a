package fitters

import (
	"errors"
	"slices"
)

// Weights say how much each moment counts in a least-squares fit. A kind of moment
// is weighed by its own list if it has one. Otherwise the moments of classes follow
// the list of the overall ones, and failing that the decay applies. A moment past
// the end of its list has no weight.
type Weights struct {
	Name string `json:"name"`
	// Decay gives moment i the weight Decay^(i−1), and joint moment (i, j) the
	// weight Decay^(i+j−2).
	Decay float64 `json:"decay,omitempty"`
	// Moments[i−1] weighs moment i, and JointMoments[i−1][j−1] joint moment (i, j).
	Moments      []float64   `json:"moments,omitzero"`
	JointMoments [][]float64 `json:"joint_moments,omitzero"`
	// These weigh the moments of every class likewise.
	ClassMoments      []float64   `json:"class_moments,omitzero"`
	ClassJointMoments [][]float64 `json:"class_joint_moments,omitzero"`
}

// Validate reports weights that cannot guide a fit.
func (w *Weights) Validate() error {
	listed := slices.Concat(w.Moments, w.ClassMoments, slices.Concat(w.JointMoments...), slices.Concat(w.ClassJointMoments...))
	positive := func(weight float64) bool { return weight > 0 }
	switch {
	case slices.ContainsFunc(append(listed, w.Decay), func(weight float64) bool { return !(weight >= 0) }):
		return errors.New("a weight is negative; give 0 to leave a moment out")
	case slices.ContainsFunc(w.Moments, positive) || w.Moments == nil && w.Decay > 0:
		return nil
	case slices.ContainsFunc(listed, positive):
		return errors.New(`these weights name no moment of a single gap, which the distribution is fitted to first; ` +
			`add a positive weight under "moments", such as moments: [1, 0.1, 0.01]`)
	}
	return errors.New(`these weights name no moment; give a positive "decay", such as 0.1, or positive weights under "moments"`)
}
