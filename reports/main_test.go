package reports_test

import (
	"cmp"
	"flag"
	"log"
	"os"
	"testing"
)

// TestMain seeds the property tests. RAPID_SEED=0 draws new cases on every run.
func TestMain(m *testing.M) {
	if err := flag.Set("rapid.seed", cmp.Or(os.Getenv("RAPID_SEED"), "1")); err != nil {
		log.Fatal(err)
	}
	m.Run()
}
