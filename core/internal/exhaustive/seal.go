package exhaustive

import (
	"crypto/sha256"
	"fmt"

	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/internal/proof"
	"github.com/oddmath/oddmath/core/internal/twoword"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/library"
	"github.com/oddmath/oddmath/core/record"
)

// Seal returns the hash of a function's record. It covers the other fields, all that is printed, the oracle and the Revision.
func Seal(f *library.Function) string {
	r := *f.Record
	r.Hash = fmt.Sprint(Revision, " ", proof.Fingerprint(f, funcs.Scalar))
	return fmt.Sprintf("%.16x", sha256.Sum256(r.Marshal()))
}

// IsFresh reports whether today's description makes the function that a stored record was sealed with.
func IsFresh(d *funcs.Description, r *record.Record) bool {
	if len(r.Kernels) != 1 || len(r.Kernels[0].Paths) != len(d.TwoWord().Paths) {
		return false
	}
	for place, fit := range r.Kernels[0].Paths {
		if fit.Halvings > twoword.MostHalvings {
			return false
		}
		if path := d.FastPath(funcs.Scalar, place, fit.Shape()); len(path.Series) != len(fit.Polynomials) ||
			kernel.Hash(path.Roots()...) != fit.Hash {
			return false
		}
	}
	return r.Hash == Seal(library.New(d.Target).Add(d.Function, r))
}
