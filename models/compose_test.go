package models_test

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/burstlab/burstlab/internal/testkit"
	"github.com/burstlab/burstlab/models"
)

// withDiagonalD0 returns the process whose D1 has these rows.
func withDiagonalD0(d1 ...float64) *models.MAP {
	n := int(math.Sqrt(float64(len(d1))))
	m := &models.MAP{D0: mat.NewDense(n, n, nil), D1: mat.NewDense(n, n, d1)}
	m.Balance()
	return m
}

func TestComposeGivesThePrintedBellcoreModel(t *testing.T) {
	got, err := models.Compose( // The appendix of Casale et al. 2010.
		withDiagonalD0(2.5582, 4.3951e-2, 1.1369e-2, 6.6173e-1), withDiagonalD0(2.6769, 6.6924e-5, 4.2706e-5, 1.7082),
		withDiagonalD0(4.3309, 2.7061e-4, 6.7564e-2, 2.2578e-2), withDiagonalD0(35.552, 2.9355e-1, 2.6962, 4.8230))
	want := testkit.Printed(t, "kpc-bellcore")
	if err != nil || !mat.EqualApprox(got.D0, want.D0, 1e-9) || !mat.EqualApprox(got.D1, want.D1, 1e-9) {
		t.Errorf("the composition differs from the model file: %v", err)
	}
}

// Theorems 4 and 5 of Casale et al. 2010.
func TestCompositionMultipliesJointMoments(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 8))
	scv := func(m *models.MAP) float64 { return m.Moment(2)*m.Rate()*m.Rate() - 1 }
	lags := []int{0, 1, 3, 20}
	for range 100 {
		a := testkit.RandomMAP(rng, 1+rng.IntN(4))
		b := withDiagonalD0(testkit.RandomMAP(rng, 1+rng.IntN(4)).D1.RawMatrix().Data...)
		m, err := models.Compose(a, b)
		if err != nil || m.Validate() != nil {
			t.Fatal(err, m.Validate())
		}
		for k := 1; k <= 5; k++ {
			testkit.Near(t, "eq. 22", m.Moment(k), a.Moment(k)*b.Moment(k)/math.Gamma(float64(k+1)), 1e-9)
		}
		testkit.Near(t, "eq. 24", 1+scv(m), (1+scv(a))*(1+scv(b))/2, 1e-9)
		ra, rb := a.Autocorrelation(lags[1:]), b.Autocorrelation(lags[1:])
		for i, rho := range m.Autocorrelation(lags[1:]) {
			testkit.Near(t, "eq. 23", 1+scv(m)*rho, (1+scv(a)*ra[i])*(1+scv(b)*rb[i]), 1e-9)
		}
		ha, hb := a.Bicorrelation(lags), b.Bicorrelation(lags)
		for i, row := range m.Bicorrelation(lags) {
			for j, h := range row {
				testkit.Near(t, "eq. 25", h, ha[i][j]*hb[i][j]/[2][2]float64{{6, 2}, {2, 1}}[min(i, 1)][min(j, 1)], 1e-9)
			}
		}
	}
}

func TestComposeRefuses(t *testing.T) {
	general, small := testkit.RandomMAP(rand.New(rand.NewPCG(1, 1)), 40), withDiagonalD0(1, 2, 3, 4)
	erlang := &models.MAP{D0: mat.NewDense(2, 2, []float64{-1, 1, 0, -1}), D1: mat.NewDense(2, 2, []float64{0, 0, 1, 0})}
	for want, parts := range map[string][]*models.MAP{
		"parts 1 and 3": {erlang, small, erlang}, "limit on model order": {general, general}, "no processes": nil,
	} {
		if _, err := models.Compose(parts...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestSuperposeKeepsEachClassAsItWas(t *testing.T) {
	rng := rand.New(rand.NewPCG(9, 10))
	var parts []*models.MAP
	for i, name := range []string{"a", "b", "c"} {
		part := testkit.RandomMAP(rng, 3-i)
		parts = append(parts, models.NewMMAP(part.D0, []models.Class{{Name: name, D1: part.D1}}))
	}
	m, err := models.Superpose(parts...)
	if err != nil || m.Validate() != nil {
		t.Fatal(err, m.Validate())
	}
	testkit.Near(t, "rate", m.Rate(), parts[0].Rate()+parts[1].Rate()+parts[2].Rate(), 1e-10)
	for c, class := range m.Classes {
		alone := &models.MAP{D0: m.Generator(), D1: class.D1}
		alone.D0.Sub(alone.D0, class.D1)
		testkit.Near(t, "third moment of "+class.Name, alone.Moment(3), parts[c].Moment(3), 1e-9)
	}
	if _, err := models.Superpose(parts[0], parts[0]); err == nil {
		t.Error("a class name was taken twice")
	}
}
