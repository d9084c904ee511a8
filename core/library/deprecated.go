package library

import (
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/internal/seal"
	"github.com/oddmath/oddmath/core/prose"
	"github.com/oddmath/oddmath/core/record"
)

// Hash returns the hash that a record has if it and the description are as they were when it was
// made. It is empty if the record does not suit the description.
//
// Deprecated: store.Store checks records, kernel by kernel, and also against the oracle and the prover.
func Hash(d *funcs.Description, r *record.Record) string {
	if len(r.Kernels) == 0 && LookupBytes(d.Target.Format) == NoLookup || len(seal.Suited(d, r)) != len(r.Kernels) {
		return ""
	}
	return seal.Record(r, d, New(d.Target).Add(d.Function, r))
}

// Summary describes a kernel in a few sentences.
//
// Deprecated: use prose.Summary.
func Summary(d *funcs.Description, v funcs.Variant, fit *record.Kernel) string {
	return prose.Summary(d, v, fit)
}

// SpecialValues lists a function's results at the ends of its domain and at zero.
//
// Deprecated: use prose.SpecialValues.
func SpecialValues(f *funcs.Function) []string { return prose.SpecialValues(f) }
