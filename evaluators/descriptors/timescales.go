package descriptors

import (
	"cmp"
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/language"
	"golang.org/x/text/message"

	"github.com/burstlab/burstlab/evaluators"
	"github.com/burstlab/burstlab/internal/spectral"
	"github.com/burstlab/burstlab/schema/results"
)

// negligible is the weight below which a term is taken for rounding error.
const negligible = 1e-9

// A mode is a real term of an autocorrelation, or a conjugate pair as one.
type mode struct {
	spectral.Term
	copies   float64
	strength float64 // the most that it adds at any lag from 1
}

// strongestModes returns the count modes that add most to the autocorrelation,
// the slowest first, and how many others there are.
func strongestModes(e spectral.Expansion, count int) (modes []mode, others int) {
	for _, term := range e {
		m := mode{Term: term, copies: 1}
		if imag(term.Eigenvalue) > 0 {
			m.copies = 2
		}
		for lag := 1; lag < 1<<30; lag += 1 + lag/8 {
			if size := m.copies * cmplx.Abs(term.At(lag)); size > m.strength {
				m.strength = size
			} else if degree(term) == 0 {
				break
			}
		}
		if imag(term.Eigenvalue) >= 0 && m.strength > negligible {
			modes = append(modes, m)
		}
	}
	// The slowest of any weight is always kept: it rules the queue at high load.
	if len(modes) > count {
		slices.SortStableFunc(modes[1:], func(a, b mode) int { return cmp.Compare(b.strength, a.strength) })
		modes, others = modes[:count], len(modes)-count
	}
	slices.SortStableFunc(modes, func(a, b mode) int { return cmp.Compare(cmplx.Abs(b.Eigenvalue), cmplx.Abs(a.Eigenvalue)) })
	return modes, others
}

// degree returns the index of a term's last projector that is not negligible.
func degree(term spectral.Term) (last int) {
	for j, projector := range term.Projectors {
		// The j-th projector of an Erlang is as small as 1/j!.
		if size := cmplx.Abs(projector); size > negligible || term.Eigenvalue != 0 && size*math.Gamma(float64(j+1)) > 1e-3 {
			last = j
		}
	}
	return last
}

// explainCorrelation tabulates the strongest modes and puts them in words.
func explainCorrelation(result *evaluators.Result, e spectral.Expansion, count int) {
	modes, others := strongestModes(e, count)
	if len(modes) == 0 {
		result.Notef("gaps are uncorrelated")
		return
	}
	var phrases []string
	for i, m := range modes {
		at, share := results.At{"mode": i + 1}, m.copies*real(m.At(1))
		half, period := halfLife(cmplx.Abs(m.Eigenvalue)), 2*math.Pi/math.Abs(cmplx.Phase(m.Eigenvalue))
		phrase := "halves every " + roughly(half) + " arrivals"
		if m.Eigenvalue == 0 {
			phrase = fmt.Sprintf("ends after lag %d", degree(m.Term))
		} else if half > 1e12 {
			phrase, half = "never decays", math.Inf(1)
		}
		record(result, "mode_half_life", at, half, 0, false)
		record(result, "mode_correlation", at, share, 0, false)
		if m.copies == 2 {
			record(result, "mode_period", at, period, 0, false)
			phrase += " and oscillates with a period of " + roughly(period)
		} else if real(m.Eigenvalue) < 0 {
			record(result, "mode_period", at, period, 0, false)
			phrase += " and alternates in sign"
		}
		phrases = append(phrases, fmt.Sprintf("%s (%.2g at lag 1)", phrase, share))
	}
	text := "correlation " + strings.Join(phrases, "; a faster part ")
	if others > 0 {
		text += fmt.Sprintf("; weaker parts not listed: %d", others)
	}
	result.Notef("%s", text)
}

// explainGaps puts the time scales of a single gap in words.
func explainGaps(result *evaluators.Result, e spectral.Expansion) {
	e = slices.DeleteFunc(slices.Clone(e), func(t spectral.Term) bool { return degree(t) == 0 && cmplx.Abs(t.Projectors[0]) < 1e-13 })
	if len(e) == 0 {
		return
	}
	longest, shortest := cmplx.Abs(e[0].Eigenvalue), cmplx.Abs(e[len(e)-1].Eigenvalue)
	switch {
	case len(e) > 1:
		result.Notef("gaps have %d time scales, from %.3g to %.3g in the trace's time unit", len(e), shortest, longest)
	case degree(e[0]) > 0:
		result.Notef("gaps are made of up to %d equal phases of mean %.3g in the trace's time unit", degree(e[0])+1, longest)
	default:
		result.Notef("gaps are exponential with mean %.3g in the trace's time unit", longest)
	}
}

// roughly writes x with two significant digits and commas, as in 14,000.
func roughly(x float64) string {
	rounded := significant(x, 2)
	if rounded < 100 {
		return strconv.FormatFloat(rounded, 'f', -1, 64)
	}
	return message.NewPrinter(language.English).Sprintf("%.0f", rounded)
}
