package verify

import (
	"fmt"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/library"
)

// nearestResults fills the registers that vector kernels read and are compared with.
type nearestResults struct {
	format format.Format
	params registers
	narrow *kernel.Program // for float32, where the hardware's conversion serves
}

func newNearestResults(f format.Format, params registers) nearestResults {
	r := nearestResults{format: f, params: params}
	if f == format.Float32 {
		b := kernel.NewBuilder(kernel.F64, "")
		r.narrow = params.compile(b.Param("want", kernel.F64).To(kernel.F32))
		params["nearest"] = r.narrow.Run()[0]
	}
	return r
}

func (r nearestResults) load(first uint32, n int) {
	patterns := r.params["pattern"].Words()
	for lane := range patterns {
		patterns[lane] = uint64(first) + uint64(min(lane, n-1))
	}
	if r.narrow != nil {
		r.narrow.Run()
		return
	}
	for lane := range r.params["nearest"].Words() {
		r.params["nearest"].Words()[lane] = uint64(r.format.Round(r.params["want"].Float(lane), format.ToNearestEven))
	}
}

// vectorProver runs a vector kernel with no guard, and finds the guard that catches every wrong lane.
type vectorProver struct {
	name             string
	params           registers
	special, general *kernel.Program
	spacing, guard   uint64
}

func newVectorProver(d *funcs.Description, v funcs.Variant, shape funcs.Shape, params registers) *vectorProver {
	loop, b := library.BuildLoop(d, v, shape, 0), kernel.NewBuilder(kernel.F64, "")
	input := map[*kernel.Node]*kernel.Node{loop.Input: b.Param("pattern", loop.Input.Type)}
	take := func(n *kernel.Node) *kernel.Node { return b.Import(n, input) }
	right := func(result *kernel.Node) *kernel.Node {
		if result = take(result); result.Type.IsFloat() {
			result = result.Bits()
		}
		return result.Equal(b.Param("nearest", result.Type))
	}
	unusual, covered, hard := take(loop.Unusual), take(loop.Covered), take(loop.Hard)
	fine := unusual.Or(right(loop.Quick)).And(hard.And(unusual).Or(right(loop.Full)))
	return &vectorProver{
		name: fmt.Sprintf("the %s kernel of %s", v, d.Name), params: params, spacing: loop.Spacing,
		special: kernel.Compile(params, covered.And(unusual).And(right(loop.Blended))),
		general: kernel.Compile(params, fine.Not(), take(loop.Offset), covered.Or(hard)),
	}
}

func (p *vectorProver) check(n int) error {
	if p.special.Run()[0].All() {
		return nil
	}
	out := p.general.Run()
	wrong, offset, unguarded := out[0], out[1], out[2]
	if !wrong.Any() {
		return nil
	}
	for lane := range n {
		if wrong.At(lane) == 0 {
			continue
		}
		if p.guard = max(p.guard, guardFor(offsetOf(offset.At(lane), p.spacing))); p.guard > p.spacing/4 || unguarded.At(lane) != 0 {
			return fmt.Errorf("%w: %s at %x", ErrWrong, p.name, p.params["x"].Float(lane))
		}
	}
	return nil
}
