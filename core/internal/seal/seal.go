// Package seal computes the hashes that tie a fit record to the graphs that its description makes of it.
package seal

import (
	"crypto/sha256"
	"fmt"

	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/record"
)

// Assembled is a function that was assembled from a record.
type Assembled interface {
	Assembled(funcs.Variant) []*kernel.Node
}

// Suited returns the variants whose stored kernels today's description can be built with.
func Suited(d *funcs.Description, r *record.Record) []funcs.Variant {
	var suited []funcs.Variant
	for _, v := range d.Variants() {
		if k := r.Kernel(v); k != nil && d.Suits(v, k.Shape()) {
			suited = append(suited, v)
		}
	}
	return suited
}

func digest(r record.Record) string { return fmt.Sprintf("%.16x", sha256.Sum256(r.Marshal())) }

// Kernel returns the hash of one kernel. The scalar kernel's also covers the inputs that were
// found along with it.
func Kernel(r *record.Record, v funcs.Variant, f Assembled) string {
	k := *r.Kernel(v)
	k.Hash, k.Proof = kernel.Hash(f.Assembled(v)...), ""
	alone := record.Record{Function: r.Function, Request: r.Request, Kernels: []record.Kernel{k}}
	if v == funcs.Scalar {
		alone.SingletonCount, alone.Singletons, alone.Hardest = r.SingletonCount, r.Singletons, r.Hardest
	}
	return digest(alone)
}

// Record returns the hash of a whole record.
func Record(r *record.Record, d *funcs.Description, f Assembled) string {
	whole := *r
	// With the variants in the hash, a record goes stale when the description gains a kernel.
	whole.Hash = fmt.Sprintf("%v", d.Variants()) + kernel.Hash(f.Assembled(funcs.Scalar)...)
	for _, v := range d.Variants()[1:] {
		if r.Kernel(v) != nil {
			whole.Hash += kernel.Hash(f.Assembled(v)...)
		}
	}
	return digest(whole)
}
