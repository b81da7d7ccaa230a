package dense

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"
)

func randomMatrix(rng *rand.Rand, rows, cols int) *Matrix {
	m := New(rows, cols)
	for i := range rows {
		for j := range cols {
			m.Set(i, j, rng.NormFloat64())
		}
	}
	return m
}

func checkAgainstGonum(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	same := func(what string, got, want mat.Matrix) {
		t.Helper()
		if !mat.EqualApprox(got, want, 1e-9) {
			t.Fatalf("%s differs from gonum's", what)
		}
	}
	for range 60 {
		rows, inner, cols := 1+rng.IntN(70), 1+rng.IntN(70), 1+rng.IntN(70)
		a, b, c := randomMatrix(rng, rows, inner), randomMatrix(rng, inner, cols), randomMatrix(rng, rows, cols)
		var want, inverse mat.Dense
		want.Mul(a.Gonum(), b.Gonum())
		c.Mul(a, b)
		same("Mul", c.Gonum(), &want)
		c.AddMul(a, b)
		c.AddScaled(-0.5, c.Clone())
		same("AddMul", c.Gonum(), &want)

		left, right := make([]float64, cols), make([]float64, rows)
		b.Left(left, a.Row(0))
		same("Left", mat.NewVecDense(cols, left), want.RowView(0))
		a.Right(right, mat.Col(nil, 0, b.Gonum()))
		same("Right", mat.NewVecDense(rows, right), want.ColView(0))

		square := randomMatrix(rng, rows, rows)
		if err := inverse.Inverse(square.Gonum()); err != nil || !square.Invert() {
			t.Fatal("a random matrix is singular")
		}
		same("Invert", square.Gonum(), &inverse)
	}
}

func TestAgainstGonum(t *testing.T) { checkAgainstGonum(t) }

func TestSingular(t *testing.T) {
	if From(mat.NewDense(2, 2, []float64{1, 2, 2, 4})).Invert() {
		t.Error("a singular matrix was inverted")
	}
}

func BenchmarkMul(b *testing.B) {
	for _, n := range []int{16, 32, 48} {
		x, c := randomMatrix(rand.New(rand.NewPCG(1, 2)), n, n), New(n, n)
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			for b.Loop() {
				c.Mul(x, x)
			}
		})
	}
}

func BenchmarkInvert(b *testing.B) {
	for _, n := range []int{16, 32, 48} {
		x := randomMatrix(rand.New(rand.NewPCG(1, 2)), n, n)
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			for b.Loop() {
				x.Invert()
			}
		})
	}
}
