package library

import (
	"crypto/sha256"
	"fmt"

	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/record"
)

// Hash identifies a record together with the graphs that it and today's description give. It is
// empty if the record does not suit the description.
func Hash(d *funcs.Description, r *record.Record) string {
	graphs := graphHash(d, r)
	if graphs == "" {
		return ""
	}
	unsealed := *r
	unsealed.Hash = graphs
	return fmt.Sprintf("%x", sha256.Sum256(unsealed.Marshal()))
}

func graphHash(d *funcs.Description, r *record.Record) string {
	if len(r.Kernels) == 0 {
		if LookupBytes(d.Target.Format) == NoLookup {
			return ""
		}
		b := d.NewBuilder(funcs.Scalar)
		_, odd := lookupTables(d)
		return kernel.Hash(b.Lookup(odd, b.Param("x", kernel.U32), 0))
	}
	if len(r.Kernels) != 1 && len(r.Kernels) != len(d.Variants()) {
		return ""
	}
	var roots []*kernel.Node
	for i, fit := range r.Kernels {
		v := d.Variants()[i]
		if !d.Suits(v, fit.Shape()) {
			return ""
		}
		if v == funcs.Scalar {
			roots = append(roots, kernel.NewBuilder(d.Target.Arith, "").Import(newScalar(d, &fit).approx.Body.Flatten(nil), nil))
		} else {
			roots = append(roots, BuildLoop(d, v, fit.Shape(), fit.Guard).Roots()...)
		}
	}
	return kernel.Hash(roots...)
}
