// Package fit finds a function's kernels: their tables and degrees by a search, their coefficients
// by linear programming, and their error bounds and exceptions by a survey. Then it has them proved.
package fit

import (
	"errors"
	"fmt"
	"strings"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/kernel"
)

// Unlimited is the value of a limit that was not given.
const Unlimited = -1

// The table budgets of a request that sets none. A limit on degree is paid for in tables.
const (
	DefaultTableBytes = 4 << 10
	splitTableBytes   = 64 << 10
)

// Request is everything that a user can ask of a fit.
type Request struct {
	funcs.Target
	Degree, MaxTableBytes int // upper limits, or Unlimited
}

// NewRequest returns the request with no options.
func NewRequest(f format.Format) Request {
	return Request{funcs.Target{Format: f, Arith: kernel.F64}, Unlimited, Unlimited}
}

// Validate reports a request that cannot make sense.
func (r Request) Validate() error {
	const maxWidth, maxFracBits = 16, 10
	if flags := r.Flags(); r.Format == format.Float64 && len(flags) > 2 {
		return fmt.Errorf("%s does not apply to float64, whose kernels have one design each; leave it out", flags[2])
	}
	if r.Format == format.Float32 && r.IsFullWidth() && (r.Direct || r.Degree != Unlimited) {
		return errors.New("--degree and --reduction do not apply to float32 under --arith float32, whose kernels have one design each; " +
			"--max-table-bytes does")
	}
	if f := r.Format; r.Arith == kernel.F32 && f != format.Float32 && (f.Width() > maxWidth || f.FracBits > maxFracBits) {
		return fmt.Errorf("--arith float32 serves float32, and formats of up to %d bits with at most %d fraction bits; %s "+
			"has %d bits with %d, and float32 has too few bits to spare for it to round correctly; use --arith float64",
			maxWidth, maxFracBits, f, f.Width(), f.FracBits)
	}
	return nil
}

// Flags returns the command-line flags that differ from the defaults.
func (r Request) Flags() []string {
	var flags []string
	if r.Format != format.Float32 {
		flags = append(flags, "--format", r.Format.String())
	}
	if r.Arith == kernel.F32 {
		flags = append(flags, "--arith", "float32")
	}
	if r.Direct {
		flags = append(flags, "--reduction", "none")
	}
	if r.Degree != Unlimited {
		flags = append(flags, "--degree", fmt.Sprint(r.Degree))
	}
	if r.MaxTableBytes != Unlimited {
		flags = append(flags, "--max-table-bytes", fmt.Sprint(r.MaxTableBytes))
	}
	return flags
}

func (r Request) String() string { return strings.Join(r.Flags(), " ") }

// splits reports whether polynomials may be cut into pieces to meet the request.
func (r Request) splits() bool { return r.Degree != Unlimited || r.Direct }

func (r Request) tableBudget(f *funcs.Function) int {
	switch {
	case r.MaxTableBytes != Unlimited:
		return r.MaxTableBytes
	case r.splits():
		return splitTableBytes
	}
	return max(DefaultTableBytes, f.TableBytes)
}

// ErrUnmet marks a request that no kernel was found for.
var ErrUnmet = errors.New("no fit")

// mostTerms returns how many of the terms wanted for a polynomial the limit on degree allows.
func (r Request) mostTerms(spec funcs.Spec, wanted int) int {
	for r.Degree != Unlimited && wanted > 0 && spec.Degree(wanted) > r.Degree {
		wanted--
	}
	return wanted
}
