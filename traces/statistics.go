package traces

import (
	"fmt"

	"gonum.org/v1/gonum/floats"

	"github.com/burstlab/burstlab/internal/memo"
)

type (
	momentKey          int
	autocorrelationKey string
	bicorrelationKey   string
)

// Moment returns the mean of the k-th powers of the gaps.
func (t *Trace) Moment(k int) float64 {
	if k == 1 {
		return t.Duration() / float64(len(t.Gaps))
	}
	return memo.Value(&t.memo, momentKey(k), func() float64 {
		sum := 0.0
		for _, gap := range t.Gaps {
			power := 1.0
			for range k {
				power *= gap
			}
			sum += power
		}
		return sum / float64(len(t.Gaps))
	})
}

// Autocorrelation returns the sample autocorrelation of the gaps at each lag.
// The estimator divides by the whole sum of squares, so it shrinks to zero as
// the lag nears the trace's length. Constant gaps give zeros.
func (t *Trace) Autocorrelation(lags []int) []float64 {
	return memo.Value(&t.memo, autocorrelationKey(fmt.Sprint(lags)), func() []float64 {
		n, mean := len(t.Gaps), t.Moment(1)
		centred := make([]float64, n)
		for i, gap := range t.Gaps {
			centred[i] = gap - mean
		}
		squares := floats.Dot(centred, centred)
		rho := make([]float64, len(lags))
		if squares <= 1e-24*float64(n)*mean*mean {
			return rho
		}
		for i, lag := range lags {
			if lag < n {
				rho[i] = floats.Dot(centred[:n-lag], centred[lag:]) / squares
			}
		}
		return rho
	})
}

// Bicorrelation returns E[X₀ Xᵢ Xᵢ₊ⱼ] for every pair i, j of lags, indexed as
// lags is. Lags 0 and 0 give the third moment. A pair that spans more than the
// trace gives the cubed mean.
func (t *Trace) Bicorrelation(lags []int) [][]float64 {
	return memo.Value(&t.memo, bicorrelationKey(fmt.Sprint(lags)), func() [][]float64 {
		n, mean := len(t.Gaps), t.Moment(1)
		pairs := make([]float64, n)
		grid := make([][]float64, len(lags))
		for a, i := range lags {
			if i < n {
				floats.MulTo(pairs[:n-i], t.Gaps[:n-i], t.Gaps[i:])
			}
			grid[a] = make([]float64, len(lags))
			for b, j := range lags {
				grid[a][b] = mean * mean * mean
				if terms := n - i - j; terms > 0 {
					grid[a][b] = floats.Dot(pairs[:terms], t.Gaps[i+j:]) / float64(terms)
				}
			}
		}
		return grid
	})
}
