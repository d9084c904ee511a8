package library

import (
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/internal/lower"
	"github.com/oddmath/oddmath/core/kernel"
)

// combine adds a function of several results, if the library has all its parts.
func (l *Library) combine(entry *funcs.Function) {
	f := &Function{Description: entry.For(l.Target)}
	var plains, dropIns, reporters []*kernel.Func
	loops := map[funcs.Variant][]*kernel.Loop{}
	for _, wanted := range entry.Parts {
		part := find(l.Functions, wanted)
		if part == nil {
			return
		}
		f.Parts, plains = append(f.Parts, part), append(plains, part.assembled.Plain)
		if d := part.assembled.DropIn; d != nil {
			dropIns, reporters = append(dropIns, d.Entry), append(reporters, d.Private[len(d.Private)-1])
		}
		for _, v := range f.Variants()[1:] {
			if loop := part.Loops[v]; loop != nil {
				loops[v] = append(loops[v], &loop.Loop)
			}
		}
	}
	separately := f.callEach("separately", plains)
	f.Plain, f.Private = lower.MergeFuncs(plains, separately), []*kernel.Func{separately}
	if len(dropIns) == len(f.Parts) && entry.Standard != funcs.NotInC {
		reported := f.callEach("reported", reporters)
		f.DropIn = &DropIn{lower.MergeFuncs(dropIns, reported), []*kernel.Func{reported}}
	}
	for v, ofParts := range loops {
		if len(ofParts) < len(f.Parts) {
			continue
		}
		if f.Vectors == nil {
			f.Vectors = map[funcs.Variant]Vector{}
		}
		f.Vectors[v] = newVector(lower.MergeLoops(ofParts)...)
	}
	l.lower(f)
	l.Combined = append(l.Combined, f)
}

// callEach returns the function that gives each result by a call of its own.
func (f *Function) callEach(name string, callees []*kernel.Func) *kernel.Func {
	b := f.NewBuilder(funcs.Scalar)
	each := &kernel.Func{
		Name: b.Scoped(name), Doc: "gives each result by itself, for an input that leaves a main path.", Cold: true,
	}
	for _, param := range callees[0].Params {
		each.Params = append(each.Params, b.Param(param.Name, param.Type))
	}
	var results []*kernel.Node
	for i, callee := range callees {
		results = append(results, b.Call(callee, each.Params...))
		each.ResultNames = append(each.ResultNames, f.Parts[i].Name)
	}
	each.Body.Result = results[0].Results(results[1:]...)
	return each
}
