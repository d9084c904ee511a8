package derive

import (
	"slices"

	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/oracle"
)

// MostListed limits the inputs of a route ByList.
const MostListed = 1 << 14

// listed looks a result up. It does no arithmetic, and so nothing is flushed to zero.
func (df Defined) listed(b *kernel.Builder, x *kernel.Node, r Route) *kernel.Node {
	var xs []float64
	for _, one := range r.Ranges {
		for pattern := one.First; pattern <= one.Last; pattern++ {
			xs = append(xs, df.Target.Format.Value(pattern))
		}
	}
	slices.Sort(xs)
	inputs := &kernel.Table{Name: b.Scoped("inputs"), Type: kernel.F32, Columns: 1, Doc: "lists, in order, inputs that no polynomial serves."}
	results := &kernel.Table{Name: b.Scoped("results"), Type: b.Word, Columns: 1, Doc: "holds the bits of their results, rounded to odd."}
	for _, v := range xs {
		inputs.Cells = append(inputs.Cells, kernel.F32.Encode(v))
		results.Cells = append(results.Cells, b.Float.Encode(df.Odd(v, df.Target.Format.Odd())))
	}
	key := x
	if df.IsSymmetric() {
		key = x.Abs()
	}
	bits := b.Lookup(results, b.Search(inputs, key).Named("found", ""), 0)
	if df.Symmetry == oracle.OddSymmetric {
		bits = bits.Xor(x.Sign())
	}
	return bits.FromBits()
}
