package listing

import (
	"slices"

	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/library"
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
	// Multiword is set if it has a kernel.Multiword, and Uses holds each function of the templates that it calls.
	Multiword bool
	Uses      map[string]bool
}

func printed(f *kernel.Func) []*kernel.Node {
	return Roots(Statements(f.Body, NewScope(func(name string) string { return name }, f.Params...)))
}

// Public returns a library's entry points, and the settings of its bulk conversions.
func Public(l *library.Library) []*kernel.Func {
	public := []*kernel.Func{l.Round, l.Value, l.FromFloat, l.ToFloat32}
	for _, c := range l.Bulk {
		public = append(public, c.Settings)
	}
	for _, f := range l.All() {
		public = append(public, f.Entries()...)
	}
	return public
}

// NewPlan starts a plan for those functions of a library that the given ones reach.
func NewPlan(l *library.Library, public ...*kernel.Func) *Plan {
	p := &Plan{library: l, reached: map[*kernel.Func]bool{}, declared: map[string]bool{}, Ops: map[kernel.Op]bool{},
		Uses: map[string]bool{}}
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
		p.Multiword = p.Multiword || n.Type == kernel.Multiword
		p.Uses[Support(n)] = true
		p.reach(n.Func)
	}, printed(f)...)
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
