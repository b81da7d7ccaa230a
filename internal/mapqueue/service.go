package mapqueue

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// A Service is a matrix-exponential distribution: Pr(time > t) = Start e^(Rates t) e.
// It is phase-type when the entries are probabilities and rates.
type Service struct {
	Start []float64
	Rates *mat.Dense
}

// Erlang returns the sum of equal exponential phases, with mean 1.
func Erlang(phases int) *Service {
	s := &Service{make([]float64, phases), mat.NewDense(phases, phases, nil)}
	s.Start[0] = 1
	for i := range phases {
		s.Rates.Set(i, i, -float64(phases))
		if i+1 < phases {
			s.Rates.Set(i, i+1, float64(phases))
		}
	}
	return s
}

// Hyperexponential returns the mixture of two exponentials with mean 1 and the
// given SCV, above 1, in which each phase gives half of the mean.
func Hyperexponential(scv float64) *Service {
	p := (1 + math.Sqrt((scv-1)/(scv+1))) / 2
	return &Service{[]float64{p, 1 - p}, mat.NewDense(2, 2, []float64{-2 * p, 0, 0, -2 * (1 - p)})}
}

// Exits returns the rate of completion from each phase.
func (s *Service) Exits() []float64 {
	exits := make([]float64, len(s.Start))
	for i := range exits {
		exits[i] = -floats.Sum(s.Rates.RawRowView(i))
	}
	return exits
}

// transform returns the Laplace transform of the service time at theta.
func (s *Service) transform(theta complex128) complex128 {
	system := newComplexSystem(len(s.Start))
	for i, exit := range s.Exits() {
		row := system[i]
		for j, rate := range s.Rates.RawRowView(i) {
			row[j] = complex(-rate, 0)
		}
		row[i] += theta
		row[len(s.Start)] = complex(exit, 0)
	}
	return system.solve(s.Start)
}
