package listing

import (
	"maps"
	"slices"

	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/library"
	"github.com/oddmath/oddmath/internal/core/bivariate"
	"github.com/oddmath/oddmath/internal/core/fixed"
)

// Section is a run of functions with the data that they are the first to use.
type Section struct {
	Constants []*kernel.Node
	Tables    []*kernel.Table
	Funcs     []*kernel.Func
}

// Plan assigns declarations to sections, each once, and leaves out private functions that no
// public one reaches.
type Plan struct {
	library  *library.Library
	reached  map[*kernel.Func]bool
	declared map[string]bool
	// Ops are the operations that occur, so that a printer can leave out helpers that none needs.
	Ops map[kernel.Op]bool
	// Joints are those that the library has all the parts of.
	Joints []Joint
}

func printed(f *kernel.Func) []*kernel.Node {
	return Roots(Statements(f.Body, NewScope(func(name string) string { return name }, f.Params...)))
}

// NewPlan starts a plan for a library. fromTemplates are the private functions that its templates call.
func NewPlan(l *library.Library, fromTemplates ...*kernel.Func) *Plan {
	p := &Plan{l, map[*kernel.Func]bool{}, map[string]bool{}, map[kernel.Op]bool{}, jointsOf(l)}
	public := append([]*kernel.Func{l.Round, l.Value, l.FromFloat, l.ToFloat32}, fromTemplates...)
	for _, f := range l.Functions {
		public = append(public, f.Entries()...)
	}
	for _, f := range public {
		p.reach(f)
	}
	return p
}

func (p *Plan) reach(f *kernel.Func) {
	if f == nil || p.reached[f] {
		return
	}
	p.reached[f] = true
	kernel.Walk(func(n *kernel.Node) {
		p.Ops[n.Op] = true
		p.reach(n.Func)
	}, printed(f)...)
}

// Fixed reports whether the printed code works in 128-bit fractions.
func (p *Plan) Fixed() bool {
	return slices.ContainsFunc(slices.Collect(maps.Keys(p.reached)), func(f *kernel.Func) bool { return fixed.Primitives[f] })
}

// Section returns the section that holds the given functions.
func (p *Plan) Section(funcs ...*kernel.Func) Section {
	var s Section
	for _, f := range funcs {
		if !p.reached[f] {
			continue
		}
		s.Funcs = append(s.Funcs, f)
		kernel.Walk(func(n *kernel.Node) {
			switch {
			case n.Op == kernel.Const && n.Name != "" && !p.declared[n.Name]:
				p.declared[n.Name], s.Constants = true, append(s.Constants, n)
			case n.Table != nil && !p.declared[n.Table.Name]:
				p.declared[n.Table.Name], s.Tables = true, append(s.Tables, n.Table)
			}
		}, printed(f)...)
	}
	return s
}

// Shared claims the tables that more than one of the library's functions reads.
func (p *Plan) Shared() []*kernel.Table {
	readers := map[string]int{}
	var shared []*kernel.Table
	for _, function := range p.library.Functions {
		var roots []*kernel.Node
		for _, f := range slices.Concat(function.Private, function.Entries()) {
			if p.reached[f] {
				roots = append(roots, printed(f)...)
			}
		}
		for _, table := range kernel.Tables(roots...) {
			if readers[table.Name]++; readers[table.Name] == 2 && !p.declared[table.Name] {
				p.declared[table.Name], shared = true, append(shared, table)
			}
		}
	}
	return shared
}

// ByteTable returns the table of a function whose plain entry point only looks its input up, or nil.
// The array form can then be done by byte shuffles.
func ByteTable(f *library.Function) *kernel.Table {
	if body := f.Plain.Body; len(body.Exits) == 0 && body.Result.Op == kernel.Lookup && body.Result.Type == kernel.U8 {
		return body.Result.Table
	}
	return nil
}

// HasVectors reports whether a library's array forms have vector code: loops, or else shuffles.
func HasVectors(l *library.Library) bool {
	return l.HasLoops() || slices.ContainsFunc(l.Functions, func(f *library.Function) bool { return ByteTable(f) != nil })
}

// Kinds says which kinds of array form a library has.
type Kinds struct {
	// Loops and ScalarLoops are of one argument: with vector kernels, and with no vector code.
	Loops, ScalarLoops bool
	// The same for two arguments. OneSecond is set if some form takes one second argument for all elements.
	PairLoops, ScalarPairLoops, OneSecond bool
	// JointLoops have two results, and vector kernels.
	JointLoops bool
}

// Kinds returns those of the library.
func (p *Plan) Kinds() (k Kinds) {
	for _, f := range p.library.Functions {
		if ofPairs := bivariate.Of(f.Name); ofPairs != nil {
			k.PairLoops, k.ScalarPairLoops = k.PairLoops || f.Loops != nil, k.ScalarPairLoops || f.Loops == nil
			k.OneSecond = k.OneSecond || ofPairs.OneSecond != ""
		} else {
			k.Loops, k.ScalarLoops = k.Loops || f.Loops != nil, k.ScalarLoops || f.Loops == nil && ByteTable(f) == nil
		}
	}
	k.JointLoops = slices.ContainsFunc(p.Joints, func(j Joint) bool { return j.Loops != nil })
	return k
}
