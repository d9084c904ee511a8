package library

import (
	"slices"

	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/internal/lower"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/prose"
	"github.com/oddmath/oddmath/core/record"
)

// Function is one entry of the catalogue, assembled and lowered.
type Function struct {
	*funcs.Description
	Record *record.Record
	// Private functions come before their callers.
	Private []*kernel.Func
	// The entry points: to nearest, in a mode, to odd, and in any format. A function of several results has only the first,
	// and a target that IsFullWidth only the first two.
	Plain, Mode, Odd, Bits *kernel.Func
	// IsNegative gives the sign of a function that HasSign.
	IsNegative *kernel.Func
	// DropIn is nil unless the target is float32 and C has the function.
	DropIn *DropIn
	// Loops holds the vector kernels that the record has, as they are assembled.
	Loops map[funcs.Variant]*Loop
	// Vectors holds the function's vector kernels as they are printed.
	Vectors map[funcs.Variant]Vector
	// Accuracy is that of the accurate path, in bits, where the target IsFullWidth.
	Accuracy int
	// Parts are the functions of its results, if it has several.
	Parts []*Function

	// assembled is the function as it was before it was lowered.
	assembled *Function
}

// Vector is a vector kernel, for instruction sets that index a table by rows and for those that do so by bytes.
type Vector struct{ ByRows, ByBytes *kernel.LoopBody }

func newVector(loops ...*kernel.Loop) Vector {
	body := lower.Loops(loops...)
	return Vector{body, body}
}

// Bodies returns the kernel's different forms.
func (v Vector) Bodies() []*kernel.LoopBody {
	return slices.Compact([]*kernel.LoopBody{v.ByRows, v.ByBytes})
}

// present returns those of some functions that are not nil.
func present(all ...*kernel.Func) []*kernel.Func {
	return slices.DeleteFunc(all, func(f *kernel.Func) bool { return f == nil })
}

// Entries returns the scalar entry points.
func (f *Function) Entries() []*kernel.Func { return present(f.Plain, f.Mode, f.Odd, f.Bits) }

func rootsOf(all []*kernel.Func) (roots []*kernel.Node) {
	for _, f := range all {
		roots = append(roots, f.Body.Roots()...)
	}
	return roots
}

// Roots returns the roots of all the function's scalar code.
func (f *Function) Roots() []*kernel.Node { return rootsOf(append(f.Entries(), f.Private...)) }

// expanded returns what each of some functions computes, as one expression with no calls.
func (f *Function) expanded(entries []*kernel.Func) (roots []*kernel.Node) {
	b := kernel.NewBuilder(f.Target.Arith, "")
	for _, entry := range entries {
		root := entry.Body.Flatten(nil)
		if f.Certifier() == funcs.BySweep {
			root = b.Import(root, nil)
		}
		roots = append(roots, inlined(root, map[*kernel.Node]*kernel.Node{}))
	}
	return roots
}

// inlined expands calls, and replaces the nodes that are known. Unlike Import it folds no constants, of which a multiword
// number cannot be one.
func inlined(root *kernel.Node, known map[*kernel.Node]*kernel.Node) *kernel.Node {
	kernel.Walk(func(n *kernel.Node) {
		var args []*kernel.Node
		for _, arg := range n.Args {
			args = append(args, known[arg])
		}
		switch {
		case known[n] != nil:
		case n.Op == kernel.Call:
			bound := map[*kernel.Node]*kernel.Node{}
			for i, param := range n.Func.Params {
				bound[param] = args[i]
			}
			known[n] = inlined(n.Func.Body.Flatten(nil), bound)
		case slices.Equal(args, n.Args):
			known[n] = n
		default:
			known[n] = n.With(args...)
		}
	}, root)
	return known[root]
}

// Assembled returns what the description and the record make of one of the function's kernels, with its calls expanded.
func (f *Function) Assembled(v funcs.Variant) []*kernel.Node {
	if v != funcs.Scalar {
		return f.Loops[v].Roots()
	}
	return f.expanded(f.assembled.Entries())
}

// Printed returns all that is printed for one of the function's kernels, with its calls expanded.
func (f *Function) Printed(v funcs.Variant) (roots []*kernel.Node) {
	if v != funcs.Scalar {
		for _, body := range f.Vectors[v].Bodies() {
			roots = append(roots, body.Roots()...)
		}
		return roots
	}
	entries := f.Entries()
	if f.DropIn != nil {
		entries = append(entries, f.DropIn.Entry)
	}
	return f.expanded(entries)
}

// Summary describes one of the function's kernels in a few sentences.
func (f *Function) Summary(v funcs.Variant) string {
	if f.Parts != nil { // which have one reduction and the same polynomials
		return f.Parts[0].Summary(v)
	}
	return prose.Summary(f.Description, v, f.Record.Kernel(v))
}

// TableBytes is the size of the function's scalar tables and exceptions, shared ones included.
func (f *Function) TableBytes() int {
	switch {
	case f.Parts != nil:
		return 0
	case f.Target.IsFullWidth():
		return kernel.TableBytes(f.Plain.Body.Roots()...)
	case len(f.Record.Kernels) == 0:
		return AllResultsBytes(f.Target.Format)
	}
	return kernel.TableBytes(rootsOf(f.Private)...)
}

// ByteTable returns the table of a function whose plain entry point only looks its input up, or nil.
// The array form can then be done by byte shuffles.
func (f *Function) ByteTable() *kernel.Table {
	if body := f.Plain.Body; len(body.Exits) == 0 && body.Result.Op == kernel.Lookup && body.Result.Type == kernel.U8 {
		return body.Result.Table
	}
	return nil
}

// HasVectors reports whether the array form has vector code: a loop, or else shuffles.
func (f *Function) HasVectors() bool { return f.Vectors != nil || f.ByteTable() != nil }

// Add assembles a function from a record whose kernels suit the description. A function of several
// results is there already, if its parts are; it only gets its record.
func (l *Library) Add(entry *funcs.Function, r *record.Record) *Function {
	if entry.Parts != nil {
		f := find(l.Combined, entry)
		f.Record = r
		return f
	}
	f := &Function{Description: entry.For(l.Target), Record: r}
	switch fit := r.Kernel(funcs.Scalar); {
	case l.IsFullWidth():
		l.buildTwoWord(f, fit)
	case entry.Certifier() == funcs.ByBound:
		l.buildEntries(f, newBounded(l, f.Description, fit))
	case fit != nil && entry.Definition != "":
		l.buildEntries(f, newRouted(l, f.Description, fit))
	case fit != nil:
		l.buildEntries(f, newPolynomial(l, f.Description, fit))
	default:
		l.buildEntries(f, newLookup(l, f.Description))
	}
	for _, v := range f.Variants()[1:] {
		if fit := r.Kernel(v); fit != nil {
			f.addLoop(v, fit)
		}
	}
	l.lower(f)
	l.Functions = append(l.Functions, f)
	if whole := entry.PartOf(); whole != nil {
		l.combine(whole)
	}
	return f
}

func find(among []*Function, entry *funcs.Function) *Function {
	for _, f := range among {
		if f.Function == entry {
			return f
		}
	}
	return nil
}

func (f *Function) addLoop(v funcs.Variant, fit *record.Kernel) {
	if f.Loops == nil {
		f.Loops, f.Vectors = map[funcs.Variant]*Loop{}, map[funcs.Variant]Vector{}
	}
	switch {
	case f.Target.IsFullWidth():
		f.Loops[v] = buildTwoWordLoop(f.Description, v, fit)
	case f.Certifier() == funcs.ByBound && v == funcs.Fallback:
		f.Loops[v] = buildFallbackLoop(boundedKernel(f.Description, v, fit), fit.Guard)
	case f.Certifier() == funcs.ByBound:
		f.Loops[v] = buildBoundedLoop(boundedKernel(f.Description, v, fit), fit.Guard)
	default:
		f.Loops[v] = BuildLoop(f.Description, v, fit.Shape(), fit.Guard)
	}
	vector := newVector(&f.Loops[v].Loop)
	if v.Replaces() == funcs.TableFree { // which NEON runs
		vector.ByBytes = lower.ByBytes(vector.ByRows)
	}
	f.Vectors[v] = vector
}

// lower puts each scalar function's printed form in its place.
func (l *Library) lower(f *Function) {
	all := func(functions []*kernel.Func) (lowered []*kernel.Func) {
		for _, one := range functions {
			lowered = append(lowered, l.lowered.Func(one))
		}
		return lowered
	}
	if f.assembled = new(*f); l.IsFullWidth() { // it was written in the form that is printed, and certified in that
		return
	}
	f.Private = all(f.Private)
	for _, entry := range []**kernel.Func{&f.Plain, &f.Mode, &f.Odd, &f.Bits, &f.IsNegative} {
		*entry = l.lowered.Func(*entry)
	}
	if f.DropIn != nil {
		f.DropIn = &DropIn{l.lowered.Func(f.DropIn.Entry), all(f.DropIn.Private)}
	}
}
