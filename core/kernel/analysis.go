package kernel

import (
	"fmt"
	"maps"
	"math"
	"slices"
)

// Analysis turns scalar code into a graph that describes every execution of it. An execution may
// fuse any product into a sum, and may round each operation in any direction.
//
// It is an abstract interpretation. A number is a value with an error bound, and a word is a range.
// Where those leave a condition, a whole number or the sign of a zero undecided, the execution
// forks, and the next bit of a choice decides. To cover all executions, run the graph with each
// choice below 2^Forks.
type Analysis struct {
	builder       *Builder
	choice, flush *Node
	// Input, if set, is a value that the code may decode for itself in several ways. Knowing it
	// lets a trace share the work that follows. It changes no result.
	Input *Node

	lenient bool // takes a claim of exactness as a request to test
	faults  []fault
	calls   map[call]ending
}

// Execution is the end of the executions that share a choice.
type Execution struct {
	// Value is the result, and Error, an F64, bounds how far from it a number can be. The error is
	// infinite or NaN if nothing can be said, and 0 only if the bits are known.
	Value, Error *Node
	// Forks, a U64, counts the bits of the choice that were used.
	Forks *Node
	// Fault is a U64 that is 0 if nothing went wrong. Analysis.Fault explains any other.
	Fault *Node
}

// NewAnalysis returns an analysis that writes into b. The choice is a U64. Where the Bool flush
// holds, the processor flushes float32 subnormals to zero.
func NewAnalysis(b *Builder, choice, flush *Node) *Analysis {
	return &Analysis{builder: b, choice: choice, flush: flush, faults: []fault{{}}, calls: map[call]ending{}}
}

// Run follows a block as it is printed: each condition in turn, and only the statements that the
// way taken needs. The arguments, nodes of the analysis's builder, are exact. A parameter with no
// argument becomes the builder's parameter of the same name.
func (a *Analysis) Run(body Block, args map[*Node]*Node) Execution {
	zero := a.builder.Literal(U64, 0)
	p := &path{Analysis: a, known: map[*Node]abstract{}, progress: progress{zero, zero}}
	for param, arg := range args {
		p.known[param] = p.certain(arg)
	}
	end := p.follow(body, nil)
	p.progress = end.progress
	result := Execution{Value: end.value, Error: a.f64(0)}
	if end.value.Type.IsFloat() {
		result.Value = p.withSignOfZero(end.abstract)
		result.Error = end.anyNaN.And(end.value.IsNaN()).Select(a.f64(math.Inf(1)), p.bound(end.abstract))
	} else {
		p.definite(end.abstract, "the result")
	}
	result.Forks, result.Fault = p.forks, p.fault
	return result
}

// Fault says what the value of an Execution's Fault means, and whether it is a mistake in the code
// rather than something that the analysis cannot follow.
func (a *Analysis) Fault(code uint64) (message string, mistake bool) {
	return a.faults[code].message, a.faults[code].mistake
}

type fault struct {
	message string
	mistake bool
}

func (a *Analysis) f64(v float64) *Node { return a.builder.Literal(F64, F64.Encode(v)) }

// abstract is a value over all executions.
type abstract struct {
	// A number lies within slack, an F64, of value. A word lies from value to value + slack,
	// modulo its width. A nil slack is zero, as a Bool's always is.
	value, slack *Node
	// unflushed, if not nil, is the size of a product that was flushed, but would not be if fused.
	unflushed *Node
	// anyZero holds if a zero may have either sign, and anyNaN if a NaN may have any bits.
	anyZero, anyNaN *Node
}

func (a *Analysis) certain(value *Node) abstract {
	return abstract{value: value, anyZero: a.builder.Truth(false), anyNaN: a.builder.Truth(false)}
}

// merge returns yes where the condition holds, and otherwise no.
func merge(when *Node, yes, no abstract) abstract {
	slackType := yes.value.Type
	if slackType.IsFloat() {
		slackType = F64
	}
	either := func(yes, no *Node) *Node {
		if yes == nil && no == nil {
			return nil
		}
		zero := when.builder.Literal(slackType, 0)
		return when.Select(orElse(yes, zero), orElse(no, zero))
	}
	return abstract{
		value: when.Select(yes.value, no.value), slack: either(yes.slack, no.slack),
		unflushed: either(yes.unflushed, no.unflushed),
		anyZero:   when.Select(yes.anyZero, no.anyZero), anyNaN: when.Select(yes.anyNaN, no.anyNaN),
	}
}

func orElse(n, otherwise *Node) *Node {
	if n == nil {
		return otherwise
	}
	return n
}

// progress is what a way through the code has met so far.
type progress struct{ forks, fault *Node }

// ending is a result, and the progress on the way to it.
type ending struct {
	abstract
	progress
}

// call identifies a call that has been followed.
type call struct {
	function *Func
	args     [3]abstract
	progress
}

// path is one way through a function.
type path struct {
	*Analysis
	known map[*Node]abstract
	progress
}

func (p *path) clone() *path { return &path{p.Analysis, maps.Clone(p.known), p.progress} }

// fail records that the analysis loses track where a condition holds.
func (p *path) fail(when *Node, format string, args ...any) {
	p.record(when, fault{fmt.Sprintf(format, args...), false})
}

// refuse records that the code is at fault where a condition holds.
func (p *path) refuse(when *Node, format string, args ...any) {
	p.record(when, fault{fmt.Sprintf(format, args...), true})
}

// record keeps the first fault.
func (p *path) record(when *Node, f fault) {
	if when.Is(0) {
		return
	}
	if !slices.Contains(p.faults, f) {
		p.faults = append(p.faults, f)
	}
	none, code := p.fault.Int(0), p.fault.Int(uint64(slices.Index(p.faults, f)))
	p.fault = when.And(p.fault.Equal(none)).Select(code, p.fault)
}

// fork returns a Bool that is false where undecided is, and elsewhere takes a bit of the choice.
func (p *path) fork(undecided *Node) *Node {
	if undecided.Is(0) {
		return undecided
	}
	bit := p.choice.ShiftRight(p.forks).NoneOf(p.choice.Int(1)).Not()
	p.forks = undecided.Select(p.forks.Offset(1), p.forks)
	return undecided.And(bit)
}

// follow returns the end of a block. rest is what the block falls through to.
func (p *path) follow(block Block, rest func(*path) ending) ending {
	if len(block.Exits) == 0 {
		if block.Result == nil {
			return rest(p)
		}
		if block.Fault != "" {
			p.refuse(p.builder.Truth(true), "%s", block.Fault)
		}
		result := p.evaluate(block.Result)
		return ending{result, p.progress}
	}
	exit := block.Exits[0]
	block.Exits = block.Exits[1:]
	next := func(p *path) ending { return p.follow(block, rest) }
	when := p.evaluate(exit.When).value
	switch {
	case when.Is(0):
		return next(p)
	case when.Op == Const:
		return p.follow(exit.Then, next)
	}
	yes, no := p.clone().follow(exit.Then, next), next(p)
	return ending{
		merge(when, yes.abstract, no.abstract), progress{
			when.Select(yes.forks, no.forks), when.Select(yes.fault, no.fault),
		},
	}
}

func (p *path) evaluate(n *Node) abstract {
	if known, ok := p.known[n]; ok {
		return known
	}
	var args [3]abstract
	for i, arg := range n.Args {
		args[i] = p.evaluate(arg)
	}
	var result abstract
	switch {
	case n.Op == Param:
		result = p.certain(p.builder.Param(n.Name, n.Type))
	case n.Op == Const:
		result = p.certain(p.builder.Literal(n.Type, n.Value))
	case n.Op == Call:
		result = p.call(n.Func, args)
	case n.Op == Select:
		result = merge(args[0].value, args[1], args[2])
	case n.Args[0].Type.IsFloat():
		result = p.onNumbers(n, args)
	default:
		result = p.onWords(n, args)
	}
	p.known[n] = result
	return result
}

func (p *path) call(f *Func, args [3]abstract) abstract {
	key := call{f, args, p.progress}
	end, followed := p.calls[key]
	if !followed {
		callee := &path{p.Analysis, map[*Node]abstract{}, p.progress}
		for i, param := range f.Params {
			callee.known[param] = args[i]
		}
		end = callee.follow(f.Body, nil)
		p.calls[key] = end
	}
	p.progress = end.progress
	return end.abstract
}

// nominal returns n's operation on the operands' values.
func (p *path) nominal(n *Node, args [3]abstract) *Node {
	values := make([]*Node, len(n.Args))
	for i := range values {
		values[i] = args[i].value
	}
	return p.builder.rebuild(n, values)
}

// label names a node for a message, by the nearest names that it has.
func label(n *Node) string {
	if n.Name != "" {
		return n.Name
	}
	for _, arg := range n.Args {
		if arg.Op != Const {
			if arg.Name != "" {
				return "a value computed from " + arg.Name
			}
			return label(arg)
		}
	}
	return "a constant"
}
